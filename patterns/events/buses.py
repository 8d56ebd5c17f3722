"""Buses, as patterns see them. Each bridge gives them numbers of its own."""

from __future__ import annotations

from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.mix import HasMix, MixSettings, MixSource, mix_of


class BusDefinition(MixSource):
    """One with a name is heard on the outputs, and one without only where it is read."""

    def __init__(self, name: str | None, rate: str = "audio", channels: int = 2) -> None:
        self.default_settings = MixSettings(out=0 if name else None)
        super().__init__(f"Bus({name!r})" if name else f"Bus.{rate}({channels})", name or "bus")
        self.name, self.rate, self.channels = name, rate, channels
        self.effects: tuple[Fx, ...] = ()
        self.values = [0.0] * channels  # of a control bus, as they were last set
        self.handle: HasMix | None = None
        self.offset = 0
        self._parent: BusDefinition | None = None
        self._parts: dict[tuple[int, int], BusDefinition] = {}

    @property
    def whole(self) -> BusDefinition:
        return self._parent or self

    @property
    def needs_return(self) -> bool:
        """Whether anything is to be done with its sound, beyond what its readers do."""
        return bool(self.effects or self.settings.sends or self.settings.out is not None)

    @environment.wrappable
    def set_effects(self, effects: tuple[Fx, ...]) -> None:
        self.effects = effects

    def part(self, offset: int, channels: int) -> BusDefinition:
        if (offset, channels) not in self._parts:
            self._parts[offset, channels] = self._new_part(offset, channels)
        return self._parts[offset, channels]

    def _new_part(self, offset: int, channels: int) -> BusDefinition:
        part = BusDefinition(None, self.rate, channels)
        part.label = f"{self}.subBus({offset}, {channels})"
        part.offset, part._parent = self.offset + offset, self.whole
        return part


named_buses = environment.names(BusDefinition)


def named_bus(name: str, channels: int) -> BusDefinition:
    if name not in named_buses:
        named_buses[name] = BusDefinition(name, "audio", channels)
    return named_buses[name]


@environment.wrappable
def unnamed_bus(rate: str, channels: int) -> BusDefinition:
    return BusDefinition(None, rate, channels)


def bus_of(value: object, what: str) -> BusDefinition:
    """From a Bus or its name."""
    if isinstance(value, str):
        if value not in named_buses:
            hint = suggestion(value, list(named_buses)) or f". Make it with sb.Bus({value!r})."
            raise ValueError(f"{what} names the bus {value!r}, and there is none{hint}")
        return named_buses[value]
    if isinstance(value, HasMix | MixSource) and isinstance(bus := mix_of(value), BusDefinition):
        return bus
    raise TypeError(f"{what} takes a Bus or the name of one, not {value!r}.")
