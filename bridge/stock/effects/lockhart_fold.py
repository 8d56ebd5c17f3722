"""The Lockhart folder, on any signal, from a table of its curve."""

import numpy as np

from scbridge.kernels.folds import lockhart_fold
from scbridge.sc.server import Samples
from scbridge.sounds.base import Floats, Instrument
from scbridge.sounds.folder import Folder
from scbridge.synthdefs.graph import Controls, Signal, u

_VOLTS = 8.0
_POINTS_A_VOLT = 512


def _curve() -> Samples:
    volts = np.linspace(-_VOLTS, _VOLTS, int(2 * _VOLTS * _POINTS_A_VOLT) + 1)
    return np.asarray(lockhart_fold(volts), dtype=np.float32)


def _process(c: Controls, dry: Signal) -> Signal:
    return u.IndexL.ar(buffer_id=c.table, source=(dry * c.gain + _VOLTS) * _POINTS_A_VOLT)


def _sample(state: Floats, x: float, gain: float = 1.0) -> float:
    return float(lockhart_fold(min(max(x * gain, -_VOLTS), _VOLTS)))


INSTRUMENT = Instrument(Folder("lockhart_fold", {"gain": 1.0}, _process, _sample, table=_curve))
