"""Patterns that count beats: they fit events to a length, or give the value of the moment."""

import math
from collections.abc import Callable, Generator, Iterator
from math import inf
from typing import Any

from scbridge.patterns.core.arguments import Count, Items, argument, count, number
from scbridge.patterns.core.arithmetic import power, round_up
from scbridge.patterns.core.beats import EPSILON, snap
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event, Rest, combine, sounding
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.lists import Pseq
from scbridge.patterns.pattern import Events, Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, ValueStream, closing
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


class Ptime(Pattern):
    """The beats since it started."""

    def __init__(self, repeats: Count = inf) -> None:
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        start = context.run.beat
        for _ in context.times(self.repeats):
            yield context.run.beat - start


def _in_order(value: object, name: str) -> object:
    value = argument(value, name)
    return Pseq(value) if type(value) is list else value


def _lengthen(context: Context, beats: object) -> None:
    context.run.spin()
    beats = number(sounding(beats), "a duration in durs", 0, finite=False)
    context.step_end = snap(context.step_end + beats)


def _lasts(context: Context) -> bool:
    return context.step_end > context.run.beat + EPSILON


class Pstep(Pattern):
    """Each level, held for its number of beats."""

    def __init__(self, levels: object, durs: Numeric = 1, repeats: Count = 1) -> None:
        self.levels = _in_order(levels, "levels")
        self.durs = _in_order(durs, "durs")
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        # After another Pstep, go on from where that one ended, which may be before now.
        context.step_end = min(context.step_end, context.run.beat)
        for _ in context.times(self.repeats):
            context.run.spin()
            for level, beats in context.together(self.levels, self.durs):
                _lengthen(context, beats)
                while _lasts(context):
                    yield from context.embed(level)


class Pseg(Pstep):
    """Curves from each level to the next."""

    def __init__(
        self,
        levels: object,
        durs: Numeric = 1,
        curves: str | Numeric | Items = "lin",
        repeats: Count = 1,
    ) -> None:
        super().__init__(levels, durs, repeats)
        self.curves = argument(curves, "curves")
        if isinstance(curves, str):
            _shape(curves)

    def embed(self, context: Context) -> ValueStream:
        run = context.run
        for _ in context.times(self.repeats):
            run.spin()
            streams = [context.open(value) for value in (self.levels, self.durs, self.curves)]
            if (start := next(streams[0], END)) is END:
                return
            context.step_end = min(context.step_end, run.beat)
            while END not in (segment := [next(stream, END) for stream in streams]):
                end, beats, curve = segment
                began = context.step_end
                _lengthen(context, beats)
                while _lasts(context):
                    yield _level(start, end, max(run.beat - began, 0) / sounding(beats), curve)
                start = end


def _level(start: Any, end: Any, position: float, curve: Any) -> Any:
    if not isinstance(curve, list):
        return combine(_shape(curve), start, end, position)
    if not isinstance(start, list):
        return _level(start, end, position, curve[0])
    ends = end if isinstance(end, list) else [end]
    return [
        _level(start[i % len(start)], ends[i % len(ends)], position, curve[i % len(curve)])
        for i in range(max(len(start), len(ends), len(curve)))
    ]


Shape = Callable[[float, float, float], float]


def _linear(a: float, b: float, x: float) -> float:
    return a + (b - a) * x


def _exponential(a: float, b: float, x: float) -> float:
    if not a * b > 0:
        raise PatternError(f"an exponential curve cannot reach or cross zero, as {a} to {b} does")
    return a * math.pow(b / a, x)


def _welch(a: float, b: float, x: float) -> float:
    if a < b:
        return _linear(a, b, math.sin(math.pi / 2 * x))
    return _linear(b, a, math.cos(math.pi / 2 * x))


def _rooted(exponent: int, root: float) -> Shape:
    return lambda a, b, x: _linear(power(a, root), power(b, root), x) ** exponent


_SHAPES: dict[str, Shape] = {
    name: shape
    for names, shape in {
        "lin linear": _linear,
        "exp exponential": _exponential,
        "sin sine": lambda a, b, x: _linear(a, b, 0.5 - 0.5 * math.cos(math.pi * x)),
        "wel welch": _welch,
        "sqr squared": _rooted(2, 0.5),
        "cub cubed": _rooted(3, 0.3333333),  # as rough as in sclang
        "step": lambda a, b, x: float(b),
        "hold": lambda a, b, x: float(a),
    }.items()
    for name in names.split()
}


def _shape(curve: str | float) -> Shape:
    if isinstance(curve, str):
        if curve not in _SHAPES:
            hint = suggestion(curve, _SHAPES) or f"; use a number or one of {', '.join(_SHAPES)}"
            raise PatternError(f"there is no curve {curve!r}{hint}")
        return _SHAPES[curve]
    if abs(number(curve, "a curve")) < 0.0001:
        return _linear
    return lambda a, b, x: _linear(a, b, math.expm1(x * curve) / math.expm1(curve))
