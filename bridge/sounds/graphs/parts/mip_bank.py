"""One buffer that holds a wavetable's cycles for every pitch.

A level is the cycles with the harmonics of one half octave more than the level before. A cycle is
the control points of a cubic B-spline, which the graph reads whole and weights itself. The server
could interpolate, but a position in so large a buffer has too few bits left for its fraction.

The buffer starts with a directory, which has a row for each level.
"""

from collections.abc import Sequence

import numpy as np

from scbridge.kernels.checks import Floats, Spectrum
from scbridge.sc.server import Samples

ROW = 3  # where the level starts, the points in a cycle, and the points from one cycle to the next
TAPS = 4
WEIGHT_SUM = 6
SILENT_LEVELS = 2  # for pitches beyond Nyquist; one on either side of a crossfade
# The fullest level reaches 20 kHz at the piano's lowest note.
HARMONICS = (0,) * SILENT_LEVELS + tuple(int(2 ** (step / 2)) for step in range(20))

_SIZES = [size << octave for octave in range(14) for size in (8, 9, 10, 12, 14)]  # quick for an FFT
_IMAGE_POWER = 10 ** (-90 / 10)
_NEGLIGIBLE_POWER = 10 ** (-100 / 10)
_QUIETEST_POWER = 1e-4  # a cycle below this share of the loudest is not held to its own level


def mip_bank(spectra: Sequence[Spectrum]) -> Samples:
    amplitudes = np.zeros((len(spectra), HARMONICS[-1] + 1), complex)
    for row, spectrum in zip(amplitudes, spectra, strict=True):
        row[: len(spectrum)] = spectrum[: len(row)]
    power = np.abs(amplitudes) ** 2
    above = np.cumsum(power[:, ::-1], axis=1)[:, ::-1]
    highest = int(np.sum((above[:, 1:] > above[:, :1] * _NEGLIGIBLE_POWER).any(axis=0)))
    directory = np.zeros((len(HARMONICS), ROW), np.float32)
    blocks, rows, end = [directory], {}, directory.size
    for level, harmonics in enumerate(HARMONICS):
        if (kept := min(harmonics, highest)) not in rows:
            size = _points_needed(power[:, : kept + 1])
            blocks.append(_control_points(amplitudes[:, : kept + 1], size))
            rows[kept] = end, size, size + TAPS
            end += blocks[-1].size
        directory[level] = rows[kept]
    return np.concatenate([block.ravel() for block in blocks])


def _points_needed(power: Floats) -> int:
    totals = power.sum(axis=1)
    allowed = np.maximum(totals, totals.max() * _QUIETEST_POWER) * _IMAGE_POWER
    for size in (size for size in _SIZES if size >= 2 * power.shape[1]):
        share = np.arange(power.shape[1]) / size
        images = sum((share / (multiple + share)) ** 8 for multiple in (-2, -1, 1, 2))
        if ((power * images).sum(axis=1) <= allowed).all():
            return size
    return _SIZES[-1]


def _control_points(amplitudes: Spectrum, size: int) -> Samples:
    """Each cycle goes round by a point before it and three after, as a phase can round up to 1."""
    droop = np.sinc(np.arange(amplitudes.shape[1]) / size) ** 4
    points = np.fft.irfft(amplitudes * (size / 2 / WEIGHT_SUM / droop), size).astype(np.float32)
    return np.pad(points, ((0, 0), (1, TAPS - 1)), mode="wrap")
