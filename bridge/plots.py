"""Pictures of sounds, tables and patterns."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence
from itertools import islice, pairwise
from os import PathLike
from typing import Any

import numpy as np
import numpy.typing as npt
from matplotlib.figure import Figure

from scbridge.checks import whole
from scbridge.patterns.events.notes import notes
from scbridge.patterns.pattern import Pattern

Where = str | PathLike[str] | None

_COLUMNS, _ROWS = 900, 350
_WINDOW_SECONDS = 0.085
_RANGE_DB = 90
_SHOWN_HARMONICS = 48
_PREVIEW_ITEMS = 64


def _decibels(level: npt.NDArray[Any]) -> npt.NDArray[Any]:
    decibels: npt.NDArray[Any] = 20 * np.log10(level + 1e-12)
    return decibels


def present(figure: Figure, path: Where) -> Figure:
    """Save it if there is a path, else show it if there is a screen. Notebooks show it anyway."""
    if path is not None:
        from scbridge.patterns.core.atomic import replacing

        with replacing(path) as temporary:
            figure.savefig(temporary, dpi=100)
        return figure
    import matplotlib
    from matplotlib import pyplot
    from matplotlib.backends.registry import BackendFilter, BackendRegistry

    backend = matplotlib.get_backend()
    if backend.lower() in BackendRegistry().list_builtin(BackendFilter.INTERACTIVE):  # type: ignore[no-untyped-call]
        pyplot.figure(figure)
        pyplot.show(block=False)
    return figure


def png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90)
    return image.getvalue()


class _Figure(Figure):
    """A figure that a notebook can show without pyplot."""

    def __init__(self, height: float) -> None:
        super().__init__(figsize=(10, height), layout="constrained")

    def _repr_png_(self) -> bytes:
        return png(self)


def audio_figure(
    read: Callable[[int, int], npt.NDArray[Any]], frames: int, sample_rate: int
) -> Figure:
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
    figure = _Figure(5)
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


def cycles_figure(title: str, cycles: npt.NDArray[Any], labels: Sequence[str]) -> Figure:
    figure = _Figure(3)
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


def _pattern_figure(pattern: Pattern, count: int) -> Figure:
    items = list(islice(pattern, whole(count, "count", 1, 100_000)))
    figure = _Figure(3)
    axes = figure.subplots()
    if items and isinstance(items[0], Mapping):
        pitched = [
            note for note in notes(items) if isinstance(note.freq, int | float) and note.freq > 0
        ]
        keys = [69 + 12 * np.log2(note.freq / 440) for note in pitched]
        lengths, beats = [note.sustain for note in pitched], [note.beat for note in pitched]
        axes.barh(keys, lengths, left=beats, height=0.8, edgecolor="white")
        axes.set(xlabel="beat", ylabel="MIDI note")
    else:
        rows = (item if isinstance(item, list | tuple) else [item] for item in items)
        points = [
            (at, one) for at, row in enumerate(rows) for one in row if isinstance(one, int | float)
        ]
        axes.plot(*zip(*points, strict=True), "o")
        axes.set(xlabel="step", ylabel="value")
    axes.grid(alpha=0.3)
    return figure


def plot_pattern(pattern: Pattern, path: Where = None, *, count: int = _PREVIEW_ITEMS) -> Figure:
    return present(_pattern_figure(pattern, count), path)


def pattern_png(pattern: Pattern) -> bytes | None:
    """Nobody asked for this picture, so a pattern that cannot be drawn just has none."""
    try:
        return png(_pattern_figure(pattern, _PREVIEW_ITEMS))
    except Exception:
        return None
