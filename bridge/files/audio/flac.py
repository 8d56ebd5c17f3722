"""Finding a FLAC file's last block. libsndfile fails alike at a hole in the sound and at a cut."""

import re

from scbridge.files.chunks import Bytes

_SEARCHED_BYTES = 1 << 21  # more than the largest block
_SYNC = re.compile(rb"\xff[\xf8\xf9]")
_SIZE_BYTES = {6: 1, 7: 2}
_RATE_BYTES = {12: 1, 13: 2, 14: 2}


def last_block(data: Bytes, frames: int) -> tuple[int, bool]:
    """The frame at which the last block begins, and whether too much follows for one block.

    The file has at most `frames`.
    """
    block_frames, most_bytes = int.from_bytes(data[8:10]), int.from_bytes(data[15:18])
    tail = data[-_SEARCHED_BYTES:]
    for match in reversed(list(_SYNC.finditer(tail))):
        number = _block_number(tail[match.start() : match.start() + 16].ljust(16, b"\0"))
        # Blocks of one size are counted, and the others state their first frame.
        start = number if match[0][1] & 1 else number * block_frames
        if 0 <= start < frames:
            return start, 0 < most_bytes < len(tail) - match.start()
    return 0, False


def _block_number(header: bytes) -> int:
    """The number in a block's header, or -1 if these bytes only start like one."""
    ones = 8 - (header[4] ^ 0xFF).bit_length()  # the number is spelt as UTF-8 would spell it
    if ones in (1, 8) or header[3] & 1:
        return -1
    number, end = header[4] & 0x7F >> ones, 4 + max(ones, 1)
    for byte in header[5:end]:
        if byte >> 6 != 2:
            return -1
        number = number << 6 | byte & 0x3F
    end += _SIZE_BYTES.get(header[2] >> 4, 0) + _RATE_BYTES.get(header[2] & 15, 0)
    return number if _checksum(header[:end]) == header[end] else -1


def _checksum(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc << 1 ^ (0x107 if crc & 0x80 else 0)
    return crc
