"""The phase-delay oscillator: locked to the note's pitch, or free when it is given a damping."""

from scbridge.kernels.oscillators.phase_delay_voice import new_state, voice_sample
from scbridge.sounds.base import Floats, Instrument
from scbridge.sounds.oscillator import Oscillator


def _sample(
    state: Floats, step: float, damping: float = 0.0, asym: float = 1.0, wobble: float = 0.0
) -> float:
    return voice_sample(state, 0.0 if damping > 0 else step, damping, asym, wobble)


INSTRUMENT = Instrument(Oscillator("phase_delay", _sample, new_state()))
