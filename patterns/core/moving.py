"""Numbers that came from a knob, and remember how, so that a sounding note can follow it.

Arithmetic on patterns keeps that. Anything else that is done to one gives a plain number.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol


class Sender(Protocol):
    def latest(self, *which: Any) -> float | str | None:
        """The last value that came, or None."""


@dataclass(frozen=True)
class Knob:
    """One controller, wheel or OSC value. `which` tells it from the others of its `sender`."""

    sender: Sender
    which: tuple[Hashable, ...]
    default: float
    ends: tuple[float, float]

    in_use: ClassVar[bool] = False  # until there is one, no note needs to look for them

    def __post_init__(self) -> None:
        Knob.in_use = True

    def value(self) -> Any:
        latest = self.sender.latest(*self.which)
        return self.default if latest is None else latest


# A knob, a number, or a tuple of an operation and the formulas of its operands.
Formula = Knob | float | tuple[Any, ...]


class Moving:
    formula: Formula


class _MovingFloat(Moving, float):
    pass


class _MovingInt(Moving, int):
    pass


MOVING = frozenset({_MovingFloat, _MovingInt})


def moving(value: Any, formula: Formula) -> Any:
    if not isinstance(value, int | float) or isinstance(value, bool):
        return value
    result: Moving = _MovingInt(value) if isinstance(value, int) else _MovingFloat(value)
    result.formula = formula
    return result


def still(value: Any) -> Any:
    """`value` as it is now."""
    if isinstance(value, Moving):
        return int(value) if isinstance(value, int) else float(value)  # type: ignore[arg-type]
    return value


def formula_of(value: Any) -> Any:
    return value.formula if isinstance(value, Moving) else value


def applied(operation: Callable[..., Any], *operands: Any) -> Any:
    """The result moves if any operand does, and all are numbers."""
    result = operation(*map(still, operands))
    if MOVING.isdisjoint(map(type, operands)):
        return result
    if not all(isinstance(one, int | float | str | None) for one in operands):
        return result
    return moving(result, (operation, *map(formula_of, operands)))


def evaluate(formula: Formula, read: Callable[[Knob], float] = Knob.value) -> Any:
    if isinstance(formula, tuple):
        return formula[0](*(evaluate(operand, read) for operand in formula[1:]))
    return read(formula) if isinstance(formula, Knob) else formula


def knobs_in(formula: Formula) -> Iterator[Knob]:
    if isinstance(formula, tuple):
        for operand in formula[1:]:
            yield from knobs_in(operand)
    elif isinstance(formula, Knob):
        yield formula


def with_knobs(value: Any, replace: Callable[[Knob], Knob]) -> Any:
    """`value` as it would be with other knobs."""

    def replaced(formula: Formula) -> Formula:
        if isinstance(formula, tuple):
            return (formula[0], *map(replaced, formula[1:]))
        return replace(formula) if isinstance(formula, Knob) else formula

    if type(value) is list:
        return [with_knobs(item, replace) for item in value]
    if not isinstance(value, Moving):
        return value
    return moving(evaluate(formula := replaced(value.formula)), formula)
