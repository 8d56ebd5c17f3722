"""Reads one player's pattern as time passes, and gives its notes to the output."""

from collections.abc import Hashable, Iterable, Iterator
from heapq import heappush
from math import inf
from typing import Literal, Protocol

from scbridge.patterns.core.beats import EPSILON, BeatSum, Quant, next_line, snap
from scbridge.patterns.core.errors import FAILURES, PatternError
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.events.keys import (
    as_event,
    delta_of,
    resolve_derived,
    resting_keys,
    tempo_of,
)
from scbridge.patterns.events.notes import Note, layout_of, notes_of
from scbridge.patterns.players.definitions import Listener
from scbridge.patterns.players.edits import Edits, PlayerRun, ProxyReader
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.queue import BeatQueue, Entry
from scbridge.patterns.streams.context import END, FLOOD_BEATS, FLOOD_EVENTS, Context, Source
from scbridge.patterns.streams.ties import HeldTies, Ties
from scbridge.patterns.streams.tree import locate
from scbridge.patterns.streams.truncation import rescaled

State = Literal["playing", "paused", "stopped", "finished", "failed"]

# An event's notes, and who made them.
_Read = tuple[Iterable[Note], tuple[ProxyReader, ...], Source | None]


class PlayheadOwner(Listener, Hashable, Protocol):
    name: str

    def ended(self, state: State, beat: float) -> None: ...


def _raising(error: BaseException) -> Iterator[Note]:
    """Stands for the notes of an event that failed, so that its error comes in its turn."""
    yield from ()
    raise error


def _not_made_by(failed: tuple[ProxyReader, ...], batch: list[_Read]) -> list[_Read]:
    """The version that failed is not heard, as another may take over on this very beat."""
    return [read for read in batch if not (failed and read[1] == failed)]


