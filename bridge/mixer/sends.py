"""What follows the effects of a strip: a tap for side chains, its level, its sends and its way out.

Each of these is an effect in a chain of its own, so that it fades in and out as effects do.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, Protocol, cast
from weakref import WeakSet

from scbridge.loading.bus_numbers import BusNumbers, OwnBus, in_pairs
from scbridge.loading.connections import TapOf
from scbridge.loading.lookup import Insert
from scbridge.mixer import graphs
from scbridge.mixer.channel import Chain, Channel
from scbridge.mixer.gains import Gains, MovingGain
from scbridge.mixer.synths import Synth
from scbridge.notices import Told
from scbridge.patterns.analysis import knob_number
from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import MixSettings, MixSource
from scbridge.sounds.base import HELD, NoteRequest, Patch, Settings, Sound, Values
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
        fades_in = bool(patch.note.event.get("joins")) and self.name not in ("tap", "stem")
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
    prepare: Callable[[], None]  # may wait

    def bus_for(self, source: MixSource, time: float) -> MixSource | None:
        """As wide as the outputs; None if there are too many. Never waits."""


class StripBuses(NamedTuple):
    bus: MixSource | None = None  # that the strip works on, in place of the outputs
    first: int = 0  # the number of that
    bypass: int = 0
    stems_from: float | None = None  # the time, if it is a strip whose sound makes a stem


Moving = Mapping[object, MovingGain]


def _amount(given: object, moving: MovingGain | None) -> Settings:
    if moving is None:
        return {"level": given}
    return {"level": moving.settings.get("level", 1.0), "since": moving.since}


class Sends:
    def __init__(self, buses: BusNumbers, outputs: Callable[[], int], told: Told) -> None:
        self._buses, self._outputs, self._told = buses, outputs, told
        self.tapped: WeakSet[MixSource] = (
            WeakSet()
        )  # the players and Ndefs that something listens to
        self.gains = Gains()
        self.stems: StemBuses | None = None
        # The output's level says here where it stands, so that stems can follow it.
        self.output_gain = BusDefinition(None, "control", 1)
        self.output_gain.values = [1.0]
        self._has_had_level = False

    def are_needed(self, mix: MixSource) -> bool:
        return bool(self.stems or mix in self.tapped or mix.settings != mix.default_settings)

    def synths_for(
        self, channel: Channel, at: StripBuses | None, time: float, joining: bool
    ) -> Iterator[Synth]:
        """Those of a strip of `channel`, which stands `at` some buses or is the output."""
        if (mix := channel.mix) is None:
            return
        moving = self.gains.follow(mix, time)
        channel.gains = [one.settings for one in moving.values()]
        stages = (
            self.of(channel, mix.settings, at, moving)
            if at
            else self.of_output(mix.settings, moving)
        )
        for sound, controls in stages:
            elapsed = max(time - cast(float, controls.get("since", time)), 0.0)
            yield Synth(sound, {**controls, "joins": joining}, time, elapsed=elapsed)

    def of_output(self, settings: MixSettings, moving: Moving) -> Iterator[Insert]:
        if settings.level != 1 or self._has_had_level:
            self._has_had_level = True  # it stays, so that what it reports stays true
            level = {**_amount(settings.level, moving.get(None)), "to": self.output_gain}
            yield gain("level", self._outputs(), reports=True), level

    def of(
        self, channel: Channel, settings: MixSettings, at: StripBuses, moving: Moving
    ) -> Iterator[Insert]:
        mix, here = channel.mix, {"out": OwnBus(at.first)}
        assert mix is not None
        width = at.bus.channels if at.bus else in_pairs(self._outputs())
        if mix in self.tapped:
            yield send("tap", width, 2), {**here, "to": TapOf(mix)}
        if channel.returns:  # a bus keeps its sound for those who read it, so this works on a copy
            yield copy(width), {**here, "to": at.bypass}
            here = {"out": OwnBus(at.bypass)}
        if settings.level != 1:
            yield gain("level", width), {**here, **_amount(settings.level, moving.get(None))}
        for to, amount in settings.sends.items():
            yield (
                send("send", width, to.channels),
                {**here, "to": to, **_amount(amount, moving.get(to))},
            )
        if at.bus and not channel.returns:
            return  # a note that names a bus itself stays there
        out = None if channel.is_control else settings.out
        if isinstance(out, MixSource):
            yield send("out", width, out.channels), {**here, "to": out}
        elif out is not None and (out or channel.returns):
            for stage, number in self._to_outputs(mix, out, width, at):
                yield stage, {**here, "to": number}
        if not channel.returns:
            if out != 0:
                yield gain("cut", width), {**here, "level": 0.0}
            # It stays behind the cut, which it thereby follows exactly.
            if not channel.is_control and (stem := self._stem(mix, at)) is not None:
                yield send("stem", width, width), {**here, "to": stem}

    def _to_outputs(
        self, mix: MixSource, out: int, width: int, at: StripBuses
    ) -> Iterator[tuple[Sound, int]]:
        if (channels := min(max(mix.channels, 2), self._outputs() - out)) < 1:
            self._told.say(
                f"out of {mix} is beyond the last output, {self._outputs() - 1}, so it is not "
                "heard. For more, use outputs= or channels=."
            )
            return
        # A strip on the outputs has moved what is on them aside, and its fader adds that back.
        yield send("out", width, channels), out + (0 if at.bus else at.bypass)
        if (stem := self._stem(mix, at)) is not None:
            yield send("stem of out", width, channels), stem + out

    def close_stems(self, chain: Chain | None, closing: Values) -> Iterator[bytes]:
        for one in chain.running if chain and self.stems else ():
            if one.plan and one.sound.name in ("stem", "stem of out"):
                yield one.plan.synths[0][0].change(one.nodes[0], closing)

    def _stem(self, mix: MixSource, at: StripBuses) -> int | None:
        if (
            self.stems
            and at.stems_from is not None
            and (bus := self.stems.bus_for(mix, at.stems_from))
        ):
            return self._buses.number(bus)
        return None
