"""The nodes around a part of the mix: its groups, and the bypass and fader that isolate it."""

from collections.abc import Hashable
from typing import NamedTuple

from scbridge.mixer import graphs
from scbridge.sc import osc
from scbridge.sc.server import Server
from scbridge.synthdefs.definition import SynthDef

_OPEN = {
    "out": 0,
    "start": 1,
    "opening": 0,
    "done": graphs.KEEP,
    "closing": 0,
    "fade": 0,
}


class Frame(NamedTuple):
    group: int
    bypass: int
    body: int
    reaper: int  # made only as the fader closes
    fader: int  # an empty group, where nothing is to be isolated

    def reap(self, seconds: float) -> bytes:
        return graphs.reaper().start(self.reaper, osc.TAIL, self.body, {"seconds": seconds})


class Frames:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._bypass_buses: dict[Hashable, int] = {}

    def forget(self) -> None:
        self._bypass_buses = {}

    def bypass_bus(self, kind: Hashable, width: int) -> int:
        """Frames of one `kind` are never inside each other, so they can share their buses."""
        if (kind, width) not in self._bypass_buses:
            self._bypass_buses[kind, width] = self._server.audio_buses.take(width)
        return self._bypass_buses[kind, width]

    def make(
        self,
        place: tuple[int, int],
        fader: SynthDef | None,
        bypass: SynthDef | None = None,
        bypass_bus: int = 0,
        **settings: float,
    ) -> tuple[Frame, list[bytes]]:
        values = {**_OPEN, "bypass": bypass_bus, **settings}
        frame = Frame(*(self._server.nodes.take() for _ in Frame._fields))
        messages = [
            osc.message("/g_new", frame.group, *place),
            osc.message("/g_new", frame.body, osc.HEAD, frame.group),
        ]
        if bypass:
            values["done"] = graphs.FREE_GROUP
            messages.append(bypass.start(frame.bypass, osc.HEAD, frame.group, values))
        if fader:
            messages.append(fader.start(frame.fader, osc.TAIL, frame.group, values))
        else:
            messages.append(osc.message("/g_new", frame.fader, osc.TAIL, frame.group))
        return frame, messages
