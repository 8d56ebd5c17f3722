"""Who plays after a file has been run again: what the new run asks for, and nothing else."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from scbridge.bridge import Bridge
from scbridge.live import session_of
from scbridge.ndef import Ndef
from scbridge.patterns.core.beats import Quant, next_line
from scbridge.patterns.core.environment import environment
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import Player
from scbridge.patterns.proxies.equality import same
from scbridge.playback.sequencer import Sequencer
from scbridge.scripting.script import module_being_imported
from scbridge.scripting.script_clock import ScriptClock

_INSTANT = 1e-6  # in beats: enough to come after the events of a beat


class PlayerSync:
    """New players are kept back until their run begins, and then relieve the old ones at once."""

    def __init__(self, bridge: Bridge, clock: ScriptClock) -> None:
        self._bridge, self._scheduler = bridge, session_of(bridge).scheduler
        self._clock = clock
        self.played_on_import = False  # so the next run asks for the same only if it imports anew
        self._grids: dict[Player, Quant] = {}  # of all that the file has started
        self._ndefs: set[Ndef] = set()
        self._asked: set[Player | Ndef] = set()  # for, by this run
        self._carried_over: set[Player] = set()
        self._kept_back: list[Player] = []
        self._effects: dict[Any, object] = {}  # as they were before this run
        self._mixes: dict[Player, tuple[bool, bool]] = {}

    @contextmanager
    def wrapping(self) -> Iterator[None]:
        play_ndef: Callable[[Ndef], Ndef] = Ndef.play
        with (
            environment.wrapping(Sequencer.start, self._start),
            environment.wrapping(play_ndef, self._play_ndef),
        ):
            yield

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
            owners: list[Any] = [self._bridge, *self._grids, *self._ndefs]
            self._effects = {owner: owner.effects for owner in owners}
            self._mixes = {player: (player.muted, player.soloed) for player in self._grids}
            for player in self._grids:
                player._muted = player._soloed = False  # only its word; the sound follows in commit

    def _start(
        self,
        start: Callable[..., Player],
        sequencer: Sequencer,
        pattern: Pattern,
        quant: Quant | None,
    ) -> Player:
        if not self._clock.is_calling or not sequencer.timeline.live:
            return start(sequencer, pattern, quant)
        self.played_on_import |= bool(module_being_imported())
        sequencer.prepare(pattern)
        with sequencer.editing() as beat:
            floats = self._clock.floats
            player = self._unchanged(sequencer, pattern, quant) if floats else None
            if player is None:
                player = sequencer.tracks.start(pattern, beat, quant)
                if floats and player not in self._grids:
                    player._keep_back(beat)
                    self._kept_back.append(player)
            self._forget_ended()
            self._grids[player] = player._grid(quant)
            if floats:
                self._asked.add(player)
            self._scheduler.begin()
        return player

    def _unchanged(self, output: Sequencer, pattern: Pattern, quant: Quant | None) -> Player | None:
        for player, grid in self._grids.items():
            free = player.playing and player._definition is None and player not in self._asked
            alike = player._output is output and grid == player._grid(quant)
            if free and alike and same(player.pattern, pattern):
                return player
        return None

    def _forget_ended(self) -> None:
        for player in list(self._grids):
            over = player.state not in ("playing", "paused") and not player._restartable
            if over and player not in self._asked:
                del self._grids[player]

    def commit(self, bar: float) -> None:
        """The run begins at `bar`. What its file no longer says is undone."""
        starts = {player: next_line(bar, self._grids.get(player, 0)) for player in self._kept_back}
        for player, beat in starts.items():
            if player.playing:
                player._start_at(beat)
        for player in [one for one in self._grids if one not in self._asked]:
            player._stop(min([next_line(bar, self._grids.pop(player)), *starts.values()]))
        self._carried_over = self._grids.keys() - starts.keys()
        for player in self._carried_over:
            line = next_line(bar, self._grids[player])
            player._tracks.act(line + _INSTANT, partial(self._repeat_if_over, player, line))
        for ndef in self._ndefs - self._asked:
            self._ndefs.remove(ndef.stop())
        for player, mix in self._mixes.items():
            if player in self._asked and mix != (player.muted, player.soloed):
                player._mix(player.muted, player.soloed)
        for owner, before in self._effects.items():
            if before and owner.effects is before and owner in {self._bridge, *self._asked}:
                is_pdef = isinstance(owner, Player) and owner._definition
                (owner.pattern if is_pdef else owner).effects = ()
        self._kept_back, self._mixes = [], {}

    def _repeat_if_over(self, player: Player, beat: float) -> None:
        """It was to carry on, but ran out before the run that asked for it could be heard."""
        if player.state == "finished" and player in self._carried_over:
            player._rejoin()
            player._restart(beat)

    def cancel(self) -> None:
        """The run is over. If it never began, it starts and stops no player."""
        with self._scheduler.editing() as beat:
            for player in self._kept_back:
                player._stop(beat)
            for player in self._mixes:
                player._muted, player._soloed = player._heard_mix
            self._kept_back, self._mixes = [], {}