class Playhead:
    """A track's state at the beat that its queue has reached."""

    def __init__(
        self, track: PlayheadOwner, queue: BeatQueue, output: NoteOutput, rng: Rng
    ) -> None:
        self._track, self._queue, self._output, self._rng = track, queue, output, rng
        self.edits = Edits(track, self._report)
        self.muted = self.soloed = self.paused = False
        self.audible = True
        self.keys_read: set[str] = set()  # by its patterns, or for the rests in them
        self.beat = 0.0  # of the next event, or of the one being read
        self.last_beat = -inf  # of the last event that was read
        self._delta = 0.0  # and its length
        self.stream: Iterator[object] | None = None
        self._turn: Entry = [None]
        self._ties = HeldTies(output.release)
        self._keys_read = output.keys_read
        self._layout = layout_of()  # of the last event, and most likely of the next

    def begin(self, beat: float) -> None:
        """Start the pattern from its top."""
        self._ties.release_all(self._queue.now)
        self._run = PlayerRun(self.edits, self._output, lambda: self.beat, self.keys_read)
        self._root = Context(self._run, self._rng, self._truncate)
        self.stream = self._root.open(self._track.pattern, self._truncate)
        self._clock = BeatSum()
        self.go_on_at(beat)

    def go_on_at(self, beat: float) -> None:
        """Move the next event, and so all that follow, to `beat`."""
        self._origin = beat - self._clock.total
        self._idle = True
        self.paused = False
        self._schedule(beat)

    def free_line(self, beat: float, quant: Quant) -> float:
        """The first line of the grid from `beat` on which nothing has been played yet."""
        line = next_line(beat, quant)
        if line > self.last_beat:
            return line
        line = next_line(self.last_beat + 4 * EPSILON, quant)
        off_grid = line < self.last_beat + 8 * EPSILON
        return self.beat if off_grid and self.stream is not None else line

    def pause(self, beat: float) -> None:
        self._turn[-1] = None
        self._idle = self.paused = True
        self._ties.release_all(beat)

    def end(self, beat: float) -> None:
        self.pause(beat)
        if self.stream is not None:
            self.stream = None
            self._root.close()

    def set_audible(self, audible: bool, beat: float) -> None:
        self.audible = audible
        if not audible:
            self._ties.release_all(beat)

    def _schedule(self, beat: float) -> None:
        self._turn[-1] = None
        self.beat = beat
        self._turn = self._queue.enqueue(beat, self._track.rank, self)

    def _truncate(self, length: float) -> float | None:
        if self._idle:
            return None
        early = self.beat - self._queue.now
        self._run.beat = self._clock.add(-early)
        self._schedule(self._queue.now)
        return rescaled(early, self._delta, length)

    def step(self, drop_before: float) -> None:
        """Read all the events of this beat, then sound them.

        In that order, so that a pattern stuck at zero durations is caught before it is heard.
        """
        run, stream = self._run, self.stream
        assert stream is not None
        beat = self.last_beat = self.beat
        self._idle = False
        earlier: list[_Read] = []  # the events that take no time
        notes: Iterable[Note]
        try:
            while True:
                run.spins = 0
                run.proxies = ()
                delta, event = 0.0, END  # and so they stay if the stream itself raises
                event = next(stream, END)
                if type(event) is not dict:
                    if event is END:
                        notes = ()
                        break
                    event = as_event(event)
                if run.has_derived:
                    resolve_derived(event)
                dur = event.get("dur")  # most often it is the delta, and this is quicker to see
                if type(dur) is not float or "delta" in event or "stretch" in event:
                    delta = delta_of(event)
                else:
                    delta = dur if 0.0 <= dur < inf else delta_of(event)
                if "tempo" in event:
                    self._output.set_tempo(beat, tempo_of(event))
                if delta < FLOOD_BEATS:
                    self._check_progress(earlier)
                if [*event] != self._layout.names:
                    self._layout = layout_of(*event)
                notes = notes_of(event, beat, self._layout, self._keys_read)
                if not notes:
                    self.keys_read.update(resting_keys(event))
                if delta:
                    break
                earlier.append((notes, run.proxies, run.binder))
        except FAILURES as error:
            earlier = _not_made_by(run.proxies, earlier)
            notes = _raising(error)
        goes_on = event is not END
        if goes_on and not self.paused:
            self._delta = delta
            run.beat = self._clock.add(delta)
            self._turn[0] = self.beat = snap(self._origin + run.beat)
            heappush(self._queue.heap, self._turn)
        if earlier or not goes_on:
            self._sound_all([*earlier, (notes, run.proxies, run.binder)], drop_before, goes_on)
        else:
            try:
                self._sound(notes, run.proxies, drop_before)
            except FAILURES as error:
                self._recover(error, run.proxies, goes_on)
        while run.ended_ties:
            self._end_ties(run.ended_ties.pop(), beat)

    def _end_ties(self, ties: Ties, beat: float) -> None:
        if ties.last_note_lasts:
            end = beat + ties.last_note_lasts
            self._queue.at(end, lambda: self._ties.release(ties.values(), end))
        else:
            self._ties.release(ties.values(), beat)

    def _sound(
        self, notes: Iterable[Note], proxies: tuple[ProxyReader, ...], drop_before: float
    ) -> None:
        for note in notes:
            if self.paused or not self.audible:
                continue
            if note.beat < drop_before:
                self._queue.missed_notes += 1
                continue
            self._output.sound(self._track, note)
            if proxies:
                for proxy in proxies:
                    if proxy.version:
                        proxy.version.sounded = True
            if note.voice is not None:
                self._ties.hold(note.voice, note.beat, [n.voice for n in notes], self.last_beat)

    def _sound_all(self, batch: list[_Read], drop_before: float, goes_on: bool) -> None:
        run, stream, undone = self._run, self.stream, None
        for notes, proxies, binder in batch:
            if undone in proxies:
                continue
            try:
                self._sound(notes, proxies, drop_before)
            except FAILURES as error:
                run.binder = binder
                undone = self._recover(error, proxies, goes_on)
                if self.stream is not stream:
                    return
        if not goes_on and self.stream is stream:
            self._track.ended("finished", self.last_beat)

    def _check_progress(self, batch: list[_Read]) -> None:
        try:
            self._run.count_short_event()
        except PatternError:
            # The flood is not heard. Its neighbours in a Ppar are, unless they are part of it.
            kept = [read for read in batch if read[2] is not self._run.binder]
            batch[:] = kept if len(kept) < FLOOD_EVENTS // 10 else []
            raise

    def _recover(
        self, error: BaseException, suspects: tuple[ProxyReader, ...], stream_lives: bool
    ) -> ProxyReader | None:
        """Undo the edit behind `error`, or else stop.

        Returns the innermost Pdef that could start again alone; None if the whole pattern did.
        """
        try:
            culprit = self.edits.fall_back(error, suspects)
            if self.edits.aborted:
                raise error
        except BaseException:
            self._track.ended("failed", self.last_beat)
            raise
        if culprit is None:
            self._track.ended("failed", self.last_beat)
            self._report(error, "it has stopped")
        elif self.stream is not None:
            for host in reversed(suspects) if stream_lives else ():
                if culprit.context.within(host.context) and host.cut_short():
                    host.start_again()
                    return host
            self._root.close()
            self.begin(next_line(self.last_beat, culprit.history.definition.quant))
        return None

    def _report(self, error: BaseException, outcome: str) -> None:
        locate(error, self._track.pattern, self._run)
        self._output.report(self._track.name, error, outcome)
