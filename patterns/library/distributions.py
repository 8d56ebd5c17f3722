"""Random numbers. Each reads its arguments and draws in sclang's order, so that seeds agree."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import repeat
from math import inf
from typing import Any

from scbridge.patterns.core.arguments import NUMBERS, Count, argument, count, times
from scbridge.patterns.core.arithmetic import fold
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import combine
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.combining import together
from scbridge.patterns.streams.context import Context


class Distribution(Pattern):
    def __init__(self, length: Count, **parameters: Any) -> None:
        for name, value in parameters.items():
            if isinstance(value, str):
                raise TypeError(f"{name} must be a number or a pattern, not {value!r}")
            setattr(self, name, argument(value, name))
        self.length = count(length, "length")

    def _read(self, context: Context, *parameters: Any) -> Iterator[Any]:
        """The parameters for each of `length` draws."""
        turns = times(context.number(self.length))
        return (row for _, row in zip(turns, together(context, *parameters), strict=False))


class Ranged(Distribution):
    lo: Any
    hi: Any


class Pwhite(Ranged):
    """Uniform from `lo` to `hi`; integers, `hi` included, if both are integers."""

    def __init__(self, lo: Any = 0.0, hi: Any = 1.0, length: Count = inf) -> None:
        super().__init__(length, lo=lo, hi=hi)

    def embed(self, context: Context) -> Iterator[Any]:
        between, lo, hi = context.rng.between, self.lo, self.hi
        if type(lo) is type(hi) is float:
            draw, span = context.rng.coarse, hi - lo
            for _ in repeat(None, len(times(context.number(self.length)))):
                yield lo + draw() * span
        elif type(lo) in NUMBERS and type(hi) in NUMBERS:
            for _ in times(context.number(self.length)):
                yield between(lo, hi)
        else:
            for hi, lo in self._read(context, self.hi, self.lo):
                yield combine(between, lo, hi)


class _OfTwoDraws(Pwhite):
    @staticmethod
    def _merge(a: Any, b: Any) -> Any:
        raise NotImplementedError

    def embed(self, context: Context) -> Iterator[Any]:
        uniform = Pwhite(self.lo, self.hi, context.number(self.length))
        for a, b in zip(context.open(uniform), context.open(uniform), strict=False):
            yield combine(self._merge, a, b)


class Plprand(_OfTwoDraws):
    """The lower of two uniform draws."""

    @staticmethod
    def _merge(a: Any, b: Any) -> Any:
        return min(a, b) if type(a) is type(b) else float(min(a, b))


class Phprand(_OfTwoDraws):
    """The higher of two uniform draws."""

    @staticmethod
    def _merge(a: Any, b: Any) -> Any:
        return max(a, b) if type(a) is type(b) else float(max(a, b))


class Pmeanrand(_OfTwoDraws):
    """The mean of two uniform draws."""

    @staticmethod
    def _merge(a: Any, b: Any) -> Any:
        return (a + b) * 0.5


class Pexprand(Ranged):
    """Uniform in the logarithm, as suits frequencies."""

    def __init__(self, lo: Any = 0.0001, hi: Any = 1.0, length: Count = inf) -> None:
        super().__init__(length, lo=lo, hi=hi)

    def embed(self, context: Context) -> Iterator[Any]:
        def draw(lo: float, hi: float) -> float:
            if not lo * hi > 0:
                raise PatternError(f"Pexprand cannot reach or cross zero, as {lo} to {hi} does")
            return lo * math.exp(math.log(hi / lo) * context.rng.fine())

        for hi, lo in self._read(context, self.hi, self.lo):
            yield combine(draw, lo, hi)


class Pbrown(Ranged):
    """A random walk of at most `step` at a time, folded back at `lo` and `hi`."""

    step: Any

    def __init__(
        self, lo: Any = 0.0, hi: Any = 1.0, step: Any = 0.125, length: Count = inf
    ) -> None:
        super().__init__(length, lo=lo, hi=hi, step=step)

    @staticmethod
    def _move(value: Any, by: Any) -> Any:
        return value + by

    def embed(self, context: Context) -> Iterator[Any]:
        rows = together(context, self.lo, self.hi, self.step)
        if (first := next(rows, None)) is None:
            return
        value = combine(context.rng.between, first[0], first[1])
        for _, (lo, hi, step) in zip(times(context.number(self.length)), rows, strict=False):
            moved = combine(self._move, value, combine(context.rng.either_way, step))
            value = combine(fold, moved, lo, hi)
            yield value


class Pgbrown(Pbrown):
    """Like Pbrown, but each step is a proportion of the value."""

    @staticmethod
    def _move(value: Any, by: Any) -> Any:
        return value * (1 + by)


class Pgauss(Distribution):
    """Normal, with a standard deviation of `dev`."""

    mean: Any
    dev: Any

    def __init__(self, mean: Any = 0.0, dev: Any = 1, length: Count = inf) -> None:
        super().__init__(length, mean=mean, dev=dev)

    def embed(self, context: Context) -> Iterator[Any]:
        draw = context.rng.coarse
        for dev, mean in self._read(context, self.dev, self.mean):
            # A draw of exactly zero has no logarithm.
            radius = math.sqrt(-2 * math.log(draw() or 2.0**-24))
            yield combine(_scaled, radius * math.sin(draw() * math.tau), dev, mean)


class Pcauchy(Distribution):
    """Cauchy: mostly within `spread` of `mean`, now and then very far."""

    mean: Any
    spread: Any

    def __init__(self, mean: Any = 0.0, spread: Any = 1.0, length: Count = inf) -> None:
        super().__init__(length, mean=mean, spread=spread)

    def embed(self, context: Context) -> Iterator[Any]:
        for mean, spread in self._read(context, self.mean, self.spread):
            while (draw := context.rng.coarse()) == 0.5:
                pass
            yield combine(_scaled, math.tan(draw * math.pi), spread, mean)


def _scaled(value: float, scale: float, offset: float) -> float:
    return value * scale + offset


class Ppoisson(Distribution):
    """Poisson: whole numbers from 0 up."""

    mean: Any

    def __init__(self, mean: Any = 1, length: Count = inf) -> None:
        super().__init__(length, mean=mean)

    def embed(self, context: Context) -> Iterator[Any]:
        draw = context.rng.coarse
        for (mean,) in self._read(context, self.mean):
            floor, product, arrivals = math.exp(-max(mean, 0)), draw(), 0
            while product > floor:
                product *= draw()
                arrivals += 1
            yield arrivals


class Pbeta(Ranged):
    """Beta. A small `prob1` favours `lo`, and a small `prob2` favours `hi`."""

    prob1: Any
    prob2: Any

    def __init__(
        self, lo: Any = 0.0, hi: Any = 1.0, prob1: Any = 1, prob2: Any = 1, length: Count = inf
    ) -> None:
        super().__init__(length, lo=lo, hi=hi, prob1=prob1, prob2=prob2)

    def embed(self, context: Context) -> Iterator[Any]:
        draw = context.rng.coarse
        turns = times(context.number(self.length))
        shapes = together(context, self.prob1, self.prob2)
        bounds = together(context, self.lo, self.hi)
        for _, (prob1, prob2), (lo, hi) in zip(turns, shapes, bounds, strict=False):
            if not (prob1 > 0 and prob2 > 0):
                raise PatternError(f"Pbeta needs prob1 and prob2 above 0, not {prob1}, {prob2}")
            part = total = 0.0
            while not 0 < total <= 1:
                context.run.spin()
                part = draw() ** (1 / prob1)
                total = part + draw() ** (1 / prob2)
            yield combine(lambda share, lo, hi: share * (hi - lo) + lo, part / total, lo, hi)
