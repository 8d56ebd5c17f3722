"""Tuning a wave whose pitch was not chosen, by counting its crossings and resampling."""

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, positive, vector
from scbridge.kernels.spectral.bandlimit import bandlimited, spectrum_of


def lock_pitch(wave: ArrayLike, freq: float, *, sample_rate: float = 48000) -> Floats:
    """The whole cycles of `wave`, without DC, resampled so that their mean pitch is `freq`.

    The wave must fall through zero once a cycle. Its drift around the mean pitch is kept.
    """
    samples = vector("wave", wave)
    period = positive("sample_rate", sample_rate) / positive("freq", freq)
    if period <= 2:
        raise ValueError(f"freq must be below half the sample rate, not {freq:g}")
    crossings = np.flatnonzero((samples[:-1] > 0) & (samples[1:] <= 0)) + 1
    if len(crossings) < 2:
        raise ValueError("wave must fall through zero at least twice; give a longer one")
    # Cut at crossings the wave loops smoothly, so it can be resampled as one long cycle.
    spectrum = spectrum_of(samples[crossings[0] : crossings[-1]])
    return bandlimited(spectrum, len(spectrum), round((len(crossings) - 1) * period))
