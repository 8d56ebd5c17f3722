"""The phase-delay oscillator: a value that a lagging weight swings to and fro."""

import numpy as np

from scbridge.kernels.checks import Floats, check_block, number, positive, whole
from scbridge.kernels.compiling.jit import kernel
from scbridge.kernels.oscillators.phase_delay_step import AT_REST, advance, advance_wobbler
from scbridge.kernels.oscillators.phase_delay_voice import STATE_SIZE, fill_voice, new_state


@kernel
def _fill_simple(out: Floats, damping: float, wall: float) -> None:
    value, weight, _ = AT_REST
    for i in range(1, len(out)):
        weight += -damping if value > 0.0 else damping
        out[i] = value + weight
        if abs(out[i]) <= wall:
            value = out[i]


@kernel
def _fill_wave(out: Floats, damping: float, asym: float, wobble: float) -> None:
    swing, wobbler = AT_REST, (AT_REST, 0.0)
    for i in range(1, len(out)):
        swing, out[i] = advance(swing, damping, asym, wobbler[1])
        wobbler = advance_wobbler(wobbler, wobble)


def phase_delay_simple(damping: float, n: int, *, bounded: bool = False) -> Floats:
    """The oscillator's simpler stages, with no gain control, asymmetry or wobble.

    Unbounded, it swings to about 0.005/damping. Bounded, it refuses any step beyond ±1.
    """
    out = np.zeros(whole("n", n))
    _fill_simple(out, number("damping", damping, 0), 1.0 if bounded else np.inf)
    return out


def phase_delay_wave(damping: float, n: int, *, asym: float = 1.0, wobble: float = 0.0) -> Floats:
    """`n` samples of the raw oscillator, with its DC and its wandering pitch. The first is 0.

    More `damping` gives a higher pitch, though not in proportion. Above zero it is multiplied by
    `asym`. `wobble` is the damping of a second oscillator that disturbs this one, or 0 for none.
    """
    out = np.zeros(whole("n", n))
    _fill_wave(
        out, number("damping", damping, 0), number("asym", asym, 0), number("wobble", wobble, 0)
    )
    return out


def phase_delay_tone(
    freq: float, n: int, *, asym: float = 1.0, wobble: float = 0.0, sample_rate: float = 48000
) -> Floats:
    """The oscillator locked to `freq`, without DC or aliasing and with peaks near 1.

    Each cycle, from one zero crossing to the next but one, is resampled to last 1/`freq`.
    """
    sample_rate = positive("sample_rate", sample_rate)
    step = number("freq", positive("freq", freq), 0, sample_rate / 2) / sample_rate
    values = step, 0.0, number("asym", asym, 1 / 16, 16), number("wobble", wobble, 0)
    out = np.empty(whole("n", n))
    phase_delay_block(phase_delay_state(), out, *(np.full(len(out), value) for value in values))
    return out


def phase_delay_state() -> Floats:
    """A voice that has not sounded yet, for `phase_delay_block`."""
    return new_state()


def phase_delay_block(
    state: Floats, out: Floats, step: Floats, damping: Floats, asym: Floats, wobble: Floats
) -> None:
    """Fill `out` with a voice's next samples. Each parameter has one value a sample.

    Where `step` (freq / sample rate) is above 0 the pitch is locked to it; a damping of 0 then
    gives the smoothest wave, and more gives a rougher one. Elsewhere the damping sets the pitch.
    Values out of range are clamped.
    """
    check_block(state, STATE_SIZE, out, step, damping, asym, wobble)
    fill_voice(state, out, step, damping, asym, wobble)
