"""Time in a render: it moves only when the script waits."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from scbridge.patterns.core.beats import snap
from scbridge.sc.errors import BridgeError
from scbridge.timing.tempo import Tempo
from scbridge.timing.timeline import WAIT_IN_PATTERN, Timeline

_STEP_SECONDS = 2.0


class TimeIsUp(BaseException):
    """A script has come to the end of its time. Not an Exception, so that it gets through."""


class ScriptTime(Timeline):
    """`step(beat)` is called to play all that lies before each new beat."""

    live = False

    def __init__(self, bpm: float, seconds: float | None) -> None:
        self.tempo = Tempo(bpm)
        self.beat = 0.0
        self.limit = math.inf if seconds is None else seconds
        self.step: Callable[[float], None] = lambda beat: None
        self._stepping = False

    def now(self) -> float:
        return self.tempo.time_of(self.beat)

    earliest = now

    def editing(self) -> AbstractContextManager[float]:
        return nullcontext(self.beat)

    def preparing(self) -> AbstractContextManager[bool]:
        return nullcontext(True)

    def move_on(self, at_most_to: float = math.inf) -> None:
        """One short step, so that a long piece never has much of itself in memory."""
        beat = min(self.tempo.beat_at(min(self.now() + _STEP_SECONDS, self.limit)), at_most_to)
        self.tempo.forget_before(self.beat)
        self._stepping = True
        try:
            self.step(beat)
        finally:
            self._stepping = False
        self.beat = beat

    @property
    def is_up(self) -> bool:
        return self.now() >= self.limit - 1e-9

    def wait(self, beats: float) -> None:
        if self._stepping:
            raise BridgeError(WAIT_IN_PATTERN)
        target = snap(self.beat + beats)
        while self.beat < target:
            if self.is_up:
                raise TimeIsUp
            self.move_on(target)
