"""An array, a sound file or a `Buffer` where a unit generator takes a buffer."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

from scbridge.checks import audio_array, real_array
from scbridge.files.changes import Origin
from scbridge.kernels.spectral.bandlimit import (
    TABLE_SIZES,
    bandlimited,
    scsynth_format,
    spectrum_of,
)
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.pcm import cycle_array, tell_if_unscaled
from scbridge.sc.server import Samples
from scbridge.sounds.base import Instrument, Patch, Values, content_of
from scbridge.sounds.clips import PADDING, Clip, HeldClip, read_clip
from scbridge.sounds.graphs.build import GraphNeeds
from scbridge.sounds.graphs.parts.host import PartHost
from scbridge.sounds.graphs.parts.sample import with_channels
from scbridge.sounds.sample import Sample
from scbridge.ugens.signals import Signal, describe
from scbridge.ugens.units import BufferUse

_LARGEST_CYCLE = TABLE_SIZES[-1]
_OVERSAMPLING = 8  # of a cycle that has to be resampled anyway


@dataclass
class _Entry:
    array: object  # kept, so that its id stays its own
    samples: Samples
    key: Hashable
    is_written: bool = False


class ArrayBuffers:
    """The buffers of one graph. Equal arrays share one, unless a unit generator writes to them."""

    def __init__(self, graph: PartHost, name: str) -> None:
        self._graph, self._name, self._needs = graph, name, graph.needs
        self._entries: dict[Hashable, _Entry] = {}

    def number_of(self, value: object, use: BufferUse) -> Signal:
        if use.unit in ("VOsc", "VOsc3"):
            raise TypeError(
                f"{use.unit} needs consecutive buffers. To morph through the rows of an array, "
                "use sb.wavetable(array).ar(freq, morph=...)."
            )
        if isinstance(value, Instrument | str | PathLike):
            return self._recording(value, use)
        if isinstance(value, Handle) and hasattr(value, "free"):
            self._needs.contents.append(value)
            return self._graph.per_note(lambda patch, _: patch.uploaded(value))
        if not hasattr(value, "__array__"):
            raise TypeError(
                f"{use.unit} takes an array, a sound file or a Buffer, not {describe(value)}."
            )
        key = id(value), use.layout
        if key not in self._entries:
            samples = _laid_out(value, use)
            self._entries[key] = _Entry(value, samples, ("array", content_of(samples)))
        entry = self._entries[key]
        _require_channels(entry.samples, use)
        entry.is_written |= use.writes
        load = partial(_load, entry, self._needs)
        return self._graph.shared(key, lambda: self._graph.per_note(load))

    def finish(self) -> None:
        for place, entry in enumerate(self._entries.values()):
            if entry.is_written:
                entry.key = "written", self._name, place, entry.key
            entry.array = None
            self._needs.contents.append(entry.key)

    def _recording(self, value: Instrument | str | PathLike[str], use: BufferUse) -> Signal:
        if use.writes or use.layout != "frames":
            raise TypeError(f"{use.unit} takes an array here, not {value!r}.")
        if isinstance(value, Instrument):
            sound = self._graph.latest(unwrap(value))
            if not (isinstance(sound, Sample) and len(sound.clips) == 1):
                raise TypeError(
                    f"{sound.name} is not one recorded sound, so {use.unit} cannot read it. "
                    f"Use {sound.name}.ar() instead."
                )
            clip = sound.clips[0]
        else:
            self._needs.origins.append(Origin(path := Path(value).expanduser(), "sb.synth"))
            clip = HeldClip(*read_clip(path))
        own = clip.extent.channels if isinstance(clip, HeldClip) else None
        if (channels := use.channels or own) not in (None, 1, 2):
            raise ValueError(f"A sound file has 1 or 2 channels in a graph, not {channels}.")
        return self._graph.table((clip.key, "whole", channels), partial(_whole, clip, channels))


def _load(entry: _Entry, needs: GraphNeeds, patch: Patch, values: Values) -> int:
    return patch.table(entry.key, (), lambda: entry.samples, needs.owner(), not entry.is_written)


def _whole(clip: Clip, channels: int | None, sample_rate: float) -> Samples:
    """With no silence after it, so that it loops."""
    return with_channels(clip, channels, sample_rate)[:-PADDING]


def _require_channels(samples: Samples, use: BufferUse) -> None:
    channels = samples.size // len(samples)
    if use.channels not in (None, channels):
        raise ValueError(
            f"{use.unit} needs an array of {use.channels} channel{'s' * (use.channels != 1)} here, "
            f"and this one's shape is {samples.shape}. The shape must be (frames, channels)."
        )


def _laid_out(array: object, use: BufferUse) -> Samples:
    what = f"The array for {use.unit}"
    if use.layout == "wavetable":
        cycle = cycle_array(array, what)
        if (points := len(cycle)) & (points - 1) or not 2 <= points <= _LARGEST_CYCLE:
            # The server reads only sizes that are powers of two.
            size = min(1 << (points * _OVERSAMPLING).bit_length(), _LARGEST_CYCLE)
            cycle = bandlimited(spectrum_of(cycle), points // 2, size) + cycle.mean()
        return scsynth_format(cycle)
    if use.layout == "shaper":
        curve = real_array(array, what)
        if len(curve) < 2:
            raise ValueError(f"{what} is a curve from -1 to 1, and needs at least 2 points.")
        return scsynth_format(curve)[:-2]  # a curve does not go round to its start
    samples = audio_array(array, what)
    tell_if_unscaled(array, what)
    return samples
