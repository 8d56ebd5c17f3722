"""The phase-delay oscillator as a voice that can be held for hours, free or locked to a pitch.

Left alone, the oscillator's level wanders without limit: it can fade to nothing, and then burst to
a thousand. So a voice corrects it a little at zero crossings, where that makes no click.
"""

import math

import numpy as np

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.oscillators.phase_delay_step import (
    AT_REST,
    Swing,
    Wobbler,
    advance,
    advance_wobbler,
)

_LEAST_DAMPING, _USUAL_DAMPING, _MOST_DAMPING = 1e-6, 2.5e-5, 1e-2
_MOST_ASYM = 16.0

# Running free: the lowest peak, how far the gain (and so the pitch) may stray, and the longest
# that the oscillator's start, which is a thump, is waited out.
_LEAST_PEAK, _GAIN_RANGE, _LONGEST_START = 0.8, 1.25, 1_000_000
_MEAN_RATE = 5e-4  # a high-pass near 4 Hz at 48 kHz

# Locked: a cycle is computed whole, and then read at whatever speed makes it last 1/step samples.
_SHORTEST_CYCLE, _LONGEST_CYCLE, _CYCLE_ROOM = 64.0, 1024.0, 1280
_STEPS_PER_SAMPLE = 32.0  # at most, which bounds the cost of high notes
_LOCKED_PEAK = 0.95  # leaves room to wander below the walls at ±1
_STEADY_WOBBLE = 4e-7  # with this much, a cycle's level is pulled halfway back
_OVERSAMPLING, _TAPS = 4, 16


def _low_pass() -> Floats:
    """A windowed sinc for decimating, as a row of taps for each oversampled position."""
    length = _OVERSAMPLING * _TAPS
    times = (np.arange(length) - (length - 1) / 2) / _OVERSAMPLING
    taps = np.sinc(0.88 * times) * np.kaiser(length, 7.0)
    return np.ascontiguousarray((taps / taps.sum()).reshape(_TAPS, _OVERSAMPLING).T[::-1])


_LOW_PASS = _low_pass()

# Where things are in a voice's state.
_WOBBLER, _NUDGE = 0, 3
_FREE, _SETTLED_GAIN, _FREE_SCALE, _FREE_MEAN = 4, 7, 8, 9
_VALUE, _WEIGHT, _PHASE, _CYCLE_START, _CYCLE_LENGTH, _CYCLE_MEAN = range(10, 16)
_PENDING = 16
_CYCLE = _PENDING + _TAPS
STATE_SIZE = _CYCLE + _CYCLE_ROOM


def new_state() -> Floats:
    state = np.zeros(STATE_SIZE)
    state[_WOBBLER:_NUDGE] = state[_FREE:_SETTLED_GAIN] = AT_REST
    state[_WEIGHT] = state[_PHASE] = 1.0
    return state


@inlined
def _within(x: float, low: float, high: float) -> float:
    return min(x, high) if x > low else low  # NaN gives `low`


@inlined
def _load(state: Floats, where: int) -> Swing:
    return state[where], state[where + 1], state[where + 2]


@inlined
def _store(state: Floats, where: int, swing: Swing) -> None:
    state[where], state[where + 1], state[where + 2] = swing


@inlined
def _scale(asym: float) -> float:
    """What brings the peak to 1 without DC. The wave is two parabolas, as high as they are long."""
    return 3.0 / (2.0 + min(asym, 1.0 / asym))


@inlined
def _crossing_weight(peak: float, damping: float, asym: float) -> float:
    """The weight at a zero crossing that makes the larger half of the wave reach `peak`."""
    return math.sqrt(2.0 * peak * damping * min(asym, 1.0))


@inlined
def _free_sample(state: Floats, damping: float, asym: float, wobble: float) -> float:
    damping = _within(damping, _LEAST_DAMPING, _MOST_DAMPING) if damping > 0.0 else _USUAL_DAMPING
    swing, crossings = _load(state, _FREE), 0
    for _ in range(_LONGEST_START):
        before = swing[0]
        swing, sample = advance(swing, damping, asym, state[_NUDGE])
        if before > 0.0 >= swing[0]:
            crossings += 1
        if state[_SETTLED_GAIN] or crossings == 2:
            break
    if not state[_SETTLED_GAIN]:
        state[_SETTLED_GAIN], state[_FREE_SCALE] = swing[2], _scale(asym)
        state[_FREE_MEAN] = 2.0 / 3.0 * (min(1.0 / asym, 1.0) - min(asym, 1.0)) * _scale(asym)
    elif crossings:
        value, weight, gain = swing
        settled = state[_SETTLED_GAIN]
        gain = _within(gain, settled / _GAIN_RANGE, settled * _GAIN_RANGE)
        swing = value, min(weight, -_crossing_weight(_LEAST_PEAK / gain, damping, asym)), gain
        state[_FREE_SCALE] = _scale(asym)
    _store(state, _FREE, swing)
    wobbling, state[_NUDGE] = advance_wobbler((_load(state, _WOBBLER), 0.0), wobble)
    _store(state, _WOBBLER, wobbling)
    result: float = sample * state[_FREE_SCALE] - state[_FREE_MEAN]
    state[_FREE_MEAN] += _MEAN_RATE * result
    return result


