import numpy as np
import pytest

from scbridge.kernels import detune_streams, lf_noise
from scbridge.kernels.modulation.noise import noise_points


def test_points_are_uniform_and_independent():
    points = noise_points(40000, 4, seed=0)
    assert points.dtype == np.float32 and np.abs(points).max() <= 1
    counts, _ = np.histogram(points, 10, (-1, 1))
    np.testing.assert_allclose(counts, 16000, rtol=0.03)
    others = np.hstack([points, np.roll(points, 1, axis=0), noise_points(40000, 4, seed=1)])
    np.testing.assert_allclose(np.corrcoef(others.T), np.eye(12), atol=0.025)


@pytest.mark.parametrize("seed", [0, -1, 2**70, np.int32(7)])
def test_a_seed_repeats(seed):
    assert np.array_equal(lf_noise(50, 999, seed=seed), lf_noise(50, 999, seed=seed))


def test_no_seed_differs():
    assert not np.array_equal(lf_noise(50, 999), lf_noise(50, 999))


@pytest.mark.parametrize("order", [0, 1, 2])
def test_noise_is_a_polynomial_of_its_order_between_breakpoints(order):
    noise = lf_noise(8, 1024, order=order, sample_rate=512, seed=2)
    assert np.abs(noise).max() <= 1
    assert np.abs(np.diff(noise.reshape(16, 64), order + 1)).max() < 1e-12
    # Only the derivative of that order jumps at a breakpoint.
    assert 0.5 < np.abs(np.diff(noise, order + 1)).max() * 64**order <= 8


@pytest.mark.parametrize("order", [0, 1, 2])
def test_blocks_join_into_the_same_stream(order):
    def block(start, end):
        return lf_noise(777.7, end - start, order=order, channels=2, seed=5, start=start)

    assert np.array_equal(np.vstack([block(0, 1), block(1, 333), block(333, 999)]), block(0, 999))


def test_each_partial_and_channel_has_its_own_detune():
    ratios = detune_streams(3, 20000, detune=0.01, freq=12000, seed=1)
    assert ratios.shape == (20000, 3, 2)
    assert 0.0099 < np.abs(ratios - 1).max() <= 0.01 + 1e-12
    np.testing.assert_allclose(np.corrcoef(ratios.reshape(-1, 6).T), np.eye(6), atol=0.06)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="order must be from 0 to 2"):
        lf_noise(5, 10, order=3)
    with pytest.raises(TypeError, match="seed"):
        lf_noise(5, 10, seed=0.5)
