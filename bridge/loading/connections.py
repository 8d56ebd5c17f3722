"""What it means for a control to be given a bus, a player or an Ndef."""

from dataclasses import dataclass
from typing import NamedTuple

from scbridge.patterns.events.buses import BusDefinition, bus_of
from scbridge.patterns.events.mix import HasMix, MixSource, mix_of
from scbridge.sounds.base import Sound
from scbridge.synthdefs.wiring import BusRole

# Tables are chosen before a note starts, so a pitch that the server moves needs a likely range.
_LIKELY = {"freq": (20.0, 2000.0)}


class BusConnection(NamedTuple):
    key: str
    bus: MixSource
    role: BusRole
    is_mapped: bool = False  # the control takes the bus's signal, and not its number


class TapOf(HasMix):
    """The bus on which a player or an Ndef is listened to, for the mixer alone to write."""

    def __init__(self, source: MixSource) -> None:
        self._source = source

    def _mix_(self) -> MixSource:
        return self._source


@dataclass(frozen=True)
class Mapped:
    """Stands among the moving controls of a note for one that follows a bus."""

    bus: MixSource
    low: float
    high: float
    resting: float  # its value wherever Python must have one
    name = None

    def at(self, seconds: object) -> float:
        return self.resting


def is_connection(sound: Sound, key: str, value: object) -> bool:
    return isinstance(value, HasMix | MixSource) or (
        isinstance(value, str) and key in sound.wiring.ports
    )


def connection(sound: Sound, key: str, value: object) -> BusConnection:
    port, name = sound.wiring.ports.get(key), key if key.isidentifier() else "the bus"
    what = f"{name} of {sound.name}"
    if port is None:
        assert isinstance(value, HasMix | MixSource)
        return BusConnection(key, mix_of(value), BusRole.READS, is_mapped=True)
    takes_any = port.role >= BusRole.READS or isinstance(value, TapOf)
    bus = (
        mix_of(value)
        if takes_any and isinstance(value, HasMix | MixSource)
        else bus_of(value, what)
    )
    if bus.rate != port.rate:
        raise ValueError(
            f"{what} is the number of a bus at {port.rate} rate, and {bus} is at {bus.rate} rate. "
            f"Give it an sb.Bus.{port.rate}({port.channels})."
        )
    if isinstance(bus, BusDefinition) and port.role <= BusRole.CHANGES:
        room = bus.whole.channels - bus.offset
        if port.channels > room + (bus.whole.channels % 2 if bus.rate == "audio" else 0):
            raise ValueError(
                f"{sound.name} writes {port.channels} channels to {name}, and {bus} has room for "
                f"{room}. Make the bus with {port.channels} channels."
            )
    return BusConnection(key, bus, port.role)


def mapped(sound: Sound, key: str, bus: MixSource) -> Mapped:
    default = sound.controls.get(key)
    resting = float(default) if isinstance(default, int | float) else 0.0
    low, high = sound.ranges.get(key) or _LIKELY.get(key) or (resting, resting)
    return Mapped(bus, low, high, resting)
