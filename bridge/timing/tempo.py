"""Beats to seconds and back."""

from bisect import bisect_right
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

_KEPT_CHANGES = 256  # of the past, of which only the last moments are ever looked up
_BEAT, _TIME = attrgetter("beat"), attrgetter("time")


class _TempoSpan(NamedTuple):
    beat: float
    time: float
    seconds_a_beat: float


class Tempo:
    """Every time is worked out from the last change of tempo, so errors never add up."""

    def __init__(self, bpm: float = 60.0) -> None:
        self.revision = 0  # goes up whenever a beat may have moved
        self._spans: list[_TempoSpan] = []
        self.on_move: Callable[[], None] | None = None  # called with each revision
        self._begin(0.0, 0.0, bpm)
        self.on_change: Callable[[float, float], None] | None = None  # gets a time and a bpm

    def time_of(self, beat: float) -> float:
        start, time, seconds_a_beat = self._latest
        if beat < start:
            start, time, seconds_a_beat = self._last_with(_BEAT, beat)
        return time + (beat - start) * seconds_a_beat

    def time_and_length(self, beat: float, beats: float) -> tuple[float, float]:
        """When `beat` falls, and how many seconds the `beats` from there take, as things stand."""
        start, time, seconds_a_beat = self._latest
        if beat < start:
            time = self.time_of(beat)
            return time, self.time_of(beat + beats) - time
        return time + (beat - start) * seconds_a_beat, beats * seconds_a_beat

    def beat_at(self, time: float) -> float:
        span = self._last_with(_TIME, time)
        return span.beat + (time - span.time) / span.seconds_a_beat

    def _last_with(self, field: Callable[[_TempoSpan], float], at_most: float) -> _TempoSpan:
        spans = self._spans
        return spans[max(bisect_right(spans, at_most, key=field) - 1, 0)]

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
        self._spans = []
        self._begin(beat, time, bpm or self.bpm)

    def forget_before(self, beat: float) -> None:
        """Let go of the changes that lie well before `beat`."""
        spare = bisect_right(self._spans, beat, key=_BEAT) - _KEPT_CHANGES
        if spare > 0:
            self._spans = self._spans[spare:]

    def _begin(self, beat: float, time: float, bpm: float, speed: float = 1.0) -> None:
        self.bpm, self.seconds_a_beat = bpm, 60 / (bpm * speed)
        self._latest = beat, time, self.seconds_a_beat  # quicker to read, as every note does
        self._spans.append(_TempoSpan(*self._latest))
        self.revision += 1
        if self.on_move:
            self.on_move()
