"""The Taylor oscillator: a sine's series cut short on purpose, and its exact spectrum."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, Spectrum, finite, number, whole, wholes
from scbridge.kernels.compiling.elementwise import (
    Parameter,
    Samples,
    apply,
    at,
    broadcasting,
    when_compiled,
)
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.maths.elementary import clamp, fma

MAX_TERMS = 10
_SERIES_LIMIT = 1.5
_COEFFICIENTS = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in range(MAX_TERMS)])


@inlined
def _series(turns: float, terms: float) -> float:
    angle = math.tau * turns
    square, total = angle * angle, 0.0
    # Always ten steps, with the unwanted terms zeroed, so that the loop unrolls.
    for n in range(MAX_TERMS - 1, 0, -1):
        total = fma(total, square, _COEFFICIENTS[n] if n < terms else 0.0)
    return clamp(angle * fma(total, square, 1.0), _SERIES_LIMIT)


@inlined
def _wave(phase: float, terms1: float, terms2: float, blend: float) -> float:
    turns = phase - np.rint(phase) + 0.0
    first = _series(turns, terms1)
    second = _series(2.0 * turns - np.rint(2.0 * turns), terms2)
    return clamp(fma(first, 1.0 - blend, second * blend), 1.0)


@kernel
def _fill(
    out: Floats, phase: Floats, terms1: Parameter, terms2: Parameter, blend: Parameter
) -> None:
    for i in range(len(out)):
        out[i] = _wave(phase[i], at(terms1, i), at(terms2, i), at(blend, i))


def taylor_wave(
    phase: ArrayLike, terms1: ArrayLike, terms2: ArrayLike, blend: ArrayLike
) -> Samples:
    """A sine from `terms1` terms of its series, blended with its octave from `terms2` terms.

    `phase` is in cycles, the counts are 1 to 10, and `blend` runs from 0 (the fundamental) to 1
    (the octave). Each series is clamped to ±1.5, and then the blend to ±1.
    """
    return apply(
        _fill,
        phase=phase,
        terms1=wholes("terms1", terms1, 1, MAX_TERMS),
        terms2=wholes("terms2", terms2, 1, MAX_TERMS),
        blend=finite("blend", blend, 0, 1),
    )


@when_compiled(taylor_wave)
def _compiled_wave(phase, terms1, terms2, blend):  # type: ignore[no-untyped-def]
    wave = broadcasting(_wave, phase, terms1, terms2, blend)
    return lambda phase, terms1, terms2, blend: wave(phase, terms1, terms2, blend)


def taylor_terms(amount: ArrayLike) -> Samples:
    """A knob's 0 to 1 as a count of 1 to 10 terms. Halves round up, and the ends hold."""
    counts = 1 + np.floor((MAX_TERMS - 1) * finite("amount", amount).clip(0, 1) + 0.5)
    return counts.astype(np.int64) if counts.ndim else int(counts)


@inlined
def _terms(amount: float) -> int:
    return 1 + int((MAX_TERMS - 1) * min(max(amount, 0.0), 1.0) + 0.5)


@when_compiled(taylor_terms)
def _compiled_terms(amount):  # type: ignore[no-untyped-def]
    terms = broadcasting(_terms, amount)
    return lambda amount: terms(amount)


def _clamped(
    curve: np.poly1d, limit: float, start: float, end: float
) -> Iterator[tuple[np.poly1d, float, float]]:
    """A polynomial clamped to ±`limit`, as pieces that are each a polynomial again."""
    roots = np.concatenate([(curve - limit).roots, (curve + limit).roots])
    cuts = sorted(root.real for root in roots if abs(root.imag) < 1e-6 and start < root.real < end)
    for left, right in itertools.pairwise([start, *cuts, end]):
        middle = curve((left + right) / 2)
        flat = np.poly1d([math.copysign(limit, middle)])
        yield flat if abs(middle) > limit else curve, left, right


def _pieces(terms1: int, terms2: int, blend: float) -> Iterator[tuple[np.poly1d, float, float]]:
    """The wave over angles 0 to π, as polynomials in the angle."""

    def series(terms: int, angle: np.poly1d) -> np.poly1d:
        return angle * np.polyval(_COEFFICIENTS[:terms][::-1], angle * angle)

    fundamental = series(terms1, np.poly1d([1.0, 0.0]))
    for start, wrap in ((0.0, 0.0), (math.pi / 2, math.tau)):  # the octave wraps halfway
        octave = series(terms2, np.poly1d([2.0, -wrap]))
        for first, *outer in _clamped(fundamental, _SERIES_LIMIT, start, start + math.pi / 2):
            for second, *inner in _clamped(octave, _SERIES_LIMIT, *outer):
                yield from _clamped(first * (1.0 - blend) + second * blend, 1.0, *inner)


def taylor_spectrum(terms1: int, terms2: int, blend: float, harmonics: int) -> Spectrum:
    """The exact spectrum of `taylor_wave`, clamps included, in the form that `spectrum_of` gives.

    The wave is odd, so it is a sum of sines: harmonic h has the level `-spectrum[h].imag`.
    """
    counts = whole("terms1", terms1, 1, MAX_TERMS), whole("terms2", terms2, 1, MAX_TERMS)
    spin = 1j * np.arange(1, whole("harmonics", harmonics) + 1)
    integral = np.zeros_like(spin)
    for curve, start, end in _pieces(*counts, number("blend", blend, 0, 1)):
        # By parts: ∫ p·exp(s·x) dx = exp(s·x)·(p - p'/s + p''/s² - ...)/s, which ends.
        derivatives = [curve.deriv(order) for order in range(curve.order, -1, -1)]
        for angle, sign in ((end, 1.0), (start, -1.0)):
            parts = np.polyval([derivative(angle) for derivative in derivatives], -1.0 / spin)
            integral += sign * np.exp(spin * angle) * parts / spin
    return np.concatenate(([0.0], -2j / math.pi * integral.imag))
