"""Recursive phase modulation as the exact recurrence, for the range where it is chaotic."""

import math
from functools import lru_cache

from scbridge.kernels.oscillators.rpm import rpm_pitch_ratio, rpm_sample, rpm_state
from scbridge.notices import tell_once
from scbridge.sounds.base import Floats, Instrument, Patch, Values
from scbridge.sounds.oscillator import Oscillator

_pitch_ratio = lru_cache(maxsize=4096)(rpm_pitch_ratio)


def _sample(
    state: Floats,
    step: float,
    beta: float = 1.5,
    morph: float = 0.0,
    k: float = 0.0,
    turn: float = math.tau,
) -> float:
    return rpm_sample(state, step * turn, beta, morph, k)


class RpmStream(Oscillator):
    def play(self, values: Values, patch: Patch) -> float:
        # k pulls the whole note off pitch, so the carrier is tuned the other way.
        omega = math.tau * abs(values["freq"]) / patch.sample_rate
        pulled = values["k"] and 0 < omega < math.pi
        ratio = 1.0
        try:
            for _ in range(2 if pulled else 0):  # the pull depends a little on the carrier itself
                ratio = _pitch_ratio(omega / ratio, values["beta"], values["morph"], values["k"])
        except ValueError as error:
            tell_once(f"A note of rpm_stream is out of tune: {error}.")
        values["turn"] = math.tau / ratio
        return super().play(values, patch)


INSTRUMENT = Instrument(RpmStream("rpm_stream", _sample, rpm_state(), hidden=("turn",)))
_pitch_ratio(0.1, 1.5, 0.0, 0.01)
