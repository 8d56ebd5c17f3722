import itertools

import numpy as np
import pytest

from scbridge.kernels import lock_pitch, phase_delay_simple, phase_delay_tone, phase_delay_wave
from scbridge.kernels.oscillators.phase_delay import phase_delay_block, phase_delay_state


def plain_oscillator(damping, n, asym=1.0, wobble=0.0, gain_step=0.9999):
    nudges = [1e-5 * x for x in plain_oscillator(wobble, n)] if wobble else [0.0] * n
    out, value, weight, gain = [0.0], 0.0, 0.1, 1.0
    for nudge in nudges[:-1]:
        previous = value
        weight = weight - damping * asym if value > 0 else weight + damping
        value = value + nudge + weight
        out.append(value * gain)
        if not -1 <= out[-1] <= 1:
            value, gain = previous, gain * gain_step
        elif previous > 0 > value:
            gain /= gain_step
    return out


def pitch(wave, sample_rate=48000):
    before = np.flatnonzero((wave[:-1] > 0) & (wave[1:] <= 0))
    times = before + wave[before] / (wave[before] - wave[before + 1])
    return sample_rate * (len(times) - 1) / (times[-1] - times[0])


def cents(freq, wanted):
    return abs(1200 * np.log2(freq / wanted))


def voice(n, *parameters):
    out = np.empty(n)
    phase_delay_block(phase_delay_state(), out, *(np.full(n, x, float) for x in parameters))
    return out


@pytest.mark.parametrize(
    ("damping", "asym", "wobble"), [(2.5e-5, 1, 0), (7e-6, 1.5, 2e-5), (0.003, 0.4, 1e-4)]
)
def test_the_wave_equals_a_plain_loop(damping, asym, wobble):
    wave = phase_delay_wave(damping, 60000, asym=asym, wobble=wobble)
    assert wave.tolist() == plain_oscillator(damping, 60000, asym, wobble)


def test_the_simpler_stages():
    assert phase_delay_simple(1e-4, 9000).max() == pytest.approx(50, rel=0.01)
    bounded = phase_delay_simple(1e-4, 9000, bounded=True)
    assert bounded.tolist() == plain_oscillator(1e-4, 9000, gain_step=1)


def test_lock_pitch_tunes_a_raw_wave():
    wave = lock_pitch(phase_delay_wave(2.5e-5, 200000, asym=2, wobble=2e-5)[20000:], 220)
    assert cents(pitch(wave), 220) < 1
    with pytest.raises(ValueError, match="at least twice"):
        lock_pitch(np.ones(99), 220)


@pytest.mark.parametrize("freq", [30, 222.2, 3987])
@pytest.mark.parametrize("asym", [0.25, 1, 1.37, 4])
@pytest.mark.parametrize("wobble", [0, 2e-5])
def test_a_locked_tone_is_in_tune_centred_and_level(freq, asym, wobble):
    tone = phase_delay_tone(freq, 96000, asym=asym, wobble=wobble)[32:]
    # Wobble changes each cycle's shape and so its crossings: three cycles are too few to average.
    opening = max(4800, round(10 * 48000 / freq)) if wobble else 4800
    assert cents(pitch(tone[:opening]), freq) < 1
    assert cents(pitch(tone), freq) < 0.1
    assert abs(np.average(tone, weights=np.hanning(len(tone)))) < 0.002
    assert 0.85 < np.abs(tone[-4800:]).max() <= np.abs(tone).max() < 1.15


@pytest.mark.parametrize("freq", [31, 1234, 3987])
@pytest.mark.parametrize("asym", [0.25, 1.37, 4])
def test_a_steady_tone_does_not_alias(freq, asym):
    tone = phase_delay_tone(freq, 48100, asym=asym)[100:]
    power = np.abs(np.fft.rfft(tone)) ** 2
    assert 1 - power[::freq].sum() / power.sum() < 1e-8


def test_wobble_makes_the_level_wander():
    def spread(wobble):
        cycles = phase_delay_tone(100, 96000, asym=2, wobble=wobble).reshape(-1, 480)
        return np.ptp(cycles[1:].std(axis=1))

    assert spread(0) < 1e-6 and spread(2e-5) > 0.01


def test_a_free_voice_has_the_raw_oscillators_pitch():
    raw = phase_delay_wave(2.5e-5, 96000, asym=2)[20000:]
    assert cents(pitch(voice(48000, 0, 2.5e-5, 2, 0)), pitch(raw)) < 20


@pytest.mark.parametrize("step", [0, 0.02])
def test_a_voice_neither_fades_nor_bursts_as_the_raw_oscillator_does(step):
    seconds = voice(48000 * 40, step, 0.005, 2, 2e-5).reshape(40, -1)
    peaks = np.abs(seconds).max(axis=1)
    assert peaks.min() > 0.7 and peaks.max() < 1.25
    assert np.abs(seconds.mean(axis=1)).max() < 0.01


def test_blocks_join_into_the_same_voice():
    parameters = np.linspace([-0.01, 1e-4, 0.5, 0], [0.05, 1e-3, 3, 1e-4], 9000).T.copy()
    state, out = phase_delay_state(), np.empty(9000)
    for start, end in itertools.pairwise([0, 1, 1, 64, 4001, 9000]):
        phase_delay_block(state, out[start:end], *parameters[:, start:end])
    assert np.array_equal(out, voice(9000, *parameters))


def test_wild_parameters_give_bounded_sound():
    wild = [np.nan, np.inf, -np.inf, -1, 0, 1e-300, 1e-5, 0.01, 1, 1e300]
    parameters = np.random.default_rng(0).choice(wild, (4, 2000)).repeat(50, axis=1)
    assert np.abs(voice(100000, *parameters)).max() < 4
