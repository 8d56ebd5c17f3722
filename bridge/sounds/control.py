"""`sb.control`: an array that moves a control during a note."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np
import numpy.typing as npt

from scbridge.checks import checked_name, number, real_array
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle
from scbridge.sounds.base import Floats, Patch, Values, content_of
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

_MAX_POINTS_A_SECOND = 2000  # the server reads one point a block, about 750 a second


@synthdef("control", fixed=("bus", "points", "rate", "offset", "span", "loop"))
def control_reader(c: Controls) -> None:
    point = u.Sweep.kr(rate=c.rate) + c.offset
    point = u.Select.kr(selector=c.loop, sources=[point, point % c.span])
    u.ReplaceOut.kr(bus=c.bus, source=u.IndexL.kr(buffer_id=c.points, source=point))


class ControlStream:
    """Points that a note moves through in `seconds`."""

    def __init__(self, points: Floats, seconds: float, loop: bool, name: str | None) -> None:
        if loop or len(points) == 1:
            points = np.append(points, points[0])
        most = int(seconds * _MAX_POINTS_A_SECOND) + 2
        if len(points) > most:
            points = np.interp(
                np.linspace(0, len(points) - 1, most), np.arange(len(points)), points
            )
        self._points, self._seconds, self._loop, self.name = points, seconds, loop, name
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
        before, after = self._points[lower], self._points[lower + 1]
        value: Floats = before + (point - lower) * (after - before)
        return value

    def reader_values(self, patch: Patch) -> Values:
        rate = self._span / self._seconds
        return {
            "points": patch.table(self._content, (), lambda: self._points.astype(np.float32)),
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


@dataclass(frozen=True)
class Control(Handle[ControlStream]):
    """A control stream, made by `sb.control`."""

    _inner: ControlStream

    def __repr__(self) -> str:
        return repr(self._inner)


_named = environment.names(ControlStream)


@runtime_checkable
class ControlListener(Protocol):
    """Each open bridge moves its sounding notes over to a new definition."""

    def swap_control(self, control: ControlStream) -> None: ...


def control(
    array: npt.ArrayLike, seconds: float, loop: bool = False, *, name: str | None = None
) -> Control:
    """A value for a Pbind that moves through `array` in `seconds`, from the start of each note.

    It goes in straight lines from point to point, then holds the last, or with `loop` goes round
    to the first. Making another with the same `name` replaces it while it plays.
    """
    points = real_array(array, "A control's array", dtype=np.float32).astype(np.float64)
    if name is not None:
        checked_name(name)
    made = ControlStream(points, number(seconds, "seconds", above=0), bool(loop), name)
    if name is not None and _named.get(name) != made:
        _named[name] = made
        for listener in environment.opened(ControlListener):
            listener.swap_control(made)
    return Control(made)
