"""The triangle folder, on any signal."""

from scbridge.sounds.base import Instrument
from scbridge.sounds.effect import Effect
from scbridge.synthdefs.graph import Controls, Signal


def _process(c: Controls, dry: Signal) -> Signal:
    return (dry * c.gain).fold2(c.threshold.max(0.01))


INSTRUMENT = Instrument(Effect("triangle_fold", {"gain": 1.0, "threshold": 1.0}, _process))
