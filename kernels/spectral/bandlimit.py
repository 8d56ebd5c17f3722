"""From any single cycle to a band-limited table that scsynth can read.

A spectrum holds harmonic h at index h, as a complex amplitude:
cycle(phase) = Σ Re(spectrum[h]·exp(2πi·h·phase)).
"""

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, Singles, Spectrum, vector, whole

TABLE_SIZES = tuple(1 << power for power in range(8, 17))
_IMAGE_POWER = 10 ** (-90 / 10)
_LEAST_GAIN = 10 ** (-0.1 / 20)


def spectrum_of(cycle: ArrayLike) -> Spectrum:
    """The complex amplitude of each harmonic of one cycle of any length, with DC set to 0."""
    samples = vector("cycle", cycle)
    spectrum = np.fft.rfft(samples) * (2.0 / len(samples))
    if len(samples) % 2 == 0:
        spectrum[-1] /= 2.0  # the bin at half the length has no mirror image
    spectrum[0] = 0.0
    return spectrum


def _lowest(spectrum: ArrayLike, harmonics: int) -> Spectrum:
    """Harmonics 1 to `harmonics`, or as many as there are."""
    amplitudes = np.asarray(spectrum, dtype=np.complex128)
    if amplitudes.ndim != 1 or not np.isfinite(amplitudes).all():
        raise ValueError("spectrum must be a flat array of finite amplitudes, as from spectrum_of")
    return amplitudes[1 : whole("harmonics", harmonics) + 1]


def bandlimited(spectrum: ArrayLike, harmonics: int, size: int) -> Floats:
    """One cycle of `size` samples that holds harmonics 1 to `harmonics` and nothing else.

    Harmonics from size/2 up are left out too, since the cycle cannot hold them.
    """
    size = whole("size", size, 1)
    kept = _lowest(spectrum, harmonics)[: (size - 1) // 2]
    return np.fft.irfft(np.concatenate(([0.0], kept)), size) * (size / 2.0)


def table_size(spectrum: ArrayLike, harmonics: int) -> int:
    """The smallest of TABLE_SIZES that linear interpolation reads cleanly, or else the largest.

    Cleanly: its images total under -90 dB of the signal, and no harmonic that is itself above
    that level droops by 0.1 dB.
    """
    power = np.abs(_lowest(spectrum, harmonics)) ** 2
    floor = _IMAGE_POWER * power.sum()
    if floor == 0.0:
        return TABLE_SIZES[0]
    numbers = np.arange(1, len(power) + 1)
    highest = numbers[power > floor][-1]
    for size in TABLE_SIZES:
        if highest >= size / 2 or np.sinc(highest / size) ** 2 < _LEAST_GAIN:
            continue
        # Straight lines pass sinc⁴ of a harmonic's power to it, and (2 + cos)/3 to it and its
        # images together. Harmonics that the table cannot hold count as error in full.
        fraction = numbers / size
        images = (2.0 + np.cos(2.0 * np.pi * fraction)) / 3.0 - np.sinc(fraction) ** 4
        if (power * np.where(fraction < 0.5, images, 1.0)).sum() < floor:
            return size
    return TABLE_SIZES[-1]


def scsynth_format(cycle: ArrayLike) -> Singles:
    """A cycle as `Osc` and `VOsc` read it: 2a - b, b - a for each sample a and the next one, b."""
    here = vector("cycle", cycle)
    slope = np.roll(here, -1) - here
    return np.column_stack((here - slope, slope)).astype(np.float32).ravel()
