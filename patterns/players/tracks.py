"""The state of each player and of all of them together: who plays, who is heard, who comes back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, runtime_checkable
from weakref import WeakKeyDictionary

from scbridge.patterns.core.beats import BAR, Quant, checked_quant, next_line
from scbridge.patterns.core.randomness import Rng, python_rng
from scbridge.patterns.events.effects import Fx, setting_effects
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.players.clock_queue import ClockQueue, times_of
from scbridge.patterns.players.definitions import ProxyDefinition, Version, definitions_in, pdef_of
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.playhead import Playhead, State
from scbridge.patterns.players.queue import BeatQueue, Entry
from scbridge.patterns.streams.tree import BasePattern


class OwnClock(Protocol):
    def _first_tempo_(self) -> float:
        """The beats a second with which it starts on an output."""


class OnClock(BasePattern):
    """Takes a pattern to its output, along with the clock on which it is to play."""

    pattern: BasePattern
    clock: OwnClock


class PlayerTrack:
    """What is behind a Player. Its state follows each command at once, and its playhead in time.

    Only `set_effects`, `mix` and `redefine` take the output's lock; the other commands need it.
    """

    def __init__(
        self,
        tracks: Tracks,
        pattern: BasePattern,
        rank: int,
        rng: Rng,
        clock: OwnClock | None = None,
    ) -> None:
        self.tracks, self.output, self.clock = tracks, tracks.output, clock
        # Commands come with the output's beats. The playhead counts in those of this queue.
        self.queue: Tracks | ClockQueue = tracks if clock is None else tracks.clocks[clock]
        self.pattern, self.rank = pattern, rank
        self.definition = pdef_of(pattern)
        self.name = f"{type(pattern).__name__} {rank}"
        if self.definition is not None:
            self.name = str(self.definition.name)
        self.playhead = Playhead(self, self.queue, self.queue.output, rng)
        self.state: State = "playing"
        self.muted = self.soloed = False
        self.effects: tuple[Fx, ...] = ()
        self.routing = MixSource(self.name) if self.definition is None else self.definition.mix
        self.relieves: PlayerTrack | None = None  # its Pdef's track on another clock
        self.end_beat: float | None = None
        self.handle: object = None  # its Player, once a user has asked for that
        self._changes: dict[Callable[[], None], Entry] = {}  # that wait for their beat
        # Those to its own Pdef. Each starts it again if it has ended.
        self._own_changes: set[Callable[[], None]] = set()

    @property
    def restartable(self) -> bool:
        return self.definition is not None and self.state != "stopped"

    def is_playing(self, definition: ProxyDefinition) -> bool:
        """Whether it goes on, with `definition` in its pattern."""
        return self.state in ("playing", "paused") and definition in definitions_in(self.pattern)

    def grid(self, quant: Quant | None) -> Quant:
        if quant is not None:
            return checked_quant(quant)
        return BAR if self.definition is None else self.definition.quant

    def own_line(self, beat: float, quant: Quant) -> float:
        """Where its playhead is to start, for a line of the output's grid."""
        return beat if self.clock is None else next_line(self._own(beat), quant)

    def _own(self, beat: float) -> float:
        """No player of a clock starts before the clock does."""
        return beat if self.clock is None else max(self.queue.own_beat(beat), 0.0)

    def set_effects(self, effects: tuple[Fx, ...]) -> None:
        with setting_effects(self.routing, effects):
            self.output.set_effects(self, effects)
        self.effects = effects

    def mix(self, muted: bool, soloed: bool) -> None:
        def apply() -> None:
            self.playhead.muted, self.playhead.soloed = muted, soloed
            self.tracks.remix()

        with self.output.editing() as beat:
            self.muted, self.soloed = muted, soloed
            self.tracks.act(beat, apply)

    def stop(self, beat: float) -> None:
        if self.relieves:
            self.relieves.stop(beat)
            self.relieves = None
        if self.state in ("playing", "paused") or self in self.tracks.present:
            self.state = "stopped"  # which it is already if it was to stop later
            self.tracks.act(beat, lambda: self.ended("stopped", self.queue.own_beat(beat)))
        elif self.restartable:
            self.state = "stopped"
            self._leave()
        # From now on, playing its Pdef makes a new track.
        if self.definition is not None and self.tracks.named.get(self.definition) is self:
            del self.tracks.named[self.definition]

    def pause(self, beat: float) -> None:
        if self.state == "playing":
            self.state = "paused"
            self.tracks.act(beat, lambda: self.playhead.pause(self._own(beat)))

    def resume(self, beat: float, quant: Quant) -> None:
        def apply() -> None:
            line = self.playhead.free_line(self._own(beat), quant)
            if self.playhead.stream is not None:
                self.playhead.go_on_at(line)
            elif self.restartable:
                self.restart(line)

        if self.state == "paused":
            self.state = "playing"
            self.tracks.act(beat, apply)

    def reset(self, beat: float, quant: Quant) -> None:
        def apply() -> None:
            if playhead.stream is not None:
                was_paused = playhead.paused
                playhead.end(line)
                self.restart(line)
                if was_paused:
                    playhead.pause(line)

        playhead = self.playhead
        self.queue.at(line := playhead.free_line(self._own(beat), quant), apply)

    def ended(self, state: State, beat: float) -> None:
        """`beat` is the playhead's."""
        playhead = self.playhead
        if playhead.stream is not None or self.end_beat is None:
            self.end_beat = self.queue.output_beat(beat)
        playhead.end(beat)
        if self.definition is not None and state == "failed":
            playhead.edits.discard_history(self.definition)
        if self.state != "stopped":
            if self._own_changes and not playhead.edits.aborted:
                self.end_beat = None
                return
            self.state = state
        self._leave()

    def redefine(self, definition: ProxyDefinition, version: Version) -> None:
        """Move to `version` at the next line of its definition's grid."""

        def change() -> None:
            del self._changes[change]
            playhead.edits.apply(definition, version)
            if change in self._own_changes:
                self._own_changes.remove(change)
                if playhead.stream is None and self.state == "playing":
                    self.restart(line)

        if self not in self.tracks.present and not self.restartable:
            return
        with self.output.editing() as beat:
            playhead, own = self.playhead, definition is self.definition
            if own and self.state in ("finished", "failed"):
                self.join()
            elif own and version is playhead.edits.history(definition).version:
                return
            playhead.edits.watch(version.pattern)
            line = playhead.free_line(self._own(beat), definition.quant)
            if own:
                self._own_changes.add(change)
            self._changes[change] = self.queue.at(line, change)

    def play_again(self, beat: float, quant: Quant) -> None:
        """What `play` means for a Pdef that has a track already."""
        assert self.definition is not None
        self.resume(beat, quant)
        if self.playhead.stream is None:
            self.join()
            self._own_changes.clear()
            self.playhead.edits.apply(self.definition, self.definition.current)
            self.restart(self.playhead.free_line(self._own(beat), quant))

    def restart(self, beat: float) -> None:
        if self.effects:
            self.output.set_effects(self, self.effects)
        self.playhead.begin(beat)

    def join(self) -> None:
        """Be among those that play, for the first time or again."""
        self.state, self.end_beat = "playing", None
        self.playhead.edits.aborted = False
        self.tracks.present[self] = None
        if self.playhead.soloed:
            self.tracks.remix()
        self.playhead.audible = self.tracks.is_heard(self.playhead)

    def _leave(self) -> None:
        self.tracks.present.pop(self, None)
        while self._changes and not self.restartable:
            self._changes.popitem()[1][-1] = None
        if self.playhead.soloed:
            self.tracks.remix()


