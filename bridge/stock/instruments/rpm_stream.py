"""Recursive phase modulation as the exact recurrence, for the range where it is chaotic."""

import math
from functools import lru_cache

import numpy as np

from scbridge.kernels.rpm import rpm_block, rpm_pitch_ratio, rpm_state
from scbridge.sounds.base import Floats, Instrument, Values
from scbridge.sounds.streamed import Streamed

_pitch_ratio = lru_cache(maxsize=4096)(rpm_pitch_ratio)


class RpmStream(Streamed):
    def new_state(self, values: Values, sample_rate: float) -> Floats:
        # k pulls the whole note off pitch, so the carrier is tuned the other way.
        omega = math.tau * abs(values["freq"]) / sample_rate
        pulled = values["k"] and 0 < omega < math.pi
        ratio = 1.0
        for _ in range(2 if pulled else 0):  # the pull depends a little on the carrier itself
            ratio = _pitch_ratio(omega / ratio, values["beta"], values["morph"], values["k"])
        return np.append(rpm_state(), math.tau / ratio)

    def render(self, state: Floats, out: Floats, step: Floats, parameters: Floats) -> None:
        rpm_block(state[:-1], out, step * state[-1], *parameters)


INSTRUMENT = Instrument(RpmStream("rpm_stream", {"beta": 1.5, "morph": 0.0, "k": 0.0}).warm_up())
_pitch_ratio(0.1, 1.5, 0.0, 0.01)
