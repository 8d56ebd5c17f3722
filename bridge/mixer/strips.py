"""The tree of strips: finding the one for a note, and moving, closing and removing them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

from scbridge.loading.assets import Assets
from scbridge.loading.plan import IfMissing, Plan
from scbridge.mixer import graphs
from scbridge.mixer.building import StripBuilder
from scbridge.mixer.channel import Channel, Route
from scbridge.mixer.frames import Frames
from scbridge.mixer.order import arrange
from scbridge.mixer.paths import NotePath, buses_read, path_of
from scbridge.mixer.root import RootNodes
from scbridge.mixer.sends import Sends
from scbridge.mixer.strip import Strip
from scbridge.mixer.synths import Synth, Synths
from scbridge.patterns.events.mix import OutputMix
from scbridge.sc import osc
from scbridge.timing.actions import ActionQueue
from scbridge.timing.timeline import Timeline

_HUSH_FADE = 0.02
_REAPED_SECONDS = 5 * graphs.REAPING_SECONDS
_LINGER_SECONDS = 2.0  # an idle strip waits this long for another note


class Mixer:
    def __init__(self, assets: Assets, timeline: Timeline, *, limiter: bool) -> None:
        self._server, self._timeline = assets.server, timeline
        self.synths, self.actions = Synths(assets), ActionQueue()
        self._hushed_at = 0.0
        self.output_mix = OutputMix("the output")
        self.output_channel = Channel(mix=self.output_mix)
        self.sends = Sends(assets.buses, lambda: self._server.specs.outputs, assets.told)
        # Told when a strip or a note has begun to use buses in a new way.
        self.on_connected: Callable[[float], None] = lambda time: None
        self._is_settling = False
        self.output: Strip | None = None
        self._frames = Frames(assets.server)
        self.root = RootNodes(self.synths, self._frames, live=timeline.live, limiter=limiter)
        self._builder = StripBuilder(
            self.root, self._frames, self.synths, self.sends, self.actions, live=timeline.live
        )

    def strip(
        self, route: Route, time: float, if_missing: IfMissing, joining: bool = False
    ) -> Strip:
        """The strip at the end of `route`, on the outputs, built if need be."""
        return self._follow(NotePath(route), time, if_missing, joining)

    def strip_for(
        self, route: Route, plan: Plan, time: float, if_missing: IfMissing, joining: bool = False
    ) -> Strip:
        """The one for a note, whose `out`, other buses and groups all have their say."""
        path, inner_buses = path_of(route, plan, self.synths.assets), self._builder.inner_buses
        for channel in route if plan.connections else ():
            if new := buses_read(plan) - inner_buses.setdefault(channel.key, set()):
                inner_buses[channel.key] |= new
                for strip in self.strips():
                    if strip.channel.key is channel.key and strip.bus in new:
                        self._builder.update(
                            strip, strip.pairs, time, if_missing, time > strip.created_at
                        )
        return self._follow(path, time, if_missing, joining)

    def _follow(self, path: NotePath, time: float, if_missing: IfMissing, joining: bool) -> Strip:
        strip = self.output
        if strip is None:
            # As soon as can be, not just before this note: a key may be pressed in between.
            soon = max(self._timeline.earliest() + self._builder.lead, self._hushed_at)
            created_at = min(time, soon) if self._timeline.live else time
            strip = self._builder.build(
                self.output_channel, None, NotePath(()), created_at, if_missing
            )
            self.output = strip
        for channel in path.route:
            key = (channel.key, path.bus) if path.bus and channel.isolates else channel.key
            if key not in strip.inner:
                strip.inner[key] = self._builder.build(
                    channel, strip, path, time, if_missing, joining
                )
            strip = strip.inner[key]
            if channel.isolates and (new := [one for one in path.pairs if one not in strip.pairs]):
                self._builder.update(strip, [*strip.pairs, *new], time, if_missing, joining)
        self._settle(time)
        return strip

    def add_return(self, channel: Channel, time: float, if_missing: IfMissing) -> None:
        """Have the bus of `channel` heard through it. It may be sounding already."""
        assert self.output is not None and channel.mix is not None
        path = NotePath((), channel.mix, tuple(range(0, channel.mix.channels, 2)))
        joining = any(one.created_at < time for one in self.strips() if one.feeds(path.bus, 0))
        strip = self._builder.build(channel, self.output, path, time, if_missing, joining)
        self.output.inner[channel.key] = strip

    def _settle(self, time: float) -> None:
        if not self._builder.is_rewired or self._is_settling or not self.output:
            return
        self._is_settling = True
        try:
            while self._builder.is_rewired:
                self._builder.is_rewired = False
                self.on_connected(time)
        finally:
            self._is_settling = False
        for at, messages in arrange(self.output, time, self._builder.lead, self.synths.assets.told):
            self._server.send(at, messages, vital=True)

    def rewire(self, time: float) -> None:
        """Look again at who must hear whom."""
        self._builder.is_rewired = any(one.order or one.bus_uses() for one in self.strips())
        self._settle(time)

    def strips(self) -> Iterator[Strip]:
        return self.output.all() if self.output else iter(())

    def update_inserts(self, channel: Channel, time: float, if_missing: IfMissing) -> None:
        """Bring the strips of `channel` into line with its inserts, level and sends."""
        for strip in self.strips():
            if strip.channel is channel:
                self._builder.update(strip, strip.pairs, time, if_missing, time > strip.created_at)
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
            graphs.fader(graphs.STEREO, True),
            graphs.bypass(graphs.STEREO),
            out=synth.plan.values.get("out", 0),
            bypass_bus=self._frames.bypass_bus("one synth", graphs.STEREO),
            closing=1,
            fade=seconds,
        )
        messages += [osc.message("/g_head", frame.body, node) for node in synth.nodes]
        self._server.send(time, [osc.QUIET, *messages, frame.reap(seconds)], vital=True)
        self.actions.add(time + seconds, self._give_back, frame)

    def close(self, strip: Strip, time: float, seconds: float, linger: float = 0.0) -> None:
        """Fade a strip out, effects and all, and free its voices `linger` seconds after that."""
        closing = {"fade": seconds, "closing": 1}
        messages = [self._builder.fader(strip).change(strip.frame.fader, closing)]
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
