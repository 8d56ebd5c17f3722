"""A script's place in musical time under `scbridge play`."""

import math
from collections.abc import Callable

from scbridge.patterns.core.beats import BAR, next_line, snap
from scbridge.timing.cursor import Cursor
from scbridge.timing.scheduler import Scheduler
from scbridge.timing.script_time import TimeIsUp

_SPARE_SECONDS = 0.05  # its notes are kept back until only this much is left
_LATE_SECONDS = 2.0  # further behind the music than this, its changes are made at once


class ScriptClock(Cursor):
    """Its beat follows its waits, however late it runs."""

    keeps_its_beat = True

    def __init__(self, scheduler: Scheduler, before_wait: Callable[[], None]) -> None:
        super().__init__()
        self._scheduler, self._before_wait = scheduler, before_wait
        self.floats = False  # it has not begun, so its beat is whichever bar comes next
        self.ends = math.inf  # a wait for this beat or a later one raises TimeIsUp

    @property
    def is_calling(self) -> bool:
        """Whether this thread is running the script."""
        return self._scheduler.cursor is self

    @property
    def lateness(self) -> float:
        """Seconds since its beat was heard; negative while it keeps ahead."""
        return self._scheduler.now() - self._scheduler.tempo.time_of(self.beat)

    def anchor(self) -> float:
        """Give a floating script its first beat, from which its waits count."""
        if self.floats:
            self.floats, self.beat = False, next_line(self._scheduler.frontier, BAR)
        return self.beat

    def beat_for_changes(self, frontier: float) -> float:
        if self.floats:
            self.beat = self._scheduler.marks[self] = next_line(frontier, BAR)
        return self.beat if self.lateness < _LATE_SECONDS else frontier

    def before_wait(self) -> None:
        self._before_wait()

    def move_on(self, beats: float, frontier: float) -> float:
        self.beat = snap(self.anchor() + beats)
        return self.beat

    def check(self) -> None:
        if self.beat >= self.ends or self._scheduler.is_over:
            raise TimeIsUp

    def holds_after(self, horizon: float) -> float:
        return min(super().holds_after(horizon), self._scheduler.earliest() + _SPARE_SECONDS)
