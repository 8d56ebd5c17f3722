"""Arithmetic on more than numbers: chords, rests, and values that follow other keys."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from itertools import chain, cycle, islice
from types import FunctionType
from typing import Any, Generic, TypeVar

from scbridge.patterns.core.arguments import NUMBERS, plain, required_arguments
from scbridge.patterns.core.arithmetic import Operation, divide, is_comparison, modulo, power
from scbridge.patterns.core.moving import applied

# Any key may be the user's own, with any value. `PitchKeys` types those that make the pitch.
Event = dict[str, Any]
Result = TypeVar("Result")
# sclang's \r and \, which rest only under keys that take numbers.
SHORT_RESTS = frozenset({"r", ""})
REST_WORDS = SHORT_RESTS | {"rest"}


def _forward(operation: Operation) -> Callable[[Operators[Result], object], Result]:
    return lambda self, other: self._operate(operation, self, other)


def _reflected(operation: Operation) -> Callable[[Operators[Result], object], Result]:
    return lambda self, other: self._operate(operation, other, self)


class Operators(Generic[Result]):
    """Sends Python's operators to one method."""

    __slots__ = ()
    __array_ufunc__: Any = None  # so that numpy leaves `array * self` to us

    def _operate(self, operation: Operation, *operands: object) -> Result:
        raise NotImplementedError

    __add__, __radd__ = _forward(operator.add), _reflected(operator.add)
    __sub__, __rsub__ = _forward(operator.sub), _reflected(operator.sub)
    __mul__, __rmul__ = _forward(operator.mul), _reflected(operator.mul)
    __truediv__, __rtruediv__ = _forward(divide), _reflected(divide)
    __floordiv__, __rfloordiv__ = _forward(operator.floordiv), _reflected(operator.floordiv)
    __mod__, __rmod__ = _forward(modulo), _reflected(modulo)
    __pow__, __rpow__ = _forward(power), _reflected(power)
    __lt__, __le__ = _forward(operator.lt), _forward(operator.le)
    __gt__, __ge__ = _forward(operator.gt), _forward(operator.ge)

    def __neg__(self) -> Result:
        return self._operate(operator.neg, self)

    def __abs__(self) -> Result:
        return self._operate(operator.abs, self)


def operate(operation: Operation, first: Operators[Result], *others: object) -> Result:
    return first._operate(operation, first, *others)


class Rest(Operators["Operand"]):
    """Silences the event that holds it. In arithmetic it counts as `value`, and stays a rest."""

    __slots__ = ("_value",)

    def __init__(self, value: object = 1) -> None:
        self._value = plain(sounding(value))

    @property
    def value(self) -> Any:
        return self._value

    def _operate(self, operation: Operation, *operands: object) -> Any:
        if any(isinstance(item, Operators) and type(item) is not Rest for item in operands):
            return NotImplemented
        return combine(operation, *map(plain, operands))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rest) and bool(self._value == other._value)

    def __hash__(self) -> int:
        return hash(Rest)

    def __repr__(self) -> str:
        return "Rest()" if self._value == 1 else f"Rest({self._value!r})"


def sounding(value: Any) -> Any:
    """`value` without its Rest."""
    return value.value if type(value) is Rest else value


class Chord(Operators["Operand"]):
    """A list that takes part in a formula written for numbers."""

    __slots__ = ("values",)

    def __init__(self, values: list[object]) -> None:
        self.values = values

    def _operate(self, operation: Operation, *operands: object) -> Any:
        result = combine(operation, *map(listed, operands))
        return Chord(result) if isinstance(result, list) else result

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chord) and self.values == other.values

    def __hash__(self) -> int:
        try:
            return hash(tuple(self.values))
        except TypeError:  # its notes are arrays
            return len(self.values)


Operand = float | Rest | Chord


def listed(value: Any) -> Any:
    """`value` without its Chord."""
    return value.values if type(value) is Chord else value


class Derived:
    """A key such as `freq` that was read but never set.

    It holds its value for the event so far, and is worked out again from the finished event.
    """

    recompute: Callable[[Event], object]


class _DerivedNumber(Derived, float):
    pass


class _DerivedChord(Derived, list[object]):
    pass


def derived(value: Any, recompute: Callable[[Event], Any]) -> Any:
    if not isinstance(value, (int, float, list)) or isinstance(value, bool):
        return value
    result: Derived = _DerivedChord(value) if isinstance(value, list) else _DerivedNumber(value)
    result.recompute = recompute
    return result


def final(value: object, event: Event) -> object:
    return value.recompute(event) if isinstance(value, Derived) else value


def is_function(value: object) -> bool:
    """Whether it is one that stands for a key's value, to be called as the event is played."""
    return type(value) is FunctionType and required_arguments(value) <= 1


def value_in(event: Event, value: Any) -> Any:
    if not is_function(value):
        return value
    return plain(value(event) if required_arguments(value) else value())


def combine(operation: Operation, *operands: Any) -> Any:
    """Apply an operation on numbers to rests and lists too; the shorter lists wrap around."""
    kinds = set(map(type, operands))
    if kinds <= NUMBERS:
        return operation(*operands)
    if Rest in kinds:
        result = combine(operation, *map(sounding, operands))
        return result if is_comparison(operation) else Rest(result)
    if _DerivedNumber in kinds or _DerivedChord in kinds:
        return derived(
            combine(operation, *map(so_far, operands)),
            lambda event: combine(operation, *(final(item, event) for item in operands)),
        )
    if FunctionType in kinds and any(map(is_function, operands)):
        return lambda event: combine(operation, *(value_in(event, item) for item in operands))
    if list in kinds:
        columns = [item if type(item) is list else [item] for item in operands]
        size = max(map(len, columns)) if all(columns) else 0
        flat = NUMBERS.issuperset(map(type, chain(*columns)))
        each = operation if flat else partial(combine, operation)
        return list(islice(map(each, *map(cycle, columns)), size))
    if str in kinds:
        if not REST_WORDS.isdisjoint(item for item in operands if type(item) is str):
            return "rest"
        raise TypeError(f"cannot do arithmetic on {' and '.join(map(repr, operands))}")
    return applied(operation, *operands)


def so_far(value: Any) -> Any:
    """A derived value as an ordinary one, which will not be worked out again."""
    if isinstance(value, _DerivedNumber):
        return float(value)
    return list(value) if isinstance(value, _DerivedChord) else value
