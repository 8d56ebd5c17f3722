"""Patterns that repeat, cut or regroup another."""

import operator
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Any

from scbridge.patterns.core import arguments as values
from scbridge.patterns.core.arguments import Count, argument, number, plain, times
from scbridge.patterns.core.arithmetic import divide, round_to, wrap
from scbridge.patterns.core.operands import combine, sounding
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, ValueStream, closing
from scbridge.patterns.streams.truncation import Truncate, only_if


class FilterPattern(Pattern):
    def __init__(self, pattern: object) -> None:
        self.pattern = argument(pattern, "pattern")


class Pn(FilterPattern):
    """`pattern`, `repeats` times. A `key` is set to True each time it starts, for a Pgate."""

    def __init__(self, pattern: object, repeats: Count = inf, key: str | None = None) -> None:
        super().__init__(pattern)
        self.repeats = values.count(repeats, "repeats")
        self.key = key
        self._reads_event = key is not None

    def embed(self, context: Context) -> ValueStream:
        for _ in context.times(self.repeats):
            yield from (
                context.embed(self.pattern) if self.key is None else self._marked(context, self.key)
            )

    def _marked(self, context: Context, key: str) -> ValueStream:
        event, values = context.run.event, iter(context.embed(self.pattern))
        context.note_read(key)
        event[key] = True
        if (first := next(values, END)) is END or type(first) is dict:
            del event[key]  # a new event has its own copy, and the later ones must not get it
        if first is not END:
            yield first
            yield from values


class Pfin(FilterPattern):
    """The first `count` values."""

    def __init__(self, count: Count, pattern: object) -> None:
        self.count = values.count(count, "count")
        super().__init__(pattern)

    @closing
    def embed(self, context: Context) -> ValueStream:
        left = len(context.times(self.count))
        stream = context.open(self.pattern, only_if(context.truncate, lambda: left))
        while left and (value := next(stream, END)) is not END:
            left -= 1
            yield value


Pfinval = Pfin


class Pdrop(FilterPattern):
    """All but the first `count` values."""

    def __init__(self, count: Count, pattern: object) -> None:
        self.count = values.count(count, "count", finite=True)
        super().__init__(pattern)

    def embed(self, context: Context) -> ValueStream:
        stream = context.open(self.pattern, context.truncate)
        spins = context.run.spins
        for _ in times(number(context.number(self.count), "count")):
            if next(stream, END) is END:
                return
            context.run.spins = spins
        yield from stream


class Counted(FilterPattern):
    def __init__(self, n: Numeric, pattern: object) -> None:
        self.n = argument(n, "n")
        super().__init__(pattern)

    def _pairs(self, context: Context, truncate: Truncate | None = None) -> Iterator[Any]:
        for pair in zip(context.open(self.pattern, truncate), context.open(self.n), strict=False):
            context.run.spin()
            yield pair


class Pdup(Counted):
    """Each value `n` times."""

    @closing
    def embed(self, context: Context) -> ValueStream:
        copies = left = 0

        def truncate(length: float) -> float | None:
            """The copies that are still to come are cut too."""
            nonlocal left
            if not context.truncate or (cut := context.truncate(length)) is None:
                return None
            cut, left = cut + left * length, 0
            return cut / max(copies, 1)

        for value, n in self._pairs(context, context.truncate and truncate):
            copies = left = len(times(abs(n)))
            while left:
                left -= 1
                yield plain(value)


Pstutter = Pdup


class Psubdivide(Counted):
    """Each value split into `n` equal parts; an `n` of 0 skips it."""

    def embed(self, context: Context) -> ValueStream:
        for value, n in self._pairs(context):
            if n > 1:
                for _ in times(n):
                    yield combine(divide, value, n)
            elif n > 0:
                yield value


PdurStutter = Psubdivide


class Pclump(Counted):
    """Lists of `n` values."""

    def embed(self, context: Context) -> ValueStream:
        stream, run = context.open(self.pattern), context.run
        for n in context.open(self.n):
            clump: list[object] = []
            spins = run.spins
            for _ in times(n):
                if (value := next(stream, END)) is END:
                    if clump:
                        yield clump
                    return
                clump.append(value)
                if n == inf:
                    run.spin()
                else:
                    run.spins = spins
            yield clump


class Pflatten(Counted):
    """The items of each list, with `n` more levels of nesting removed."""

    def embed(self, context: Context) -> ValueStream:
        for value, n in context.together(self.pattern, self.n):
            context.run.spin()
            yield from _flattened(value, max(n, 0) + 1)


def _flattened(value: object, levels: float) -> ValueStream:
    if levels > 0 and isinstance(value, list):
        for item in value:
            yield from _flattened(item, levels - 1)
    else:
        yield value


class Pconst(FilterPattern):
    """Values until they add up to `sum`; the last is cut, or one is added, to make it exact."""

    def __init__(self, sum: Count, pattern: object, tolerance: float = 0.001) -> None:
        self.sum = values.count(sum, "sum")
        super().__init__(pattern)
        self.tolerance = number(tolerance, "tolerance", 0)

    def embed(self, context: Context) -> ValueStream:
        total = context.number(self.sum)
        elapsed: Any = 0.0
        for value in context.open(self.pattern):
            after = elapsed + value
            if round_to(sounding(after), self.tolerance) >= total:
                break
            elapsed = after
            yield value
        yield total - elapsed


class Pdiff(FilterPattern):
    """The difference between each value and the one before."""

    def embed(self, context: Context) -> ValueStream:
        stream = context.open(self.pattern)
        for before, value in pairwise(stream):
            yield combine(operator.sub, value, before)


class Pwrap(FilterPattern):
    """Values wrapped into a range, which includes `hi` only for integers."""

    def __init__(self, pattern: object, lo: Numeric, hi: Numeric) -> None:
        super().__init__(pattern)
        self.lo = argument(lo, "lo")
        self.hi = argument(hi, "hi")

    def embed(self, context: Context) -> ValueStream:
        for lo, hi, value in context.together(self.lo, self.hi, self.pattern):
            yield combine(wrap, value, lo, hi)
