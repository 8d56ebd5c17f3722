"""Beats to seconds and back."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

_KEPT_CHANGES = 256  # only the last moments are ever looked up


class _TempoSpan(NamedTuple):
    beat: float
    time: float
    seconds_a_beat: float


class Tempo:
    """Every time is worked out from the last change of tempo, so errors never add up."""

    def __init__(self, bpm: float = 60.0) -> None:
        self._spans: deque[_TempoSpan] = deque(maxlen=_KEPT_CHANGES)
        self._begin(0.0, 0.0, bpm)
        self.on_change: Callable[[float, float], None] | None = None  # gets a time and a bpm

    def time_of(self, beat: float) -> float:
        start, time, seconds_a_beat = self._latest
        if beat < start:
            start, time, seconds_a_beat = self._last_with("beat", beat)
        return time + (beat - start) * seconds_a_beat

    def beat_at(self, time: float) -> float:
        span = self._last_with("time", time)
        return span.beat + (time - span.time) / span.seconds_a_beat

    def _last_with(self, field: str, at_most: float) -> _TempoSpan:
        for span in reversed(self._spans):
            if getattr(span, field) <= at_most:
                return span
        return self._spans[0]

    def change(self, beat: float, bpm: float) -> None:
        if bpm == self.bpm and beat >= self._spans[-1].beat:
            return
        self.steer(beat, bpm)
        if self.on_change:
            self.on_change(self.time_of(beat), bpm)

    def steer(self, beat: float, bpm: float, speed: float = 1.0) -> None:
        """From `beat` on go `speed` times as fast as `bpm` says, to keep up with another clock."""
        time = self.time_of(beat)
        while self._spans and self._spans[-1].beat >= beat:
            self._spans.pop()
        self._begin(beat, time, bpm, speed)

    def place(self, beat: float, time: float, bpm: float | None = None) -> None:
        """Forget the past, and have `beat` fall at `time`."""
        self._spans.clear()
        self._begin(beat, time, bpm or self.bpm)

    def _begin(self, beat: float, time: float, bpm: float, speed: float = 1.0) -> None:
        self.bpm, self.seconds_a_beat = bpm, 60 / (bpm * speed)
        self._latest = beat, time, self.seconds_a_beat  # quicker to read, as every note does
        self._spans.append(_TempoSpan(*self._latest))
