"""The top of our tree of groups on the server.

root: control readers, bypass, output strips (one; two just after a hush), master
"""

from __future__ import annotations

from scbridge.loading.bus_numbers import in_pairs
from scbridge.mixer import graphs
from scbridge.mixer.frames import Frames
from scbridge.mixer.synths import Synths
from scbridge.sc import osc
from scbridge.synthdefs.definition import SynthDef


class RootNodes:
    def __init__(self, synths: Synths, frames: Frames, *, live: bool, limiter: bool) -> None:
        self._server, self._synths, self._frames = synths.assets.server, synths, frames
        self.limiter, self._guarded = limiter, live or limiter
        self.heartbeat_bus = self.outputs_group = self._bypass = 0
        self._nodes: list[int] = []

    def definitions(self) -> list[SynthDef]:
        channels = self._server.specs.outputs
        guard = [graphs.bypass(channels), graphs.master(channels, self.limiter), graphs.watchdog()]
        strips = [graphs.fader(channels, False)]
        for width in dict.fromkeys((graphs.STEREO, in_pairs(channels))):
            strips += graphs.bypass(width), graphs.fader(width, True)
        return [*strips, graphs.reaper(), *(guard if self._guarded else ())]

    def reset(self, *, watched: bool, fresh: bool) -> list[bytes]:
        """Messages that clear the root and set it up. A `fresh` server has none of our buses."""
        server, channels = self._server, self._server.specs.outputs
        if fresh:
            self._frames.forget()
            self._bypass = server.audio_buses.take(channels)
            self.heartbeat_bus = server.control_buses.take()
        else:
            for node in self._nodes:
                server.nodes.give_back(node)
        self._nodes = [server.nodes.take() for _ in range(5)]
        self._synths.readers_group, self.outputs_group, bypass, watchdog, master = self._nodes
        messages = [
            osc.message("/g_freeAll", server.root),
            osc.message("/c_set", self.heartbeat_bus, 0.0),
            osc.message("/g_new", self._synths.readers_group, osc.TAIL, server.root),
            osc.message("/g_new", self.outputs_group, osc.TAIL, server.root),
        ]
        if self._guarded:
            values = {
                "out": 0,
                "bypass": self._bypass,
                "heartbeat": self.heartbeat_bus,
                "watched": watched,
            }
            messages += [
                graphs.bypass(channels).start(bypass, osc.HEAD, server.root, values),
                graphs.watchdog().start(watchdog, osc.HEAD, self.outputs_group, values),
                graphs.master(channels, self.limiter).start(master, osc.TAIL, server.root, values),
            ]
        return messages
