"""One buffer that holds a wavetable's cycles for every pitch.

A level is the cycles with the harmonics of one half octave more than the level before. A cycle is
a row of cubic pieces, and a frame of the buffer has the four coefficients of one. So the server
reads whole frames only: a fractional position in so large a buffer would be rounded to 32 bits,
and that alone is noise at -70 dB.

The buffer starts with a directory: for each level, its first frame, the pieces in a cycle, and
the frames from one cycle to the next.
"""

from collections.abc import Sequence

import numpy as np

from scbridge.kernels.checks import Floats, Spectrum
from scbridge.sc.server import Samples

COEFFICIENTS = 4
SILENT_LEVELS = 2  # for pitches beyond Nyquist; one on either side of a crossfade
HARMONICS = (0,) * SILENT_LEVELS + tuple(int(2 ** (step / 2)) for step in range(22))

_SIZES = [size << octave for octave in range(16) for size in (4, 5, 6)]  # quick to transform
_ERROR_POWER = 10 ** (-92 / 10)
_NEGLIGIBLE_POWER = 10 ** (-100 / 10)
_QUIETEST_POWER = 1e-4  # a cycle below this share of the loudest is not held to its own level
# A cubic through Chebyshev's nodes misses a sine of x cycles a piece by this times x⁴.
_CUBIC_ERROR = np.pi**4 / 192 / np.sqrt(2)
_NODES = (1 - np.cos(np.pi * (np.arange(COEFFICIENTS) + 0.5) / COEFFICIENTS)) / 2
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True))


def mip_bank(spectra: Sequence[Spectrum]) -> Samples:
    amplitudes = np.zeros((len(spectra), HARMONICS[-1] + 1), complex)
    for row, spectrum in zip(amplitudes, spectra, strict=True):
        row[: len(spectrum)] = spectrum[: len(row)]
    power = np.abs(amplitudes) ** 2
    above = np.cumsum(power[:, ::-1], axis=1)[:, ::-1]
    highest = int(np.sum((above[:, 1:] > above[:, :1] * _NEGLIGIBLE_POWER).any(axis=0)))
    directory = np.zeros((len(HARMONICS), COEFFICIENTS), np.float32)
    blocks, places, end = [directory], {}, len(directory)
    for level, harmonics in enumerate(HARMONICS):
        if (kept := min(harmonics, highest)) not in places:
            size = _pieces_needed(power[:, : kept + 1])
            blocks.append(_pieces(amplitudes[:, : kept + 1], size))
            places[kept] = end, size, size + 1
            end += len(blocks[-1])
        directory[level, :3] = places[kept]
    return np.concatenate(blocks)


def _pieces_needed(power: Floats) -> int:
    totals = power.sum(axis=1)
    totals = np.maximum(totals, totals.max() * _QUIETEST_POWER + 1e-30)
    errors = power @ np.arange(power.shape[1], dtype=float) ** 8 * _CUBIC_ERROR**2 / totals
    needed = (errors.max() / _ERROR_POWER) ** (1 / 8)
    return next(size for size in _SIZES if size >= max(needed, 2 * power.shape[1]))


def _pieces(amplitudes: Spectrum, size: int) -> Samples:
    """Each cycle has its first piece again at the end, as a phase can be rounded up to 1."""
    turns = np.outer(_NODES, np.arange(amplitudes.shape[1])) / size
    weights = _FIT @ np.exp(2j * np.pi * turns) * (size / 2)
    pieces = np.empty((len(amplitudes), size + 1, COEFFICIENTS), np.float32)
    for degree, weight in enumerate(weights):
        pieces[:, :size, degree] = np.fft.irfft(amplitudes * weight, size)
    pieces[:, size] = pieces[:, 0]
    return pieces.reshape(-1, COEFFICIENTS)
