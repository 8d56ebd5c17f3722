"""Counting an MP3 file's frames.

Without a Xing header libsndfile guesses the length from the first frame's bit rate and stops
there, which can lose half of a variable-rate file. It also takes a cut file for a short one.
"""

import re
import struct

from scbridge.files.chunks import Bytes
from scbridge.files.damage import BadContent, Mended, damaged, truncated

_SYNC = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]")  # layer III of MPEG 2.5, 2 and 1
_KILOBITS_1 = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_KILOBITS_2 = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_RATES = (44100, 48000, 32000, 0)
_SEARCHED_BYTES = 65536
_END_TAGS = (b"TAG", b"APETAGEX", b"LYRICSBEGIN")


def skip_id3(data: Bytes) -> int:
    """The offset past any ID3v2 tags, which taggers put before FLAC and WAV files too."""
    position = 0
    while data[position : position + 3] == b"ID3":
        header = data[position : position + 10].ljust(10, b"\0")
        size = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(header[:5:-1]))
        position += 10 + size + (10 if header[5] & 0x10 else 0)
        if position >= len(data):
            raise truncated(len(data), "no sound follows its ID3 tag")
    return position


def find_frames(data: Bytes, start: int) -> int | None:
    """The first offset from `start` on where three frames follow each other, or end the file."""
    for match in _SYNC.finditer(data, start, start + _SEARCHED_BYTES):
        position, count = match.start(), 0
        while count < 3 and (size := _frame_bytes(data[position : position + 4])):
            position, count = position + size, count + 1
        if count == 3 or position == len(data) or (position > len(data) and match.start() == start):
            return match.start()
    return None


def counted_stream(data: Bytes, start: int, max_samples: int) -> Mended:
    """The whole frames from `start` on, behind a Xing header that has their true number."""
    first = data[start : start + 4]
    frame_samples = (1152 if _is_mpeg1(first) else 576) * (1 if _is_mono(first) else 2)
    position, count = start, 0
    while (size := _frame_bytes(data[position : position + 4])) and position + size <= len(data):
        position, count = position + size, count + 1
        # The header frame and the encoder's padding do not count towards the limit.
        if (count - 5) * frame_samples > max_samples:
            raise BadContent(
                f"is too long: the limit is {max_samples:,} samples over all channels. "
                "Export the part that you need."
            )
    after = data[position : position + 16]
    cut = None
    if size or (0 < len(after) < 4 and after[0] == 0xFF):
        cut = truncated(len(data), "its last MP3 frame is cut short")
        if count < 3:
            raise cut
    elif not after.startswith(_END_TAGS) and find_frames(data, position) is not None:
        raise damaged(position, f"something else comes between MP3 frames {count} and {count + 1}")

    tag = start + _tag_offset(first)
    if data[tag : tag + 4] in (b"Xing", b"Info"):
        count -= 1
        flags, declared = struct.unpack(">II", data[tag + 4 : tag + 12].ljust(8, b"\0"))
        if flags & 1 and declared > count + 1:  # some encoders count the header's own frame
            cut = truncated(len(data), f"it has {count:,} of its {declared:,} MP3 frames")
            if count < 2:
                raise cut
        if flags & 1 and declared >= count:  # kept, as it also says how much padding to trim
            sizes = struct.pack(">I", count)
            if cut and flags & 2:  # or the decoder prints a complaint of its own
                sizes += struct.pack(">I", position - start)
            return Mended(
                data[start : tag + 8] + sizes + data[tag + 8 + len(sizes) : position], cut
            )
        start += _frame_bytes(first)
    return Mended(_xing_frame(first, count) + data[start:position], cut)


def _xing_frame(like: bytes, count: int) -> bytes:
    # No checksum, no padding, and a bit rate whose frames have room for the tag.
    header = bytes([0xFF, like[1] | 1, 0x90 | like[2] & 0x0C, like[3]])
    frame = header.ljust(_tag_offset(header), b"\0") + b"Xing" + struct.pack(">II", 1, count)
    return frame.ljust(_frame_bytes(header), b"\0")


def _frame_bytes(header: bytes) -> int:
    """The length of the frame that has this header, or 0 if it is no header."""
    if len(header) < 4 or not _SYNC.match(header):
        return 0
    kilobits = (_KILOBITS_1 if _is_mpeg1(header) else _KILOBITS_2)[header[2] >> 4]
    rate = _RATES[header[2] >> 2 & 3]
    if not kilobits or not rate:
        return 0
    # MPEG 2 halves both the rate and the frame; MPEG 2.5 halves the rate once more.
    scale = 144_000 if header[1] & 0x10 else 288_000
    return scale * kilobits // rate + (header[2] >> 1 & 1)


def _tag_offset(header: bytes) -> int:
    mono, stereo = (17, 32) if _is_mpeg1(header) else (9, 17)
    return 4 + (mono if _is_mono(header) else stereo)


def _is_mpeg1(header: bytes) -> bool:
    return bool(header[1] & 0x08)


def _is_mono(header: bytes) -> bool:
    return header[3] >> 6 == 3
