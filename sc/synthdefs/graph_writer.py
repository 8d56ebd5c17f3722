"""Writes the few tiny SynthDefs that a connection needs, since importing a SynthDef compiler would
take longer than booting."""

import struct
from typing import NamedTuple

SCALAR, CONTROL, AUDIO = range(3)
FREE_SELF = 2  # a done action


class Wire(NamedTuple):
    ugen: int  # -1 for a constant
    output: int


class GraphWriter:
    """A graph with no controls. Its unit generators run in the order in which they are added."""

    def __init__(self) -> None:
        self._constants: list[float] = []
        self._ugens: list[bytes] = []

    def add(self, name: str, rate: int, *inputs: Wire | float, outputs: int = 1) -> Wire:
        head = _text(name) + struct.pack(">biih", rate, len(inputs), outputs, 0)
        wires = b"".join(struct.pack(">ii", *self._wire(one)) for one in inputs)
        self._ugens.append(head + wires + bytes([rate] * outputs))
        return Wire(len(self._ugens) - 1, 0)

    def reply(self, rate: int, trigger: Wire | float, address: str, *values: Wire) -> None:
        self.add("SendReply", rate, trigger, 0, len(address), *address.encode(), *values, outputs=0)

    def free_after(self, seconds: float) -> None:
        self.add("Line", CONTROL, 0, 1, seconds, FREE_SELF)

    def compile(self, name: str) -> bytes:
        count = len(self._constants)
        return b"".join(
            [
                b"SCgf" + struct.pack(">ih", 2, 1) + _text(name),
                struct.pack(f">i{count}f", count, *self._constants),
                struct.pack(">iii", 0, 0, len(self._ugens)),  # no controls, no control names
                *self._ugens,
                struct.pack(">h", 0),  # no variants
            ]
        )

    def _wire(self, source: Wire | float) -> Wire:
        if isinstance(source, Wire):
            return source
        self._constants.append(source)
        return Wire(-1, len(self._constants) - 1)


def _text(text: str) -> bytes:
    return bytes([len(text)]) + text.encode()
