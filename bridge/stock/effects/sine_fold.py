"""The sine folder, on any signal."""

import math

from scbridge.sounds.base import Floats, Instrument
from scbridge.sounds.folder import Folder
from scbridge.synthdefs.graph import Controls, Signal, u

_LEAST_GAIN = 0.001


def _process(c: Controls, dry: Signal) -> Signal:
    gain = u.K2A.ar(source=abs(c.gain).max(_LEAST_GAIN))
    # The kernel jumps from silence to the plain signal at gain 0. This reaches it smoothly.
    return (dry * gain).sin() / gain.min(1)


def _sample(state: Floats, x: float, gain: float = 1.0) -> float:
    gain = max(abs(gain), _LEAST_GAIN)
    return math.sin(x * gain) / min(gain, 1.0)


INSTRUMENT = Instrument(Folder("sine_fold", {"gain": 1.0}, _process, _sample))
