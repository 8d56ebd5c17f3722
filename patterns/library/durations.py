"""Patterns that fit events to a length of time."""

from collections.abc import Generator, Iterator
from math import inf

from scbridge.patterns.core.arguments import Count, count, number
from scbridge.patterns.core.arithmetic import round_up
from scbridge.patterns.core.operands import Event, Rest
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import Context, closing
from scbridge.patterns.streams.truncation import rescaled


def _within(
    context: Context, pattern: object, limit: float, tolerance: float
) -> Generator[Event, None, float | None]:
    """Events for at most `limit` beats. If they run out first, returns the beats they took."""
    elapsed = delta = shortened = 0.0

    def truncate(length: float) -> float | None:
        nonlocal elapsed, shortened
        if not context.truncate or (cut := context.truncate(delta - shortened)) is None:
            return None
        elapsed -= cut
        cut, shortened = cut + shortened, 0.0
        return rescaled(cut, delta, length)

    for event in map(as_event, context.open(pattern, context.truncate and truncate)):
        delta = delta_of(event)
        after = elapsed + delta
        if round_up(after, tolerance) >= limit:
            left = max(limit - elapsed, 0.0)
            event["delta"] = Rest(left) if type(event.get("delta")) is Rest else left
            after, shortened = limit, delta - left
        elapsed = after
        yield event
        if elapsed >= limit:
            return None
    return elapsed


class Pfindur(Pattern):
    """The first `dur` beats. The last note keeps its sustain."""

    def __init__(self, dur: Count, pattern: Events, tolerance: float = 0.001) -> None:
        self.dur = count(dur, "dur", 0)
        self.pattern = event_pattern(pattern, self)
        self.tolerance = number(tolerance, "tolerance", 0)

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        yield from _within(context, self.pattern, context.number(self.dur), self.tolerance)


class Psync(Pattern):
    """`pattern` cut off at `maxdur` beats, or filled with silence to a multiple of `quant`."""

    def __init__(
        self,
        pattern: Events,
        quant: Count | None = None,
        maxdur: Count | None = None,
        tolerance: float = 0.001,
        mindur: Count = 0,
    ) -> None:
        self.pattern = event_pattern(pattern, self)
        self.quant = None if quant is None else count(quant, "quant", 0, finite=True)
        self.maxdur = None if maxdur is None else count(maxdur, "maxdur", 0)
        self.tolerance = number(tolerance, "tolerance", 0)
        self.mindur = count(mindur, "mindur", 0, finite=True)

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        quant = context.number(self.quant or 0)
        limit = context.number(inf if self.maxdur is None else self.maxdur)
        elapsed = yield from _within(context, self.pattern, limit, self.tolerance)
        if elapsed is not None:
            gap = round_up(max(elapsed, context.number(self.mindur)), quant) - elapsed
            if gap > 0:
                yield silent(gap, context.run.event)
