"""Recursive phase modulation: a sine whose phase is pushed by its own recent output."""

import math

import numpy as np

from scbridge.kernels.checks import Floats, Spectrum, number, whole
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.maths.elementary import fma
from scbridge.kernels.spectral.bandlimit import bandlimited, spectrum_of

ALPHA = 0.001
# The two trackers: the output's power, and the power of its second difference.
FIRST_POWER, LEAST_POWER = 0.5, 0.01
FIRST_CURVATURE, LEAST_CURVATURE, CURVATURE_RATE = 0.01, 1e-6, 0.001

_LAST = 4  # where a voice keeps its latest sample
_WRAP = 2.0**23 * math.tau  # the C library's sine is slow on angles much larger than this
_SETTLING_FRAMES = 12000  # what the curvature tracker needs to fall from its start to its floor
_MEASURED_FRAMES = 14000
_REFERENCE_PERIOD = 436  # 110.09 Hz at 48 kHz
_OVERSAMPLING = 8
_EDGE_HARMONICS = 64  # below the ringing that high feedback adds at a third of the sample rate


_Voice = tuple[float, float, float, float, float, float, float]


@inlined
def _load(state: Floats) -> _Voice:
    return state[0], state[1], state[2], state[3], state[4], state[5], state[6]


@inlined
def _store(state: Floats, voice: _Voice) -> None:
    state[0], state[1], state[2], state[3], state[4], state[5], state[6] = voice


@inlined
def _advance(
    voice: _Voice,
    out: Floats,
    i: int,
    advance: float,
    feedback: float,
    squareness: float,
    drift: float,
    alpha: float,
) -> _Voice:
    """The voice one sample on. That sample is written to `out[i]`.

    High feedback is chaotic, so every sample must be the plain recurrence's to the last bit. Each
    waits for the one before, though, through two roots, three divisions and a sine. So the sine
    starts from a quicker `guess` at its angle, which nearly always rounds the same, while the
    processor works out `angle` on the side. That only moves powers of two and skips zeros.
    """
    started, phase, power, curvature, last, second, third = voice
    if not started:
        out[i] = last
        return 1.0, phase, power, curvature, last, second, third
    if abs(phase) > _WRAP:
        phase -= math.copysign(_WRAP, phase)
    bend = last - 2.0 * second + third
    curvature += CURVATURE_RATE * (bend * bend - curvature)
    squares = last * last + second * second
    power += 0.5 * alpha * (squares - 2.0 * power)
    usual, level = max(curvature, LEAST_CURVATURE), max(power, LEAST_POWER)

    root, share = math.sqrt(level), 0.25 * feedback / level
    saw = (1.0 - squareness) * (last + second) * share
    square = squareness * fma(-squares, share, 0.5 * feedback)
    carried = phase + fma(advance * drift * bend, bend / usual, advance)
    guess = carried + fma(saw, root, square)
    out[i] = math.sin(guess)  # stored, or the compiler would make one sine of the two

    if drift != 0.0:
        bend /= math.sqrt(usual)
        advance *= 1.0 + drift * bend * bend
    phase += advance
    push = 0.25 * (last + second) / root
    if squareness != 0.0:
        push = (1.0 - squareness) * push + squareness * (0.5 - 0.25 * squares / level)
    angle = phase + feedback * push
    if angle != guess:
        out[i] = math.sin(angle)
    return started, phase, power, curvature, out[i], last, second


@kernel
def _run(
    out: Floats,
    carrier: Floats,
    state: Floats,
    omega: float,
    beta: float,
    morph: float,
    k: float,
    alpha: float,
) -> None:
    """Fill `out`, and as much of `carrier` as there is with the carrier's phase."""
    voice = _load(state)
    for i in range(len(out)):
        voice = _advance(voice, out, i, omega, beta, morph, k, alpha)
        if i < len(carrier):
            carrier[i] = voice[1]


@inlined
def rpm_sample(state: Floats, omega: float, beta: float, morph: float, k: float) -> float:
    """The next sample of a voice that began as `rpm_state`."""
    voice = _advance(_load(state), state, _LAST, omega, beta, morph, k, ALPHA)
    _store(state, voice)
    return voice[_LAST]


