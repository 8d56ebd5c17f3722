"""Oscillators and filters that are made of several units, or that take their inputs in lists."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from scbridge.ugens import stock
from scbridge.ugens.declaring import UGen, listed, make
from scbridge.ugens.shaping import varlag
from scbridge.ugens.signals import (
    Channels,
    Constant,
    Input,
    Signal,
    as_channels,
    as_signal,
    expand,
    items_of,
)
from scbridge.ugens.units import Rate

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


class PMOsc(UGen):
    """A sine whose phase another sine moves."""

    @staticmethod
    def ar(
        carfreq: Input,
        modfreq: Input,
        pmindex: Input = 0,
        modphase: Input = 0,
        mul: Input = 1,
        add: Input = 0,
    ) -> Signal:
        return stock.SinOsc.ar(carfreq, stock.SinOsc.ar(modfreq, modphase, pmindex), mul, add)

    @staticmethod
    def kr(
        carfreq: Input,
        modfreq: Input,
        pmindex: Input = 0,
        modphase: Input = 0,
        mul: Input = 1,
        add: Input = 0,
    ) -> Signal:
        return stock.SinOsc.kr(carfreq, stock.SinOsc.kr(modfreq, modphase, pmindex), mul, add)


class LinLin(UGen):
    @staticmethod
    def ar(
        in_: Input = 0, srclo: Input = 0, srchi: Input = 1, dstlo: Input = 1, dsthi: Input = 2
    ) -> Signal:
        return as_signal(in_).linlin(srclo, srchi, dstlo, dsthi, None)

    @staticmethod
    def kr(
        in_: Input = 0, srclo: Input = 0, srchi: Input = 1, dstlo: Input = 1, dsthi: Input = 2
    ) -> Signal:
        return as_signal(in_).linlin(srclo, srchi, dstlo, dsthi, None)


class Changed(UGen):
    """1 while the input moves by more than the threshold."""

    @staticmethod
    def ar(input: Input, threshold: Input = 0) -> Signal:
        return stock.HPZ1.ar(input).abs() > threshold

    @staticmethod
    def kr(input: Input, threshold: Input = 0) -> Signal:
        return stock.HPZ1.kr(input).abs() > threshold


def _var_lag(rate: Rate, *inputs: object) -> Signal:
    def one(source: object, time: Any, *shape: Any) -> Signal:
        instant = isinstance(time, Constant) and time.value == 0
        return as_signal(source) if instant else varlag(as_signal(source), rate, time, *shape)

    return expand(one, *inputs)


class VarLag(UGen):
    """A lag of a set time and shape."""

    @staticmethod
    def ar(
        in_: Input = 0,
        time: Input = 0.1,
        curvature: Input = 0,
        warp: Input | str = 5,
        start: Input | None = None,
        mul: Input = 1,
        add: Input = 0,
    ) -> Signal:
        return _var_lag("ar", in_, time, curvature, warp, start).madd(mul, add)

    @staticmethod
    def kr(
        in_: Input = 0,
        time: Input = 0.1,
        curvature: Input = 0,
        warp: Input | str = 5,
        start: Input | None = None,
        mul: Input = 1,
        add: Input = 0,
    ) -> Signal:
        return _var_lag("kr", in_, time, curvature, warp, start).madd(mul, add)


def _two_biquads(source: Input, freq: Input, rq: Input, *, high: bool) -> Signal:
    """The low-pass or high-pass of Bristow-Johnson's Audio EQ Cookbook, twice."""
    damping = as_signal(rq).sqrt()
    angle = math.tau * as_signal(freq) * stock.SampleDur.ir()
    cosine = angle.cos()
    gain = 1 + cosine if high else 1 - cosine
    alpha = angle.sin() * 0.5 * damping
    scale = (1 + alpha).reciprocal()
    outer, middle = gain * 0.5 * scale, (-gain if high else gain) * scale
    terms = outer, middle, outer, cosine * 2 * scale, (1 - alpha) * -scale
    return stock.SOS.ar(stock.SOS.ar(source, *terms), *terms)


class BLowPass4(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return _two_biquads(in_, freq, rq, high=False).madd(mul, add)


class BHiPass4(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return _two_biquads(in_, freq, rq, high=True).madd(mul, add)


class CompanderD(UGen):
    """Compander that looks ahead by its `clampTime`."""

    @staticmethod
    def ar(
        in_: Input = 0,
        thresh: Input = 0.5,
        slopeBelow: Input = 1,
        slopeAbove: Input = 1,
        clampTime: Input = 0.01,
        relaxTime: Input = 0.01,
        mul: Input = 1,
        add: Input = 0,
    ) -> Signal:
        return stock.Compander.ar(
            stock.DelayN.ar(in_, clampTime, clampTime),
            in_,
            thresh,
            slopeBelow,
            slopeAbove,
            clampTime,
            relaxTime,
            mul,
            add,
        )


def _running_sum(rate: Rate, source: Input, numsamp: Input) -> Signal:
    return make("RunningSum", rate, {"in_": source, "numsamp": numsamp})


class RunningSum(UGen):
    @staticmethod
    def ar(in_: Input, numsamp: Input = 40) -> Signal:
        return _running_sum("ar", in_, numsamp)

    @staticmethod
    def kr(in_: Input, numsamp: Input = 40) -> Signal:
        return _running_sum("kr", in_, numsamp)

    @staticmethod
    def rms(in_: Input, numsamp: Input = 40) -> Signal:
        return (RunningSum.ar(as_signal(in_).squared(), numsamp) * (1 / as_signal(numsamp))).sqrt()


def _in_rect(rate: Rate, x: Input, y: Input, rect: Input) -> Signal:
    left, top, width, height = as_signal(rect)
    edges = {"left": left, "top": top, "right": left + width, "bottom": top + height}
    return make("InRect", rate, {"x": x, "y": y, **edges})


class InRect(UGen):
    """Whether a point is within `rect`, which is `[left, top, width, height]`."""

    @staticmethod
    def ar(x: Input = 0, y: Input = 0, rect: Input = (0, 0, 1, 1)) -> Signal:
        return _in_rect("ar", x, y, rect)

    @staticmethod
    def kr(x: Input = 0, y: Input = 0, rect: Input = (0, 0, 1, 1)) -> Signal:
        return _in_rect("kr", x, y, rect)
