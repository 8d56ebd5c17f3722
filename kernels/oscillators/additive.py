"""The additive instruments as a unit generator: up to 32 partials, in stereo.

The eight lanes are a group of four partials in the left channel, and the same four in the right.
Pitches move once a chunk. Within a chunk each sine follows from a recurrence, and each envelope is
a parabola, unless it bends too sharply for that and is worked out at every sample.

Anyone can send a server any numbers, so every input is brought within bounds as it is read.
"""

import math

import numpy as np

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.jit import inlined
from scbridge.kernels.compiling.lanes import (
    WIDTH,
    Lanes,
    Pointer,
    any_lane,
    double,
    lane,
    maximum,
    minimum,
    nearest,
    pair_sums,
    single,
    stack_lanes,
    store_halves,
    where,
    with_lane,
)
from scbridge.kernels.compiling.structs import (
    DoubleLanes,
    SingleLanes,
    Struct,
    pointer_to,
    singles_at,
)
from scbridge.kernels.maths.lane_maths import arctangent, sine, wrapped
from scbridge.kernels.modulation.envelopes import ATTACK_SPREAD, RELEASE_SPREAD, curved
from scbridge.kernels.modulation.noise import noise_point
from scbridge.kernels.spectral import partials
from scbridge.kernels.spectral.partials import CHUNK, GROUP, NOISE_FRAMES, NOISE_SEED, UNIT_PARTIALS

(
    _FIRST, _COUNT, _DRAW, _HOLDS, _ATTACK, _RELEASE, _CURVE,
    _FREQ, _STIFFNESS, _CUTOFF, _DETUNE, _DETUNE_FREQ, _SPECTRUM,
) = range(len(partials.UNIT_CONTROLS) + 1)  # fmt: skip

# Both are shares of the strongest partial's peak.
_FAINTEST = 1e-5  # a group below this is not computed
_ROUGHEST = 2e-4  # third difference of an envelope; a parabola errs by a sixteenth of it
_ONSET_CHUNKS = 8  # a swift attack is too short to be judged by its differences
_FAR = 1e6  # beyond any use as a pitch, detune or stiffness, and safe to compute with


class _Bank:
    """What the partials of one unit share."""

    chunks: int  # how many have been computed
    unsent: int  # frames of the last chunk
    groups: int  # those above have died away
    first: int
    draw: int
    holds: int  # 1 if the partials keep their levels, with no envelope
    curve: float
    curve_span: float
    freq: float
    stiffness: float
    cutoff: float
    detune: float
    strongest: float
    wandered: float  # in breakpoints of the noise
    breakpoint: int


class _PartialGroup:
    """Times are in chunks, phases in cycles, and pitches in cycles a sample."""

    phase: DoubleLanes  # before the low-pass
    pitch: DoubleLanes  # before the wandering
    sounding_pitch: DoubleLanes
    harmonic: SingleLanes
    level: SingleLanes
    exponent: SingleLanes
    attack: SingleLanes
    release: SingleLanes
    next_envelope: SingleLanes  # as this chunk ends and begins, and as the two before it began
    envelope: SingleLanes
    last_envelope: SingleLanes
    older_envelope: SingleLanes
    gain: SingleLanes  # the level after the low-pass, as this chunk begins and ends
    next_gain: SingleLanes
    lag: SingleLanes  # the phase that the low-pass takes away, likewise
    next_lag: SingleLanes
    wander_from: SingleLanes
    wander_to: SingleLanes


_BANK, _GROUP = Struct(_Bank), Struct(_PartialGroup)
_bank_at, _group_at, _GROUP_WORDS = _BANK.at, _GROUP.at, _GROUP.words
_LEFT = 4 * math.ceil(_BANK.words / 4)  # so that no vector straddles two lines of the cache
_RIGHT, _GROUPS = _LEFT + CHUNK // 2, _LEFT + CHUNK
assert _GROUPS + UNIT_PARTIALS // GROUP * _GROUP_WORDS == partials.UNIT_STATE
_FRAMES = np.arange(CHUNK, dtype=np.float32)
_lanes_for_a_chunk = stack_lanes(CHUNK)


