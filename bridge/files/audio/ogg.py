"""Checking an Ogg file's pages. libsndfile drops the bad ones and plays on."""

import struct
import zlib

from scbridge.files.chunks import Bytes
from scbridge.files.damage import BadContent, Mended, damaged, truncated

_HEADER = struct.Struct("<4sxBqIIIB")
_LAST_PAGE = 4
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def whole_pages(data: Bytes) -> Mended:
    """Raise BadContent unless `data` holds one stream, with nothing missing but its end."""
    position = 0
    next_page: dict[int, int] = {}  # of each stream still open
    while position == 0 or next_page:
        if position + _HEADER.size > len(data):
            return Mended(data[:position], truncated(len(data), "its last Ogg page is missing"))
        mark, flags, _, stream, number, checksum, segments = _HEADER.unpack_from(data, position)
        if mark != b"OggS":
            raise damaged(position, "an Ogg page should start here")
        table = position + _HEADER.size
        end = table + segments + sum(data[table : table + segments])
        if end > len(data) and data.find(b"OggS\0", table) < 0:
            return Mended(data[:position], truncated(len(data), f"Ogg page {number} is cut short"))
        if _checksum(data[position:end]) != checksum:
            raise damaged(position, f"Ogg page {number} fails its checksum")
        if next_page.get(stream, number) != number:
            raise damaged(position, f"Ogg page {next_page[stream]} is missing")
        next_page[stream] = number + 1
        if flags & _LAST_PAGE:
            del next_page[stream]
        position = end
    if data[position : position + 4] == b"OggS":
        raise BadContent(f"has a second sound chained on at byte {position:,}. Export it as one.")
    return Mended()


def _checksum(page: bytes) -> int:
    # Ogg's CRC is zlib's with the bits in the other order and no inversion at either end.
    blanked = (page[:22] + bytes(4) + page[26:]).translate(_REVERSED_BITS)
    mirrored = zlib.crc32(blanked, 0xFFFFFFFF) ^ 0xFFFFFFFF
    return int(f"{mirrored:032b}"[::-1], 2)
