"""The kinds of cycles that move the steps of another in time."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import floor
from typing import Any

from scbridge.patterns.mini.cycles import Cycles, Step, Steps, each_cycle

_FINEST = 10**6


@lru_cache(maxsize=1024)
def exact(number: float) -> Fraction:
    """The fraction that was meant: a third for 1/3, and a tenth for 0.1."""
    return Fraction(number).limit_denominator(_FINEST) or Fraction(number)


def stretches(
    controls: tuple[Cycles, ...], begin: Fraction, end: Fraction, seed: int
) -> Iterator[tuple[Fraction, Fraction, tuple[Any, ...]]]:
    """The parts of a stretch in which each of `controls` keeps one value, with those values."""
    if not controls:
        yield begin, end, ()
        return
    for step in controls[0].steps(begin, end, seed):
        for first, last, others in stretches(controls[1:], step.begin, step.end, seed):
            yield first, last, (step.value, *others)


@dataclass(frozen=True)
class Changed(Cycles):
    source: Cycles

    def sources(self) -> tuple[Cycles, ...]:
        return (self.source,)


@dataclass(frozen=True)
class Speed(Changed):
    """Faster or slower by the factor of the moment. A factor of 0 is silence."""

    factor: Cycles
    slower: bool = False

    def _speed(self, factor: float) -> Fraction:
        return 1 / exact(factor) if self.slower else exact(factor)

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for part in self.factor.steps(begin, end, seed):
            if part.value:
                speed = self._speed(part.value)
                for step in self.source.steps(part.begin * speed, part.end * speed, seed):
                    yield step.moved(1 / speed, 0)

    @cached_property
    def density(self) -> float:
        fastest = max((self._speed(one) for one in self.factor.values if one), default=0)
        steps = self.source.density * float(min(fastest, 10**9)) * self.factor.layers
        return max(steps, self.source.layers * self.factor.density)

    @cached_property
    def layers(self) -> float:
        return self.source.layers * self.factor.layers


@dataclass(frozen=True)
class Late(Changed):
    cycles: Fraction

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for step in self.source.steps(begin - self.cycles, end - self.cycles, seed):
            yield step.moved(1, self.cycles)


@dataclass(frozen=True)
class Reversed(Changed):
    """Each cycle backwards."""

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        for cycle, first, last in each_cycle(begin, end):
            mirror = 2 * cycle + 1
            for step in self.source.steps(mirror - last, mirror - first, seed):
                stop, start, until, since, value, pan = step.moved(-1, mirror)
                yield Step(start, stop, since, until, value, pan)


@dataclass(frozen=True)
class Swung(Changed):
    """In each of `pairs` slices of a cycle, the middle comes at the share `middle` of the slice."""

    pairs: int
    middle: Fraction

    def _warp(self, time: Fraction, old: Fraction, new: Fraction) -> Fraction:
        pair = floor(time * self.pairs)
        at = time * self.pairs - pair
        at = at * new / old if at < old else new + (at - old) * (1 - new) / (1 - old)
        return (pair + at) / self.pairs

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        half = Fraction(1, 2)
        begin, end = (self._warp(time, self.middle, half) for time in (begin, end))
        for step in self.source.steps(begin, end, seed):
            start, stop, first, last = (self._warp(time, half, self.middle) for time in step[:4])
            yield Step(start, stop, first, last, step.value, step.pan)


@lru_cache(maxsize=256)
def bjorklund(pulses: int, slots: int) -> tuple[int, ...]:
    """1 for a pulse and 0 for none, as evenly spread as Bjorklund's algorithm makes them."""
    pulses = min(pulses, slots)
    joined: list[tuple[int, ...]] = [(1,)] * pulses
    left: list[tuple[int, ...]] = [(0,)] * (slots - pulses)
    while min(len(joined), len(left)) > 1:
        pairs = [one + other for one, other in zip(joined, left, strict=False)]
        joined, left = pairs, joined[len(pairs) :] + left[len(pairs) :]
    return tuple(slot for group in joined + left for slot in group)


@dataclass(frozen=True)
class Euclid(Changed):
    """The source's values on the pulses of a Euclidean rhythm; between them if `pulses` < 0."""

    pulses: Cycles
    slots: Cycles
    rotation: Cycles

    def steps(self, begin: Fraction, end: Fraction, seed: int) -> Steps:
        controls = self.pulses, self.slots, self.rotation
        for first, last, (pulses, slots, rotation) in stretches(controls, begin, end, seed):
            rhythm = bjorklund(abs(pulses), slots)
            slot = floor(first * slots)
            while slots and (start := Fraction(slot, slots)) < last:
                if rhythm[(slot - rotation) % slots] != (pulses < 0):
                    stop = Fraction(slot + 1, slots)
                    for step in self.source.steps(max(start, first), min(stop, last), seed):
                        yield Step(start, stop, *step[2:])
                slot += 1

    @cached_property
    def layers(self) -> float:
        return self.source.layers * self.pulses.layers * self.slots.layers * self.rotation.layers

    @cached_property
    def density(self) -> float:
        changes = self.pulses.density + self.slots.density + self.rotation.density - 3
        slots: int = min(max(self.slots.values, default=0), 10**9)
        return (self.source.density / self.source.layers + slots + changes) * self.layers