@inlined
def _input(inputs: Pointer, index: int, low: float, high: float) -> float:
    """NaN counts as `low`."""
    value: float = inputs[index][0]
    return (value if value < high else high) if value > low else low


@inlined
def _group(state: Pointer, index: int) -> _PartialGroup:
    return _group_at(state, _GROUPS + index * _GROUP_WORDS)


@inlined
def _noise(bank: _Bank, index: int, ahead: int, left: int, right: int) -> Lanes:
    """A group's breakpoints. Each partial has two, and `left` and `right` choose among them."""
    frame = partials.noise_frame(bank.first + index * GROUP, bank.draw + ahead)
    points = single(0.0)
    for place in range(WIDTH):
        channel = 2 * (place % GROUP) + (left if place < GROUP else right)
        points = with_lane(points, place, noise_point(NOISE_SEED, frame, channel))
    return points


@inlined
def _segment(seconds: float, spread: float, draws: Lanes, rate: float) -> Lanes:
    """Whole chunks, so that no peak falls inside one. The half keeps them within the spread."""
    chunks = max(seconds * rate / CHUNK, 1.0)
    return single(nearest(double(draws) * max(chunks * spread - 0.5, 0.0) + chunks))


@inlined
def _begin(state: Pointer, inputs: Pointer, rate: float) -> None:
    bank, count = _bank_at(state, 0), int(_input(inputs, _COUNT, 0.0, UNIT_PARTIALS))
    bank.groups = (count + GROUP - 1) // GROUP
    bank.first = int(_input(inputs, _FIRST, 0.0, _FAR))
    bank.draw = int(_input(inputs, _DRAW, 0.0, NOISE_FRAMES))
    bank.holds = int(_input(inputs, _HOLDS, 0.0, 1.0))
    bank.curve = _input(inputs, _CURVE, -partials.STEEPEST_CURVE, partials.STEEPEST_CURVE)
    bank.curve_span = math.expm1(-abs(bank.curve))
    bank.breakpoint = -1
    attack = _input(inputs, _ATTACK, 0.0, partials.LONGEST_SEGMENT)
    release = _input(inputs, _RELEASE, 0.0, partials.LONGEST_SEGMENT)
    for index in range(bank.groups):
        group = _group(state, index)
        for place in range(WIDTH):
            partial = index * GROUP + place % GROUP
            row = _SPECTRUM + 3 * partial
            level = _input(inputs, row + 1, -_FAR, _FAR) if partial < count else 0.0
            group.harmonic = with_lane(group.harmonic, place, _input(inputs, row, 0.0, _FAR))
            group.level = with_lane(group.level, place, level)
            group.phase = with_lane(group.phase, place, _input(inputs, row + 2, 0.0, 1.0))
        group.exponent = partials.envelope_exponent(group.harmonic)
        group.envelope = group.last_envelope = group.older_envelope = single(bank.holds)
        group.attack = _segment(attack, ATTACK_SPREAD, _noise(bank, index, 0, 0, 0), rate)
        group.release = _segment(release, RELEASE_SPREAD, _noise(bank, index, 0, 1, 1), rate)


