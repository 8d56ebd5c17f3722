import math

import numba
import numpy as np
import pytest

from scbridge.kernels import rpm_voices, rpm_wave, spectrum_of
from scbridge.kernels.oscillators.rpm import rpm_cycle, rpm_pitch_ratio, rpm_sample, rpm_state

OMEGA = math.tau * 110 / 48000


def plain_rpm(omega, beta, n, alpha=0.001, morph=0.0, k=0.0):
    y, power, phase, curvature = [0.0, 0.0, 0.0], 0.5, 0.0, 0.01
    for _ in range(n - 1):
        bend = y[-1] - 2 * y[-2] + y[-3]
        curvature += 0.001 * (bend * bend - curvature)
        bend /= math.sqrt(max(curvature, 1e-6))
        phase += omega * (1 + k * bend * bend)
        mean_square = 0.5 * (y[-1] * y[-1] + y[-2] * y[-2])
        power += alpha * (mean_square - power)
        saw = 0.5 * (0.5 * (y[-1] + y[-2]) / math.sqrt(max(power, 0.01)))
        square = -(mean_square / max(power, 0.01) * 0.5 - 0.5)
        y.append(math.sin(phase + beta * ((1 - morph) * saw + morph * square)))
    return y[2:]


def frequency_near(wave, freq):
    size = 2**20
    levels = np.abs(np.fft.rfft(wave * np.hanning(len(wave)), size))
    low, high = (round((freq + offset) * size / 48000) for offset in (-40, 40))
    peak = low + levels[low:high].argmax()
    before, at, after = np.log(levels[peak - 1 : peak + 2])
    return (peak + 0.5 * (before - after) / (before - 2 * at + after)) * 48000 / size


@pytest.mark.parametrize("beta", [0, 1.5, 3])
@pytest.mark.parametrize("options", [{}, {"morph": 1}, {"morph": 0.4, "k": -0.02, "alpha": 0.01}])
def test_one_voice_is_the_recurrence_to_the_last_bit(beta, options):
    assert rpm_wave(OMEGA, beta, 9000, **options).tolist() == plain_rpm(
        OMEGA, beta, 9000, **options
    )


def test_lanes_agree_with_single_voices():
    omega, beta, morph, k = np.linspace([0.01, 0, 1, -0.02], [0.05, 1.5, 0, 0.02], 70).T
    voices = zip(omega, beta, morph, k, strict=True)
    singles = [rpm_wave(omega, beta, 9000, morph=morph, k=k) for omega, beta, morph, k in voices]
    np.testing.assert_allclose(
        rpm_voices(omega, beta, 9000, morph=morph, k=k).T, singles, atol=1e-8
    )


def test_single_samples_join_into_the_same_wave():
    state, sample = rpm_state(), numba.njit(lambda state: rpm_sample(state, OMEGA, 3.0, 0.2, 0.01))
    out = [sample(state) for _ in range(5000)]
    assert np.array_equal(out, rpm_wave(OMEGA, 3, 5000, morph=0.2, k=0.01))


def test_a_phase_that_has_run_for_hours_wraps_without_a_jump():
    wave = rpm_wave(1e5, 0, 2000)
    np.testing.assert_allclose(wave, np.sin(1e5 * np.arange(2000)), atol=1e-4)


def test_the_square_has_only_odd_harmonics():
    levels = np.abs(spectrum_of(rpm_cycle(1.5, 1, 0, 1024)))
    assert levels[3] > 0.1 and levels[::2].max() < 1e-4


@pytest.mark.parametrize(("beta", "morph"), [(0.8, 0), (1.5, 0.5), (2.2, 0)])
def test_a_cycle_has_the_settled_waves_spectrum(beta, morph):
    period = rpm_wave(math.tau / 436, beta, 48000, morph=morph)[-436:]
    cycle = rpm_cycle(beta, morph, 0, 2048)
    np.testing.assert_allclose(
        abs(spectrum_of(cycle)[:90]), abs(spectrum_of(period)[:90]), atol=1e-4
    )
    assert cycle.mean() == pytest.approx(period.mean(), abs=1e-4)


@pytest.mark.parametrize("beta", [0.5, 1.5, 2.0, 2.8])
@pytest.mark.parametrize(("morph", "k"), [(0, 0), (0.5, 0.02), (1, -0.02)])
def test_neighbouring_cycles_crossfade_without_cancelling(beta, morph, k):
    low, high = (spectrum_of(rpm_cycle(b, morph, k, 512))[:60] for b in (beta, beta + 0.1))
    heard = np.abs(low) > 0.003
    assert (np.abs(low + high)[heard] > 0.9 * (np.abs(low) + np.abs(high))[heard]).all()


@pytest.mark.parametrize("k", [-0.02, 0.02])
def test_k_moves_the_whole_note_and_stretches_nothing(k):
    wave = rpm_wave(OMEGA, 1.5, 96000, k=k)[24000:]
    pitch = frequency_near(wave, 110)
    assert 1200 * math.log2(pitch / 110) == pytest.approx(1700 * k, abs=2)
    assert 1200 * math.log2(frequency_near(wave, 15 * pitch) / (15 * pitch)) == pytest.approx(
        0, abs=0.3
    )


@pytest.mark.parametrize("freq", [55, 440, 3000])
@pytest.mark.parametrize(("beta", "morph", "k"), [(0.8, 0, 0.03), (1.5, 1, -0.03), (3, 0, 0.02)])
def test_the_pitch_ratio_is_the_sounding_one(freq, beta, morph, k):
    omega = math.tau * freq / 48000
    expected = freq * rpm_pitch_ratio(omega, beta, morph, k)
    heard = frequency_near(rpm_wave(omega, beta, 96000, morph=morph, k=k)[24000:], expected)
    assert abs(1200 * math.log2(heard / expected)) < 0.5


@pytest.mark.parametrize("freq", [55, 110, 440, 3000])
@pytest.mark.parametrize(("beta", "morph", "k"), [(0.8, 0, 0.03), (1.5, 1, -0.03), (2.2, 0, 0.01)])
def test_dividing_by_the_pitch_ratio_cancels_the_pull_of_k(freq, beta, morph, k):
    omega = math.tau * freq / 48000
    wave = rpm_wave(omega / rpm_pitch_ratio(omega, beta, morph, k), beta, 96000, morph=morph, k=k)
    assert abs(1200 * math.log2(frequency_near(wave[24000:], freq) / freq)) < 1


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="beta must be finite"):
        rpm_wave(OMEGA, math.nan, 10)
    with pytest.raises(ValueError, match="one a voice"):
        rpm_voices([0.1, 0.2], [1, 2, 3], 10)
