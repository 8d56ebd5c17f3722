"""The triangle folder, on any signal."""

from scbridge.kernels.folds import triangle_fold
from scbridge.sounds.base import Floats, Instrument
from scbridge.sounds.folder import Folder
from scbridge.synthdefs.graph import Controls, Signal


def _process(c: Controls, dry: Signal) -> Signal:
    return (dry * c.gain).fold2(c.threshold.max(0.01))


def _sample(state: Floats, x: float, gain: float = 1.0, threshold: float = 1.0) -> float:
    return float(triangle_fold(x * gain, threshold))


INSTRUMENT = Instrument(Folder("triangle_fold", {"gain": 1.0, "threshold": 1.0}, _process, _sample))
