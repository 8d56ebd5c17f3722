"""All the players of one output, run in order of time. It knows beats, not seconds or threads."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf
from typing import Any

from scbridge.patterns.core.beats import BAR, Quant, next_line, snap
from scbridge.patterns.core.randomness import python_rng
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import ProxyDefinition
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.player import Player
from scbridge.patterns.players.playhead import Playhead
from scbridge.patterns.proxies.pdef import Pdef

# After a stall, this many missed beats are worked through; then players skip whole bars.
_MOST_CATCH_UP = 20_000
# Commands and edits come before the events of the same beat, whose ranks start at 1.
_COMMAND = 0


class Tracks:
    """The output holds its lock while it calls `start`, `next_beat`, `advance` or `stop_all`."""

    def __init__(self, output: NoteOutput, seed: int | None = None) -> None:
        self.output = output
        self.present: dict[Player, None] = {}
        self.now = -inf  # the beat of what is being done
        self.missed_notes = 0  # in stalls, not counting the bars that a long one skips
        self._seed = seed
        self._started = 0
        self._named: dict[ProxyDefinition, Player] = {}
        self._cues: dict[Player, dict[int, list[Any]]] = {}
        # Beat, rank, arrival, and then a Playhead, a function, or None once it is cancelled.
        # The last entry is never reached, so the heap is never empty.
        self.queue: list[list[Any]] = [[inf, inf, inf, self]]
        self._arrivals = itertools.count()
        self._busy = self._any_solo = False

    @property
    def players(self) -> list[Player]:
        """Those that have not ended."""
        return list(self.present)

    def start(self, pattern: Pattern, beat: float, quant: Quant | None = None) -> Player:
        """Play `pattern` from the first line of the grid at or after `beat`."""
        if not isinstance(pattern, Pattern):
            raise TypeError(f"only a pattern can be played, such as a Pbind, not {pattern!r}")
        definition = pattern._definition if isinstance(pattern, Pdef) else None
        if definition in self._named:
            player = self._named[definition]
            player._play_again(beat, player._grid(quant))
            return player
        rng = python_rng(None if self._seed is None else f"{self._seed}/{self._started}")
        player = Player(self, pattern, self._started + 1, rng)
        line = next_line(beat, player._grid(quant))
        if definition is not None:
            if definition.effects:
                player.effects = definition.effects
            self._named[definition] = player
        self._started += 1
        player._playhead.edits.watch(pattern)
        player._playhead.begin(line)
        self.join(player)
        return player

    def next_beat(self) -> float:
        """When there is next something to do."""
        queue = self.queue
        while queue[0][-1] is None:
            heappop(queue)
        beat: float = queue[0][0]
        return beat

    def advance(self, until: float, *, drop_before: float = -inf) -> None:
        """Run all that comes before `until`. Notes before `drop_before` are not sounded."""
        queue = self.queue
        missed = 0
        self._busy = True
        try:
            while queue[0][0] < until:
                beat, rank, _, task = heappop(queue)
                if task is None:
                    continue
                self.now = beat
                if rank == _COMMAND:
                    task()
                    continue
                if beat < drop_before:
                    missed += 1
                    if missed > _MOST_CATCH_UP and (gap := self._gap(min(drop_before, until))):
                        task.go_on_at(snap(beat + gap))
                        continue
                task.step(drop_before)
        finally:
            self._busy = False

    def _gap(self, target: float) -> float:
        """The whole bars from now that hold no command and end by `target`."""
        if target - self.now < BAR:
            return 0.0
        commands = (entry[0] for entry in self.queue if entry[1] == _COMMAND and entry[-1])
        gap: float = (min([target, *commands]) - self.now) // BAR * BAR
        return gap

    def stop_all(self, beat: float) -> None:
        """Stop every player. No Pdef comes back until it is played again."""
        for player in [*self.present, *self._named.values()]:
            player._stop(beat)

    def at(self, beat: float, command: Callable[[], None]) -> None:
        """Run `command` as `beat` is reached, ahead of its events."""
        self.enqueue(snap(beat), _COMMAND, command)

    # The rest is for the players.

    def enqueue(self, beat: float, rank: int, task: object) -> list[Any]:
        entry = [beat, rank, next(self._arrivals), task]
        heappush(self.queue, entry)
        return entry

    def act(self, beat: float, command: Callable[[], None]) -> None:
        """Run `command` at `beat`: at once, unless there are events to be played before it."""
        self.at(beat, command)
        while not self._busy and self.next_beat() <= snap(beat) and self.queue[0][1] == _COMMAND:
            self.now, _, _, task = heappop(self.queue)
            task()

    def cue(self, beat: float, player: Player, change: Callable[[], None]) -> None:
        """Run `change` at `beat`, unless `player` has ended for good by then."""

        def run() -> None:
            del cues[entry[2]]
            change()

        cues = self._cues.setdefault(player, {})
        entry = self.enqueue(beat, _COMMAND, run)
        cues[entry[2]] = entry

    def join(self, player: Player) -> None:
        self.present[player] = None
        playhead = player._playhead
        if playhead.soloed:
            self.remix()
        playhead.audible = self._is_heard(playhead)

    def leave(self, player: Player) -> None:
        self.present.pop(player, None)
        if not player._restartable:
            for entry in self._cues.pop(player, {}).values():
                entry[-1] = None
        if player._playhead.soloed:
            self.remix()

    def forget(self, player: Player) -> None:
        """From now on, playing its Pdef makes a new player."""
        if player._definition is not None and self._named.get(player._definition) is player:
            del self._named[player._definition]

    def remix(self) -> None:
        playheads = [player._playhead for player in self.present]
        self._any_solo = any(playhead.soloed for playhead in playheads)
        for playhead in playheads:
            playhead.set_audible(self._is_heard(playhead), self.now)

    def _is_heard(self, playhead: Playhead) -> bool:
        return not playhead.muted and (playhead.soloed or not self._any_solo)
