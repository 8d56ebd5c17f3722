"""Random numbers. Each reads its arguments and draws in sclang's order, so that seeds agree."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, islice, repeat
from math import inf
from typing import Any

from scbridge.patterns.core.arguments import NUMBERS, Count, Items, argument, count, items, number
from scbridge.patterns.core.arithmetic import fold
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import combine
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import Context, ValueStream


def _parameter(value: Numeric, name: str) -> Any:
    if isinstance(value, str):
        raise TypeError(f"{name} must be a number or a pattern, not {value!r}")
    return argument(value, name)


class Distribution(Pattern):
    def __init__(self, length: Count) -> None:
        self.length = count(length, "length")

    def _read(self, context: Context, *parameters: object) -> Iterator[list[Any]]:
        """The parameters for each of `length` draws."""
        return islice(context.together(*parameters), len(context.times(self.length)))


class Ranged(Distribution):
    def __init__(self, lo: Numeric = 0.0, hi: Numeric = 1.0, length: Count = inf) -> None:
        self.lo, self.hi = _parameter(lo, "lo"), _parameter(hi, "hi")
        super().__init__(length)


class Pwhite(Ranged):
    """Uniform from `lo` to `hi`; integers, `hi` included, if both are integers."""

    def embed(self, context: Context) -> ValueStream:
        between, lo, hi = context.rng.between, self.lo, self.hi
        if type(lo) is type(hi) is float:
            draw, span = context.rng.coarse, hi - lo
            for _ in repeat(None, len(context.times(self.length))):
                yield lo + draw() * span
        elif type(lo) in NUMBERS and type(hi) in NUMBERS:
            for _ in context.times(self.length):
                yield between(lo, hi)
        else:
            for hi, lo in self._read(context, self.hi, self.lo):
                yield combine(between, lo, hi)


class _OfTwoDraws(Pwhite):
    _choose: Callable[[float, float], float]

    def _merge(self, a: float, b: float) -> float:
        return self._choose(a, b) if type(a) is type(b) else float(self._choose(a, b))

    def embed(self, context: Context) -> ValueStream:
        uniform = Pwhite(self.lo, self.hi, context.number(self.length))
        yield from map(combine, repeat(self._merge), context.open(uniform), context.open(uniform))


class Plprand(_OfTwoDraws):
    """The lower of two uniform draws."""

    _choose = staticmethod(min)


class Phprand(_OfTwoDraws):
    """The higher of two uniform draws."""

    _choose = staticmethod(max)


class Pmeanrand(_OfTwoDraws):
    """The mean of two uniform draws."""

    _choose = staticmethod(lambda a, b: (a + b) * 0.5)


class Pexprand(Ranged):
    """Uniform in the logarithm, as suits frequencies."""

    def __init__(self, lo: Numeric = 0.0001, hi: Numeric = 1.0, length: Count = inf) -> None:
        super().__init__(lo, hi, length)

    def embed(self, context: Context) -> ValueStream:
        def draw(lo: float, hi: float) -> float:
            if not lo * hi > 0:
                raise PatternError(f"Pexprand cannot reach or cross zero, as {lo} to {hi} does")
            return lo * math.exp(math.log(hi / lo) * context.rng.fine())

        for hi, lo in self._read(context, self.hi, self.lo):
            yield combine(draw, lo, hi)


class Pbrown(Ranged):
    """A random walk of at most `step` at a time, folded back at `lo` and `hi`."""

    _move = staticmethod(lambda value, by: value + by)

    def __init__(
        self, lo: Numeric = 0.0, hi: Numeric = 1.0, step: Numeric = 0.125, length: Count = inf
    ) -> None:
        super().__init__(lo, hi, length)
        self.step = _parameter(step, "step")

    def embed(self, context: Context) -> ValueStream:
        rows = context.together(self.lo, self.hi, self.step)
        if (first := next(rows, None)) is None:
            return
        value = combine(context.rng.between, first[0], first[1])
        for _, (lo, hi, step) in zip(context.times(self.length), rows, strict=False):
            moved = combine(self._move, value, combine(context.rng.either_way, step))
            value = combine(fold, moved, lo, hi)
            yield value


class Pgbrown(Pbrown):
    """Like Pbrown, but each step is a proportion of the value."""

    _move = staticmethod(lambda value, by: value * (1 + by))


class Pgauss(Distribution):
    """Normal, with a standard deviation of `dev`."""

    def __init__(self, mean: Numeric = 0.0, dev: Numeric = 1, length: Count = inf) -> None:
        self.mean, self.dev = _parameter(mean, "mean"), _parameter(dev, "dev")
        super().__init__(length)

    def embed(self, context: Context) -> ValueStream:
        draw = context.rng.coarse
        for dev, mean in self._read(context, self.dev, self.mean):
            # A draw of exactly zero has no logarithm.
            radius = math.sqrt(-2 * math.log(draw() or 2.0**-24))
            yield combine(_scaled, radius * math.sin(draw() * math.tau), dev, mean)


class Pcauchy(Distribution):
    """Cauchy: mostly within `spread` of `mean`, now and then very far."""

    def __init__(self, mean: Numeric = 0.0, spread: Numeric = 1.0, length: Count = inf) -> None:
        self.mean, self.spread = _parameter(mean, "mean"), _parameter(spread, "spread")
        super().__init__(length)

    def embed(self, context: Context) -> ValueStream:
        for mean, spread in self._read(context, self.mean, self.spread):
            while (draw := context.rng.coarse()) == 0.5:
                pass
            yield combine(_scaled, math.tan(draw * math.pi), spread, mean)


def _scaled(value: float, scale: float, offset: float) -> float:
    return value * scale + offset


class Ppoisson(Distribution):
    """Poisson: whole numbers from 0 up."""

    def __init__(self, mean: Numeric = 1, length: Count = inf) -> None:
        self.mean = _parameter(mean, "mean")
        super().__init__(length)

    def embed(self, context: Context) -> ValueStream:
        draw = context.rng.coarse
        for (mean,) in self._read(context, self.mean):
            floor, product, arrivals = math.exp(-max(mean, 0)), draw(), 0
            while product > floor:
                product *= draw()
                arrivals += 1
            yield arrivals


class Pbeta(Ranged):
    """Beta. A small `prob1` favours `lo`, and a small `prob2` favours `hi`."""

    def __init__(
        self,
        lo: Numeric = 0.0,
        hi: Numeric = 1.0,
        prob1: Numeric = 1,
        prob2: Numeric = 1,
        length: Count = inf,
    ) -> None:
        super().__init__(lo, hi, length)
        self.prob1, self.prob2 = _parameter(prob1, "prob1"), _parameter(prob2, "prob2")

    def embed(self, context: Context) -> ValueStream:
        draw = context.rng.coarse
        turns = context.times(self.length)
        shapes = context.together(self.prob1, self.prob2)
        bounds = context.together(self.lo, self.hi)
        for _, (prob1, prob2), (lo, hi) in zip(turns, shapes, bounds, strict=False):
            if not (prob1 > 0 and prob2 > 0):
                raise PatternError(f"Pbeta needs prob1 and prob2 above 0, not {prob1}, {prob2}")
            part = total = 0.0
            while not 0 < total <= 1:
                context.run.spin()
                part = draw() ** (1 / prob1)
                total = part + draw() ** (1 / prob2)
            yield combine(lambda share, lo, hi: share * (hi - lo) + lo, part / total, lo, hi)


class Pprob(Ranged):
    """From `lo` to `hi`, as likely as the list `distribution` is high there."""

    def __init__(
        self,
        distribution: Items,
        lo: Numeric = 0.0,
        hi: Numeric = 1.0,
        length: Count = inf,
        tableSize: int | None = None,
    ) -> None:
        super().__init__(lo, hi, length)
        self.distribution = [number(one, "a likelihood", 0) for one in items(distribution, self)]
        self.tableSize = tableSize
        size = max(64, len(self.distribution)) if tableSize is None else tableSize
        self._table = _quantiles(self.distribution, int(number(size, "tableSize", 2)))

    def embed(self, context: Context) -> ValueStream:
        for lo, hi in self._read(context, self.lo, self.hi):
            share = _blend_at(self._table, context.rng.coarse() * (len(self._table) - 1))
            yield combine(lambda lo, hi, share: share * (hi - lo) + lo, lo, hi, share)


def _blend_at(values: list[float], index: float) -> float:
    below = min(int(index), len(values) - 1)
    return values[below] + (index - below) * (
        values[min(below + 1, len(values) - 1)] - values[below]
    )


def _quantiles(heights: list[float], size: int) -> list[float]:
    """Where the area under `heights` reaches each of `size` even steps, from 0 to 1."""
    stride = (len(heights) - 1) / (size - 1)
    sums = [*accumulate(_blend_at(heights, at * stride) for at in range(size))]
    if sums[0] == sums[-1]:
        raise ValueError("the distribution of a Pprob needs a number above zero")
    sums = [(one - sums[0]) / (sums[-1] - sums[0]) * (size - 1) for one in sums]

    def reaching(step: int) -> float:
        if (after := bisect_right(sums, step)) == size:
            return size - 1
        return after - 1 + (step - sums[after - 1]) / (sums[after] - sums[after - 1])

    return [reaching(step) / size for step in range(size)]
