"""The phase-delay oscillator: locked to the note's pitch, or free when it is given a damping."""

import numpy as np

from scbridge.kernels.phase_delay import phase_delay_block, phase_delay_state
from scbridge.sounds.base import Floats, Instrument, Values
from scbridge.sounds.streamed import Streamed


class PhaseDelay(Streamed):
    def new_state(self, values: Values, sample_rate: float) -> Floats:
        return phase_delay_state()

    def render(self, state: Floats, out: Floats, step: Floats, parameters: Floats) -> None:
        damping, asym, wobble = parameters
        phase_delay_block(state, out, np.where(damping > 0, 0, step), damping, asym, wobble)


INSTRUMENT = Instrument(
    PhaseDelay("phase_delay", {"damping": 0.0, "asym": 1.0, "wobble": 0.0}).warm_up()
)
