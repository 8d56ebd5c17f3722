"""What follows the effects of a strip: a tap for side chains, its level, its sends and its way out.

Each of these is an effect in a chain of its own, so that it fades in and out as effects do.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Protocol
from weakref import WeakSet

from scbridge.loading.bus_numbers import BusNumbers, OwnBus, in_pairs
from scbridge.loading.connections import TapOf
from scbridge.loading.lookup import Insert
from scbridge.mixer import graphs
from scbridge.mixer.channel import Chain, Channel
from scbridge.notices import Told
from scbridge.patterns.analysis import knob_number
from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import MixSettings, MixSource
from scbridge.sounds.base import HELD, NoteRequest, Patch, Sound, Values
from scbridge.sounds.voicing import elapsed
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u
from scbridge.synthdefs.wiring import BusPort, BusRole, Wiring

_GLIDE = 0.05
_FIXED = ("out", "to", "opening")
_LIVE = ("level", "gate", "closing", "fade")


def _level_and_share(c: Controls) -> tuple[Signal, Signal]:
    opened = (elapsed() / _GLIDE + (1 - c.opening)).min(1)
    level, gate = (u.Lag.kr(source=one, lag_time=_GLIDE) for one in (c.level, c.gate))
    return level, opened * gate


def _gain(c: Controls, width: int, reports: bool) -> None:
    level, share = _level_and_share(c)
    gain = 1 + (level - 1) * share
    sound = u.Sanitize.ar(source=u.In.ar(bus=c.out, channel_count=width))
    u.ReplaceOut.ar(bus=c.out, source=sound * gain)
    if reports:
        u.ReplaceOut.kr(bus=c.to, source=gain)


def _send(c: Controls, width: int, channels: int) -> None:
    """More channels than there is room for go round the bus again. Mono goes to both sides."""
    level, share = _level_and_share(c)
    gain = level * share * (graphs.closing(c) * (math.pi / 2)).sin()
    if channels == 1 < width:
        gain *= 0.5
    sound = list(u.Sanitize.ar(source=u.In.ar(bus=c.out, channel_count=max(width, 2))))[:width]
    sound *= 2 if width == 1 < channels else 1
    folded = [sound[first::channels] for first in range(min(channels, len(sound)))]
    u.Out.ar(bus=c.to, source=[sum(part[1:], part[0]) * gain for part in folded])


def _copy(c: Controls, width: int) -> None:
    u.ReplaceOut.ar(bus=c.to, source=u.In.ar(bus=c.out, channel_count=width))


class _Stage(Sound):
    def __init__(self, name: str, graph: Callable[..., None], *shape: int, rate: str) -> None:
        super().__init__(name, {"level": 1.0, "out": 0.0, "to": 0.0})
        self.fixed, self.ranges = ("out", "to"), {}
        self.wiring = Wiring({"to": BusPort(BusRole.WRITES, rate, 1)})
        self._definition = SynthDef(name, graph, *shape, fixed=_FIXED, live=_LIVE)

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        values = super().values_for(note)
        return {**values, "level": knob_number(values["level"])}

    def play(self, values: Values, patch: Patch) -> float:
        fades_in = patch.note.elapsed > 0 and self.name not in ("tap", "stem")
        values.update(gate=1.0, closing=0.0, fade=0.0, opening=fades_in)
        patch.synth(self._definition, values)
        return HELD

    def tail(self, values: Values) -> float:
        return 2 * _GLIDE


@cache
def gain(name: str, width: int, reports: bool = False) -> Sound:
    return _Stage(name, _gain, width, reports, rate="control")


@cache
def send(name: str, width: int, channels: int) -> Sound:
    return _Stage(name, _send, width, channels, rate="audio")


@cache
def copy(width: int) -> Sound:
    return _Stage("copy", _copy, width, rate="audio")


class StemBuses(Protocol):
    def bus_for(self, mix: MixSource) -> MixSource:
        """As wide as the outputs. Never waits."""


class Sends:
    def __init__(self, buses: BusNumbers, outputs: Callable[[], int], told: Told) -> None:
        self._buses, self._outputs, self._told = buses, outputs, told
        self.tapped: WeakSet[MixSource] = (
            WeakSet()
        )  # the players and Ndefs that something listens to
        self.stems: StemBuses | None = None
        # The output's level says here where it stands, so that stems can follow it.
        self.output_gain = BusDefinition(None, "control", 1)
        self.output_gain.values = [1.0]

    def are_needed(self, mix: MixSource) -> bool:
        return bool(self.stems or mix in self.tapped or mix.settings != mix.default_settings)

    def of_output(self, settings: MixSettings) -> Iterator[Insert]:
        if settings.level != 1 or self.output_gain in self._buses:
            level = {"level": settings.level, "to": self.output_gain}
            yield gain("level", self._outputs(), reports=True), level

    def of(
        self,
        channel: Channel,
        settings: MixSettings,
        bus: MixSource | None,
        first: int = 0,
        bypass: int = 0,
        stems: bool = True,
    ) -> Iterator[Insert]:
        """For a strip of `channel` on `bus`, or on the outputs, whose number is `first`."""
        mix, here = channel.mix, {"out": OwnBus(first)}
        assert mix is not None
        width = bus.channels if bus else in_pairs(self._outputs())
        stems = stems and self.stems is not None
        if mix in self.tapped:
            yield send("tap", width, 2), {**here, "to": TapOf(mix)}
        # A bus keeps its sound for those who read it, so its level works on a copy.
        source = {"out": OwnBus(bypass)} if channel.returns else here
        if channel.returns:
            yield copy(width), {**here, "to": bypass}
        if settings.level != 1:
            yield gain("level", width), {**source, "level": settings.level}
        for to, amount in settings.sends.items():
            yield send("send", width, to.channels), {**source, "to": to, "level": amount}
        if channel.returns:
            yield from self._way_out(mix, settings.out, width, source, 0, stems)
        elif bus is None:  # a note that names a bus itself stays there
            out = None if channel.is_control else settings.out
            if out != 0:
                yield from self._way_out(mix, out, width, source, bypass, stems)
                yield gain("cut", width), {**here, "level": 0.0}
            if stems and not channel.is_control:
                yield send("stem", width, width), {**here, "to": self._stem(mix)}

    def _way_out(
        self,
        mix: MixSource,
        out: MixSource | int | None,
        width: int,
        source: dict[str, OwnBus],
        outputs_at: int,
        stems: bool,
    ) -> Iterator[Insert]:
        if isinstance(out, MixSource):
            yield send("out", width, out.channels), {**source, "to": out}
        elif out is not None and out >= self._outputs():
            self._told.say(
                f"out of {mix} is beyond the last output, {self._outputs() - 1}, so it is not "
                "heard. For more, use outputs= or channels=."
            )
        elif out is not None:
            channels = min(max(mix.channels, 2), self._outputs() - out)
            yield send("out", width, channels), {**source, "to": outputs_at + out}
            if stems:
                yield send("stem of out", width, channels), {**source, "to": self._stem(mix) + out}

    def close_stems(self, chain: Chain | None, closing: Values) -> Iterator[bytes]:
        for one in chain.running if chain and self.stems else ():
            if one.plan and one.sound.name in ("stem", "stem of out"):
                yield one.plan.synths[0][0].change(one.nodes[0], closing)

    def _stem(self, mix: MixSource) -> int:
        assert self.stems is not None
        return self._buses.number(self.stems.bus_for(mix))
