"""From a call such as `LPF.ar(x, 800)` to units: buffers, expansion and the checks of rates."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, ParamSpec, Protocol, Self, cast

from scbridge.notices import tell_once
from scbridge.patterns.events.mix import HasMix, mix_of
from scbridge.ugens.signals import (
    Constant,
    Input,
    Signal,
    as_signal,
    describe,
    expand,
    items_of,
    one_channel,
    outputs_of,
    raw,
)
from scbridge.ugens.units import RATES, BufferUse, Layout, Rate, add_unit, current_graph

Signature = ParamSpec("Signature")

_RATE_NAMES = {"ir": "a fixed value", "kr": "control rate", "ar": "audio rate", "dr": "demand rate"}
_MOST_CHANNELS = 4096
_LOOKUP = re.compile("Index|DegreeToKey|Shaper|Dbufrd")
_WARPS = {"linear": 0, "lin": 0, "exponential": 1, "exp": 1}


class UGen:
    """A unit generator, with a method for each rate that it runs at."""

    def __new__(cls, *args: object, **named: object) -> Self:
        rates = [rate for rate in ("ar", "kr", "ir") if hasattr(cls, rate)]
        ways = " or ".join(f"{cls.__name__}.{rate}(...)" for rate in rates)
        raise TypeError(f"{cls.__name__} needs a rate: write {ways}.")


class Constructor(Protocol[Signature]):
    """A unit generator that has one rate, written `Rand(0, 1)` or `Rand.new(0, 1)`."""

    def __call__(self, *args: Signature.args, **named: Signature.kwargs) -> Signal: ...

    def new(self, *args: Signature.args, **named: Signature.kwargs) -> Signal: ...


def constructor(function: Callable[Signature, Signal]) -> Constructor[Signature]:
    vars(function)["new"] = function
    return cast("Constructor[Signature]", function)


def buffer_number(value: object, use: BufferUse) -> Signal:
    """Numbers and signals are buffer numbers already. The graph finds one for anything else."""
    if isinstance(value, list | tuple | range):
        if not any(isinstance(one, float | int) and (one < 0 or one % 1) for one in value):
            if _LOOKUP.search(use.unit) and all(type(one) in (int, float) for one in value):
                tell_once(
                    f"{use.unit} takes a list of whole numbers for the numbers of buffers. "
                    "If they are the table itself, give them as np.array([...])."
                )
            return as_signal([buffer_number(one, use) for one in value])
        import numpy as np

        value = np.array(value)  # these are no buffers' numbers, so they are the contents of one
    if isinstance(value, Signal | int | float) or type(value).__module__.startswith("supriya"):
        return as_signal(value)
    if getattr(value, "ndim", None) == 0:
        return as_signal(value)
    if hasattr(value, "semitones"):  # a Scale
        import numpy as np

        value = np.array(value.semitones, float)
    if value is None:
        raise TypeError(f"{use.unit} needs a buffer: an array, a sample or a LocalBuf.")
    return as_signal(current_graph().buffer(value, use))


def count(value: object, what: str) -> int:
    """A number that shapes the graph, and so cannot change as it plays."""
    number = one_channel(value)
    if not isinstance(number, Constant):
        raise TypeError(f"{what} must be a plain number, as it shapes the graph, not {value!r}.")
    if not (1 <= number.value <= _MOST_CHANNELS and number.value.is_integer()):
        raise ValueError(f"{what} must be a whole number from 1 to {_MOST_CHANNELS}, not {value}.")
    return int(number.value)


def listed(value: object) -> list[Any]:
    items = items_of(value)
    return [value] if items is None else list(items)


def _check_rate(called: str, key: str, signal: Signal, needed: Rate) -> None:
    if signal.rate == needed:
        return
    if signal.rate == "dr":
        fix = f"Read it with Demand.{needed} or Duty.{needed}"
    elif needed == "ar":
        fix = "Make it with .ar, or pass it through K2A.ar"
    else:
        fix = "Pass it through A2K.kr" if signal.rate == "ar" else "Pass it through DC.kr"
    raise ValueError(
        f"{called} needs {_RATE_NAMES[needed]} for {key}, but {signal!r} is "
        f"{_RATE_NAMES[signal.rate]}. {fix}."
    )


def _reads_chain(name: str, key: str) -> bool:
    spectral = name.startswith(("PV_", "Spec", "IFFT"))
    return key == "chain" or (spectral and key.startswith("buffer"))


def make(
    name: str,
    rate: Rate,
    inputs: Mapping[str, object],
    *,
    outputs: object = 1,
    spread: str | None = None,
    buffers: Mapping[str, Layout] | None = None,
    writes: bool = False,
    channels: int | None = None,
    needs: Mapping[str, Rate] | None = None,
    to_audio: Collection[str] = (),
    pure: bool = False,
    unipolar: bool = False,
) -> Signal:
    """`inputs` are in the server's order. The list named by `spread` gives one input an item.

    `outputs` is NONE, a count, a list of counts, or -1 for one to each item of `spread`.
    `channels` are those that its buffer must have, or -1 for as many as it has outputs.
    """
    called = f"{name}.{rate}" if rate != "dr" else name
    keys: list[str] = []
    values: list[object] = []
    for key, value in inputs.items():
        if value is None:
            raise TypeError(f"{called} needs a value for {key}.")
        if buffers and key in buffers:
            reads = channels if key in ("bufnum", "buf", "sndbuf") else None
            if reads == -1:
                reads = None if items_of(outputs) else count(outputs, f"{name}'s numChannels")
            value = buffer_number(value, BufferUse(name, buffers[key], writes, reads))
        elif key == "bus" and isinstance(value, HasMix):
            value = current_graph().bus(mix_of(value))
        items = listed(value) if key == spread else [value]
        if not items:
            raise ValueError(f"{called} was given an empty list for {key}.")
        keys += [key] * len(items)
        values += items
    if isinstance(outputs, int) and outputs == -1 and spread:
        outputs = keys.count(spread)
    silence: list[Signal] = []

    def checked(key: str, value: object) -> Signal:
        if (
            key == "warp"
            and name.startswith("Mouse")
            and isinstance(value, str)
            and value in _WARPS
        ):
            return as_signal(_WARPS[value])
        if not isinstance(value, Signal):
            raise TypeError(
                f"{called} needs a number or a signal for {key}, not {describe(value)}."
            )
        if _reads_chain(name, key) and value.rate in ("ar", "dr"):
            raise ValueError(f"{called} needs an FFT chain, such as FFT(LocalBuf(2048), x).")
        if key in to_audio:
            return value.asAudioRateInput()
        if needs and key in needs:
            if key == spread and rate == "ar" and isinstance(value, Constant) and not value.value:
                silence[:] = silence or [value.asAudioRateInput()]
                return silence[0]
            _check_rate(called, key, value, needs[key])
        return value

    def one(width: object, *given: object) -> Signal:
        wires = [raw(checked(key, value)) for key, value in zip(keys, given, strict=True)]
        # scsynth 3.14 starts these from further inputs, and from garbage if it gets none. 3.13
        # ignores them, and starts from the same values.
        if name in ("Delay1", "Delay2"):
            wires += [wires[0]] if name == "Delay1" else [wires[0], 0.0]
        total = 0 if outputs is NONE else count(width, f"{name}'s number of channels")
        made = add_unit(name, rate, wires, outputs=total, pure=pure, unipolar=unipolar, keys=keys)
        return outputs_of(made)

    return expand(one, outputs, *values)


NONE = object()  # as `outputs`, for a unit that has none


def smoother(name: str, rate: Rate, inputs: Mapping[str, object]) -> Signal:
    """A lag, which is left out where it would have nothing to smooth."""

    def one(source: object, *times: object) -> Signal:
        instant = "lagTime" in inputs and isinstance(times[0], Constant) and not times[0].value
        if isinstance(source, Signal) and (source.rate == "ir" or instant):
            return source
        given = dict(zip(inputs, (source, *times), strict=True))
        return make(name, rate, given, needs={"in_": rate}, pure=True)

    return expand(one, *inputs.values())


def one_for_each(mul: Input, noise: Callable[[], Signal]) -> Signal:
    """A list for `mul` gives noise of its own in each channel."""
    items = items_of(mul)
    return noise() if items is None else as_signal([noise() for _ in items])


def ugen(name: str, rates: str = "ar kr", /, *, outputs: int = 1, **defaults: Input | None) -> Any:
    """Declare a plugin's unit generator: `ugen("MoogLadder", "ar kr", in_=None, ffreq=440, res=0)`.

    The keywords are its inputs in the server's order, with None where there is no default.
    Those named `bufnum`, `buf` or `buffer` also take arrays and samples.
    """
    wanted = rates.replace(",", " ").split()
    if not wanted or set(wanted) - set(RATES):
        raise ValueError(f"{name}'s rates are some of 'ar kr ir dr', not {rates!r}.")
    width = NONE if outputs == 0 else count(outputs, f"{name}'s outputs")
    buffers: dict[str, Layout] = {k: "frames" for k in defaults if k in ("bufnum", "buf", "buffer")}
    scaling = {key: value for key, value in (("mul", 1), ("add", 0)) if key not in defaults}
    signature = inspect.Signature(
        [
            inspect.Parameter(key, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=value)
            for key, value in {**defaults, **scaling}.items()
        ]
    )

    def method(rate: Rate) -> Callable[..., Signal]:
        def call(*args: object, **named: object) -> Signal:
            try:
                bound = signature.bind(*args, **named)
            except TypeError as error:
                raise TypeError(f"{name}.{rate}{signature}: {error}") from None
            bound.apply_defaults()
            scale = {key: bound.arguments.pop(key) for key in scaling}
            return make(name, rate, bound.arguments, outputs=width, buffers=buffers).madd(**scale)

        vars(call)["__signature__"] = signature
        return call

    members = {rate: staticmethod(method(cast("Rate", rate))) for rate in wanted}
    if len(wanted) == 1:  # as for Rand, Dseq and PV_MagAbove
        only = method(cast("Rate", wanted[0]))
        members["new"] = staticmethod(only)
        members["__new__"] = staticmethod(lambda cls, *args, **named: only(*args, **named))
    return type(name, (UGen,), members)
