"""An echo with feedback."""

import math

from scbridge.sounds.base import Instrument, Values
from scbridge.sounds.effect import Effect, ring_seconds
from scbridge.synthdefs.graph import Controls, Signal, u

_LONGEST = 2.0
_MOST_FEEDBACK = 0.98
_RANGES = {"time": (0, _LONGEST), "feedback": (0, _MOST_FEEDBACK)}


def _process(c: Controls, dry: Signal) -> Signal:
    time = c.time.clip(0.001, _LONGEST)
    decay = time * math.log(0.001) / c.feedback.clip(1e-6, _MOST_FEEDBACK).log()
    return u.CombC.ar(source=dry, maximum_delay_time=_LONGEST, delay_time=time, decay_time=decay)


def _tail(values: Values) -> float:
    time = min(max(values["time"], 0), _LONGEST)
    return ring_seconds(time, min(values["feedback"], _MOST_FEEDBACK))


INSTRUMENT = Instrument(
    Effect("delay", {"mix": 0.3, "time": 0.25, "feedback": 0.4}, _process, _tail, ranges=_RANGES)
)
