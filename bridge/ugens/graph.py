"""A graph being written: its controls, what it does to its synth, and its SynthDef."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, Self

from supriya import ugens as supriya_ugens
from supriya.enums import CalculationRate, ParameterRate
from supriya.ugens import OutputProxy, Parameter, SynthDef, SynthDefBuilder, UGen

from scbridge.synthdefs.definition import building
from scbridge.ugens.passes import UnitPort, UnitStep, arranged
from scbridge.ugens.signals import Channels, Constant, Input, Signal, as_signal, items_of, wire
from scbridge.ugens.units import RATES, BufferUse, add_unit

# In the order that they are laid out in.
_CONTROL_RATES = {
    "ir": (ParameterRate.SCALAR, CalculationRate.SCALAR, supriya_ugens.Control),
    "tr": (ParameterRate.TRIGGER, CalculationRate.CONTROL, supriya_ugens.TrigControl),
    "ar": (ParameterRate.AUDIO, CalculationRate.AUDIO, supriya_ugens.AudioControl),
    "kr": (ParameterRate.CONTROL, CalculationRate.CONTROL, supriya_ugens.Control),
}
_OUTS = {"OffsetOut", "Out", "ReplaceOut", "XOut"}
_FIRST_FREEING_ACTION = 2


@dataclass(frozen=True)
class GraphControl:
    name: str
    default: tuple[float, ...]
    rate: str


def _is_positive(value: OutputProxy | float) -> bool:
    return isinstance(value, float) and value > 0


def _never_ends(name: str, inputs: tuple[OutputProxy | float, ...]) -> bool:
    """A gate that stays open on a sustaining envelope, or a loop that stays on."""
    if name == "EnvGen":
        return _is_positive(inputs[0]) and isinstance(inputs[7], float) and inputs[7] >= 0
    held_by = {"Linen": 0, "PlayBuf": 4, "RecordBuf": 5, "LFGauss": 3}
    return name in held_by and _is_positive(inputs[held_by[name]])


def _frees(ugen: UGen) -> bool:
    name = type(ugen).__name__
    if name in ("FreeSelf", "FreeSelfWhenDone"):
        return True
    for key, action in zip(ugen._input_keys, ugen.inputs, strict=False):
        if key in ("doneAction", "done_action"):
            frees = not isinstance(action, float) or action >= _FIRST_FREEING_ACTION
            return frees and not _never_ends(name, ugen.inputs)
    return False


def _check_feedback(ugens: list[UGen]) -> None:
    """The server has one feedback loop at each rate in a synth, and is silent about a misfit."""
    for rate in ("ar", "kr"):
        same_rate = [one for one in ugens if RATES[one.calculation_rate] == rate]
        widths = [len(one) for one in same_rate if type(one).__name__ == "LocalIn"]
        if len(widths) > 1:
            raise ValueError(f"A graph can have only one LocalIn.{rate}. Give it more channels.")
        for one in same_rate:
            if type(one).__name__ == "LocalOut" and widths and len(one.inputs) != widths[0]:
                raise ValueError(
                    f"LocalOut.{rate} was given {len(one.inputs)} channels, "
                    f"but LocalIn.{rate} has {widths[0]}. They must have the same number."
                )


class _Places(tuple[UGen, ...]):
    @cached_property
    def _by_id(self) -> dict[int, int]:
        return {id(ugen): place for place, ugen in enumerate(self)}

    def index(self, value: object, *_: object) -> int:
        return self._by_id[id(value)]


class _IndexedSynthDef(SynthDef):
    """supriya's compiler searches its tuple of units for each input, in quadratic time."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, _Places(value) if name == "_ugens" else value)


