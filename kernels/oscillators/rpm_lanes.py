"""Many voices of recursive phase modulation at once.

One voice cannot be vectorised, as each sample waits for the one before. Voices are independent,
though, so here they are the inner loop, and each is a lane of the processor's vectors.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, finite, whole
from scbridge.kernels.compiling.jit import kernel
from scbridge.kernels.maths.elementary import fma, sin
from scbridge.kernels.oscillators.rpm import (
    ALPHA,
    CURVATURE_RATE,
    FIRST_CURVATURE,
    FIRST_POWER,
    LEAST_CURVATURE,
    LEAST_POWER,
)

# A group of voices lives in one flat array, a row of _LANES for each quantity. With offsets that
# are constants, the compiler can see for itself that no row overlaps another.
_LANES = 64
_ROWS = 12
_OMEGA, _BETA, _MORPH, _K, _ALPHA, _POWER, _CURVATURE, _PHASE, _ANGLE, _LAST, _SECOND, _THIRD = (
    range(0, _ROWS * _LANES, _LANES)
)


@kernel
def _run(group: Floats, out: Floats, first: int) -> None:
    voices = min(out.shape[1] - first, _LANES)
    lanes = (voices + 7) // 8 * 8  # idle lanes cost less than a scalar remainder
    for frame in range(1, out.shape[0]):
        # Three short loops keep more voices in flight than a long one would.
        for v in range(lanes):
            bend = fma(-2.0, group[_SECOND + v], group[_LAST + v]) + group[_THIRD + v]
            curvature = group[_CURVATURE + v]
            curvature = fma(CURVATURE_RATE, fma(bend, bend, -curvature), curvature)
            group[_CURVATURE + v] = curvature
            drift = group[_K + v] * bend * bend / max(curvature, LEAST_CURVATURE)
            group[_PHASE + v] += group[_OMEGA + v] * (1.0 + drift)
        for v in range(lanes):
            last, second, power = group[_LAST + v], group[_SECOND + v], group[_POWER + v]
            squares = fma(last, last, second * second)
            power = fma(group[_ALPHA + v], fma(0.5, squares, -power), power)
            group[_POWER + v], group[_SECOND + v], group[_THIRD + v] = power, last, second
            level = max(power, LEAST_POWER)
            scale = 0.25 / level
            saw, square = (last + second) * scale * math.sqrt(level), fma(-squares, scale, 0.5)
            push = fma(group[_MORPH + v], square - saw, saw)
            group[_ANGLE + v] = fma(group[_BETA + v], push, group[_PHASE + v])
        for v in range(lanes):
            group[_LAST + v] = sin(group[_ANGLE + v])
        row = out[frame, first:]
        for v in range(voices):
            row[v] = group[_LAST + v]


def rpm_voices(
    omega: ArrayLike,
    beta: ArrayLike,
    n: int,
    *,
    alpha: ArrayLike = ALPHA,
    morph: ArrayLike = 0.0,
    k: ArrayLike = 0.0,
) -> Floats:
    """`rpm_wave` for many voices, frames by voices. Each parameter is a number, or one a voice.

    It rounds differently, so a chaotic voice sounds like `rpm_wave`'s but has other samples.
    """
    given = [finite("omega", omega), finite("beta", beta), finite("morph", morph), finite("k", k)]
    given.append(finite("alpha", alpha, 0, 1))
    if any(array.ndim > 1 for array in given) or len({array.size for array in given} - {1}) > 1:
        shapes = ", ".join(str(array.shape) for array in given if array.ndim)
        raise ValueError(f"give each parameter one number, or one a voice; got shapes {shapes}")
    rows = np.array(np.broadcast_arrays(*given, [FIRST_POWER], [FIRST_CURVATURE]))
    out = np.empty((whole("n", n), rows.shape[1]))
    out[:1] = 0.0
    for first in range(0, out.shape[1], _LANES):
        voices = rows[:, first : first + _LANES]
        group = np.zeros((_ROWS, _LANES))
        group[: len(voices), : voices.shape[1]] = voices
        _run(group.reshape(-1), out, first)
    return out
