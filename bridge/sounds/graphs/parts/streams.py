"""A control stream as a signal in a graph."""

import numpy as np

from scbridge.sounds.control import ControlFrames
from scbridge.sounds.graphs.parts.host import PartHost
from scbridge.sounds.voicing import elapsed
from scbridge.ugens import BufRd, ControlDur, Phasor
from scbridge.ugens.signals import Input, Signal, as_channels, as_signal

_NEVER = 1e30


def signal(graph: PartHost, frames: ControlFrames, rate: Input) -> Signal:
    """All its channels, in a flat list. One read serves them all."""
    if np.ndim(rate) or len(list(speed := as_signal(rate))) > 1:  # type: ignore[arg-type]
        raise TypeError("A control stream moves at one rate. For several, call .kr() for each.")
    key = frames.content, frames.seconds, frames.loop, rate if np.isscalar(rate) else hash(speed)
    return graph.shared(key, lambda: _read(graph, frames, speed))


def _read(graph: PartHost, frames: ControlFrames, rate: Signal) -> Signal:
    points = frames.points
    span, channels = len(points) - 1, points.shape[1]
    per_second = span / frames.seconds
    # The last point comes twice, as the server reads beyond it.
    buffer = graph.table(
        ("control", frames.content), lambda _: np.vstack([points, points[-1:]], dtype=np.float32)
    )
    resumed = graph.per_note(lambda patch, _: patch.note.elapsed * per_second) * rate
    step = rate * per_second * ControlDur.ir()
    # Audio ramps towards a control's value during a block, so this is where the block ends.
    ahead = step * (as_signal(elapsed()) > 0)
    if frames.loop:
        point = (Phasor.kr(0, step, 0, span) + ahead + resumed) % span
    else:
        point = (Phasor.kr(0, step.max(0), 0, _NEVER) + ahead + resumed).clip(0, span)
    return as_channels(BufRd.kr(channels, buffer, point, 0, 2))
