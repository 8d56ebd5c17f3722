"""What an additive note's partials are, whether the server reads tables or runs our kernel.

The formulas take numbers, arrays and `Lanes` alike.
"""

import math
from typing import Any

from scbridge.kernels.compiling.jit import formula

# A note's chance is one number, `draw`: a frame in a loop of uniform breakpoints. A frame serves a
# group of four partials. It gives each its attack and release, and half a loop on, its wandering
# in the left and the right channel.
NOISE_SEED = 0
NOISE_FRAMES = 1024
GROUP = 4
NOISE_CHANNELS = 2 * GROUP
NOISE_STRIDE = 15  # frames between neighbouring partials; groups never meet

HIGHEST_CUTOFF = 0.499  # of the sample rate
LONGEST_SEGMENT = 10_000.0  # seconds of attack or release
STEEPEST_CURVE = 30.0

# The native unit: its inputs are `UNIT_CONTROLS`, then harmonic, level and phase of each partial.
UNIT_PARTIALS = 32
UNIT_CONTROLS = (
    *("first", "count", "draw", "holds", "attk", "rel", "curve"),
    *("freq", "stiffness", "cutoff", "detune", "detuneFreq"),
)
UNIT_INPUTS = len(UNIT_CONTROLS) + 3 * UNIT_PARTIALS
UNIT_STATE = 752  # float64s
CHUNK = 64  # frames that it computes at a time, whatever the server's block size


@formula
def noise_frame(partial: Any, draw: Any) -> Any:
    """The frame of the group that begins with this partial."""
    return (partial * NOISE_STRIDE + draw) % NOISE_FRAMES


@formula
def envelope_exponent(harmonic: Any) -> Any:
    return 1.0 + (harmonic - 1.0) / 3.0


@formula
def squared_stretch(harmonic: Any, stiffness: Any) -> Any:
    """The square of the ratio by which a stiff string sharpens a harmonic."""
    return (1.0 + stiffness * (harmonic * harmonic)) / (1.0 + stiffness)


@formula
def lowpass_divisor(tangent_ratio: Any) -> tuple[Any, Any]:
    """A two-pole Butterworth low-pass only divides a sine by this complex number, so no filter
    need run. `tangent_ratio` is tan(π·pitch)/tan(π·cutoff), with both in cycles a sample."""
    return 1.0 - tangent_ratio * tangent_ratio, math.sqrt(2.0) * tangent_ratio