@inlined
def _tune(state: Pointer, inputs: Pointer, rate: float) -> None:
    """Work out each partial's pitch and what the low-pass does to it, if a control has moved."""
    bank = _bank_at(state, 0)
    freq = abs(_input(inputs, _FREQ, -_FAR, _FAR))
    stiffness = _input(inputs, _STIFFNESS, 0.0, _FAR)
    cutoff = _input(inputs, _CUTOFF, 1.0, rate * partials.HIGHEST_CUTOFF)
    detune = _input(inputs, _DETUNE, -_FAR, _FAR)
    is_in_tune = freq == bank.freq and stiffness == bank.stiffness and detune == bank.detune
    if is_in_tune and cutoff == bank.cutoff:
        return
    bank.freq, bank.stiffness, bank.cutoff, bank.detune = freq, stiffness, cutoff, detune
    highest, openness = 0.5 / (1.0 + abs(detune)), 1.0 / math.tan(math.pi * cutoff / rate)
    peaks = single(0.0)
    for index in range(bank.groups):
        group = _group(state, index)
        harmonic = double(group.harmonic)
        stretch = math.sqrt(partials.squared_stretch(harmonic, stiffness))
        group.pitch = minimum(harmonic * stretch * (freq / rate), _FAR)
        pitch = single(minimum(group.pitch, 0.5))
        tangent = sine(0.5 * pitch) / maximum(sine(0.25 - 0.5 * pitch), 1e-6)
        real, imaginary = partials.lowpass_divisor(minimum(tangent * openness, _FAR))
        size = math.sqrt(real * real + imaginary * imaginary)
        group.next_gain = where(pitch < highest, group.level / size, 0.0)
        # Half the angle, counted from a quarter turn, has a tangent within ±1.
        group.next_lag = 0.25 - arctangent(real / (imaginary + size)) / math.pi
        if bank.chunks == 0:
            group.gain, group.lag = group.next_gain, group.next_lag
        peaks = maximum(abs(group.next_gain), peaks)
    bank.strongest = 0.0
    for place in range(GROUP):
        bank.strongest = max(bank.strongest, lane(peaks, place))


