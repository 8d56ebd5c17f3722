"""Our tree of groups on the server.

root: control readers, bypass, output strips (one; two just after a hush), master
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from weakref import WeakKeyDictionary

from scbridge.loading.assets import Assets
from scbridge.loading.bus_numbers import in_pairs
from scbridge.loading.plan import IfMissing, NotReady, Plan
from scbridge.mixer import graphs
from scbridge.mixer.channel import Chain, Channel, Planned, Route, planned
from scbridge.mixer.frames import Frames
from scbridge.mixer.order import arrange
from scbridge.mixer.paths import NotePath, buses_read, path_of
from scbridge.mixer.sends import Sends, StripBuses
from scbridge.mixer.strip import Strip
from scbridge.mixer.synths import Synth, Synths
from scbridge.patterns.events.mix import MixSource, OutputMix
from scbridge.sc import osc
from scbridge.synthdefs.definition import SynthDef
from scbridge.timing.actions import ActionQueue
from scbridge.timing.timeline import Timeline

_STEREO = 2
_HUSH_FADE = 0.02
_REAPED_SECONDS = 5 * graphs.REAPING_SECONDS
_LINGER_SECONDS = 2.0  # an idle strip waits this long for another note


class Mixer:
    def __init__(self, assets: Assets, timeline: Timeline, *, limiter: bool) -> None:
        self._server, self._timeline, self.limiter = assets.server, timeline, limiter
        self.synths, self.actions = Synths(assets), ActionQueue()
        self._hushed_at = 0.0
        self._guarded = timeline.live or limiter
        # Live, bundles of one time can arrive in any order, so groups are made a little early.
        self._lead = 0.01 if timeline.live else 0.0
        self.output_mix = OutputMix("the output")
        self.output_channel = Channel(mix=self.output_mix)
        self.sends = Sends(assets.buses, lambda: self._server.specs.outputs, assets.told)
        # Told when a strip or a note has begun to use buses in a new way.
        self.on_connected: Callable[[float], None] = lambda time: None
        # For a channel, those that its own notes read. Their sound gets its effects only once.
        self._inner_buses: WeakKeyDictionary[Hashable, set[MixSource]] = WeakKeyDictionary()
        self._is_rewired = self._is_settling = False
        self.output: Strip | None = None
        self.heartbeat_bus = self.outputs_group = 0
        self._frames, self._root_bypass = Frames(assets.server), 0
        self._root_nodes: list[int] = []

    def definitions(self) -> list[SynthDef]:
        channels = self._server.specs.outputs
        guard = [graphs.bypass(channels), graphs.master(channels, self.limiter), graphs.watchdog()]
        strips = [graphs.fader(channels, False)]
        for width in dict.fromkeys((_STEREO, in_pairs(channels))):
            strips += graphs.bypass(width), graphs.fader(width, True)
        return [*strips, graphs.reaper(), *(guard if self._guarded else ())]

    def reset_root(self, *, watched: bool, fresh: bool) -> list[bytes]:
        """Messages that clear the root and set it up. A `fresh` server has none of our buses."""
        server, channels = self._server, self._server.specs.outputs
        if fresh:
            self._frames.forget()
            self._root_bypass = server.audio_buses.take(channels)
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
                "bypass": self._root_bypass,
                "heartbeat": self.heartbeat_bus,
                "watched": watched,
            }
            messages += [
                graphs.bypass(channels).start(bypass, osc.HEAD, server.root, values),
                graphs.watchdog().start(watchdog, osc.HEAD, self.outputs_group, values),
                graphs.master(channels, self.limiter).start(master, osc.TAIL, server.root, values),
            ]
        return messages

    def strip(
        self, route: Route, time: float, if_missing: IfMissing, joining: bool = False
    ) -> Strip:
        """The strip at the end of `route`, on the outputs, built if need be."""
        return self._follow(NotePath(route), time, if_missing, joining)

    def strip_for(
        self, route: Route, plan: Plan, time: float, if_missing: IfMissing, joining: bool = False
    ) -> Strip:
        """The one for a note, whose `out`, other buses and groups all have their say."""
        path = path_of(route, plan, self.synths.assets)
        for channel in route if plan.connections else ():
            if new := buses_read(plan) - self._inner_buses.setdefault(channel.key, set()):
                self._inner_buses[channel.key] |= new
                for strip in self.strips():
                    if strip.channel.key is channel.key and strip.bus in new:
                        self._update(strip, strip.pairs, time, if_missing, time > strip.created_at)
        return self._follow(path, time, if_missing, joining)

    def _follow(self, path: NotePath, time: float, if_missing: IfMissing, joining: bool) -> Strip:
        strip = self.output
        if strip is None:
            # As soon as can be, not just before this note: a key may be pressed in between.
            soon = max(self._timeline.earliest() + self._lead, self._hushed_at)
            created_at = min(time, soon) if self._timeline.live else time
            strip = self._build(self.output_channel, None, NotePath(()), created_at, if_missing)
            self.output = strip
        for channel in path.route:
            key = (channel.key, path.bus) if path.bus and channel.isolates else channel.key
            if key not in strip.inner:
                strip.inner[key] = self._build(channel, strip, path, time, if_missing, joining)
            strip = strip.inner[key]
            if channel.isolates and (new := [one for one in path.pairs if one not in strip.pairs]):
                self._update(strip, [*strip.pairs, *new], time, if_missing, joining)
        self._settle(time)
        return strip

    def add_return(self, channel: Channel, time: float, if_missing: IfMissing) -> None:
        """Have the bus of `channel` heard through it. It may be sounding already."""
        assert self.output is not None and channel.mix is not None
        path = NotePath((), channel.mix, tuple(range(0, channel.mix.channels, 2)))
        joining = any(one.created_at < time for one in self.strips() if one.feeds(path.bus, 0))
        strip = self._build(channel, self.output, path, time, if_missing, joining)
        self.output.inner[channel.key] = strip

    def _settle(self, time: float) -> None:
        if not self._is_rewired or self._is_settling or not self.output:
            return
        self._is_settling = True
        try:
            while self._is_rewired:
                self._is_rewired = False
                self.on_connected(time)
        finally:
            self._is_settling = False
        for at, messages in arrange(self.output, time, self._lead, self.synths.assets.told):
            self._server.send(at, messages, vital=True)

    def rewire(self, time: float) -> None:
        """Look again at who must hear whom."""
        self._is_rewired = any(one.order or one.bus_uses() for one in self.strips())
        self._settle(time)

    def _fader(self, strip: Strip) -> SynthDef:
        """The output strip needs no bypass, as the root has cleared the buses for it."""
        if not strip.depth:
            return graphs.fader(self._server.specs.outputs, False)
        return graphs.fader(strip.width, True, *([True] if strip.channel.is_control else []))

    def _build(
        self,
        channel: Channel,
        outer: Strip | None,
        path: NotePath,
        time: float,
        if_missing: IfMissing,
        joining: bool = False,
    ) -> Strip:
        server, assets = self._server, self.synths.assets
        depth, time = (outer.depth + 1, max(time, outer.created_at)) if outer else (0, time)
        strip = Strip(channel, depth, time, Chain(self.synths, self.actions), used_until=time)
        strip.pairs, strip.nesting = [*path.pairs] or [0], outer.nesting if outer else (0, 0)
        fader = bypass = None
        if not outer:
            fader = self._fader(strip)
        elif channel.isolates or channel.returns:
            strip.bus = path.bus
            strip.first = assets.buses.number(path.bus) if path.bus else 0
            strip.width = in_pairs(path.bus.channels if path.bus else server.specs.outputs)
            strip.bypass = self._frames.bypass_bus(strip.enter(), strip.width)
        if outer and channel.isolates:
            fader, bypass = self._fader(strip), graphs.bypass(strip.width)
            loaded = [
                assets.definition(one, if_missing is IfMissing.WAIT) for one in (fader, bypass)
            ]
            if not all(loaded):
                raise NotReady
        effects, sends = self._plan(strip, strip.pairs, time, if_missing, joining)
        opened, fade = channel.opens or (time, 0.0)
        left = opened + fade - time
        opening = {"start": max(1 - left / fade, 0), "opening": left} if fade and left > 0 else {}
        place = (osc.BEFORE, outer.voices) if outer else (osc.TAIL, self.outputs_group)
        strip.frame, messages = self._frames.make(
            place, fader, bypass, out=strip.first, bypass_bus=strip.bypass, **opening
        )
        strip.voices, strip.chain.before = server.nodes.take(), strip.frame.fader
        kind = "/p_new" if server.specs.parallel and not channel.keeps_order else "/g_new"
        messages.append(osc.message(kind, strip.voices, osc.HEAD, strip.frame.body))
        messages += self._change(strip, effects, sends, time)
        self._is_rewired |= bool(channel.place or strip.bus_uses() or (outer and outer.order))
        server.send(time - self._lead / (depth + 1), messages, vital=True)
        return strip

    def _plan(
        self, strip: Strip, pairs: list[int], time: float, if_missing: IfMissing, joining: bool
    ) -> tuple[Planned, Planned]:
        channel, assets = strip.channel, self.synths.assets
        if strip.bus and strip.bus in self._inner_buses.get(channel.key, ()):
            return [], []
        at = StripBuses(strip.bus, strip.first, strip.bypass, time if strip.depth == 1 else None)
        sends = self.sends.synths_for(channel, at if strip.depth else None, time, joining)
        inserts = channel.inserts_on(strip.first, pairs, assets.told)
        # Effects fade in where they join a sound that is under way.
        effects = (Synth(*one, time, elapsed=1e-9 if joining else 0.0) for one in inserts)
        return planned(effects, assets, if_missing), planned(sends, assets, if_missing)

    def _change(self, strip: Strip, effects: Planned, sends: Planned, time: float) -> list[bytes]:
        messages = []
        if sends and not strip.sends:
            # An empty group marks where the effects end.
            strip.chain.before = self._server.nodes.take()
            messages.append(
                osc.message("/g_new", strip.chain.before, osc.BEFORE, strip.frame.fader)
            )
            strip.sends = Chain(self.synths, self.actions, strip.frame.fader)
        messages += strip.chain.change_to(effects, time)
        return messages + (strip.sends.change_to(sends, time) if strip.sends else [])

    def _update(
        self, strip: Strip, pairs: list[int], time: float, if_missing: IfMissing, joining: bool
    ) -> None:
        uses, time = strip.bus_uses(), max(time, strip.created_at)
        effects, sends = self._plan(strip, pairs, time, if_missing, joining)
        strip.pairs = pairs
        if messages := self._change(strip, effects, sends, time):
            self._server.send(time, messages, vital=True)
        self._is_rewired |= strip.bus_uses() != uses

    def strips(self) -> Iterator[Strip]:
        return self.output.all() if self.output else iter(())

    def update_inserts(self, channel: Channel, time: float, if_missing: IfMissing) -> None:
        """Bring the strips of `channel` into line with its inserts, level and sends."""
        for strip in self.strips():
            if strip.channel is channel:
                self._update(strip, strip.pairs, time, if_missing, time > strip.created_at)
        self._settle(time)

    def move(
        self, strip: Strip, outer: Strip, route: Route, time: float, if_missing: IfMissing
    ) -> None:
        """Move a strip, with all that sounds in it, from `outer` to the end of `route`."""
        path = NotePath(route, strip.bus, tuple(strip.pairs))
        into = self._follow(path, time, if_missing, joining=strip.created_at < time)
        key = next(key for key, one in outer.inner.items() if one is strip)
        into.inner[key] = outer.inner.pop(key)
        for one in strip.all():
            one.depth += into.depth - outer.depth
        moving = osc.message("/n_before", strip.frame.group, into.voices)
        at = max(time, strip.created_at, into.created_at, outer.ordered_at)
        self._server.send(at, [osc.QUIET, moving], vital=True)
        self.rewire(at)

    def fade_out(self, synth: Synth, strip: Strip, time: float, seconds: float) -> None:
        """End any synth smoothly, gate or no gate, by moving it behind a fader of its own."""
        assert synth.plan is not None
        frame, messages = self._frames.make(
            (osc.BEFORE, strip.voices),
            graphs.fader(_STEREO, True),
            graphs.bypass(_STEREO),
            out=synth.plan.values.get("out", 0),
            bypass_bus=self._frames.bypass_bus("one synth", _STEREO),
            closing=1,
            fade=seconds,
        )
        messages += [osc.message("/g_head", frame.body, node) for node in synth.nodes]
        self._server.send(time, [osc.QUIET, *messages, frame.reap(seconds)], vital=True)
        self.actions.add(time + seconds, self._give_back, frame)

    def close(self, strip: Strip, time: float, seconds: float, linger: float = 0.0) -> None:
        """Fade a strip out, effects and all, and free its voices `linger` seconds after that."""
        closing = {"fade": seconds, "closing": 1}
        messages = [self._fader(strip).change(strip.frame.fader, closing)]
        for inner in strip.all() if not strip.depth else ():  # stems are taken before this fader
            messages += self.sends.close_stems(inner.sends, closing)
        messages.append(strip.frame.reap(seconds + linger))
        self._server.send(max(time, strip.created_at), [osc.QUIET, *messages], vital=True)

    def close_channel(self, channel: Channel, time: float, seconds: float) -> None:
        for strip in self.strips():
            if strip.channel.key is channel.key:
                self.close(strip, time, seconds)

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
        if self.output and self.output.order:
            self.output.silent_by()  # which tells each bus how long it has been fed
        for outer in self.strips():
            for key, strip in list(outer.inner.items()):
                closed = (strip.channel.closed_by or math.inf) + _REAPED_SECONDS < time
                idle = not strip.users and not strip.inner
                if strip.channel.returns:
                    idle = not outer.feeds(strip.bus)
                if closed or (idle and strip.silent_by() + _LINGER_SECONDS < time):
                    ended = (strip.channel.closed_by or time) if closed else strip.silent_by()
                    if outer.depth or not strip.channel.is_control:
                        outer.used_until = max(outer.used_until, min(ended, time))
                    self._remove(outer.inner.pop(key), time)

    def _remove(self, strip: Strip, time: float) -> None:
        self.synths.free((strip.frame.group,), time)
        self._dismantle(strip, time)

    def _dismantle(self, top: Strip, time: float) -> None:
        for strip in top.all():
            strip.gone = True
            strip.chain.finish(time)
            if strip.sends:
                strip.sends.finish(time)
            self._give_back(strip.nodes, time)

    def _give_back(self, nodes: Iterable[int], time: float) -> None:
        for node in nodes:
            self._server.nodes.give_back(node)

    def forget(self, time: float) -> None:
        """The server has lost our nodes."""
        if self.output:
            self._dismantle(self.output, time)
        self.output = None
