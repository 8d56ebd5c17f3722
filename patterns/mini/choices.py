"""The kinds of cycles that choose among steps, or change their values."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from hashlib import blake2b
from itertools import islice, product
from math import prod
from typing import Any

from scbridge.patterns.core.operands import combine
from scbridge.patterns.mini.cycles import MOST_STEPS, Cycles, Step, Steps, each_cycle
from scbridge.patterns.mini.timing import Changed, stretches
from scbridge.patterns.pitch.names import transposed


def _draw(seed: int, salt: int, time: Fraction | int) -> float:
    """In [0, 1). It hangs on the time alone, so it is the same however often it is asked for."""
    digest = blake2b(f"{seed} {salt} {time}".encode(), digest_size=6).digest()
    return int.from_bytes(digest) / 2**48


@dataclass(frozen=True)
class Thinned(Changed):
    """Each step is left out with this chance; with `inverse`, just the others are."""

    chance: float
    salt: int
    inverse: bool = False
    has_chance = True

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for step in self.source.steps(begin, end, seed):
            if (_draw(seed, self.salt, step.start) < self.chance) == self.inverse:
                yield step


@dataclass(frozen=True)
class _OneACycle(Cycles):
    parts: tuple[Cycles, ...]

    def _pick(self, cycle: int, seed: int) -> int:
        raise NotImplementedError

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for cycle, first, last in each_cycle(begin, end):
            yield from self.parts[self._pick(cycle, seed)].steps(first, last, seed)

    def sources(self) -> tuple[Cycles, ...]:
        return self.parts

    @cached_property
    def density(self) -> float:
        return max(part.density for part in self.parts)


@dataclass(frozen=True)
class Chosen(_OneACycle):
    """Any one, anew for each cycle."""

    salt: int
    has_chance = True

    def _pick(self, cycle: int, seed: int) -> int:
        return int(_draw(seed, self.salt, cycle) * len(self.parts))


@dataclass(frozen=True)
class Every(_OneACycle):
    """The first part in each `period`th cycle from 0, and the second in the others."""

    period: int

    def _pick(self, cycle: int, seed: int) -> int:
        return cycle % self.period != 0


@dataclass(frozen=True)
class Panned(Changed):
    pan: float

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for step in self.source.steps(begin, end, seed):
            yield step._replace(pan=step.pan + self.pan)


def indexed(name: object, index: object) -> str:
    return f"{name}:{index}"


@dataclass(frozen=True)
class Combined(Cycles):
    """`operation` on a value of each operand, in the rhythm of the one at `leader`."""

    operation: Callable[..., Any]
    operands: tuple[Cycles, ...]
    leader: int = 0

    def _result(self, *values: object) -> Any:
        if self.operation is indexed:
            return indexed(*values)
        match values:
            case (str(name), int(steps)) if self.operation in (operator.add, operator.sub):
                if moved := transposed(name, self.operation(0, steps)):
                    return moved
        return combine(self.operation, *values)

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        at = self.leader
        others = self.operands[:at] + self.operands[at + 1 :]
        for step in self.operands[at].steps(begin, end, seed):
            for first, last, rest in stretches(others, step.begin, step.end, seed):
                value = self._result(*rest[:at], step.value, *rest[at:])
                yield step._replace(begin=first, end=last, value=value)

    def sources(self) -> tuple[Cycles, ...]:
        return self.operands

    @cached_property
    def values(self) -> tuple[Any, ...]:
        choices = islice(product(*(operand.values for operand in self.operands)), MOST_STEPS)
        return tuple({repr(one): one for one in (self._result(*row) for row in choices)}.values())

    @cached_property
    def layers(self) -> float:
        return prod(operand.layers for operand in self.operands)

    @cached_property
    def density(self) -> float:
        return (1 + sum(one.density / one.layers - 1 for one in self.operands)) * self.layers


@dataclass(frozen=True)
class Counting(Cycles):
    """Within each step of `first`, the whole numbers from its value to that of `last`."""

    first: Cycles
    last: Cycles

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for step in self.first.steps(begin, end, seed):
            for bound in self.last.steps(step.begin, step.end, seed):
                numbers = _from_to(step.value, bound.value)
                width = (step.stop - step.start) / len(numbers)
                place = (bound.begin - step.start) // width
                while (start := step.start + place * width) < bound.end:
                    part = max(start, bound.begin), min(start + width, bound.end)
                    yield Step(start, start + width, *part, numbers[place], step.pan)
                    place += 1

    def sources(self) -> tuple[Cycles, ...]:
        return self.first, self.last

    def _span(self) -> tuple[int, int]:
        ends = (*self.first.values, *self.last.values)
        return min(ends, default=0), max(ends, default=0)

    @cached_property
    def values(self) -> tuple[Any, ...]:
        return tuple(_from_to(*self._span()))

    @cached_property
    def layers(self) -> float:
        return self.first.layers * self.last.layers

    @cached_property
    def density(self) -> float:
        low, high = self._span()
        steps = self.first.density * min(high - low + 1, 10**9) + self.last.density - 1
        return steps * self.last.layers


def _from_to(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)
