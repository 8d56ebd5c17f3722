"""Pictures of sounds and tables."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import numpy.typing as npt
from matplotlib.figure import Figure

from scbridge.patterns.plots import NotebookFigure

Levels = npt.NDArray[np.floating]

_COLUMNS, _ROWS = 900, 350
_WINDOW_SECONDS = 0.085
_RANGE_DB = 90
_SHOWN_HARMONICS = 48


def _decibels(level: Levels) -> Levels:
    return np.asarray(20 * np.log10(level + 1e-12))


def audio_figure(read: Callable[[int, int], Levels], frames: int, sample_rate: int) -> Figure:
    """`read(start, stop)` gives frames, so that an hour of sound is never in memory at once."""
    size = 1 << round(np.log2(_WINDOW_SECONDS * sample_rate))
    window = np.hanning(size)
    edges = np.linspace(0, frames, min(_COLUMNS, max(frames, 1)) + 1).astype(int)
    lows, highs, spectra = [], [], []
    for start, stop in pairwise(edges):
        column = read(start, stop)
        lows.append(column.min(initial=0))
        highs.append(column.max(initial=0))
        first = start - size // 2
        heard = read(max(first, 0), first + size).mean(axis=1)
        padded = np.pad(heard, (max(-first, 0), size - len(heard) - max(-first, 0)))
        spectra.append(np.abs(np.fft.rfft(padded * window)) * 2 / window.sum())
    times = edges / sample_rate
    figure = NotebookFigure(5)
    wave, spectrogram = figure.subplots(2, sharex=True, height_ratios=(1, 3))
    wave.fill_between(times[:-1], lows, highs, linewidth=0.5)
    wave.set_ylabel("level")
    bands = np.geomspace(30, min(sample_rate / 2, 20_000), _ROWS + 1)
    first_bins = np.round(bands * size / sample_rate).astype(int)
    levels = _decibels(np.maximum.reduceat(np.array(spectra).T, first_bins)[:-1])
    top = max(levels.max(), -60)
    mesh = spectrogram.pcolormesh(
        times, bands, levels, vmin=top - _RANGE_DB, vmax=top, cmap="magma"
    )
    spectrogram.set(yscale="log", xlabel="seconds", ylabel="Hz")
    figure.colorbar(mesh, ax=spectrogram, label="dB")
    return figure


def cycles_figure(title: str, cycles: Levels, labels: Sequence[str]) -> Figure:
    figure = NotebookFigure(3)
    wave, spectrum = figure.subplots(1, 2)
    harmonics = np.arange(1, _SHOWN_HARMONICS + 1)
    for cycle, label in zip(cycles, labels, strict=True):
        wave.plot(np.arange(len(cycle)) / len(cycle), cycle, label=label)
        levels = np.abs(np.fft.rfft(cycle))[harmonics] * 2 / len(cycle)
        spectrum.plot(harmonics, _decibels(levels), ".")
    wave.set(title=title, xlabel="phase")
    wave.legend(fontsize="small")
    spectrum.set(xlabel="harmonic", ylabel="dB", ylim=(-_RANGE_DB, 5))
    return figure
