"""`sb.wavetable`: a function, an array of cycles or a file, as a band-limited instrument."""

import inspect
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from types import FunctionType
from typing import TYPE_CHECKING, overload

import numpy as np
import numpy.typing as npt

from scbridge.checks import checked_name
from scbridge.files.audio.cycles import from_supercollider
from scbridge.files.changes import Origin
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.core.paths import as_path
from scbridge.pcm import RUNAWAY, cycle_array
from scbridge.sounds import registry
from scbridge.sounds.base import Floats, Instrument, content_of
from scbridge.sounds.tables import PHASES, Axis, Tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Function = Callable[..., float]
Source = Function | npt.ArrayLike | str | PathLike[str]

_USAGE = "def glass(phase, morph)"
_FUNCTION_FRAMES = 41
_MAX_FRAMES = 4096


class Wavetable(Instrument):
    """An instrument made of cycles."""

    _inner: Tables

    def save(
        self, path: str | PathLike[str], *, frames: int | None = None, **controls: float | str
    ) -> None:
        """Write the morph as a wavetable file for other synths, with the other `controls` set."""
        from scbridge.files.audio.wavetables import write_wavetable

        cycles = self._inner.sweep(frames, controls, self._inner.axes[0].high)
        # Band-limiting overshoots, and other synths expect full scale at most.
        write_wavetable(path, cycles / max(np.abs(cycles).max(), 1.0))

    def plot(self, path: str | PathLike[str] | None = None, **controls: float | str) -> "Figure":
        """Draw some cycles along the morph, and their spectra. Returns a matplotlib figure."""
        from scbridge.patterns.plots import present

        return present(self._figure(controls), path)

    def _figure(self, controls: Mapping[str, object]) -> "Figure":
        from scbridge import plots

        morph = self._inner.axes[0]
        # Around the default: the far end of a wide range would hide the rest.
        top = morph.low + 1.5 * (morph.default - morph.low) or morph.high
        settings = np.linspace(morph.low, top, 4 if morph.high > morph.low else 1)
        labels = [f"{morph.name} {value:.3g}" for value in settings]
        return plots.cycles_figure(
            self.name, self._inner.sweep(len(settings), controls, top), labels
        )

    def _repr_png_(self) -> bytes:
        from scbridge.patterns.plots import png

        return png(self._figure({}))


def _sampled(function: FunctionType) -> Floats:
    import numba

    from scbridge.native.compiling import compiled_for, cycle_filler

    arguments = len(inspect.signature(function).parameters)
    if arguments not in (1, 2):
        raise TypeError(f"A wavetable takes a phase and a morph, or a phase alone: `{_USAGE}`.")
    wave = compiled_for(function, (numba.float64,) * arguments)

    fill = cycle_filler(wave.nopython_signatures[0])
    cycles = np.empty((_FUNCTION_FRAMES if arguments == 2 else 1, len(PHASES)))
    for cycle, morph in zip(cycles, np.linspace(0, 1, len(cycles)), strict=True):
        fill(wave, cycle, morph)
        if not np.isfinite(cycle).all():
            point = np.argmin(np.isfinite(cycle))
            raise ValueError(
                f"{function.__name__} gives {cycle[point]} at phase {PHASES[point]:g}, "
                f"morph {morph:g}. It must be finite for every phase and morph from 0 to 1."
            )
    return cycles


def _from_cycles(name: str, cycles: Floats) -> Wavetable:
    frames, points = cycles.shape
    if points < 3 or frames > _MAX_FRAMES:
        raise ValueError(
            f"A wavetable is one cycle of 3 points or more, or up to {_MAX_FRAMES} rows of such; "
            f"this has {frames} rows of {points}. If its cycles are columns, transpose it with .T"
        )
    peak = np.abs(cycles - cycles.mean(axis=1, keepdims=True)).max()
    if peak > RUNAWAY:
        raise ValueError(f"{name} reaches {peak:g}, far beyond full scale. Scale it to -1..1.")
    last = frames - 1

    def cycle(morph: float) -> Floats:
        lower, share = divmod(round(morph * last, 5), 1)
        blend: Floats = cycles[int(lower)] * (1 - share) + cycles[min(int(lower) + 1, last)] * share
        return blend

    morph = Axis("morph", default=0, low=0, high=min(last, 1), step=1 / max(last, 1))
    return Wavetable(Tables(name, content_of(cycles), [morph], cycle))


@overload
def wavetable(
    source: Source, /, *, name: str | None = None, frame_size: int | None = None
) -> Wavetable: ...
@overload
def wavetable(*, name: str | None = None) -> Callable[[Function], Wavetable]: ...
def wavetable(
    source: Source | None = None, /, *, name: str | None = None, frame_size: int | None = None
) -> Wavetable | Callable[[Function], Wavetable]:
    """Make a band-limited instrument whose `morph` control, 0 to 1, moves through its cycles.

    `source` is a function of (phase, morph) with phase in [0, 1), an array of one cycle or of a
    cycle a row, or the path of a wavetable file. `frame_size` is for files that do not state it.
    """
    if source is None:
        return lambda function: wavetable(function, name=name)
    chosen = None if name is None else checked_name(name)
    if isinstance(source, str | PathLike):
        from scbridge.files.audio.wavetables import read_wavetable

        origin = Origin(as_path(source), "sb.wavetable")
        made = _from_cycles(chosen or Path(source).stem, read_wavetable(source, frame_size))
        unwrap(made).origins = [origin]
        return registry.define(made) if chosen else registry.offer(made)
    if frame_size is not None:
        raise ValueError("frame_size is for files. Give an array one row for each cycle.")
    if callable(source):
        from scbridge.native.references import plain_function

        function = plain_function(source, _USAGE)
        if function.__name__ != "<lambda>":
            chosen = chosen or function.__name__
        cycles = _sampled(function)
    else:
        cycles = np.atleast_2d(cycle_array(source, "A wavetable", (1, 2)))
        if cycles.shape[1] % 2 == 0 and (unpacked := from_supercollider(cycles.ravel())):
            cycles = unpacked[0].reshape(len(cycles), -1)
    made = _from_cycles(chosen or "wavetable", cycles)
    return registry.define(made) if chosen else made
