"""The .scsyndef format. supriya's reader refuses any unit generator that it does not know."""

import struct
from dataclasses import dataclass

MAGIC = b"SCgf"
_HEADER_BYTES = 10
_ONE_DEFINITION = b"\0\1"


@dataclass(frozen=True)
class Compiled:
    """One SynthDef, as a file of its own, with each control's index and default."""

    name: str
    data: bytes
    controls: dict[str, tuple[int, float]]


def renamed(data: bytes, name: str) -> bytes:
    """A file of one SynthDef, under another name."""
    raw = name.encode("ascii", "replace")
    after_name = _HEADER_BYTES + 1 + data[_HEADER_BYTES]
    return data[:_HEADER_BYTES] + bytes([len(raw)]) + raw + data[after_name:]


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def take(self, size: int, what: str) -> bytes:
        if size < 0 or self.position + size > len(self.data):
            raise ValueError(f"it is cut short or damaged at byte {self.position}, in {what}")
        self.position += size
        return self.data[self.position - size : self.position]

    def integer(self, size: int, what: str) -> int:
        return int.from_bytes(self.take(size, what))

    def text(self, what: str) -> str:
        return self.take(self.integer(1, what), what).decode(errors="replace")


def _read_one(reader: _Reader, width: int) -> Compiled:
    start = reader.position
    name = reader.text("a SynthDef's name")
    reader.take(4 * reader.integer(width, "the constants"), "the constants")
    count = reader.integer(width, "the controls")
    raw = reader.take(4 * count, "the controls")
    defaults = struct.unpack(f">{count}f", raw)
    controls = {}
    for _ in range(reader.integer(width, "the controls")):
        control, index = reader.text("the controls"), reader.integer(width, "the controls")
        if index >= count:
            raise ValueError(f"control {control!r} points past the end, at byte {reader.position}")
        controls[control] = (index, defaults[index])
    for _ in range(reader.integer(width, "the unit generators")):
        ugen = reader.text("the unit generators")
        reader.take(1, ugen)
        inputs, outputs = reader.integer(width, ugen), reader.integer(width, ugen)
        reader.take(2 + 2 * width * inputs + outputs, ugen)
    graph = reader.data[start : reader.position]
    for _ in range(reader.integer(2, "the variants")):
        reader.text("the variants")
        reader.take(4 * count, "the variants")
    # Variants are dropped: they carry the old name, and an event can set any control anyway.
    return Compiled(name, reader.data[:8] + _ONE_DEFINITION + graph + b"\0\0", controls)


def read_synthdefs(data: bytes) -> list[Compiled]:
    """Every SynthDef in a file's bytes. A ValueError says what is wrong, and where."""
    if not data.startswith(MAGIC):
        raise ValueError("it does not begin with SCgf, so it is no compiled SynthDef")
    reader = _Reader(data)
    reader.take(len(MAGIC), "the header")
    version = reader.integer(4, "the header")
    if version not in (1, 2):
        raise ValueError(f"its format is version {version}, at byte 4; only 1 and 2 are known")
    count = reader.integer(2, "the header")
    if not count:
        raise ValueError("it holds no SynthDef")
    return [_read_one(reader, width=2 * version) for _ in range(count)]
