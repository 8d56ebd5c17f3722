"""The .scsyndef format. supriya's reader refuses any unit generator that it does not know."""

import struct
from dataclasses import dataclass

from scbridge.sc.synthdefs.formats import is_format_3

MAGIC = b"SCgf"
_HEADER_BYTES = 10
_SIZE_BYTES = 4
_NO_VARIANTS = b"\0\0"
# Format 3 adds a block size and a resampling factor, each with the control that may set it.
_RATES = struct.Struct(">iifi")


@dataclass(frozen=True)
class Compiled:
    """One SynthDef, as a file of its own, with each control's index and default."""

    name: str
    data: bytes
    controls: dict[str, tuple[int, float]]


def renamed(data: bytes, name: str) -> bytes:
    """A file of one SynthDef, under another name."""
    raw = name.encode("ascii", "replace")
    start = _HEADER_BYTES + (_SIZE_BYTES if is_format_3(data) else 0)
    after_name = start + 1 + data[start]
    return _file_of(bytes([len(raw)]) + raw + data[after_name:], int.from_bytes(data[4:8]))


def _file_of(definition: bytes, version: int) -> bytes:
    size = (_SIZE_BYTES + len(definition)).to_bytes(_SIZE_BYTES) if version == 3 else b""
    return MAGIC + struct.pack(">ih", version, 1) + size + definition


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


def _read_one(reader: _Reader, version: int) -> Compiled:
    width = 2 if version == 1 else 4
    end = reader.position + reader.integer(_SIZE_BYTES, "a SynthDef's size") if version == 3 else 0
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
    # Variants are dropped: they carry the old name, and an event can set any control anyway.
    graph = reader.data[start : reader.position] + _NO_VARIANTS
    for _ in range(reader.integer(2, "the variants")):
        reader.text("the variants")
        reader.take(4 * count, "the variants")
    if version == 3:
        rates = reader.take(_RATES.size, "the block size and resampling")
        # The size lets a later SuperCollider add fields, which a server skips if it predates them.
        later_fields = reader.take(end - reader.position, "a SynthDef's size")
        block_size, _, resampling, _ = _RATES.unpack(rates)
        if block_size != 0 or resampling not in (0, 1):
            return Compiled(name, _file_of(graph + rates + later_fields, 3), controls)
    # Format 2 says the same as a format 3 that asks for neither, and every server loads it.
    return Compiled(name, _file_of(graph, min(version, 2)), controls)


def read_synthdefs(data: bytes) -> list[Compiled]:
    """Every SynthDef in a file's bytes. A ValueError says what is wrong, and where."""
    if not data.startswith(MAGIC):
        raise ValueError("it does not begin with SCgf, so it is no compiled SynthDef")
    reader = _Reader(data)
    reader.take(len(MAGIC), "the header")
    version = reader.integer(4, "the header")
    if version not in (1, 2, 3):
        raise ValueError(f"its format is version {version}, at byte 4; only 1 to 3 are known")
    count = reader.integer(2, "the header")
    if not count:
        raise ValueError("it holds no SynthDef")
    return [_read_one(reader, version) for _ in range(count)]
