"""Pictures of patterns, and showing or saving any figure. Imported only once one is wanted."""

import io
from collections.abc import Iterable, Mapping
from itertools import islice
from math import log2

from matplotlib.figure import Figure

from scbridge.patterns.core.arguments import number
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.paths import PathLike
from scbridge.patterns.events.notes import notes_in_order

_MOST_ITEMS = 100_000


def present(figure: Figure, path: PathLike | None) -> Figure:
    """Save it if there is a path, else show it if there is a screen. Notebooks show it anyway."""
    if path is not None:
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


class NotebookFigure(Figure):
    """A figure that a notebook can show without pyplot."""

    def __init__(self, height: float) -> None:
        super().__init__(figsize=(10, height), layout="constrained")

    def _repr_png_(self) -> bytes:
        return png(self)


def pattern_figure(pattern: Iterable[object], count: int) -> Figure:
    if number(count, "count") not in range(1, _MOST_ITEMS + 1):
        raise ValueError(f"count must be a whole number from 1 to {_MOST_ITEMS}, not {count}.")
    items = list(islice(pattern, int(count)))
    figure = NotebookFigure(3)
    axes = figure.subplots()
    if items and isinstance(items[0], Mapping):
        pitched = [
            note
            for note in notes_in_order(items)
            if isinstance(note.freq, int | float) and note.freq > 0
        ]
        keys = [69 + 12 * log2(note.freq / 440) for note in pitched]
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
