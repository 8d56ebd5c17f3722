"""Seven chosen partials, with the sixth and seventh to the fore."""

import numpy as np

from scbridge.sounds.additive import Additive
from scbridge.sounds.base import Instrument

_HARMONICS = np.array([1.0, 3, 5, 6, 7, 8, 9])
_WEIGHTS = np.array([0.5, 0.1, 0.2, 0.6, 0.6, 0.1, 0.1])

INSTRUMENT = Instrument(
    Additive(
        "sine_sum",
        _HARMONICS,
        levels=_WEIGHTS / _WEIGHTS.sum() / _HARMONICS,
        phases=np.array([0, 0, 0, 0.5, 0.25, 0, 0]),
        partials=len(_HARMONICS),
        cutoff=1500,
    )
)