class Tracks(BeatQueue):
    """All that play on one output, which holds its lock while it calls them."""

    def __init__(self, output: NoteOutput, seed: int | None = None) -> None:
        super().__init__()
        self.output = output
        self.present: dict[PlayerTrack, None] = {}  # those that have not ended
        self.named: dict[ProxyDefinition, PlayerTrack] = {}
        self.clocks: WeakKeyDictionary[OwnClock, ClockQueue] = WeakKeyDictionary()
        self.seed = seed
        self._started = 0
        self._any_solo = False

    def start(self, pattern: BasePattern, beat: float, quant: Quant | None = None) -> PlayerTrack:
        """Play `pattern` from the first line of the grid at or after `beat`."""
        definition = pdef_of(pattern)
        clock = definition.clock if definition else None
        if isinstance(pattern, OnClock):
            clock, pattern = pattern.clock, pattern.pattern
        grid = checked_quant((definition.quant if definition else BAR) if quant is None else quant)
        playing = self.named.get(definition) if definition else None
        if playing and playing.clock is clock:
            playing.play_again(beat, grid)
            return playing
        line = next_line(beat, grid)
        if clock is not None and clock not in self.clocks:
            self._start_clock(clock, next_line(beat, grid[0] if isinstance(grid, tuple) else grid))
        rng = python_rng(None if self.seed is None else f"{self.seed}/{self._started}")
        track = PlayerTrack(self, pattern, self._started + 1, rng, clock)
        line = line if clock is None else track.own_line(beat, grid)
        if playing:  # on another clock
            playing.stop(track.queue.output_beat(line))
            track.relieves = playing
        if definition is not None:
            if definition.effects:
                track.set_effects(definition.effects)
            self.named[definition] = track
        self._started += 1
        track.playhead.edits.watch(pattern)
        track.playhead.begin(line)
        track.join()
        return track

    def _start_clock(self, clock: OwnClock, beat: float) -> None:
        self.clocks[clock] = ClockQueue(self, self.output, clock._first_tempo_(), beat)
        times_of(self.output).on_move = self._follow_tempo

    def _follow_tempo(self) -> None:
        for queue in [*self.clocks.values()]:
            queue.follow_output()

    def stop_all(self, beat: float) -> None:
        """No Pdef comes back until it is played again."""
        for track in [*self.present, *self.named.values()]:
            track.stop(beat)

    def remix(self) -> None:
        playheads = [track.playhead for track in self.present]
        self._any_solo = any(playhead.soloed for playhead in playheads)
        for track in [*self.present]:
            track.playhead.set_audible(
                self.is_heard(track.playhead), track.queue.own_beat(self.now)
            )

    def is_heard(self, playhead: Playhead) -> bool:
        return not playhead.muted and (playhead.soloed or not self._any_solo)


@runtime_checkable
class Host(NoteOutput, Protocol):
    def play(self, pattern: BasePattern, quant: Quant | None = None) -> PlayerTrack:
        """Prepare `pattern`, then start it among the output's Tracks."""
