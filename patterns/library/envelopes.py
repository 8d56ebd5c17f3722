"""An envelope as a pattern of values."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.beats import EPSILON
from scbridge.patterns.core.operands import combine
from scbridge.patterns.library.timed import level_between
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream


class EnvelopeLevels(Pattern):
    """The level at each event's beat, with the times read as beats. It never ends."""

    def __init__(
        self, levels: Sequence[Any], times: Sequence[Any], curves: Sequence[Any], offset: float = 0
    ) -> None:
        self.levels, self.times, self.curves = plain(levels), plain(times), plain(curves)
        self.offset = offset

    def embed(self, context: Context) -> ValueStream:
        run, size = context.run, len(self.levels)
        # After a Pstep or a Pseg, go on from where that ended, which may be before now.
        start = min(context.step_end, run.beat) + self.offset

        def level_now(*parts: Any) -> Any:
            levels, times, curves = parts[:size], parts[size : 2 * size - 1], parts[2 * size - 1 :]
            time = max(run.beat - start, 0)
            for at, end in enumerate(accumulate(times)):
                if time < end - EPSILON:
                    position = max(1 - (end - time) / times[at], 0)
                    curve = self._curve(at, int(curves[at]))
                    return float(level_between(levels[at], levels[at + 1], position, curve))
            return float(levels[-1])

        # Any of them may be a list, for several channels. Names cannot go through `combine`.
        channels = [[*range(len(one))] if type(one) is list else 0 for one in self.curves]
        while True:
            yield combine(level_now, *self.levels, *self.times, *channels)

    def _curve(self, segment: int, channel: int) -> Any:
        curve = self.curves[segment]
        return curve[channel] if type(curve) is list else curve

    def __repr__(self) -> str:
        return f"Env({self.levels}, {self.times}, {self.curves})"
