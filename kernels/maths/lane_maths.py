"""Sine, arctangent, `math.expm1` and `**` for `Lanes`, each about as exact as a float32."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload
from numpy.polynomial import Chebyshev, Polynomial

from scbridge.kernels.compiling.jit import inlined
from scbridge.kernels.compiling.lanes import (
    SINGLES,
    Lanes,
    maximum,
    minimum,
    nearest,
    nearest_octave,
    polynomial_of,
    two_to,
)

_LN2 = math.log(2.0)
# Smaller results count as this. Their products would be denormal numbers, which are slow.
_LOWEST_OCTAVE = -60.0


def _odd_series(function: Callable[[Any], Any], reach: float, terms: int) -> tuple[float, ...]:
    """The polynomial p for which x·p(x²) is close to `function` within ±`reach`."""
    fit = Chebyshev.interpolate(lambda s: function(s**0.5) / s**0.5, terms - 1, [0, reach**2])
    return tuple(map(float, fit.convert(kind=Polynomial).coef))


_SINE = _odd_series(lambda cycles: np.sin(math.tau * cycles), 0.25, 5)
_ARCTANGENT = _odd_series(np.arctan, 1.0, 8)
_LOG2 = _odd_series(lambda z: np.log2((1 + z) / (1 - z)), 3 - math.sqrt(8), 4)
_EXP2_LESS_ONE = tuple(_LN2**power / math.factorial(power) for power in range(1, 8))


@inlined
def wrapped(cycles: Lanes) -> Lanes:
    """The same phase, within ±0.5."""
    return cycles - nearest(cycles)


@inlined
def sine(cycles: Lanes) -> Lanes:
    x = wrapped(cycles)
    x = maximum(minimum(x, 0.5 - x), -0.5 - x)  # mirrored at the peaks
    return x * polynomial_of(x * x, _SINE)


@inlined
def arctangent(x: Lanes) -> Lanes:
    """For `x` within ±1."""
    return x * polynomial_of(x * x, _ARCTANGENT)


@inlined
def _exp2_plus(x: Lanes, addend: float) -> Lanes:
    """2ˣ + `addend` for x up to 0. With -1 it stays exact near x = 0."""
    x = maximum(x, _LOWEST_OCTAVE)
    octaves = nearest(x)
    scale, rest = two_to(octaves), x - octaves
    return scale * rest * polynomial_of(rest, _EXP2_LESS_ONE) + (scale + addend)


@inlined
def _log2(x: Lanes) -> Lanes:
    x = maximum(x, 2.0**_LOWEST_OCTAVE)
    octaves = nearest_octave(x)
    scale = two_to(octaves)
    z = (x - scale) / (x + scale)
    return octaves + z * polynomial_of(z * z, _LOG2)


@overload(math.expm1, jit_options={"forceinline": True})
def _expm1(x):  # type: ignore[no-untyped-def]
    """For `x` up to 0."""
    return (lambda x: _exp2_plus(x * (1 / _LN2), -1.0)) if x == SINGLES else None


@overload(operator.pow, jit_options={"forceinline": True})
def _power(x, y):  # type: ignore[no-untyped-def]
    """For `x` from 0 to 1, and `y` above 0."""
    return (lambda x, y: _exp2_plus(_log2(x) * y, 0.0)) if x == y == SINGLES else None
