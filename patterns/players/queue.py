"""Doing things in order of their beats."""

import itertools
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf
from typing import Any

from scbridge.patterns.core.beats import BAR, snap

# After a stall, this many missed beats are worked through; then players skip whole bars.
_MOST_CATCH_UP = 20_000
# Commands and edits come before the events of the same beat, whose ranks start at 1.
_COMMAND = 0

# Beat, rank, arrival, and then a Playhead, a function, or None once it is cancelled.
Entry = list[Any]


class BeatQueue:
    def __init__(self) -> None:
        self.now = -inf  # the beat of what is being done
        self.missed_notes = 0  # in stalls, not counting the bars that a long one skips
        # The last entry is never reached, so the heap is never empty.
        self.heap: list[Entry] = [[inf, inf, inf, self]]
        self._arrivals = itertools.count()
        self._busy = False

    @property
    def is_advancing(self) -> bool:
        """Whether a pattern is being read, so that `now` is the beat of whoever asks."""
        return self._busy

    def own_beat(self, beat: float) -> float:
        """The output's `beat`, as this queue counts."""
        return beat

    def output_beat(self, beat: float) -> float:
        return beat

    def next_beat(self) -> float:
        """When there is next something to do."""
        heap = self.heap
        while heap[0][-1] is None:
            heappop(heap)
        beat: float = heap[0][0]
        return beat

    def advance(self, until: float, *, drop_before: float = -inf) -> None:
        """Run all that comes before `until`. Notes before `drop_before` are not sounded."""
        heap = self.heap
        missed = 0
        self._busy = True
        try:
            while heap[0][0] < until:
                beat, rank, _, task = heappop(heap)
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
        commands = (entry[0] for entry in self.heap if entry[1] == _COMMAND and entry[-1])
        gap: float = (min([target, *commands]) - self.now) // BAR * BAR
        return gap

    def at(self, beat: float, command: Callable[[], None]) -> Entry:
        """Run `command` as `beat` is reached, ahead of its events."""
        return self.enqueue(snap(beat), _COMMAND, command)

    def enqueue(self, beat: float, rank: int, task: object) -> Entry:
        entry = [beat, rank, next(self._arrivals), task]
        heappush(self.heap, entry)
        return entry

    def act(self, beat: float, command: Callable[[], None]) -> None:
        """Run `command` at `beat`: at once, unless there are events to be played before it."""
        self.at(beat, command)
        while not self._busy and self.next_beat() <= snap(beat) and self.heap[0][1] == _COMMAND:
            self.now, _, _, task = heappop(self.heap)
            task()
