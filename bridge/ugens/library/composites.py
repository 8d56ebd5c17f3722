"""Oscillators and filters that are made of several units."""

from __future__ import annotations

import math
from typing import Any

from scbridge.ugens.declaring import UGen, make
from scbridge.ugens.library import stock
from scbridge.ugens.signals import (
    Constant,
    Input,
    Signal,
    as_signal,
    expand,
)
from scbridge.ugens.smoothing import varlag
from scbridge.ugens.units import Rate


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