def rpm_state() -> Floats:
    """A voice that has not sounded yet, for `rpm_sample`."""
    return np.array([0.0, 0.0, FIRST_POWER, FIRST_CURVATURE, 0.0, 0.0, 0.0])


def _from_rest(
    out: Floats, carrier: Floats, omega: float, beta: float, morph: float, k: float, alpha: float
) -> None:
    parameters = number("omega", omega), number("beta", beta), number("morph", morph)
    _run(out, carrier, rpm_state(), *parameters, number("k", k), number("alpha", alpha, 0, 1))


def rpm_wave(
    omega: float, beta: float, n: int, *, alpha: float = ALPHA, morph: float = 0.0, k: float = 0.0
) -> Floats:
    """`n` samples of one voice, at `omega` = 2π·freq/sample_rate. The first sample is 0.

    `beta` is the feedback (0 to 3), `morph` leads from saw (0) to square (1), `k` bends the pitch
    by the wave's curvature (within ±0.03), and `alpha` is the speed of the power tracker.
    """
    out = np.empty(whole("n", n))
    _from_rest(out, np.empty(0), omega, beta, morph, k, alpha)
    return out


def _settled(omega: float, beta: float, morph: float, k: float) -> tuple[Floats, Floats]:
    """A stretch of the settled wave, and the times in it at which the carrier begins a turn."""
    frames = _SETTLING_FRAMES + max(_MEASURED_FRAMES, math.ceil(8 * math.tau / omega))
    wave, carrier = np.empty(frames), np.empty(frames)
    _from_rest(wave, carrier, omega, beta, morph, k, ALPHA)
    # A strongly negative k turns the carrier back for a moment at each edge.
    turns = np.maximum.accumulate(carrier[_SETTLING_FRAMES:]) / math.tau
    starts = np.arange(math.ceil(turns[0]), turns[-1])
    if len(starts) < 2:
        raise ValueError(f"k = {k:g} stops the carrier; keep it within ±0.03")
    return wave[_SETTLING_FRAMES:], np.interp(starts, turns, np.arange(len(turns)))


def _from_rising_edge(spectrum: Spectrum) -> Spectrum:
    """The same wave, moved in time so that it rises most steeply at phase 0."""
    numbers = np.arange(len(spectrum))
    slope = bandlimited(1j * numbers * spectrum, _EDGE_HARMONICS, 1024)
    # A centre of mass moves smoothly with the parameters, where the steepest point could jump.
    centre = np.angle(np.fft.rfft(slope.clip(0) ** 4)[1])
    moved: Spectrum = spectrum * np.exp(-1j * numbers * centre)
    return moved


def rpm_cycle(beta: float, morph: float, k: float, size: int) -> Floats:
    """One settled period near 110 Hz at 48 kHz, with its DC, beginning at its rising edge.

    It is the average of some thirty turns of the carrier, which leaves the harmonic part of a
    chaotic wave. The edge lags the carrier more as beta grows, so only cycles that are aligned by
    their edges crossfade without cancelling.
    """
    wave, starts = _settled(math.tau / _REFERENCE_PERIOD, beta, morph, k)
    starts = starts[1:-1]  # the FFT rings at both ends
    fine = np.fft.irfft(np.fft.rfft(wave), len(wave) * _OVERSAMPLING) * _OVERSAMPLING
    phases = np.arange(2 * _REFERENCE_PERIOD) / (2 * _REFERENCE_PERIOD)
    times = starts[:-1, None] + np.diff(starts)[:, None] * phases
    cycle = np.interp(times * _OVERSAMPLING, np.arange(len(fine)), fine).mean(axis=0)
    spectrum = _from_rising_edge(spectrum_of(cycle))
    return bandlimited(spectrum, _REFERENCE_PERIOD // 2, size) + float(cycle.mean())


def rpm_pitch_ratio(omega: float, beta: float, morph: float, k: float) -> float:
    """The settled wave's pitch over that of `omega`. Only `k` moves it from 1.

    Some settings never settle on one pitch, and then this is the mean over a short stretch.
    """
    if number("k", k) == 0.0:
        return 1.0
    omega = max(abs(number("omega", omega)), 1e-4)  # below 1 Hz, measuring would take too long
    _, starts = _settled(omega, beta, morph, k)
    period = np.polyfit(np.arange(len(starts)), starts, 1)[0]
    return float(math.tau / period / omega)
