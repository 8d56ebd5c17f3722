"""Who plays after a file has been run again: what the new run asks for, and nothing else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from scbridge.bridge import Bridge
from scbridge.live import session_of
from scbridge.ndef import Ndef
from scbridge.patterns.core.beats import Quant, next_line
from scbridge.patterns.core.environment import environment
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import Player, player_of
from scbridge.patterns.players.tempo_clock import TempoClock, new_clock
from scbridge.patterns.players.tracks import OnClock, PlayerTrack
from scbridge.patterns.proxies.equality import same
from scbridge.patterns.proxies.pdef import Pdef
from scbridge.playback.sequencer import Sequencer
from scbridge.scripting.script import module_being_imported
from scbridge.scripting.script_clock import ScriptClock

_INSTANT = 1e-6  # in beats: enough to come after the events of a beat

_Start = Callable[..., PlayerTrack]
Owner = Bridge | PlayerTrack | Ndef  # of effects


class PlayerSync:
    """New players are kept back until their run begins, and then relieve the old ones at once."""

    def __init__(self, bridge: Bridge, clock: ScriptClock) -> None:
        self._bridge, self._scheduler = bridge, session_of(bridge).scheduler
        self._clock = clock
        self.played_on_import = False  # so the next run asks for the same only if it imports anew
        self._grids: dict[PlayerTrack, Quant] = {}  # of all that the file has started
        self._tempo_clocks: list[TempoClock] = []
        self._clocks_made = 0  # by this run
        self._ndefs: set[Ndef] = set()
        self._asked: set[PlayerTrack | Ndef] = set()  # for, by this run
        self._carried_over: set[PlayerTrack] = set()
        self._kept_back: list[PlayerTrack] = []
        self._effects: dict[Owner, object] = {}  # as they were before this run
        self._mixes: dict[PlayerTrack, tuple[bool, bool]] = {}

    @contextmanager
    def wrapping(self) -> Iterator[None]:
        play_ndef: Callable[[Ndef], Ndef] = Ndef.play
        with (
            environment.wrapping(Sequencer.start, self._start),
            environment.wrapping(play_ndef, self._play_ndef),
            environment.wrapping(new_clock, self._new_clock),
        ):
            yield

    def _new_clock(self, proceed: object, /, make: Callable[[], TempoClock]) -> TempoClock:
        """A run's first clock is the first of the run before, and so on: their players go on."""
        made = make()
        if not (self._clock.is_calling and self._clock.floats) or module_being_imported():
            return made
        if self._clocks_made == len(self._tempo_clocks):
            self._tempo_clocks.append(made)
        kept = self._tempo_clocks[self._clocks_made]
        kept.tempo, self._clocks_made = made.tempo, self._clocks_made + 1
        return kept

    def _play_ndef(self, play: Callable[[Ndef], Ndef], ndef: Ndef) -> Ndef:
        play(ndef)
        with self._scheduler.lock:
            self._ndefs.add(ndef)
            self._asked.add(ndef)
        self.played_on_import |= bool(module_being_imported())
        return ndef

    def open(self) -> None:
        """A run is about to start."""
        with self._scheduler.lock:
            self._asked, self.played_on_import = set(), False
            self._clocks_made = 0
            owners: list[Owner] = [self._bridge, *self._grids, *self._ndefs]
            self._effects = {owner: owner.effects for owner in owners}
            self._mixes = {track: (track.muted, track.soloed) for track in self._grids}
            for track in self._grids:
                track.muted = track.soloed = False  # only its word; the sound follows in commit

    def _start(
        self, start: _Start, sequencer: Sequencer, pattern: Pattern, quant: Quant | None
    ) -> PlayerTrack:
        if not self._clock.is_calling or not sequencer.timeline.live:
            return start(sequencer, pattern, quant)
        self.played_on_import |= bool(module_being_imported())
        sequencer.admit(pattern)
        with sequencer.editing() as beat:
            floats = self._clock.floats
            track = self._unchanged(sequencer, pattern, quant) if floats else None
            if track is None:
                track = sequencer.tracks.start(pattern, beat, quant)
                if floats and track not in self._grids:
                    track.playhead.pause(beat)  # while its state stays "playing"
                    self._kept_back.append(track)
            self._forget_ended()
            self._grids[track] = track.grid(quant)
            if floats:
                self._asked.add(track)
            self._scheduler.begin()
        return track

    def _unchanged(
        self, output: Sequencer, pattern: Pattern, quant: Quant | None
    ) -> PlayerTrack | None:
        inner, clock = (
            (pattern.pattern, pattern.clock) if isinstance(pattern, OnClock) else (pattern, None)
        )
        for track, grid in self._grids.items():
            free = track.state == "playing" and not (track.definition or track in self._asked)
            alike = track.output is output and grid == track.grid(quant)
            if free and alike and track.clock is clock and same(track.pattern, inner):
                return track
        return None

    def _forget_ended(self) -> None:
        for track in list(self._grids):
            over = track.state not in ("playing", "paused") and not track.restartable
            if over and track not in self._asked:
                del self._grids[track]

    def commit(self, bar: float) -> None:
        """The run begins at `bar`. What its file no longer says is undone."""
        starts = {track: next_line(bar, self._grids.get(track, 0)) for track in self._kept_back}
        for track, beat in starts.items():
            if track.state == "playing":
                track.playhead.go_on_at(track.own_line(beat, self._grids.get(track, 0)))
        for track in [one for one in self._grids if one not in self._asked]:
            track.stop(min([next_line(bar, self._grids.pop(track)), *starts.values()]))
        self._carried_over = self._grids.keys() - starts.keys()
        for track in self._carried_over:
            line = next_line(bar, self._grids[track])
            track.tracks.act(line + _INSTANT, partial(self._repeat_if_over, track, line))
        for ndef in self._ndefs - self._asked:
            self._ndefs.remove(ndef.stop())
        for track, mix in self._mixes.items():
            if track in self._asked and mix != (track.muted, track.soloed):
                track.mix(track.muted, track.soloed)
        for owner, before in self._effects.items():
            if before and owner.effects is before and owner in {self._bridge, *self._asked}:
                _handle_of(owner).effects = ()
        self._kept_back, self._mixes = [], {}

    def _repeat_if_over(self, track: PlayerTrack, beat: float) -> None:
        """It was to carry on, but ran out before the run that asked for it could be heard."""
        if track.state == "finished" and track in self._carried_over:
            track.join()
            track.restart(track.own_line(beat, self._grids.get(track, 0)))

    def cancel(self) -> None:
        """The run is over. If it never began, it starts and stops no player."""
        with self._scheduler.editing() as beat:
            for track in self._kept_back:
                track.stop(beat)
            for track in self._mixes:
                track.muted, track.soloed = track.playhead.muted, track.playhead.soloed
            self._kept_back, self._mixes = [], {}


def _handle_of(owner: Owner) -> Bridge | Ndef | Pdef | Player:
    if not isinstance(owner, PlayerTrack):
        return owner
    return owner.pattern if isinstance(owner.pattern, Pdef) else player_of(owner)
