"""sclang's arithmetic on numbers, where it differs from Python's."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

Operation = Callable[..., Any]


@dataclass(frozen=True, slots=True)
class NamedOperation:
    """A method of numbers. Its function takes the `settings`, and then the numbers."""

    name: str
    function: Operation
    settings: tuple[object, ...] = ()
    is_random: bool = False  # so it takes a generator before all else

    def __call__(self, *numbers: Any) -> Any:
        return self.function(*self.settings, *numbers)

    def drawing_from(self, rng: object) -> "NamedOperation":
        return replace(self, settings=(rng, *self.settings)) if self.is_random else self


def divide(a: float, b: float) -> float:
    try:
        return a / b
    except ZeroDivisionError:
        return a * math.copysign(math.inf, b)


def modulo(a: float, b: float) -> float:
    if b == 0:
        return 0 if type(a) is type(b) is int else 0.0
    if type(a) is type(b) is int and b < 0:
        # sclang steps once towards the range and then takes C's remainder.
        if a >= b:
            return a % -b
        remainder = -(-a % -b)
        return remainder + b if remainder else 0
    return a % b


def power(a: float, b: float) -> float:
    try:
        return math.pow(a, b)
    except OverflowError:
        return -math.inf if a < 0 and b % 2 == 1 else math.inf
    except ValueError:
        return math.inf if a == 0 else math.nan


def wrap(value: float, lo: float, hi: float) -> float:
    if type(value) is type(lo) is type(hi) is int:
        return modulo(value - lo, hi - lo + 1) + lo
    if lo <= value < hi:
        return float(value)
    span = hi - lo
    return float(value - span * math.floor((value - lo) / span) if span else lo)


def fold(value: float, lo: float, hi: float) -> float:
    span = hi - lo
    if type(value) is type(lo) is type(hi) is int:
        offset = modulo(value - lo, 2 * span)
        return lo + (2 * span - offset if offset > span else offset)
    if lo <= value < hi:
        return float(value)
    mirrored = 2.0 * (hi if value >= hi else lo) - value
    if (mirrored >= lo) if value >= hi else (mirrored < hi):
        return mirrored
    if not span:
        return float(lo)
    offset = float(value - lo) % (2 * span)
    return lo + (2 * span - offset if offset >= span else offset)


def round_to(value: float, step: float) -> float:
    """The nearest multiple of `step`; a half goes up."""
    return math.floor(value / step + 0.5) * step if step else value


def round_up(value: float, step: float) -> float:
    return math.ceil(value / step) * step if step else value


COMPARISONS: dict[Operation, str] = {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
}
SYMBOLS: dict[Operation, str] = {
    operator.add: "+",
    operator.sub: "-",
    operator.mul: "*",
    divide: "/",
    operator.floordiv: "//",
    modulo: "%",
    power: "**",
    **COMPARISONS,
}
_TESTS = {operator.eq, operator.ne, *COMPARISONS}


def is_comparison(operation: Operation) -> bool:
    return (operation.function if type(operation) is NamedOperation else operation) in _TESTS
