"""Wavefolders. In all three, NaN stays NaN, an infinite sample gives 0, and -0.0 counts as 0."""

import math

from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, finite
from scbridge.kernels.compiling.elementwise import (
    Parameter,
    Samples,
    apply,
    at,
    broadcasting,
    when_compiled,
)
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.maths.elementary import clamp, reflect, sin
from scbridge.kernels.maths.lambert import w_of_exp

MIN_THRESHOLD = 0.01
MIN_GAIN = 0.001
_HUGE = 1e300  # larger values are held here, so that no product overflows and ends as NaN
_WIDEST_ANGLE = 1e15  # beyond it, a float says next to nothing about where in the turn it is

# The Lockhart circuit's emitter resistors, and its transistors.
_EMITTER_OHMS = 15e3
_THERMAL_VOLTS = 0.026
_SATURATION_AMPS = 1e-15


@inlined
def _triangle(x: float, threshold: float) -> float:
    threshold = MIN_THRESHOLD if threshold < MIN_THRESHOLD else clamp(threshold + 0.0, _HUGE)
    x = 0.0 if abs(x) == math.inf else clamp(x + 0.0, _HUGE)
    return clamp(reflect(x, 2.0 * threshold, 0.0), threshold) + 0.0


@inlined
def _sine(x: float, gain: float) -> float:
    gain = clamp(abs(gain + 0.0), _HUGE)
    x = 0.0 if abs(x) == math.inf else x + 0.0
    folded = clamp(sin(clamp(gain * x, _WIDEST_ANGLE)), 1.0)
    return x if gain < MIN_GAIN else folded


@inlined
def _lockhart(x: float, load: float) -> float:
    x = 0.0 if abs(x) == math.inf else clamp(x + 0.0, _HUGE)
    gain = 2.0 * load / _EMITTER_OHMS
    leak = math.log(load * _SATURATION_AMPS / _THERMAL_VOLTS)
    junction = _THERMAL_VOLTS * w_of_exp(leak + (1.0 + gain) / _THERMAL_VOLTS * abs(x))
    return 0.0 if x == 0.0 else math.copysign(junction, x) - gain * x


@kernel
def _fill_triangle(out: Floats, x: Floats, threshold: Parameter) -> None:
    for i in range(len(out)):
        out[i] = _triangle(x[i], at(threshold, i))


@kernel
def _fill_sine(out: Floats, x: Floats, gain: Parameter) -> None:
    for i in range(len(out)):
        out[i] = _sine(x[i], at(gain, i))


@kernel
def _fill_lockhart(out: Floats, x: Floats, load: Parameter) -> None:
    for i in range(len(out)):
        out[i] = _lockhart(x[i], at(load, i))


def triangle_fold(x: ArrayLike, threshold: ArrayLike = 1.0) -> Samples:
    """`x` mirrored at ±`threshold` until it lies between them. The least threshold is 0.01."""
    return apply(_fill_triangle, x=x, threshold=threshold)


def sine_fold(x: ArrayLike, gain: ArrayLike) -> Samples:
    """sin(|gain|·x), as in a Serge folder. Below a gain of 0.001, `x` passes through instead."""
    return apply(_fill_sine, x=x, gain=gain)


def lockhart_fold(x: ArrayLike, load: ArrayLike = 7500.0) -> Samples:
    """The Lockhart transistor folder, in volts, with a load resistor of `load` ohms.

    The model is that of Esqueda, Pöntynen, Parker and Bilbao (2017). It inverts small signals,
    folds once near ±0.3 V and then follows `x` again, so its output is not bounded.
    """
    return apply(_fill_lockhart, x=x, load=finite("load", load, 1, 1e6))


@when_compiled(triangle_fold)
def _compiled_triangle(x, threshold=1.0):  # type: ignore[no-untyped-def]
    fold = broadcasting(_triangle, x, threshold)
    return lambda x, threshold=1.0: fold(x, threshold)


@when_compiled(sine_fold)
def _compiled_sine(x, gain):  # type: ignore[no-untyped-def]
    fold = broadcasting(_sine, x, gain)
    return lambda x, gain: fold(x, gain)


@when_compiled(lockhart_fold)
def _compiled_lockhart(x, load=7500.0):  # type: ignore[no-untyped-def]
    fold = broadcasting(_lockhart, x, load)
    return lambda x, load=7500.0: fold(x, load)
