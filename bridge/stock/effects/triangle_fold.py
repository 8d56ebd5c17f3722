"""The triangle folder, on any signal."""

from typing import Any

from scbridge.sounds.effect import Effect
from scbridge.sounds.instrument import Instrument
from scbridge.synthdefs.definition import Signal


def _process(u: Any, c: Any, dry: Signal) -> Signal:
    return (dry * c.gain).fold2(c.threshold.max(0.01))


INSTRUMENT = Instrument(Effect("triangle_fold", {"gain": 1.0, "threshold": 1.0}, _process))
