"""sclang's Array: a list with its methods, and with arithmetic item by item."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from functools import partial, reduce
from itertools import accumulate, pairwise
from typing import Any, SupportsIndex, overload

from scbridge.patterns.core.arguments import (
    ListOfItems,
    number,
    plain,
    required_arguments,
)
from scbridge.patterns.core.arithmetic import Operation, divide
from scbridge.patterns.core.operands import Rest, combine, is_function, sounding
from scbridge.patterns.core.randomness import rng_in_force, shuffle, weighted_index
from scbridge.patterns.helpers.numbers import calculate, coin, exprand, rrand
from scbridge.patterns.helpers.rhythms import durations
from scbridge.patterns.methods.numbers import NumberMethods

_MOST_ITEMS = 10_000_000


def _size(size: object) -> range:
    if (count := int(number(size, "size", 0))) > _MOST_ITEMS:
        raise ValueError(f"size must be at most {_MOST_ITEMS:,}, not {size!r}")
    return range(count)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range)


def _flat(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from _flat(item) if _is_list(item) else [item]


class Array(NumberMethods[Any], ListOfItems):
    """No method changes it. `+` and `*` are arithmetic; `[*a, *b]` joins two."""

    __slots__ = ()

    def __init__(self, items: Iterable[Any] = ()) -> None:
        super().__init__(plain(items) if hasattr(items, "dtype") else items)

    def _operate(self, operation: Operation, *operands: object) -> Any:
        result = calculate(operation, *operands)
        return Array(result) if type(result) is list else result

    def __array_ufunc__(self, ufunc: Any, method: str, /, *inputs: Any, **named: Any) -> Any:
        """To numpy it is a list."""
        lists = ([*one] if isinstance(one, Array) else one for one in inputs)
        return getattr(ufunc, method)(*lists, **named)

    __iadd__, __imul__ = NumberMethods.__add__, NumberMethods.__mul__

    @overload
    def __getitem__(self, index: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Array: ...
    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return Array(item) if isinstance(index, slice) else item

    def __repr__(self) -> str:
        return f"Array({super().__repr__()})"

    @staticmethod
    def fill(size: int, function: Any) -> Array:
        """`function()` or `function(index)` for each item; any other value is repeated."""
        if not is_function(function):
            return Array(plain(function) for _ in _size(size))
        return Array(function(*[at][: required_arguments(function)]) for at in _size(size))

    @staticmethod
    def series(size: int, start: float = 0, step: float = 1) -> Array:
        return Array(plain(start + step * at) for at in _size(size))

    @staticmethod
    def geom(size: int, start: float, grow: float) -> Array:
        return Array(accumulate([grow if at else start for at in _size(size)], operator.mul))

    @staticmethod
    def interpolation(size: int, start: float = 0.0, end: float = 1.0) -> Array:
        """Evenly from `start` to `end`."""
        return Array.series(size, start, (end - start) / (size - 1) if size > 1 else 0)

    def rand(self: Any, *bounds: float) -> Any:
        """`Array.rand(size, lo, hi)` draws an array. `array.rand()` draws below each item."""
        if isinstance(self, Array):
            return NumberMethods.rand(self, *bounds)
        return Array(rrand(*bounds) for _ in _size(self))

    def exprand(self: Any, *bounds: Any) -> Any:
        """`Array.exprand(size, lo, hi)` draws an array. `array.exprand(hi)` goes by its items."""
        if isinstance(self, Array):
            return NumberMethods.exprand(self, *bounds)
        return Array(exprand(*bounds) for _ in _size(self))

    def _some(self, purpose: str) -> int:
        if not self:
            raise ValueError(f"{purpose} needs a list with at least one item")
        return len(self)

    def choose(self) -> Any:
        return self[rng_in_force().below(self._some("choose"))]

    def wchoose(self, weights: Iterable[float]) -> Any:
        """An item, by `weights` that should add up to 1."""
        if not 0 < len(shares := Array(weights)) <= len(self):
            raise ValueError(f"wchoose needs a weight for each of {len(self)} items, not {weights}")
        return self[weighted_index(rng_in_force(), shares)]

    def scramble(self) -> Array:
        return shuffle(rng_in_force(), self[:])  # type: ignore[return-value]

    def sum(self) -> Any:
        return reduce(partial(calculate, operator.add), self, 0)

    def mean(self) -> Any:
        return calculate(divide, self.sum(), self._some("mean"))

    def normalizeSum(self) -> Array:
        """Scaled to add up to 1."""
        if not (total := sounding(self.sum())):
            raise ValueError(f"{[*self]} adds up to 0, so it cannot be scaled to add up to 1")
        return Array(self * divide(1.0, total))

    def normalize(self, min: float = 0.0, max: float = 1.0) -> Array:
        """Scaled to reach from `min` to `max`."""
        ordered = sorted(self)
        return Array(self.linlin(ordered[0], ordered[-1], min, max) if self else ())

    def integrate(self) -> Array:
        return Array(accumulate(self, partial(combine, operator.add)))

    def differentiate(self) -> Array:
        return Array(combine(operator.sub, b, a) for a, b in pairwise([0, *self]))

    def convertRhythm(self) -> Array:
        """The durations of `[beats, divisions, repeats]`. A negative part is tied to the next."""
        return Array(durations(plain(self)))

    def collect(self, function: Any) -> Array:
        """`function(item)` or `function(item, index)` for each."""
        size = max(required_arguments(function), 1)
        return Array(function(*(item, at)[:size]) for at, item in enumerate(self))

    def wrapAt(self, index: int) -> Any:
        return self[int(index) % self._some("wrapAt")]

    def mirror(self) -> Array:
        """There and back: 1 2 3 2 1."""
        return Array([*self, *self[-2::-1]])

    def mirror1(self) -> Array:
        """There and back, to be repeated: 1 2 3 2."""
        return Array([*self, *self[-2:0:-1]])

    def mirror2(self) -> Array:
        """There and back, with the turn twice: 1 2 3 3 2 1."""
        return Array([*self, *self[::-1]])

    def reverse(self) -> Array:  # type: ignore[override]
        return self[::-1]

    def rotate(self, n: int = 1) -> Array:
        """Moved `n` places to the right, and round."""
        return Array(self.wrapAt(at - n) for at in range(len(self)))

    def pyramid(self) -> Array:
        """1, 1 2, 1 2 3."""
        return Array(item for size in range(len(self)) for item in self[: size + 1])

    def dup(self, n: int = 2) -> Array:
        return Array.fill(n, self)

    def dupEach(self, n: int = 2) -> Array:
        return Array(item for item in self for _ in _size(n))

    stutter = dupEach

    def wrapExtend(self, length: int) -> Array:
        return Array(map(self.wrapAt, _size(length)))

    def clump(self, groupSize: int) -> Array:
        size = int(number(groupSize, "groupSize", 1))
        return Array(self[at : at + size] for at in range(0, len(self), size))

    def curdle(self, probability: float) -> Array:
        """Groups of neighbours, with that chance of a cut between each two."""
        cuts = [at for at in range(1, len(self)) if coin(probability)]
        return Array(self[start:end] for start, end in pairwise([0, *cuts, len(self)]))

    def flat(self) -> Array:
        return Array(_flat(plain(self)))

    def flop(self) -> Array:
        """Rows for columns. Shorter rows wrap around."""
        rows = [Array(row if _is_list(row) else [row]) for row in plain(self)]
        size = max(map(len, rows), default=0)
        return Array(Array(row.wrapAt(at) for row in rows) for at in range(size))


def choose(items: Iterable[Any]) -> Any:
    """One item, at random."""
    return Array(items).choose()


def wchoose(items: Iterable[Any], weights: Iterable[float]) -> Any:
    """One item, by `weights` that should add up to 1."""
    return Array(items).wchoose(weights)


def scramble(items: Iterable[Any]) -> list[Any]:
    """The items in a random order."""
    return [*Array(items).scramble()]


def normalizeSum(items: Iterable[float | Rest]) -> list[Any]:
    """The items, scaled to add up to 1."""
    return [*Array(items).normalizeSum()]


def convertRhythm(rhythm: Iterable[Any]) -> list[float]:
    """The durations of `[beats, divisions, repeats]`. A negative part is tied to the next."""
    return [*Array(rhythm).convertRhythm()]