class Graph(SynthDefBuilder):
    """Unit generators made inside `with Graph() as graph:` belong to it, supriya's as well.

    `buffer(value, use)` gives the buffer number for an array, a sample or the like.
    """

    def __init__(self, buffer: Callable[[Any, BufferUse], Input] | None = None) -> None:
        super().__init__()
        self._find_buffer = buffer

    def __enter__(self) -> Self:
        building.acquire()
        return super().__enter__()

    def __exit__(self, *details: Any) -> None:
        self._active_builders.pop()
        building.release()

    def buffer(self, value: object, use: BufferUse) -> Input:
        if self._find_buffer is None:
            raise TypeError(f"{use.unit} needs a buffer number here, not {type(value).__name__}.")
        return self._find_buffer(value, use)

    def bus(self, bus: Any) -> Input:
        raise TypeError(f"{bus} has a number only in a function for @sb.synth, @sb.effect or Ndef.")

    @property
    def controls(self) -> dict[str, GraphControl]:
        rates = {kind[0]: rate for rate, kind in _CONTROL_RATES.items()}
        return {
            name: GraphControl(name, one.value, rates[one.rate])
            for name, one in self._parameters.items()
        }

    def control(
        self, name: str, default: Input | None = None, rate: str = "kr", lag: Input | None = None
    ) -> Signal:
        """The same name gives the same control again, and need not repeat the default."""
        if not (isinstance(name, str) and name and name.isascii() and len(name) < 32):
            raise ValueError(f"A control's name is 1 to 31 ASCII characters, not {name!r}.")
        if rate not in _CONTROL_RATES:
            raise ValueError(f"The rate of {name} is 'kr', 'ir', 'ar' or 'tr', not {rate!r}.")
        given = as_signal(0 if default is None else default).flat()
        values = tuple(one.value for one in given if isinstance(one, Constant))
        if not values or len(values) != len(given):
            raise TypeError(f"The default of {name} must be a number or numbers, not {default!r}.")
        if (known := self._parameters.get(name)) is None:
            self.add_parameter(name=name, value=values, rate=_CONTROL_RATES[rate][0])
        elif known.rate != _CONTROL_RATES[rate][0] or (
            default is not None and known.value != values
        ):
            old = self.controls[name]
            raise ValueError(
                f"The control {name} is already .{old.rate} with the default "
                f"{', '.join(f'{one:g}' for one in old.default)}. It cannot have two."
            )
        parameter = self._parameters[name]
        wires = Channels(wire(parameter, i) for i in range(len(parameter)))
        signal = wires if len(wires) > 1 or items_of(default) else wires[0]
        return signal if lag is None or (isinstance(lag, Real) and not lag) else signal.lag(lag)

    @property
    def unit_names(self) -> set[str]:
        return {type(ugen).__name__ for ugen in self._ugens}

    @property
    def frees_itself(self) -> bool:
        return any(map(_frees, self._ugens))

    @property
    def writes_out(self) -> bool:
        return not _OUTS.isdisjoint(self.unit_names)

    def _control_units(self) -> list[UGen]:
        units: list[UGen] = []
        for rate, speed, kind in _CONTROL_RATES.values():
            if group := [one for one in self._parameters.values() if one.rate == rate]:
                lagged = rate == ParameterRate.CONTROL and any(one.lag for one in group)
                chosen = supriya_ugens.LagControl if lagged else kind
                first = sum(map(len, units))
                units.append(chosen(parameters=group, calculation_rate=speed, special_index=first))
        return units

    def _steps(self, controls: list[UGen]) -> list[UnitStep]:
        steps: list[UnitStep] = []
        ports: dict[int, UnitPort] = {}  # each unit's first output

        def port(source: OutputProxy) -> UnitPort:
            step, first = ports[id(source.ugen)]
            return UnitPort(step, first + source.index)

        for ugen in [*controls, *(one for one in self._ugens if not isinstance(one, Parameter))]:
            inputs = [one if isinstance(one, float) else port(one) for one in ugen.inputs]
            name, rate = type(ugen).__name__, RATES[ugen.calculation_rate]
            steps.append(UnitStep(name, rate, inputs, len(ugen), ugen.special_index, ugen._is_pure))
            ports[id(ugen)] = UnitPort(steps[-1])
            first = 0
            for parameter in getattr(ugen, "parameters", ()):
                ports[id(parameter)] = UnitPort(steps[-1], first)
                first += len(parameter)
        return steps

    def build(self, name: str | None = None, optimize: bool = True) -> SynthDef:
        """supriya's own arranging takes quadratic time, and overflows the stack on a deep graph."""
        _check_feedback(self._ugens)
        with self:
            self._building = True  # what is made from here on is not added to the graph
            try:
                controls = self._control_units()
                steps = self._steps(controls)
                made = dict(zip(steps, controls, strict=False))
                order = arranged(steps)
                for step in order:
                    if step not in made:
                        made[step] = _unit_for(step, made)
            finally:
                self._building = False
        if not order:
            raise ValueError(f"{name or 'The graph'} has no unit generator that does anything.")
        return _IndexedSynthDef([made[step] for step in order], name=name)

    def compile(self, name: str) -> bytes:
        return bytes(self.build(name).compile())


def _unit_for(step: UnitStep, made: dict[UnitStep, UGen]) -> UGen:
    inputs = [
        made[one.step][one.output] if isinstance(one, UnitPort) else one for one in step.inputs
    ]
    return add_unit(step.name, step.rate, inputs, outputs=step.outputs, special=step.special)
