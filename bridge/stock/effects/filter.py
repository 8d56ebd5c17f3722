"""A two-pole low-pass that can resonate, and can be crossfaded into a high-pass."""

import math

from scbridge.sounds.base import Instrument
from scbridge.sounds.effect import Effect
from scbridge.synthdefs.graph import Controls, Signal, u


def _process(c: Controls, dry: Signal) -> Signal:
    settings = {
        "source": dry,
        "frequency": c.cutoff.clip(20, u.SampleRate.ir() * 0.45),
        "reciprocal_of_q": math.sqrt(2) * (1 - 0.95 * c.resonance.clip(0, 1)),
    }
    high = c.highpass.clip(0, 1)
    return u.BLowPass.ar(**settings) * (1 - high) + u.BHiPass.ar(**settings) * high


INSTRUMENT = Instrument(
    Effect(
        "filter",
        {"cutoff": 1000.0, "resonance": 0.0, "highpass": 0.0},
        _process,
        lambda values: 0.2,
        ranges={"cutoff": (20, math.inf), "resonance": (0, 1), "highpass": (0, 1)},
    )
)
