"""A sample as a signal in a graph."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from scbridge.sc.server import Samples
from scbridge.sounds.base import Patch, Values
from scbridge.sounds.clips import PADDING, Clip, HeldClip
from scbridge.sounds.graphs.parts.host import PartHost
from scbridge.sounds.sample import MIDDLE_C, Sample
from scbridge.ugens import BufFrames, PlayBuf, Select
from scbridge.ugens.signals import Input, Signal, as_signal

_MOST_SELECTED = 64  # sounds that a moving index chooses from, as all must be loaded

Pick = Callable[[Values], int]


def controls_of(sample: Sample) -> Mapping[str, float]:
    playing = {"rate": 1, "start": 0, "index": 0, "loop": 0, "trigger": 1, "doneAction": 0}
    return {"freq": MIDDLE_C, **playing}


def with_channels(clip: Clip, channels: int | None, sample_rate: float) -> Samples:
    samples = clip.for_server(sample_rate)
    if channels in (None, samples.shape[1]):
        return samples
    return np.repeat(samples, 2, axis=1) if channels == 2 else samples.mean(axis=1, keepdims=True)


def _buffer(sample: Sample, position: int, channels: int, looped: bool, patch: Patch) -> int:
    clip = sample.clips[position]
    is_as_played = isinstance(clip, HeldClip) and clip.extent.channels == channels and not looped

    def make(rate: float = patch.sample_rate) -> Samples:
        return with_channels(clip, channels, rate)[: -PADDING if looped else None]

    key = clip.key if is_as_played else (clip.key, channels, looped)
    return patch.table(key, (), make, *sample.keeper(position, clip))


def _step(clip: Clip, patch: Patch) -> float:
    """1, except for a very long sound, which keeps a lower rate on the server."""
    return clip.extent.rate_on(patch.sample_rate) / patch.sample_rate if clip.extent else 1.0


def signal(graph: PartHost, sample: Sample, freq: Input, controls: Mapping[str, Input]) -> Signal:
    """One channel if all the sounds that it may play have one, and else two."""
    index, loop, count = controls["index"], controls["loop"], len(sample.clips)
    positions = [math.floor(index) % count] if isinstance(index, float) else range(count)
    clips = [sample.clips[position] for position in positions]
    channels = max(clip.extent.channels if isinstance(clip, HeldClip) else 2 for clip in clips)
    looped = not (isinstance(loop, float) and loop == 0)
    graph.needs.contents += (clip.key for clip in clips)

    def load(position: int, patch: Patch) -> int:
        return _buffer(sample, position, channels, looped, patch)

    def picked(pick: Pick) -> list[Signal]:
        return [
            graph.per_note(lambda patch, values: load(pick(values), patch), "kr"),
            graph.per_note(lambda patch, values: _step(sample.clips[pick(values)], patch), "kr"),
        ]

    if len(positions) == 1:
        buffer, step = picked(lambda values: positions[0])
    elif name := graph.control_name(index):
        buffer, step = picked(lambda values: math.floor(values.get(name, 0)) % count)
        graph.needs.preloads += (partial(load, at) for at in range(min(count, _MOST_SELECTED)))
    elif count <= _MOST_SELECTED:
        pairs = [picked(partial(_always, position)) for position in positions]
        which = as_signal(index).floor() % count
        buffer, step = (Select.kr(which, list(column)) for column in zip(*pairs, strict=True))
    else:
        raise ValueError(
            f"{sample.name} has {count} sounds, and a signal can choose from {_MOST_SELECTED}. "
            "Give index a number, or a control of the function just as it comes."
        )
    # Rounded, so that middle C is exactly the file's own speed.
    speed = (as_signal(freq) / MIDDLE_C).round(2**-20) * controls["rate"]
    frames = BufFrames.kr(buffer) - (0 if looped else PADDING)
    played = (as_signal(controls["start"]).clip(0, 1) * frames).round(1)
    first = played + (speed < 0) * (frames - 1 - 2 * played)  # backwards, it counts from the end
    action = controls["doneAction"]
    return PlayBuf.ar(channels, buffer, speed * step, controls["trigger"], first, loop, action)


def _always(position: int, values: Values) -> int:
    return position
