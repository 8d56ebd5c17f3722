"""The .scsyndef format. supriya's reader refuses any unit generator that it does not know."""

import enum
import struct
from bisect import bisect
from dataclasses import dataclass

from scbridge.sc.synthdefs.formats import is_format_3

MAGIC = b"SCgf"
_HEADER_BYTES = 10
_SIZE_BYTES = 4
_NO_VARIANTS = b"\0\0"
# Format 3 adds a block size and a resampling factor, each with the control that may set it.
_RATES = struct.Struct(">iifi")
CONTROL_UGENS = ("Control", "TrigControl", "AudioControl", "LagControl")


class Rate(enum.Enum):
    """How a synth follows a control."""

    FIXED = enum.auto()  # read once, as it starts
    LIVE = enum.auto()
    TRIGGER = enum.auto()  # back to 0 after one block


@dataclass(frozen=True)
class Compiled:
    """One SynthDef, as a file of its own, with each control's index and first default."""

    name: str
    data: bytes
    controls: dict[str, tuple[int, float]]
    sizes: dict[str, int]  # above 1 for an array
    rates: dict[str, Rate]
    defaults: tuple[float, ...]  # by index
    variants: dict[str, tuple[float, ...]]  # other defaults, by the part of the name after the dot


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


def _read_control_runs(reader: _Reader, width: int) -> list[tuple[range, Rate]]:
    """Pass over the unit generators. Each of those that are controls has a run of indices."""
    runs = []
    for _ in range(reader.integer(width, "the unit generators")):
        ugen = reader.text("the unit generators")
        rate = Rate.LIVE if reader.integer(1, ugen) else Rate.FIXED
        inputs, outputs = reader.integer(width, ugen), reader.integer(width, ugen)
        first = reader.integer(2, ugen)
        reader.take(2 * width * inputs + outputs, ugen)
        if ugen in CONTROL_UGENS:
            rate = Rate.TRIGGER if ugen == "TrigControl" else rate
            runs.append((range(first, first + outputs), rate))
    return runs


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
    runs = _read_control_runs(reader, width)
    # An array goes on up to the next name. A long one with a lag spans several unit generators.
    starts = sorted({count, *(index for index, _ in controls.values())})
    sizes = {key: starts[bisect(starts, index)] - index for key, (index, _) in controls.items()}
    rates = {
        key: next((rate for run, rate in runs if index in run), Rate.LIVE)
        for key, (index, _) in controls.items()
    }
    # The server gets no variants, as they carry the old name. Each note is sent their values.
    graph = reader.data[start : reader.position] + _NO_VARIANTS
    variants = {}
    for _ in range(reader.integer(2, "the variants")):
        variant = reader.text("the variants").removeprefix(f"{name}.")
        variants[variant] = struct.unpack(f">{count}f", reader.take(4 * count, "the variants"))
    # Format 2 says the same as a format 3 with the usual block and rate, and every server loads it.
    data = _file_of(graph, min(version, 2))
    if version == 3:
        blocks = reader.take(_RATES.size, "the block size and resampling")
        # The size lets a later SuperCollider add fields, which a server skips if it predates them.
        later_fields = reader.take(end - reader.position, "a SynthDef's size")
        block_size, _, resampling, _ = _RATES.unpack(blocks)
        if block_size != 0 or resampling not in (0, 1):
            data = _file_of(graph + blocks + later_fields, 3)
    return Compiled(name, data, controls, sizes, rates, defaults, variants)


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
