"""The chunks of WAV, AIFF and RMID files.

libsndfile decodes the samples. It neither shows the other chunks nor objects to a cut file.
"""

import mmap
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from scbridge.files.damage import Truncated, damaged, truncated

Bytes = bytes | mmap.mmap

_NAME = re.compile(rb"[A-Za-z0-9_][ -~]{3}")
_MAX_CHUNKS = 10_000
# What a recorder leaves as the size when it writes to a pipe, or never gets to close the file.
_OPEN_ENDED = {0xFFFFFFFF, 0x80000000, 0x7FFFFFFF, 0x7FFFF000}


@dataclass(frozen=True)
class Chunk:
    name: bytes
    start: int  # of the body
    size: int
    # False if a strict reader would miss it: a pad byte is missing before it, or its size is.
    regular: bool = True

    @property
    def end(self) -> int:
        return self.start + self.size

    def body(self, data: Bytes) -> bytes:
        if self.end > len(data):
            raise self.cut_short(data)
        return data[self.start : self.end]

    def cut_short(self, data: Bytes) -> Truncated:
        return truncated(
            len(data),
            f"its {self.name.decode('latin-1')!r} chunk has {len(data) - self.start:,} "
            f"of {self.size:,} bytes",
        )


@contextmanager
def mapped(file: Path) -> Iterator[mmap.mmap]:
    """A file's bytes, fetched only where they are looked at."""
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data


def chunks_of(data: Bytes) -> dict[bytes, Chunk]:
    """The first chunk of each name. The last one may run past the end of a cut file."""
    order: Literal["big", "little"] = "big" if data[:4] in (b"FORM", b"RIFX") else "little"
    found: dict[bytes, Chunk] = {}
    position, regular = 12, True
    for _ in range(_MAX_CHUNKS):
        if position + 8 > len(data):
            return found
        name = data[position : position + 4]
        start, size = position + 8, int.from_bytes(data[position + 4 : position + 8], order)
        if not _NAME.match(name) and size + start > len(data):
            return found
        if name == b"data" and size == 0xFFFFFFFF and b"ds64" in found:
            size = int.from_bytes(found[b"ds64"].body(data)[8:16], "little")
        if name in (b"data", b"SSND") and _is_open_ended(data, start, size):
            size, regular = len(data) - start, False
        found.setdefault(name, Chunk(name, start, size, regular))
        position = start + size
        if size % 2 and _lacks_pad(data, position):
            regular = False
        else:
            position += size % 2
        if not any(name) and not size:
            return found  # zeros up to the end of a disk block
    raise damaged(position, f"it has more than {_MAX_CHUNKS:,} chunks")


def required(data: Bytes, chunks: dict[bytes, Chunk], name: bytes) -> Chunk:
    """The whole chunk called `name`, or an error that says where the file stops making sense."""
    chunk = chunks.get(name)
    if chunk and chunk.end <= len(data):
        return chunk
    last = chunk or max(chunks.values(), key=lambda each: each.end, default=Chunk(b"", 12, 0))
    if last.name and last.end > len(data):
        raise last.cut_short(data)
    if last.end + 9 > len(data):
        raise truncated(len(data), f"it ends before its {name.decode()!r} chunk")
    raise damaged(last.end, f"its {name.decode()!r} chunk is missing")


def pack_chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def float_format(sample_rate: int, channels: int, frames: int) -> bytes:
    """The `fmt ` and `fact` chunks of a plain 32-bit float WAV file."""
    frame_bytes = 4 * channels
    fields = (3, channels, sample_rate, sample_rate * frame_bytes, frame_bytes, 32, 0)
    return pack_chunk(b"fmt ", struct.pack("<HHIIHHH", *fields)) + pack_chunk(
        b"fact", struct.pack("<I", frames)
    )


def wav_header(chunks: bytes, data_bytes: int) -> bytes:
    """All of a WAV file that comes before its samples."""
    form = b"WAVE" + chunks + b"data" + struct.pack("<I", data_bytes)
    return b"RIFF" + struct.pack("<I", len(form) + data_bytes) + form


def _is_open_ended(data: Bytes, start: int, size: int) -> bool:
    if size in _OPEN_ENDED:
        return start + size > len(data)
    return size == 0 and start < len(data) and not _starts_chunk(data, start)


def _starts_chunk(data: Bytes, position: int) -> bool:
    size = int.from_bytes(data[position + 4 : position + 8], "little")
    return bool(_NAME.match(data[position : position + 4])) and position + 8 + size <= len(data)


def _lacks_pad(data: Bytes, position: int) -> bool:
    return data[position : position + 4] == b"data" or (
        _starts_chunk(data, position) and not _starts_chunk(data, position + 1)
    )
