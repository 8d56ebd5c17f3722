"""Our tree of groups on the server.

root: control readers, bypass, output strips (one; two just after a hush), master
strip: bypass, body, effects, fader
body: inner strips, voices
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from scbridge.loading.assets import Assets
from scbridge.loading.plan import IfMissing
from scbridge.mixer import graphs
from scbridge.mixer.channel import Chain, Channel, Route
from scbridge.mixer.synths import Synth, Synths
from scbridge.sc import osc
from scbridge.synthdefs.definition import SynthDef
from scbridge.timing.actions import ActionQueue
from scbridge.timing.timeline import Timeline

_STEREO = 2
_HUSH_FADE = 0.02
_REAPED_SECONDS = 5 * graphs.REAPING_SECONDS
_LINGER_SECONDS = 2.0  # an idle strip waits this long for another note
_OPEN = {
    "out": 0,
    "bypass": 0,
    "start": 1,
    "opening": 0,
    "done": graphs.KEEP,
    "closing": 0,
    "fade": 0,
}


class _Frame(NamedTuple):
    """The nodes of a group that is heard through a fader of its own."""

    group: int
    bypass: int
    body: int
    reaper: int  # made only as the fader closes
    fader: int


@dataclass(eq=False)
class Strip:
    """A channel as it stands on the server."""

    channel: Channel
    depth: int
    created_at: float
    frame: _Frame
    voices: int
    chain: Chain
    inner: dict[Hashable, Strip] = field(default_factory=dict)
    users: int = 0
    used_until: float = 0.0
    gone: bool = False

    @property
    def nodes(self) -> tuple[int, ...]:
        return (*self.frame, self.voices)

    def all(self) -> Iterator[Strip]:
        yield self
        for strip in list(self.inner.values()):
            yield from strip.all()

    def silent_by(self) -> float:
        fed_until = max([self.used_until, *(strip.silent_by() for strip in self.inner.values())])
        end = max(fed_until + self.chain.tail, self.chain.rings_until)
        return min(end, self.channel.closed_by or end)


def _reaper(frame: _Frame, seconds: float) -> bytes:
    return graphs.reaper().start(frame.reaper, osc.TAIL, frame.body, {"seconds": seconds})


class Mixer:
    def __init__(self, assets: Assets, timeline: Timeline, *, limiter: bool) -> None:
        self._server, self._timeline, self.limiter = assets.server, timeline, limiter
        self.synths, self.actions = Synths(assets), ActionQueue()
        self._hushed_at = 0.0
        self._guarded = timeline.live or limiter
        # Live, bundles of one time can arrive in any order, so groups are made a little early.
        self._lead = 0.01 if timeline.live else 0.0
        self.output_channel = Channel()
        self.output: Strip | None = None
        self.heartbeat_bus = self.outputs_group = 0
        self._bypass_buses: dict[int, int] = {}
        self._root_nodes: list[int] = []

    def definitions(self) -> list[SynthDef]:
        channels = self._server.specs.outputs
        guard = [graphs.bypass(channels), graphs.master(channels, self.limiter), graphs.watchdog()]
        strips = [graphs.bypass(_STEREO), self._fader(1), self._fader(0)]
        return [*strips, graphs.reaper(), *(guard if self._guarded else ())]

    def reset_root(self, *, watched: bool, fresh: bool) -> list[bytes]:
        """Messages that clear the root and set it up. A `fresh` server has none of our buses."""
        server, channels = self._server, self._server.specs.outputs
        if fresh:
            self._bypass_buses = {0: server.audio_buses.take(channels)}
            self.heartbeat_bus = server.control_buses.take()
        else:
            for node in self._root_nodes:
                server.nodes.give_back(node)
        self._root_nodes = [server.nodes.take() for _ in range(5)]
        self.synths.readers_group, self.outputs_group, bypass, watchdog, master = self._root_nodes
        messages = [
            osc.message("/g_freeAll", server.root),
            osc.message("/c_set", self.heartbeat_bus, 0.0),
            osc.message("/g_new", self.synths.readers_group, osc.TAIL, server.root),
            osc.message("/g_new", self.outputs_group, osc.TAIL, server.root),
        ]
        if self._guarded:
            values = {
                "out": 0,
                "bypass": self._bypass_buses[0],
                "heartbeat": self.heartbeat_bus,
                "watched": watched,
            }
            messages += [
                graphs.bypass(channels).start(bypass, osc.HEAD, server.root, values),
                graphs.watchdog().start(watchdog, osc.HEAD, self.outputs_group, values),
                graphs.master(channels, self.limiter).start(master, osc.TAIL, server.root, values),
            ]
        return messages

    def strip(self, route: Route, time: float, if_missing: IfMissing) -> Strip:
        """The strip at the end of `route`, built if need be."""
        strip = self.output
        if strip is None:
            # As soon as can be, not just before this note: a key may be pressed in between.
            soon = max(self._timeline.earliest() + self._lead, self._hushed_at)
            created_at = min(time, soon) if self._timeline.live else time
            strip = self.output = self._build(self.output_channel, None, created_at, if_missing)
        for channel in route:
            if channel.key not in strip.inner:
                strip.inner[channel.key] = self._build(channel, strip, time, if_missing)
            strip = strip.inner[channel.key]
        return strip

    def _bypass_bus(self, depth: int) -> int:
        """Strips of one depth run one after another, so they can share a pair of buses."""
        if depth not in self._bypass_buses:
            self._bypass_buses[depth] = self._server.audio_buses.take(_STEREO)
        return self._bypass_buses[depth]

    def _fader(self, depth: int) -> SynthDef:
        """The output strip needs no bypass, as the root has cleared the buses for it."""
        return graphs.fader(_STEREO if depth else self._server.specs.outputs, depth > 0)

    def _frame(self, outer: Strip | None, **settings: float) -> tuple[_Frame, list[bytes]]:
        depth = outer.depth + 1 if outer else 0
        values = {**_OPEN, **settings}
        if outer:
            values.update(bypass=self._bypass_bus(depth), done=graphs.FREE_GROUP)
        frame = _Frame(*(self._server.nodes.take() for _ in _Frame._fields))
        place = (osc.BEFORE, outer.voices) if outer else (osc.TAIL, self.outputs_group)
        messages = [
            osc.message("/g_new", frame.group, *place),
            osc.message("/g_new", frame.body, osc.HEAD, frame.group),
            self._fader(depth).start(frame.fader, osc.TAIL, frame.group, values),
        ]
        if outer:
            bypass = graphs.bypass(_STEREO)
            messages.append(bypass.start(frame.bypass, osc.HEAD, frame.group, values))
        return frame, messages

    def _build(
        self, channel: Channel, outer: Strip | None, time: float, if_missing: IfMissing
    ) -> Strip:
        server = self._server
        effects = channel.plan(self.synths.assets, time, if_missing, joining=False)
        depth, time = (outer.depth + 1, max(time, outer.created_at)) if outer else (0, time)
        opened, fade = channel.opens or (time, 0.0)
        left = opened + fade - time
        opening = {"start": max(1 - left / fade, 0), "opening": left} if fade and left > 0 else {}
        frame, messages = self._frame(outer, **opening)
        voices = server.nodes.take()
        kind = "/p_new" if server.specs.parallel else "/g_new"
        messages.append(osc.message(kind, voices, osc.HEAD, frame.body))
        chain = Chain(self.synths, self.actions, frame.fader)
        messages += chain.change_to(effects, time)
        server.send(time - self._lead / (depth + 1), messages, vital=True)
        return Strip(channel, depth, time, frame, voices, chain, used_until=time)

    def strips(self) -> Iterator[Strip]:
        return self.output.all() if self.output else iter(())

    def update_inserts(self, channel: Channel, time: float, if_missing: IfMissing) -> None:
        """Bring the strips of `channel` into line with its inserts."""
        for strip in self.strips():
            if strip.channel is channel:
                at = max(time, strip.created_at)
                wanted = channel.plan(self.synths.assets, at, if_missing, at > strip.created_at)
                if messages := strip.chain.change_to(wanted, at):
                    self._server.send(at, messages, vital=True)

    def fade_out(self, synth: Synth, strip: Strip, time: float, seconds: float) -> None:
        """End any synth smoothly, gate or no gate, by moving it behind a fader of its own."""
        assert synth.plan is not None
        out = synth.plan.values.get("out", 0)
        frame, messages = self._frame(strip, out=out, closing=1, fade=seconds)
        messages += [osc.message("/g_head", frame.body, node) for node in synth.nodes]
        self._server.send(time, [osc.QUIET, *messages, _reaper(frame, seconds)], vital=True)
        self.actions.add(time + seconds, self._give_back, frame)

    def close(self, strip: Strip, time: float, seconds: float, linger: float = 0.0) -> None:
        """Fade a strip out, effects and all, and free its voices `linger` seconds after that."""
        closing = self._fader(strip.depth).change(
            strip.frame.fader, {"fade": seconds, "closing": 1}
        )
        reaper = _reaper(strip.frame, seconds + linger)
        self._server.send(max(time, strip.created_at), [osc.QUIET, closing, reaper], vital=True)

    def hush(self, time: float, sent_until: float) -> float:
        """Fade all out, and say when the voices are gone. Notes on their way find their groups."""
        if self.output is None:
            return 0.0
        strip, self.output, self._hushed_at = self.output, None, time
        end = max(time, sent_until, strip.created_at)
        self.close(strip, time, _HUSH_FADE, linger=end - max(time, strip.created_at))
        self.actions.add(end + _HUSH_FADE + _REAPED_SECONDS, self._remove, strip)
        return end + _HUSH_FADE + _REAPED_SECONDS

    def sweep(self, time: float) -> None:
        """Remove the strips that have fallen silent."""
        for outer in self.strips():
            for key, strip in list(outer.inner.items()):
                closed = (strip.channel.closed_by or math.inf) + _REAPED_SECONDS < time
                idle = not strip.users and not strip.inner
                if closed or (idle and strip.silent_by() + _LINGER_SECONDS < time):
                    ended = (strip.channel.closed_by or time) if closed else strip.silent_by()
                    outer.used_until = max(outer.used_until, min(ended, time))
                    self._remove(outer.inner.pop(key), time)

    def _remove(self, strip: Strip, time: float) -> None:
        self.synths.free((strip.frame.group,), time)
        self._dismantle(strip, time)

    def _dismantle(self, top: Strip, time: float) -> None:
        for strip in top.all():
            strip.gone = True
            strip.chain.finish(time)
            self._give_back(strip.nodes, time)

    def _give_back(self, nodes: Iterable[int], time: float) -> None:
        for node in nodes:
            self._server.nodes.give_back(node)

    def forget(self, time: float) -> None:
        """The server has lost our nodes."""
        if self.output:
            self._dismantle(self.output, time)
        self.output = None
