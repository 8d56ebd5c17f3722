"""A resonant low-pass for a voice that Python computes."""

import math

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.jit import kernel
from scbridge.kernels.voicing.mixing import RUNAWAY


@kernel
def low_pass(state: Floats, wave: Floats, cutoff: Floats, damping: Floats) -> None:
    """Filter `wave` in place with two poles. `cutoff` is in cycles a sample, and `damping` is 1/Q.

    The two numbers of `state` are trapezoidal integrators, which no speed of sweep upsets.
    """
    for frame in range(len(wave)):
        if not abs(wave[frame]) <= RUNAWAY:
            return  # left for the mix to find
        gain = math.tan(math.pi * cutoff[frame])
        band = (state[0] + gain * (wave[frame] - state[1])) / (1 + gain * (gain + damping[frame]))
        low = state[1] + gain * band
        state[0], state[1] = 2 * band - state[0], 2 * low - state[1]
        wave[frame] = min(max(low, -RUNAWAY), RUNAWAY)
