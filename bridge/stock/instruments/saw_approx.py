"""The Fourier series of a sawtooth, each partial with an envelope and a detune of its own."""

import numpy as np

from scbridge.sounds.additive import MAX_PARTIALS, Additive
from scbridge.sounds.base import Instrument

_HARMONICS = np.arange(1.0, MAX_PARTIALS + 1)

INSTRUMENT = Instrument(
    Additive(
        "saw_approx",
        _HARMONICS,
        levels=(-1.0) ** (_HARMONICS + 1) / (np.pi * _HARMONICS),
        phases=np.zeros(MAX_PARTIALS),
        partials=20,
        cutoff=1500,
    )
)
