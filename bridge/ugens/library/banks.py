"""Banks of sines and of resonators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from scbridge.ugens.declaring import UGen, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.signals import (
    Channels,
    Input,
    Signal,
    as_channels,
    expand,
    items_of,
)

# Frequencies, amplitudes, and phases or ring times. The last two may be None.
Specification: TypeAlias = Sequence["Input | Specification | None"] | Signal


def _rows(name: str, specification: object, last: float) -> list[Signal]:
    rows = listed(specification)
    if not 1 <= len(rows) <= 3 or rows[0] is None:
        third = "ringtimes" if "Klank" in name else "phases"
        raise ValueError(f"{name} needs [freqs, amps, {third}], of which the last two may be None.")
    filled = zip([*rows, None, None], (None, 1, last), strict=False)
    return [as_channels(default if row is None else row) for row, default in filled]


def _banks(
    name: str, specification: object, last: float, bank: Callable[..., Signal], *inputs: object
) -> Signal:
    """A list of specifications gives a channel for each, and so does a list in place of a value."""
    given = listed(specification)
    nested = bool(given) and all(_is_specification(one) for one in given)
    banks = [_rows(name, one, last) for one in (given if nested else [specification])]
    indexes = range(len(banks)) if len(banks) > 1 else 0
    return expand(lambda i, *values: bank(*banks[int(i)], *values), indexes, *inputs)


def _is_specification(value: object) -> bool:
    rows = items_of(value)
    return bool(rows and len(rows) == 3 and items_of(rows[0]))


def _interleaved(*rows: Signal) -> list[Signal]:
    return [value for mode in Channels(rows).flop() for value in mode]


class Klang(UGen):
    """A bank of fixed sines, from `[freqs, amps, phases]`."""

    @staticmethod
    def ar(
        specificationsArrayRef: Specification, freqscale: Input = 1, freqoffset: Input = 0
    ) -> Signal:
        def bank(freqs: Signal, amps: Signal, phases: Signal, scale: Any, offset: Any) -> Signal:
            sines = _interleaved(freqs, amps, phases)
            inputs = {"freqscale": scale, "freqoffset": offset, "sines": sines}
            return make("Klang", "ar", inputs, spread="sines")

        return _banks("Klang", specificationsArrayRef, 0, bank, freqscale, freqoffset)


class Klank(UGen):
    """A bank of fixed resonators, from `[freqs, amps, ringtimes]`."""

    @staticmethod
    def ar(
        specificationsArrayRef: Specification,
        input: Input,
        freqscale: Input = 1,
        freqoffset: Input = 0,
        decayscale: Input = 1,
    ) -> Signal:
        def bank(freqs: Signal, amps: Signal, times: Signal, *values: object) -> Signal:
            inputs = dict(
                zip(("input", "freqscale", "freqoffset", "decayscale"), values, strict=True)
            )
            inputs["modes"] = _interleaved(freqs, amps, times)
            return make("Klank", "ar", inputs, spread="modes", to_audio=["input"])

        values = input, freqscale, freqoffset, decayscale
        return _banks("Klank", specificationsArrayRef, 1, bank, *values)


def _dyn_klang(sine: Callable[..., Signal], specification: object, *inputs: Input) -> Signal:
    def bank(freqs: Signal, amps: Signal, phases: Signal, scale: Input, offset: Input) -> Signal:
        return sine(freqs * scale + offset, phases, amps).sum()

    return _banks("DynKlang", specification, 0, bank, *inputs)


def _dyn_klank(ring: Callable[..., Signal], specification: object, *inputs: Input) -> Signal:
    def bank(freqs: Signal, amps: Signal, times: Signal, *values: Input) -> Signal:
        source, scale, offset, decay = values
        return ring(source, freqs * scale + offset, times * decay, amps).sum()

    return _banks("DynKlank", specification, 1, bank, *inputs)


class DynKlang(UGen):
    """Klang whose values can move."""

    @staticmethod
    def ar(
        specificationsArrayRef: Specification, freqscale: Input = 1, freqoffset: Input = 0
    ) -> Signal:
        return _dyn_klang(stock.SinOsc.ar, specificationsArrayRef, freqscale, freqoffset)

    @staticmethod
    def kr(
        specificationsArrayRef: Specification, freqscale: Input = 1, freqoffset: Input = 0
    ) -> Signal:
        return _dyn_klang(stock.SinOsc.kr, specificationsArrayRef, freqscale, freqoffset)


class DynKlank(UGen):
    """Klank whose values can move."""

    @staticmethod
    def ar(
        specificationsArrayRef: Specification,
        input: Input,
        freqscale: Input = 1,
        freqoffset: Input = 0,
        decayscale: Input = 1,
    ) -> Signal:
        return _dyn_klank(
            stock.Ringz.ar, specificationsArrayRef, input, freqscale, freqoffset, decayscale
        )

    @staticmethod
    def kr(
        specificationsArrayRef: Specification,
        input: Input,
        freqscale: Input = 1,
        freqoffset: Input = 0,
        decayscale: Input = 1,
    ) -> Signal:
        return _dyn_klank(
            stock.Ringz.kr, specificationsArrayRef, input, freqscale, freqoffset, decayscale
        )
