"""`sb.control`: an array that moves a control during a note."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
import numpy.typing as npt

from scbridge.checks import checked_name, number, real_array
from scbridge.patterns.core.arguments import ListOfItems
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle
from scbridge.sounds import registry
from scbridge.sounds.base import Floats, Patch, Values, content_of, open_graph
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

if TYPE_CHECKING:
    from scbridge.ugens.signals import Input, Signal

_MOST_CHANNELS = 4096  # more is surely an array on its side
_MAX_POINTS_A_SECOND = 2000  # the server reads one point a block, about 750 a second


@synthdef("control", fixed=("bus", "points", "rate", "offset", "span", "loop"))
def control_reader(c: Controls) -> None:
    point = u.Sweep.kr(rate=c.rate) + c.offset
    point = u.Select.kr(selector=c.loop, sources=[point, point % c.span])
    u.ReplaceOut.kr(bus=c.bus, source=u.IndexL.kr(buffer_id=c.points, source=point))


class ControlStream:
    """Points that a note moves through in `seconds`."""

    frames: ControlFrames  # all the channels that were made with it

    def __init__(self, points: Floats, seconds: float, loop: bool, name: str | None) -> None:
        if loop or len(points) == 1:
            points = np.append(points, points[0])
        most = int(seconds * _MAX_POINTS_A_SECOND) + 2
        if len(points) > most:
            points = np.interp(
                np.linspace(0, len(points) - 1, most), np.arange(len(points)), points
            )
        self.points, self._seconds, self._loop, self.name = points, seconds, loop, name
        self.low, self.high = float(points.min()), float(points.max())
        self._span = len(points) - 1
        self._content = content_of(points)
        self._key = self._content, seconds, loop, name

    def latest(self) -> ControlStream:
        return self if self.name is None else _named[self.name]

    def at(self, seconds: Floats | float) -> Floats:
        """Its value at times since a note began."""
        share = seconds / self._seconds
        point = (share % 1 if self._loop else np.clip(share, 0, 1)) * self._span
        lower = np.minimum(point, self._span - 1).astype(np.intp)
        before, after = self.points[lower], self.points[lower + 1]
        value: Floats = before + (point - lower) * (after - before)
        return value

    def reader_values(self, patch: Patch) -> Values:
        rate = self._span / self._seconds
        return {
            "points": patch.table(self._content, (), lambda: self.points.astype(np.float32)),
            "rate": rate,
            "offset": patch.note.elapsed * rate,
            "span": self._span,
            "loop": self._loop,
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ControlStream) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        looped = ", looped" if self._loop else ""
        return f"<control: {self.low:g} to {self.high:g} over {self._seconds:g} s{looped}>"


class ControlFrames:
    """The channels of one `sb.control`, which a graph reads from one buffer."""

    def __init__(self, array: Floats, seconds: float, loop: bool, name: str | None) -> None:
        self.shape, self.seconds, self.loop, self.name = array.shape[1:], seconds, loop, name
        self.streams = [
            ControlStream(
                array[:, *at], seconds, loop, name and name + "".join(f"[{i}]" for i in at)
            )
            for at in np.ndindex(self.shape)
        ]
        for stream in self.streams:
            stream.frames = self

    @cached_property
    def points(self) -> Floats:
        return np.column_stack([stream.points for stream in self.streams])

    @cached_property
    def content(self) -> Hashable:
        return content_of(self.points)

    def latest(self) -> ControlFrames:
        return _named_frames.get(self.name, self)

    def signals(self, rate: Input) -> Signal:
        return open_graph("A control stream's .kr()").control_stream(self, rate)


@dataclass(frozen=True)
class Control(Handle[ControlStream]):
    """A control stream, made by `sb.control`."""

    _inner: ControlStream

    def kr(self, rate: Input = 1) -> Signal:
        """As a signal inside an `@sb.synth` or `@sb.effect`. A `rate` of 2 is twice as fast."""
        stream = self._inner
        frames = stream.frames.latest()
        if frames.shape != stream.frames.shape:
            raise ValueError(
                f"The control stream {frames.name!r} now has other channels than this one is of."
            )
        place = next(at for at, one in enumerate(stream.frames.streams) if one is stream)
        return frames.signals(rate)[place]

    def __repr__(self) -> str:
        return repr(self._inner)


class ControlList(ListOfItems):
    """A control stream for each channel, made by `sb.control`."""

    def kr(self, rate: Input = 1) -> Signal:
        """As a list of signals inside an `@sb.synth` or `@sb.effect`."""
        from scbridge.ugens import Channels

        return Channels(one.kr(rate) for one in self)


_named = environment.names(ControlStream)
_named_frames = environment.names(ControlFrames)


@runtime_checkable
class ControlListener(Protocol):
    """Each open bridge moves its sounding notes over to a new definition."""

    def swap_control(self, control: ControlStream) -> None: ...


def control(
    array: npt.ArrayLike, seconds: float, loop: bool = False, *, name: str | None = None
) -> Any:
    """A value for a Pbind that moves through `array` in `seconds`, from the start of each note.

    It goes in straight lines from point to point, then holds the last, or with `loop` goes round
    to the first. Making another with the same `name` replaces it while it plays.

    Frames by channels give a list, and a third dimension a list of lists. `.kr()` makes a stream,
    or a whole list, a signal in a graph.
    """
    points = real_array(array, "A control's array", (1, 2, 3), np.float32).astype(np.float64)
    if (channels := points[0].size) > _MOST_CHANNELS:
        raise ValueError(
            f"A control's array has {channels} channels, and the limit is {_MOST_CHANNELS}. "
            "The shape must be (frames, channels): transpose it with .T"
        )
    name = checked_name(name) if name is not None and registry.is_claiming() else None
    made = ControlFrames(points, number(seconds, "seconds", above=0), bool(loop), name)
    if name is not None:
        _define(made, name)
    handles: list[Any] = [*map(Control, made.streams)]
    for size in reversed(made.shape):
        handles = [ControlList(handles[at : at + size]) for at in range(0, len(handles), size)]
    return handles[0]


def _define(made: ControlFrames, name: str) -> None:
    changed = [stream for stream in made.streams if _named.get(stream.name) != stream]
    _named_frames[name] = made
    _named.update((stream.name, stream) for stream in changed)
    for listener in environment.opened(ControlListener):
        for stream in changed:
            listener.swap_control(stream)
    if changed:
        registry.tell_dependents(ControlFrames, name)
