"""Values laid out in time, which is counted in cycles. They can be asked about any stretch of it.

Each kind is a frozen dataclass, so two that were written alike are equal.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

MOST_STEPS = 4096  # in one cycle, silent ones too
MOST_DEPTH = 100


class Step(NamedTuple):
    """A note from `start` to `stop`, of which the part from `begin` to `end` was asked about."""

    start: Fraction
    stop: Fraction
    begin: Fraction
    end: Fraction
    value: Any
    pan: float = 0.0

    def moved(self, scale: Fraction | int, shift: Fraction | int) -> Step:
        start, stop, begin, end, value, pan = self
        onset = start * scale + shift
        begin = onset if begin is start else begin * scale + shift
        return Step(onset, stop * scale + shift, begin, end * scale + shift, value, pan)


Steps = Iterator[Step]


def each_cycle(begin: Fraction, end: Fraction) -> Iterator[tuple[int, Fraction, Fraction]]:
    """The cycles that a stretch touches, each with its part of the stretch."""
    cycle = math.floor(begin)
    while begin < end:
        until = end if end <= cycle + 1 else Fraction(cycle + 1)
        yield cycle, begin, until
        cycle, begin = cycle + 1, until


@dataclass(frozen=True)
class Cycles:
    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        raise NotImplementedError

    def sources(self) -> tuple[Cycles, ...]:
        """Those whose values it passes on."""
        return ()

    @cached_property
    def values(self) -> tuple[Any, ...]:
        """All that it can give."""
        found = {(type(v), repr(v)): v for source in self.sources() for v in source.values}
        return tuple(found.values())

    @cached_property
    def density(self) -> float:
        """An upper bound on its steps in an average cycle, and so on the work of reading one."""
        return max(sum(source.density for source in self.sources()), 1)

    @cached_property
    def layers(self) -> float:
        """The most steps at one moment."""
        return max((source.layers for source in self.sources()), default=1)

    def _parts(self) -> list[Cycles]:
        arguments = (getattr(self, field.name) for field in fields(self))
        return [*self.sources(), *(one for one in arguments if isinstance(one, Cycles))]

    @cached_property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self._parts()), default=0)

    @cached_property
    def has_chance(self) -> bool:
        return any(part.has_chance for part in self._parts())

    def excess(self) -> str | None:
        """Why it is too much to play."""
        if self.depth > MOST_DEPTH:
            return f"more than {MOST_DEPTH} brackets, operators and methods are inside one another"
        if max(self.density, self.layers) > MOST_STEPS:
            return f"this makes more than {MOST_STEPS:,} steps a cycle"
        return None


@dataclass(frozen=True)
class Silence(Cycles):
    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        return iter(())


@dataclass(frozen=True)
class Value(Cycles):
    """Once a cycle."""

    value: Any

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for cycle, first, last in each_cycle(begin, end):
            start = first if first == cycle else Fraction(cycle)
            yield Step(start, Fraction(cycle + 1), first, last, self.value)

    @cached_property
    def values(self) -> tuple[Any, ...]:
        return (self.value,)


@dataclass(frozen=True)
class Stack(Cycles):
    """All at once."""

    parts: tuple[Cycles, ...]

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for part in self.parts:
            yield from part.steps(begin, end, seed)

    def sources(self) -> tuple[Cycles, ...]:
        return self.parts

    @cached_property
    def layers(self) -> float:
        return sum(part.layers for part in self.parts)


@dataclass(frozen=True)
class Row(Cycles):
    """One cycle of each in turn, squeezed into a share of the cycle that its weight decides."""

    parts: tuple[Cycles, ...]
    weights: tuple[Fraction, ...]

    @classmethod
    def even(cls, parts: list[Cycles]) -> Row:
        return cls(tuple(parts), (Fraction(1),) * len(parts))

    @cached_property
    def weight(self) -> Fraction:
        return sum(self.weights, Fraction())

    @cached_property
    def _edges(self) -> list[Fraction]:
        return [edge / self.weight for edge in accumulate(self.weights, initial=Fraction())]

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        edges = self._edges
        for cycle, first, last in each_cycle(begin, end):
            first, last = first - cycle, last - cycle
            whole = Fraction(cycle), Fraction(cycle + 1)
            for slot in range(bisect_right(edges, first) - 1, len(self.parts)):
                left, right = edges[slot], edges[slot + 1]
                if left >= last:
                    break
                width = right - left
                low = whole[0] if first <= left else (first - left) / width + cycle
                high = whole[1] if last >= right else (last - left) / width + cycle
                shift = cycle + left - cycle * width
                for step in self.parts[slot].steps(low, high, seed):
                    yield step.moved(width, shift)

    def sources(self) -> tuple[Cycles, ...]:
        return self.parts
