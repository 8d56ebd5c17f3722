"""Making the nodes of one strip, and changing its effects and sends."""

from __future__ import annotations

from collections.abc import Hashable
from weakref import WeakKeyDictionary

from scbridge.loading.bus_numbers import in_pairs
from scbridge.loading.plan import IfMissing, NotReady
from scbridge.mixer import graphs
from scbridge.mixer.channel import Chain, Channel, Planned, planned
from scbridge.mixer.frames import Frames
from scbridge.mixer.paths import NotePath
from scbridge.mixer.root import RootNodes
from scbridge.mixer.sends import Sends, StripBuses
from scbridge.mixer.strip import Strip
from scbridge.mixer.synths import Synth, Synths
from scbridge.patterns.events.mix import MixSource
from scbridge.sc import osc
from scbridge.synthdefs.definition import SynthDef
from scbridge.timing.actions import ActionQueue


class StripBuilder:
    def __init__(
        self,
        root: RootNodes,
        frames: Frames,
        synths: Synths,
        sends: Sends,
        actions: ActionQueue,
        *,
        live: bool,
    ) -> None:
        self._server, self._root, self._frames = synths.assets.server, root, frames
        self._synths, self._sends, self._actions = synths, sends, actions
        # Live, bundles of one time can arrive in any order, so groups are made a little early.
        self.lead = 0.01 if live else 0.0
        # For a channel, those that its own notes read. Their sound gets its effects only once.
        self.inner_buses: WeakKeyDictionary[Hashable, set[MixSource]] = WeakKeyDictionary()
        self.is_rewired = False  # so that the strips may have to be put in another order

    def fader(self, strip: Strip) -> SynthDef:
        """The output strip needs no bypass, as the root has cleared the buses for it."""
        if not strip.depth:
            return graphs.fader(self._server.specs.outputs, False)
        return graphs.fader(strip.width, True, *([True] if strip.channel.is_control else []))

    def build(
        self,
        channel: Channel,
        outer: Strip | None,
        path: NotePath,
        time: float,
        if_missing: IfMissing,
        joining: bool = False,
    ) -> Strip:
        server, assets = self._server, self._synths.assets
        depth, time = (outer.depth + 1, max(time, outer.created_at)) if outer else (0, time)
        strip = Strip(channel, depth, time, Chain(self._synths, self._actions), used_until=time)
        strip.pairs, strip.nesting = [*path.pairs] or [0], outer.nesting if outer else (0, 0)
        fader = bypass = None
        if not outer:
            fader = self.fader(strip)
        elif channel.isolates or channel.returns:
            strip.bus = path.bus
            strip.first = assets.buses.number(path.bus) if path.bus else 0
            strip.width = in_pairs(path.bus.channels if path.bus else server.specs.outputs)
            strip.bypass = self._frames.bypass_bus(strip.enter(), strip.width)
        if outer and channel.isolates:
            fader, bypass = self.fader(strip), graphs.bypass(strip.width)
            loaded = [
                assets.definition(one, if_missing is IfMissing.WAIT) for one in (fader, bypass)
            ]
            if not all(loaded):
                raise NotReady
        effects, sends = self._plan(strip, strip.pairs, time, if_missing, joining)
        opened, fade = channel.opens or (time, 0.0)
        left = opened + fade - time
        opening = {"start": max(1 - left / fade, 0), "opening": left} if fade and left > 0 else {}
        place = (osc.BEFORE, outer.voices) if outer else (osc.TAIL, self._root.outputs_group)
        strip.frame, messages = self._frames.make(
            place, fader, bypass, out=strip.first, bypass_bus=strip.bypass, **opening
        )
        strip.voices, strip.chain.before = server.nodes.take(), strip.frame.fader
        kind = "/p_new" if server.specs.parallel and not channel.keeps_order else "/g_new"
        messages.append(osc.message(kind, strip.voices, osc.HEAD, strip.frame.body))
        messages += self._change(strip, effects, sends, time)
        self.is_rewired |= bool(channel.place or strip.bus_uses() or (outer and outer.order))
        server.send(time - self.lead / (depth + 1), messages, vital=True)
        return strip

    def _plan(
        self, strip: Strip, pairs: list[int], time: float, if_missing: IfMissing, joining: bool
    ) -> tuple[Planned, Planned]:
        channel, assets = strip.channel, self._synths.assets
        if strip.bus and strip.bus in self.inner_buses.get(channel.key, ()):
            return [], []
        at = StripBuses(strip.bus, strip.first, strip.bypass, time if strip.depth == 1 else None)
        sends = self._sends.synths_for(channel, at if strip.depth else None, time, joining)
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
            strip.sends = Chain(self._synths, self._actions, strip.frame.fader)
        messages += strip.chain.change_to(effects, time)
        return messages + (strip.sends.change_to(sends, time) if strip.sends else [])

    def update(
        self, strip: Strip, pairs: list[int], time: float, if_missing: IfMissing, joining: bool
    ) -> None:
        uses, time = strip.bus_uses(), max(time, strip.created_at)
        effects, sends = self._plan(strip, pairs, time, if_missing, joining)
        strip.pairs = pairs
        if messages := self._change(strip, effects, sends, time):
            self._server.send(time, messages, vital=True)
        self.is_rewired |= strip.bus_uses() != uses
