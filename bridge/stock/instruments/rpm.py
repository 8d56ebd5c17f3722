"""Recursive phase modulation, from tables of its settled cycle."""

from functools import partial

from scbridge.kernels.oscillators.rpm import rpm_cycle
from scbridge.sounds.tables import Axis, Tables
from scbridge.sounds.wavetable import Wavetable

_AXES = (
    Axis("beta", default=1.5, low=0, high=3, step=0.05),
    Axis("morph", default=0, low=0, high=1, step=0.05, rounding=0.01),
    Axis("k", default=0, low=-0.03, high=0.03, step=0.005, rounding=0.001),
)

INSTRUMENT = Wavetable(Tables("rpm", "rpm", _AXES, partial(rpm_cycle, size=4096)))
