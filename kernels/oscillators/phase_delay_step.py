"""One step of the phase-delay oscillator: a value, and a weight that is pushed against it.

It is chaotic, so the arithmetic here must not be fused or reordered.
"""

from scbridge.kernels.compiling.jit import inlined

Swing = tuple[float, float, float]  # value, weight, gain
Wobbler = tuple[Swing, float]  # a second oscillator, and the nudge that it gives next

AT_REST = (0.0, 0.1, 1.0)
_GAIN_STEP = 0.9999
_WOBBLE_DEPTH = 1e-5


@inlined
def advance(swing: Swing, damping: float, asym: float, nudge: float) -> tuple[Swing, float]:
    """The next state and the next sample."""
    before, weight, gain = swing
    if before > 0.0:
        weight -= damping * asym
    else:
        weight += damping
    value = before + nudge + weight
    sample = value * gain
    if abs(sample) > 1.0:
        return (before, weight, gain * _GAIN_STEP), sample
    if before > 0.0 and value < 0.0:
        gain /= _GAIN_STEP
    return (value, weight, gain), sample


@inlined
def advance_wobbler(wobbler: Wobbler, damping: float) -> Wobbler:
    """The next state of the disturbing oscillator. A damping of 0 turns it off."""
    if damping > 0.0:
        swing, sample = advance(wobbler[0], damping, 1.0, 0.0)
        return swing, sample * _WOBBLE_DEPTH
    return wobbler[0], 0.0