@inlined
def _wander(state: Pointer, inputs: Pointer, rate: float) -> float:
    """Move on through the noise. Returns the share of the way to the next breakpoint."""
    bank = _bank_at(state, 0)
    wandered = bank.wandered + _input(inputs, _DETUNE_FREQ, -_FAR, _FAR) * (CHUNK / rate)
    if not 0.0 <= wandered < NOISE_FRAMES:
        wandered -= NOISE_FRAMES * math.floor(wandered / NOISE_FRAMES)
    bank.wandered, passed = wandered, int(wandered)
    if passed != bank.breakpoint:
        bank.breakpoint = passed
        for index in range(bank.groups):
            group = _group(state, index)
            group.wander_from = _noise(bank, index, NOISE_FRAMES // 2 + passed, 0, 1)
            group.wander_to = _noise(bank, index, NOISE_FRAMES // 2 + passed + 1, 0, 1)
    return wandered - passed


@inlined
def _envelope(bank: _Bank, group: _PartialGroup, share: float) -> Lanes:
    """Its value after this share of the chunk."""
    if bank.holds:
        return single(1.0)
    past_peak = (bank.chunks - group.attack) + share
    rising = past_peak < 0.0
    length = where(rising, group.attack, group.release)
    done = where(rising, bank.chunks + share, past_peak) / length
    moved = curved(minimum(done, 1.0), bank.curve, bank.curve_span)
    return where(done < 1.0, where(rising, moved, 1.0 - moved) ** group.exponent, 0.0)


@inlined
def _add_exactly(
    sums: Pointer, bank: _Bank, group: _PartialGroup, phase: Lanes, pitch: Lanes
) -> None:
    for frame in range(CHUNK):
        share = frame / CHUNK
        gain = (group.gain + (group.next_gain - group.gain) * share) * _envelope(bank, group, share)
        sums[frame] = sums[frame] + gain * sine(single(wrapped(phase + pitch * frame)))


@inlined
def _add_on_parabola(
    sums: Pointer, start: Lanes, middle: Lanes, end: Lanes, phase: Lanes, pitch: Lanes
) -> None:
    """Sines whose level passes through three values, by y[n + 4] = 2·cos(4ω)·y[n] − y[n − 4].

    Four such chains run side by side, so none waits for its last result, and each is too short for
    its rounding errors to grow.
    """
    slope = (4.0 * middle - 3.0 * start - end) * (1 / CHUNK)
    bend = (start + end - 2.0 * middle) * (2 / CHUNK**2)
    twist = single(2.0 * sine(4.0 * pitch + 0.25))
    at, step = single(phase), single(pitch)
    a, b, c, d = sine(at), sine(at + step), sine(at + 2 * step), sine(at + 3 * step)
    w, x, y, z = sine(at - 4 * step), sine(at - 3 * step), sine(at - 2 * step), sine(at - step)
    for frame in range(0, CHUNK, 4):
        for place, value in enumerate((a, b, c, d), frame):
            time = _FRAMES[place]
            sums[place] = sums[place] + (start + time * (slope + time * bend)) * value
        a, w, b, x = twist * a - w, a, twist * b - x, b
        c, y, d, z = twist * c - y, c, twist * d - z, d


@inlined
def _add_group(sums: Pointer, bank: _Bank, group: _PartialGroup, wandered: float) -> None:
    wander = group.wander_from + (group.wander_to - group.wander_from) * wandered
    pitch = group.pitch * (1.0 + double(wander) * bank.detune)
    phase = group.phase - group.lag
    group.phase = wrapped(group.phase + pitch * CHUNK)
    # A partial that has just gone beyond Nyquist fades out where it was.
    pitch = pitch - (group.next_lag - group.lag) * (1 / CHUNK)
    group.sounding_pitch = pitch = where(abs(group.next_gain) > 0.0, pitch, group.sounding_pitch)

    older, last, now = group.older_envelope, group.last_envelope, group.envelope
    following = group.next_envelope
    peak = maximum(abs(group.gain), abs(group.next_gain))
    roughness = peak * abs(following - older + 3.0 * (last - now))
    if bank.chunks < _ONSET_CHUNKS or any_lane(roughness > bank.strongest * _ROUGHEST):
        _add_exactly(sums, bank, group, phase, pitch)
    elif any_lane(peak * maximum(now, following) > bank.strongest * _FAINTEST):
        halfway = (6.0 * now + 3.0 * following - last) * 0.125
        middle = halfway * (group.gain + group.next_gain) * 0.5
        _add_on_parabola(sums, now * group.gain, middle, following * group.next_gain, phase, pitch)
    group.older_envelope, group.last_envelope, group.envelope = last, now, following
    group.gain, group.lag = group.next_gain, group.next_lag


@inlined
def _has_died(bank: _Bank, group: _PartialGroup) -> bool:
    """Judged before the low-pass, which may yet open."""
    heard = abs(group.level) * group.envelope > bank.strongest * _FAINTEST
    return not (any_lane(heard) or any_lane(group.attack > bank.chunks))


@inlined
def _compute_chunk(state: Pointer, inputs: Pointer, rate: float) -> None:
    bank = _bank_at(state, 0)
    left, right = singles_at(state, _LEFT), singles_at(state, _RIGHT)
    if bank.chunks == 0:
        _begin(state, inputs, rate)
    elif bank.groups == 0:
        for frame in range(CHUNK):
            left[frame] = right[frame] = 0.0
        return
    _tune(state, inputs, rate)
    wandered = _wander(state, inputs, rate)
    for index in range(bank.groups):  # in a loop of their own, these long calculations overlap
        group = _group(state, index)
        group.next_envelope = _envelope(bank, group, 1.0)
    sums = _lanes_for_a_chunk()
    for frame in range(CHUNK):
        sums[frame] = single(0.0)
    for index in range(bank.groups):
        _add_group(sums, bank, _group(state, index), wandered)
    for frame in range(0, CHUNK, 4):
        early = pair_sums(sums[frame], sums[frame + 1])
        late = pair_sums(sums[frame + 2], sums[frame + 3])
        store_halves(pair_sums(early, late), left, right, frame)
    bank.chunks += 1
    if bank.groups and _has_died(bank, _group(state, bank.groups - 1)):
        bank.groups -= 1


def additive_block(
    memory: Floats, inputs: Pointer, outputs: Pointer, frames: int, rate: float
) -> int:
    """Fill one block of both outputs. `memory` is `UNIT_STATE` numbers, which begin as zeros."""
    state = pointer_to(memory)
    bank, done = _bank_at(state, 0), 0
    while done < frames:
        if bank.unsent == 0:
            _compute_chunk(state, inputs, rate)
            bank.unsent = CHUNK
        first, count = CHUNK - bank.unsent, min(bank.unsent, frames - done)
        for side in range(2):
            source, output = singles_at(state, _RIGHT if side else _LEFT), outputs[side]
            for frame in range(count):
                output[done + frame] = source[first + frame]
        bank.unsent -= count
        done += count
    return 0
