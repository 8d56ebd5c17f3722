"""Buses, which carry sound or control values from some synths to others."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self

from scbridge.bridge import current, sequencer_of
from scbridge.checks import MAX_CHANNELS, checked_name, number, whole
from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle
from scbridge.patterns.events.buses import BusDefinition, named_bus, unnamed_bus
from scbridge.patterns.events.effects import Fx, effect_chain, setting_effects
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.events.mixable import Mixable
from scbridge.playback.passthrough.bus_values import values_now
from scbridge.playback.sequencer import Sequencer
from scbridge.sc import osc
from scbridge.sounds.graph_input import GraphInput

_MOST_CONTROLS = 1024


@warns_of_unused_attributes("a bus", "To give a control bus a value, use .set(value).")
class Bus(Handle[BusDefinition], Mixable, GraphInput):
    """`Bus(name)` is a stereo bus that is heard on the outputs. The same name finds it again.

    `Bus.audio()` and `Bus.control()` are sclang's: they have no name, and are not heard.
    """

    def __new__(cls, name: str, channels: int | None = None) -> Bus:
        if not isinstance(name, str):
            raise TypeError(
                f"A bus's name comes first, as in Bus('verb'), not {name!r}. "
                "For one with no name, use Bus.audio(2) or Bus.control(1)."
            )
        count = None if channels is None else whole(channels, "channels", 1, MAX_CHANNELS)
        bus = named_bus(checked_name(name), count or 2)
        if count not in (None, bus.channels):
            raise ValueError(
                f"{bus} has {bus.channels} channels, and cannot change that. Use another name."
            )
        return cls._of(bus)

    def __init__(self, name: str, channels: int | None = None) -> None:
        pass

    @classmethod
    def _of(cls, bus: BusDefinition) -> Bus:
        if not isinstance(bus.handle, Bus):
            bus.handle = handle = object.__new__(cls)
            Handle.__init__(handle, bus)
            return handle
        return bus.handle

    @classmethod
    def audio(cls, numChannels: int = 1) -> Bus:
        return cls._of(unnamed_bus("audio", whole(numChannels, "numChannels", 1, MAX_CHANNELS)))

    @classmethod
    def control(cls, numChannels: int = 1) -> Bus:
        return cls._of(unnamed_bus("control", whole(numChannels, "numChannels", 1, _MOST_CONTROLS)))

    @property
    def channels(self) -> int:
        return self._inner.channels

    @property
    def index(self) -> int:
        """Its first number on the current bridge's server. A restart may change that."""
        return int(sequencer_of(current()).assets.buses.number(self._inner))

    @property
    def effects(self) -> tuple[Fx, ...]:
        """The chain that all which is sent here goes through."""
        return self._inner.effects

    @effects.setter
    def effects(self, effects: Fx | Iterable[Fx] | None) -> None:
        self._mix_to_change("effects")
        bus, chain = self._inner, effect_chain(effects)
        with setting_effects(bus, chain):
            for output in (listeners := bus.listeners()):
                if isinstance(output, Sequencer):
                    output.loader.load_effects(chain)
                output.prepare_mix(bus, bus.settings)
        bus.set_effects(chain)
        for output in listeners:
            output.follow_mix(bus)

    def subBus(self, offset: int, numChannels: int = 1) -> Bus:
        """Some of its channels, as a bus."""
        first = whole(offset, "offset", 0, self.channels - 1)
        count = whole(numChannels, "numChannels", 1, self.channels - first)
        return self._of(self._inner.part(first, count))

    def asMap(self) -> Self:
        """As in sclang. A control that is no bus number follows a bus in any case."""
        return self

    def set(self, *values: object) -> Self:
        """Give the first channels of a control bus these values."""
        bus = self._inner
        if bus.rate != "control":
            raise TypeError(f"{bus} carries sound, and has no value to set. Use Bus.control().")
        given = plain(values[0]) if len(values) == 1 else values
        listed = given if isinstance(given, list | tuple) else [given]
        numbers = [number(value, f"A value of {bus}") for value in listed]
        if not 0 < len(numbers) <= bus.channels:
            raise ValueError(f"{bus} takes from 1 to {bus.channels} values, not {len(numbers)}.")
        for sequencer in environment.opened(Sequencer):
            _set(sequencer, bus, numbers)
        bus.whole.values[bus.offset : bus.offset + len(numbers)] = numbers
        return self

    def get(self) -> float | list[float]:
        """The value of a control bus, or a list for several channels. It waits for the server."""
        if (bus := self._inner).rate != "control":
            raise TypeError(f"{bus} carries sound, and has no value to get. Use Bus.control().")
        values = values_now(sequencer_of(current()), bus)
        return values[0] if bus.channels == 1 else values

    def _mix_(self) -> MixSource:
        return self._inner

    def _mix_to_change(self, field: str) -> MixSource:
        bus = self._inner
        if bus.rate != "audio":
            raise TypeError(f"{bus} carries no sound, so it has no {field}.")
        if bus.whole is not bus:
            raise TypeError(f"Only a whole bus has {field}: set that of {bus.whole}.")
        return bus

    def __repr__(self) -> str:
        return repr(self._inner)


def _set(sequencer: Sequencer, bus: BusDefinition, values: list[float]) -> None:
    def send(time: float) -> None:
        if sequencer.voices.online:
            first = sequencer.assets.buses.number(bus, time)
            message = osc.message("/c_setn", first, len(values), *values)
            sequencer.server.send(time, [message], vital=True)

    with sequencer.editing() as beat:
        bus.whole.values[bus.offset : bus.offset + len(values)] = values
        if bus in sequencer.assets.buses:  # else it gets them with its numbers
            sequencer.moments.run(beat, send)
