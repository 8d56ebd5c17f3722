import numpy as np
import pytest

from scbridge.kernels import bandlimited, fourier_saw, spectrum_of
from scbridge.kernels.spectral.bandlimit import scsynth_format, table_size
from scbridge.kernels.spectral.spectra import partials_of, saw_amps, stretched


def two_partials(size):
    angle = 2 * np.pi * np.arange(size) / size
    return 0.8 * np.sin(angle + 0.3) + 0.25 * np.sin(5 * angle - 2)


@pytest.mark.parametrize("size", [11, 64, 1001])
def test_a_cycle_of_any_length_is_resampled_without_its_dc(size):
    cycle = bandlimited(spectrum_of(two_partials(size) + 3), 5, 256)
    np.testing.assert_allclose(cycle, two_partials(256), atol=1e-12)


def test_the_highest_bin_of_an_even_cycle_is_not_doubled():
    assert spectrum_of([1, -1, 1, -1]).tolist() == [0, 0, 1]


@pytest.mark.parametrize(("harmonics", "size"), [(4, 64), (100, 10)])
def test_harmonics_beyond_either_limit_are_dropped(harmonics, size):
    levels = np.abs(spectrum_of(bandlimited(spectrum_of(two_partials(64)), harmonics, size)))
    assert np.flatnonzero(levels > 1e-12).tolist() == [1]


@pytest.mark.parametrize("harmonics", [3, 30, 300])
def test_table_size_is_the_smallest_that_interpolates_cleanly(harmonics):
    spectrum = np.append(0, saw_amps(harmonics))

    def images_db(size):
        table = bandlimited(spectrum, harmonics, size)
        read = np.interp(np.arange(size * 32) / 32, np.arange(size), table, period=size)
        power = np.abs(spectrum_of(read)) ** 2
        return 10 * np.log10(power[harmonics + 1 :].sum() / power.sum())

    size = table_size(spectrum, harmonics)
    assert images_db(size) < -90 < images_db(size // 2)


def test_table_size_keeps_a_faint_high_harmonic_from_drooping():
    spectrum = np.zeros(101)
    spectrum[[1, 100]] = 1, 1e-4
    assert table_size(spectrum, 100) == 2048
    assert table_size(np.zeros(9), 8) == 256


def test_scsynth_format_interpolates_and_wraps():
    pairs = scsynth_format([0, 1, 0.5, -1]).reshape(-1, 2)
    # scsynth multiplies the second of a pair by 1 plus the fraction.
    assert (pairs[:, 0] + 1.5 * pairs[:, 1]).tolist() == [0.5, 0.75, -0.25, -0.5]


def test_partials_are_sines_with_phases():
    amps, phases = partials_of(two_partials(16), 12)
    np.testing.assert_allclose(amps, [0.8, 0, 0, 0, 0.25] + [0] * 7, atol=1e-12)
    np.testing.assert_allclose(phases[[0, 4]], [0.3, -2])


def test_stiffness_stretches_all_but_the_fundamental():
    np.testing.assert_allclose(stretched([1, 10], 0.01), [1, 10 * np.sqrt(2 / 1.01)])
    assert stretched([1, 2, 3], 0).tolist() == [1, 2, 3]


def test_the_fourier_saw_is_its_sum_of_sines():
    phase = np.linspace(-2, 2, 1001)
    sines = np.sin(2 * np.pi * np.outer(phase, np.arange(1, 101)))
    np.testing.assert_allclose(fourier_saw(phase, 100), sines @ saw_amps(100), atol=1e-12)
    assert fourier_saw(0.25, 5000) == pytest.approx(0.25, abs=1e-3)


@pytest.mark.parametrize("cycle", [[], [[0, 1]], [0, np.nan]])
def test_bad_cycles_are_refused(cycle):
    with pytest.raises(ValueError, match="cycle"):
        spectrum_of(cycle)
