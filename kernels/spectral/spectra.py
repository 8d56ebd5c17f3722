"""Lists of partials: a sawtooth's, a stiff string's, and those of any single cycle."""

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, finite, number, whole
from scbridge.kernels.spectral.bandlimit import spectrum_of
from scbridge.kernels.spectral.partials import squared_stretch


def saw_amps(count: int) -> Floats:
    """The levels of a sawtooth's first harmonics: 1/(πk), with alternating signs."""
    harmonics = np.arange(1, whole("count", count, 1) + 1)
    amps: Floats = np.where(harmonics % 2, 1.0, -1.0) / (np.pi * harmonics)
    return amps


def stretched(harmonics: ArrayLike, stiffness: float) -> Floats:
    """The frequency ratios of a string of stiffness B: h·sqrt((1 + B·h²)/(1 + B)).

    The fundamental stays where it is. A piano's B is about 0.0001 to 0.01.
    """
    numbers, stiffness = finite("harmonics", harmonics), number("stiffness", stiffness, 0)
    ratios: Floats = numbers * np.sqrt(squared_stretch(numbers, stiffness))
    return ratios


def partials_of(cycle: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """The amps, and phases in radians, for which cycle ≈ Σ amps[h-1]·sin(2πh·phase + phases[h-1]).

    Both have `count` values. Harmonics that the cycle is too short to hold have an amp of 0.
    """
    partials = np.zeros(whole("count", count, 1), np.complex128)
    found = spectrum_of(cycle)[1 : len(partials) + 1]
    partials[: len(found)] = 1j * found  # a sine lags a cosine by a quarter turn
    return np.abs(partials), np.angle(partials)
