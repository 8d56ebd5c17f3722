import numpy as np
import pytest

from scbridge.kernels import partial_envelopes, perc_envelope
from scbridge.kernels.modulation.envelopes import envelope_rows


def supercollider_segment(start, end, position, curve):
    if abs(curve) < 0.001:
        return start + (end - start) * position
    return start + (end - start) * (1 - np.exp(curve * position)) / (1 - np.exp(curve))


@pytest.mark.parametrize("curve", [-8, -4, 0, 0.0005, 3])
def test_perc_envelope_has_supercolliders_curve(curve):
    rise = supercollider_segment(0, 1, np.arange(100) / 100, curve)
    fall = supercollider_segment(1, 0, np.arange(501) / 500, curve)
    envelope = perc_envelope(0.1, 0.5, curve=curve, sample_rate=1000)
    np.testing.assert_allclose(envelope, [*rise, *fall], atol=1e-12)


@pytest.mark.parametrize("curve", [-5000, 5000])
def test_extreme_curves_stay_between_0_and_1(curve):
    envelope = perc_envelope(0.01, 0.01, curve=curve)
    assert (envelope.min(), envelope.max()) == (0, 1)


def test_segments_may_take_no_time():
    assert perc_envelope(0, 1, curve=0, sample_rate=2).tolist() == [1, 0.5, 0]
    assert perc_envelope(0, 0).tolist() == [0]


def test_rows_are_powers_of_the_plain_envelope():
    rows = envelope_rows([1, -4, 10], -4, 16, 64)
    assert rows.dtype == np.float32
    assert rows[:, [0, 16, -1]].tolist() == [[0, 1, 0]] * 3
    plain = perc_envelope(16, 64, sample_rate=1)
    np.testing.assert_allclose(rows, [plain, plain**2, plain**4], atol=1e-7)


def test_each_partial_draws_its_own_attack_and_release():
    envelopes = partial_envelopes(np.ones(200), 1, 1, sample_rate=1000, seed=1)
    attacks = envelopes.argmax(axis=0)
    releases = np.count_nonzero(envelopes, axis=0) - attacks
    assert 799 <= attacks.min() < 820 and 1180 < attacks.max() <= 1201
    assert 898 <= releases.min() < 910 and 1090 < releases.max() <= 1101
    assert abs(np.corrcoef(attacks, releases)[0, 1]) < 0.2


def test_a_seed_fixes_the_times_and_the_harmonic_the_power():
    first, seventh = (partial_envelopes([k], 0.01, 0.1, seed=3) for k in (1, 7))
    np.testing.assert_allclose(seventh, first**3, atol=1e-15)


def test_bad_times_are_named():
    with pytest.raises(ValueError, match="release"):
        perc_envelope(0.1, -1)
    with pytest.raises(ValueError, match="harmonics must be a flat list"):
        partial_envelopes(20)
