"""A finished graph as plain data, from which its inputs' values can be read before it runs."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from scbridge.synthdefs.event_controls import slot_name
from scbridge.synthdefs.scsyndef import Compiled

# By the server's numbers for them.
_OPERATORS: dict[int, Callable[[float, float], float]] = {
    0: operator.add,
    1: operator.sub,
    2: operator.mul,
    4: operator.truediv,
    12: min,
    13: max,
}
_SMOOTHING = ("Lag", "Lag2", "Lag3", "LagUD", "Ramp", "K2A")
_DEEPEST = 12
_TIME_INPUT = {"Line": 2, "XLine": 2, "Linen": 3}

Source = float | str | int  # a constant, a control's name, or the place of another unit


class PlainUnit(NamedTuple):
    name: str
    special: int
    inputs: list[Source]


def _envelope_times(units: Sequence[PlainUnit]) -> Iterator[tuple[Source, list[Source]]]:
    """For each envelope or line, what scales its times, and those times."""
    for name, _, inputs in units:
        if name == "EnvGen":
            yield inputs[3], inputs[10::4]
        elif name in _TIME_INPUT:
            yield 1.0, [inputs[_TIME_INPUT[name]]]


class FinishedGraph:
    def __init__(self, ugens: Sequence[Any], source: Compiled) -> None:
        """`ugens` are supriya's, in the order in which they run."""
        places = {id(ugen): place for place, ugen in enumerate(ugens)}
        slots = {
            index + place: slot_name(name, place)
            for name, (index, _) in source.controls.items()
            for place in range(source.sizes[name])
        }

        def plain(one: Any) -> Source:
            if isinstance(one, float):
                return one
            if hasattr(one.ugen, "parameters"):
                return slots[one.ugen.special_index + one.index]
            return places[id(one.ugen)]

        self.units = [
            PlainUnit(type(ugen).__name__, ugen.special_index, [*map(plain, ugen.inputs)])
            for ugen in ugens
        ]
        self.envelope_times = list(_envelope_times(self.units))
        self.controls_read = {
            one.partition("[")[0]
            for unit in self.units
            for one in unit.inputs
            if isinstance(one, str)
        }

    def value(self, source: Source, values: Mapping[str, float], depth: int = 0) -> float | None:
        """None unless it is plain arithmetic on constants and controls."""
        if not isinstance(source, int):
            return values.get(source) if isinstance(source, str) else source
        name, special, inputs = self.units[source]
        known = name in (*_SMOOTHING, "MulAdd", "Clip") or (
            name == "BinaryOpUGen" and special in _OPERATORS
        )
        if not known or depth > _DEEPEST:
            return None
        if name in _SMOOTHING:
            return self.value(inputs[0], values, depth + 1)
        found = [one for each in inputs if (one := self.value(each, values, depth + 1)) is not None]
        if len(found) < len(inputs):
            return None
        if name == "MulAdd":
            return found[0] * found[1] + found[2]
        if name == "Clip":
            return min(max(found[0], found[1]), found[2])
        try:
            return _OPERATORS[special](*found)
        except ZeroDivisionError:
            return None
