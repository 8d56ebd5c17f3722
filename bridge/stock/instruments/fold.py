"""A sine through a wavefolder."""

import numpy as np

from scbridge.kernels.folds import lockhart_fold, sine_fold, triangle_fold
from scbridge.sounds.base import Floats
from scbridge.sounds.tables import PHASES, Axis, Tables
from scbridge.sounds.wavetable import Wavetable

_TRIANGLE, _SINE, _LOCKHART = range(3)
_SHAPES = {"triangle": _TRIANGLE, "sine": _SINE, "lockhart": _LOCKHART}
_LEAST_GAIN = 0.001


def _cycle(gain: float, shape: float) -> Floats:
    sine = np.sin(2 * np.pi * PHASES)
    gain = max(gain, _LEAST_GAIN)
    if shape == _SINE:
        folded = sine_fold(sine, gain)
    else:
        folded = (
            triangle_fold(gain * sine, 1.0) if shape == _TRIANGLE else lockhart_fold(gain * sine)
        )
    # Low gains give the plain sine rather than silence, so a sweep from 0 is smooth.
    cycle: Floats = np.asarray(folded) / min(gain, 1.0)
    return cycle / max(float(np.abs(cycle).max()), 1.0)


_AXES = (
    Axis("gain", default=3, low=0, high=20, step=0.05),
    Axis("shape", default=_TRIANGLE, low=_TRIANGLE, high=_LOCKHART, step=1, choices=_SHAPES),
)

INSTRUMENT = Wavetable(Tables("fold", "fold", _AXES, _cycle))
