"""The sawtooth as a sum of sines."""

import math

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, wholes
from scbridge.kernels.compiling.elementwise import (
    Parameter,
    Samples,
    apply,
    at,
    broadcasting,
    when_compiled,
)
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.maths.elementary import sin


@inlined
def _saw(phase: float, partials: float) -> float:
    angle = math.tau * (phase - np.rint(phase))
    # Each signed harmonic follows from the two below it, so two sines serve for all of them.
    twist = -2.0 * sin(angle + 0.5 * math.pi)
    below, harmonic, total = 0.0, sin(angle), 0.0
    for number in range(1, int(partials) + 1):
        total += harmonic / number
        below, harmonic = harmonic, twist * harmonic - below
    return total / math.pi


@kernel
def _fill(out: Floats, phase: Floats, partials: Parameter) -> None:
    for i in range(len(out)):
        out[i] = _saw(np.float64(phase[i]), at(partials, i))


def fourier_saw(phase: ArrayLike, partials: ArrayLike) -> Samples:
    """The first `partials` terms of Σ ±sin(2πk·phase)/(πk), with `phase` in cycles.

    With more and more partials it tends to a ramp that rises through 0 at phase 0, within ±0.5.
    """
    return apply(_fill, phase=phase, partials=wholes("partials", partials, 1, 1e6))


@when_compiled(fourier_saw)
def _compiled_saw(phase, partials):  # type: ignore[no-untyped-def]
    saw = broadcasting(_saw, phase, partials)
    return lambda phase, partials: saw(phase, partials)