@inlined
def _centre(state: Floats, count: int, length: float, total: float, scale: float) -> None:
    """Scale the kept cycle and take its mean away, gliding there from the last cycle's mean."""
    mean = scale * total / length
    earlier = state[_CYCLE_MEAN] if state[_CYCLE_LENGTH] else mean
    glide = (mean - earlier) / length
    for i in range(count + 1):
        state[_CYCLE + i] = scale * state[_CYCLE + i] - (earlier + glide * i)
    state[_CYCLE_LENGTH], state[_CYCLE_MEAN] = length, mean


@inlined
def _next_cycle(state: Floats, step: float, damping: float, asym: float, wobble: float) -> None:
    """Run the oscillator up to its next rising crossing, and keep that cycle."""
    # A cycle lasts `span`/sqrt(damping) steps, so bounds on its length are bounds on the damping.
    span = 2.0 * (1.0 + 1.0 / asym) * _crossing_weight(_LOCKED_PEAK, 1.0, asym)
    longest = min(_STEPS_PER_SAMPLE / step, _LONGEST_CYCLE)
    damping = _within(damping, (span / longest) ** 2, (span / _SHORTEST_CYCLE) ** 2)
    unit = _crossing_weight(_LOCKED_PEAK, damping, asym)
    # With no wobble every cycle starts alike; the more there is, the more one cycle inherits.
    memory = min(wobble / (wobble + _STEADY_WOBBLE), 0.98)
    weight = 1.0 + memory * (_within(state[_WEIGHT], 0.9, 1.1) - 1.0)
    swing: Swing = (memory * state[_VALUE] * unit, weight * unit, 1.0)
    wobbler: Wobbler = (_load(state, _WOBBLER), state[_NUDGE])

    state[_CYCLE], total = swing[0], 0.0
    for count in range(1, _CYCLE_ROOM - 1):
        following, sample = advance(swing, damping, asym, wobbler[1])
        wobbler = advance_wobbler(wobbler, wobble)
        state[_CYCLE + count] = sample
        if count > 8 and swing[0] <= 0.0 < following[0]:
            break
        swing, total = following, total + sample

    below, above = state[_CYCLE], state[_CYCLE + 1]
    state[_CYCLE_START] = _within(below / (below - above), 0.0, 2.0)
    below, above = state[_CYCLE + count - 1], state[_CYCLE + count]
    end = count - 1 + _within(below / (below - above), 0.0, 1.0)
    _centre(state, count, end - state[_CYCLE_START], total, _scale(asym) / _LOCKED_PEAK)
    state[_VALUE], state[_WEIGHT] = swing[0] / unit, swing[1] / unit
    _store(state, _WOBBLER, wobbler[0])
    state[_NUDGE] = wobbler[1]


@inlined
def _locked_sample(state: Floats, step: float, damping: float, asym: float, wobble: float) -> float:
    for position in range(_OVERSAMPLING):
        if state[_PHASE] >= 1.0:
            state[_PHASE] -= 1.0
            _next_cycle(state, step, damping, asym, wobble)
        place = state[_CYCLE_START] + state[_PHASE] * state[_CYCLE_LENGTH]
        here, there = state[_CYCLE + int(place)], state[_CYCLE + int(place) + 1]
        value = here + (place - int(place)) * (there - here)
        for tap in range(_TAPS):
            state[_PENDING + tap] += _LOW_PASS[position, tap] * value
        state[_PHASE] += step / _OVERSAMPLING
    sample: float = state[_PENDING]
    for tap in range(_TAPS - 1):
        state[_PENDING + tap] = state[_PENDING + tap + 1]
    state[_PENDING + _TAPS - 1] = 0.0
    return sample


@inlined
def voice_sample(state: Floats, step: float, damping: float, asym: float, wobble: float) -> float:
    skew = _within(asym, 1.0 / _MOST_ASYM, _MOST_ASYM)
    disturbance = _within(wobble, 0.0, _MOST_DAMPING)
    if step > 0.0:
        return _locked_sample(state, min(step, 0.5), damping, skew, disturbance)
    return _free_sample(state, damping, skew, disturbance)


@kernel
def fill_voice(
    state: Floats, out: Floats, step: Floats, damping: Floats, asym: Floats, wobble: Floats
) -> None:
    for i in range(len(out)):
        out[i] = voice_sample(state, step[i], damping[i], asym[i], wobble[i])
