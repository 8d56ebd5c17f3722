"""The first terms of the sine's Taylor series, at the fundamental and at the octave."""

import math

import numpy as np

from scbridge.kernels.oscillators.taylor import taylor_wave
from scbridge.sounds.base import Floats
from scbridge.sounds.tables import PHASES, Axis, Tables
from scbridge.sounds.wavetable import Wavetable


def _neighbours(terms: float) -> list[tuple[int, float]]:
    share = terms % 1
    return [(math.floor(terms), 1 - share), (math.ceil(terms), share)]


def _cycle(terms1: float, terms2: float, blend: float) -> Floats:
    """Between two counts of terms lies a crossfade of their waves."""
    cycle = np.zeros_like(PHASES)
    for first, first_weight in _neighbours(terms1):
        for second, second_weight in _neighbours(terms2):
            if weight := first_weight * second_weight:
                cycle += weight * taylor_wave(PHASES, first, second, blend)
    return cycle


_AXES = (
    Axis("terms1", default=2, low=1, high=10, step=1),
    Axis("terms2", default=2, low=1, high=10, step=1, rounding=0.1),
    Axis("blend", default=0, low=0, high=1, step=0.125, rounding=0.01),
)

INSTRUMENT = Wavetable(Tables("taylor", "taylor", _AXES, _cycle))
