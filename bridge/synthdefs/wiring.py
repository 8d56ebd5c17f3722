"""Which controls of a SynthDef are the numbers of buses, and what it does with those buses."""

import enum
from collections.abc import Mapping
from typing import NamedTuple

from scbridge.sc.synthdefs.graph_writer import AUDIO
from scbridge.sc.synthdefs.units import CONSTANT, CompiledUnit, read_units
from scbridge.synthdefs.scsyndef import CONTROL_UGENS


class BusRole(enum.IntEnum):
    """In the order in which the users of one bus must run."""

    WRITES = 0
    CHANGES = 1  # reads it and writes it
    RETURNS = 2  # the bus's own effects and sends
    READS = 3
    FEEDS_BACK = 4  # reads it in a way that works from any place


class BusPort(NamedTuple):
    role: BusRole
    rate: str
    channels: int


class Wiring(NamedTuple):
    ports: Mapping[str, BusPort] = {"out": BusPort(BusRole.WRITES, "audio", 2)}  # by control
    fixed_outputs: frozenset[int] = frozenset()  # buses that it writes whatever its controls say
    in_place: bool = False  # it works on the sound that others have put on its output
    listens: bool = False  # to the inputs


_ROLES = {
    **dict.fromkeys(("Out", "OffsetOut"), BusRole.WRITES),
    **dict.fromkeys(("ReplaceOut", "XOut"), BusRole.CHANGES),
    **dict.fromkeys(("In", "LagIn", "InTrig"), BusRole.READS),
    "InFeedback": BusRole.FEEDS_BACK,
}
_ARITHMETIC = ("BinaryOpUGen", "UnaryOpUGen", "MulAdd", "Sum3", "Sum4", "Clip", "Select", "Lag")
_MOST_BUSES = 1 << 14
_SOUND_CARD = -1  # among control indices: the number counts from the first input


def _controls_behind(units: list[CompiledUnit], source: tuple[int, int]) -> set[int]:
    found, queue = set(), [source]
    for index, output in queue:
        if index == CONSTANT:
            continue
        unit = units[index]
        if unit.name in CONTROL_UGENS:
            found.add(unit.special + output)
        elif unit.name == "NumOutputBuses":
            found.add(_SOUND_CARD)
        elif unit.name in _ARITHMETIC:
            # A Select chooses among buses by a control that is none.
            queue += [one for one in unit.inputs[unit.name == "Select" :] if one not in queue]
    return found


def _offset(units: list[CompiledUnit], constants: tuple[float, ...], source: int) -> int:
    """The 2 of `out + 2`."""
    if source == CONSTANT or (units[source].name, units[source].special) != ("BinaryOpUGen", 0):
        return 0
    added = sum(constants[place] for unit, place in units[source].inputs if unit == CONSTANT)
    return int(added) if 0 < added < _MOST_BUSES else 0


def _merged(port: BusPort, other: BusPort | None) -> BusPort:
    if other is None:
        return port
    first, last = sorted((port.role, other.role))
    changes = first <= BusRole.CHANGES and last in (BusRole.CHANGES, BusRole.READS)
    role = BusRole.CHANGES if changes else first
    return BusPort(role, port.rate, max(port.channels, other.channels))


def wiring_of(data: bytes, slots: Mapping[str, int]) -> Wiring:
    """`slots` gives the index of each control."""
    constants, units = read_units(data)
    names = {index: name for name, index in slots.items()}
    ports: dict[str, BusPort] = {}
    fixed: set[int] = set()
    in_place = listens = False
    for unit in units:
        if (role := _ROLES.get(unit.name)) is None or not unit.inputs:
            continue
        channels = len(unit.outputs) or len(unit.inputs) - 1 - (unit.name == "XOut")
        port = BusPort(role, "audio" if unit.rate == AUDIO else "control", channels)
        behind, (source, place) = _controls_behind(units, unit.inputs[0]), unit.inputs[0]
        if source == CONSTANT and unit.rate == AUDIO and 0 <= constants[place] < _MOST_BUSES:
            first = int(constants[place])
            fixed.update(range(first, first + channels) if role <= BusRole.CHANGES else ())
            in_place |= role is not BusRole.WRITES and first == 0
        elif _SOUND_CARD in behind:
            listens |= role >= BusRole.READS
        else:
            port = port._replace(channels=channels + _offset(units, constants, source))
            for name in (names[index] for index in behind if index in names):
                ports[name] = _merged(port, ports.get(name))
    in_place |= "out" in ports and ports["out"].role is BusRole.CHANGES
    return Wiring(ports, frozenset(fixed), in_place, listens)
