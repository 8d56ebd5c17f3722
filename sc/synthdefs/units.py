"""The unit generators of a compiled SynthDef, and how they are connected."""

import struct
from typing import NamedTuple

CONSTANT = -1  # in place of a unit's index, in an input


class CompiledUnit(NamedTuple):
    name: str
    rate: int
    special: int  # of a control, its first index
    inputs: list[tuple[int, int]]  # a unit and its output, or CONSTANT and the constant's index
    outputs: bytes  # the rate of each


def read_units(data: bytes) -> tuple[tuple[float, ...], list[CompiledUnit]]:
    """The constants and the units in a file of one SynthDef, which is known to be whole."""
    version = int.from_bytes(data[4:8])
    number = struct.Struct(">h" if version == 1 else ">i")
    position = 14 if version == 3 else 10

    def take(size: int) -> bytes:
        nonlocal position
        position += size
        return data[position - size : position]

    def count() -> int:
        return int(number.unpack(take(number.size))[0])

    take(take(1)[0])  # its name
    constants = struct.unpack(f">{(size := count())}f", take(4 * size))
    take(4 * count())  # the controls' defaults, and then their names
    for _ in range(count()):
        take(take(1)[0] + number.size)
    units = []
    for _ in range(count()):
        name = take(take(1)[0]).decode(errors="replace")
        rate, inputs, outputs, special = take(1)[0], count(), count(), int.from_bytes(take(2))
        sources = [(count(), count()) for _ in range(inputs)]
        units.append(CompiledUnit(name, rate, special, sources, take(outputs)))
    return constants, units
