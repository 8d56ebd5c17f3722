"""Which speaker each channel of a sound file is for, and the mix of them down to stereo."""

import math
import re
import struct
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scbridge.files.audio.containers import caf_chunks
from scbridge.files.chunks import Bytes, chunks_of

_HALF_POWER = math.sqrt(0.5)
# Left and right gains, after ITU-R BS.775, which leaves out the low-frequency effects channel.
_GAINS = {
    "L": (1.0, 0.0),
    "R": (0.0, 1.0),
    "C": (_HALF_POWER, _HALF_POWER),
    "LFE": (0.0, 0.0),
    "Ls": (_HALF_POWER, 0.0),
    "Rs": (0.0, _HALF_POWER),
    "Cs": (0.5, 0.5),
    # Ambisonics is heard through two cardioids, back to back. B-format has its W 3 dB down.
    "W": (0.5, 0.5),
    "W-3dB": (_HALF_POWER, _HALF_POWER),
    "Y": (0.5, -0.5),
    "-": (0.0, 0.0),
}
# By the bits of a WAV channel mask. Speakers that mix alike share a name: sides, backs and heights.
_MASK_BITS = "L R C LFE Ls Rs L R Cs Ls Rs Cs Ls Cs Rs Ls Cs Rs"
_WAV_ORDERS = {
    3: "L R C",
    4: "L R Ls Rs",
    5: "L R C Ls Rs",
    6: "L R C LFE Ls Rs",
    7: "L R C LFE Cs Ls Rs",
    8: "L R C LFE Ls Rs Ls Rs",
}
_OGG_ORDERS = {
    3: "L C R",
    4: "L R Ls Rs",
    5: "L C R Ls Rs",
    6: "L C R Ls Rs LFE",
    7: "L C R Ls Rs Cs LFE",
    8: "L C R Ls Rs Ls Rs LFE",
}
_AIFF_ORDERS = _WAV_ORDERS | {6: "L L C R R Cs"}
# The layout tags of Core Audio, which CAF and AIFF files carry.
_BY_LABELS, _BY_MASK, _B_FORMAT, _ACN = 0, 1, 107, 190
_TAGGED_ORDERS = {
    108: "L R Ls Rs",
    109: "L R Ls Rs C",
    110: "L R Ls Rs C Cs",
    111: "L R Ls Rs C Cs L R",
    113: "L R C",
    114: "C L R",
    115: "L R C Cs",
    116: "C L R Cs",
    117: "L R C Ls Rs",
    118: "L R Ls Rs C",
    119: "L C R Ls Rs",
    120: "C L R Ls Rs",
    121: "L R C LFE Ls Rs",
    122: "L R Ls Rs C LFE",
    123: "L C R Ls Rs LFE",
    124: "C L R Ls Rs LFE",
    125: "L R C LFE Ls Rs Cs",
    126: "L R C LFE Ls Rs L R",
    127: "C L R L R Ls Rs LFE",
    128: "L R C LFE Ls Rs Ls Rs",
    129: "L R Ls Rs C LFE L R",
    131: "L R Cs",
    132: "L R Ls Rs",
    133: "L R LFE",
    134: "L R LFE Cs",
    135: "L R LFE Ls Rs",
    136: "L R C LFE",
    137: "L R C LFE Cs",
    138: "L R Ls Rs LFE",
}
_LABELS = dict(enumerate(_MASK_BITS.split(), 1)) | {33: "Ls", 34: "Rs", 35: "L", 36: "R", 37: "LFE"}
_EXTENSIBLE = 0xFFFE
_B_FORMAT_GUID = bytes.fromhex("2107d311")  # after the four bytes that give the sample format
_MASK_COMMENT = re.compile(rb"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x([0-9a-f]{1,8})", re.IGNORECASE)


class SpeakerLayout(NamedTuple):
    speakers: list[str]
    stated: bool  # by the file or by its format's standard, so not merely the custom

    def stereo_gains(self) -> NDArray[np.float32]:
        """Channels by two. A sound that is in every channel keeps its level, so nothing clips."""
        gains = np.array([_GAINS[speaker] for speaker in self.speakers])
        if not {"W", "W-3dB"} & set(self.speakers):
            gains /= max(gains.sum(axis=0).max(), 1.0)
        return gains.astype(np.float32)


def speaker_layout(kind: str, data: Bytes, channels: int) -> SpeakerLayout:
    """The layout of a file of more than two channels, whose header libsndfile has accepted."""
    speakers = _stated(kind, data, channels)
    if len(speakers) == channels and set(speakers) != {"LFE"}:
        return SpeakerLayout(speakers, True)
    pairs = ["LR"[channel % 2] for channel in range(channels)]
    if _is_a_render(kind, data):
        return SpeakerLayout(pairs, True)
    usual = (_AIFF_ORDERS if kind == "AIFF" else _WAV_ORDERS).get(channels)
    if usual and kind not in ("Ogg", "FLAC"):  # which have said that theirs is not the usual one
        return SpeakerLayout(usual.split(), False)
    return SpeakerLayout(pairs, False)


def _is_a_render(kind: str, data: Bytes) -> bool:
    """Whether it has the header that we write. Its channels are then buses, in stereo pairs."""
    chunks = chunks_of(data) if kind in ("WAV", "AIFF") else {}
    if kind == "AIFF" and (peak := chunks.get(b"PEAK")):
        return not any(data[peak.start + 4 : peak.start + 8])  # its timestamp
    return list(chunks) == [b"fmt ", b"fact", b"JUNK", b"data"] and chunks[b"fmt "].size == 18


def _stated(kind: str, data: Bytes, channels: int) -> list[str]:
    if kind == "WAV":
        order: Literal["big", "little"] = "big" if data[:4] == b"RIFX" else "little"
        return _of_wav_format(chunks_of(data)[b"fmt "].body(data), order, channels)
    if kind == "Wave64" and (start := data.find(b"fmt \xf3\xac\xd3\x11", 0, 4096)) >= 0:
        return _of_wav_format(data[start + 24 : start + 64], "little", channels)
    if kind == "FLAC":
        comment = _MASK_COMMENT.search(_flac_comments(data))
        return _of_mask(int(comment[1], 16), channels) if comment else _WAV_ORDERS[channels].split()
    if kind == "Ogg":
        packet = data[27 + data[26] : 46 + data[26]]  # the first, after its page's header
        family = packet[18] if packet.startswith(b"OpusHead") else 1
        if family == 2:
            return _ambisonic(["W", "Y"], channels)
        return _OGG_ORDERS.get(channels, "").split() if family == 1 else []
    if kind in ("AIFF", "CAF"):
        chunk = chunks_of(data).get(b"CHAN") if kind == "AIFF" else caf_chunks(data).get(b"chan")
        return _of_core_audio(data[chunk.start : chunk.end], channels) if chunk else []
    return []


def _of_wav_format(body: bytes, order: Literal["big", "little"], channels: int) -> list[str]:
    if int.from_bytes(body[:2], order) != _EXTENSIBLE:
        return []
    if body[28:32] == _B_FORMAT_GUID:
        return _ambisonic(["W-3dB", "-", "Y"], channels)
    return _of_mask(int.from_bytes(body[20:24], order), channels)


def _of_mask(mask: int, channels: int) -> list[str]:
    named = [name for bit, name in enumerate(_MASK_BITS.split()) if mask >> bit & 1][:channels]
    # Channels beyond the mask are for no speaker in particular.
    return named + ["C"] * (channels - len(named)) if named else []


def _of_core_audio(body: bytes, channels: int) -> list[str]:
    tag, _, mask, count = struct.unpack(">HHII", body[:12].ljust(12, b"\0"))
    if tag == _BY_LABELS:
        starts = range(12, min(12 + 20 * count, len(body)), 20)
        labels = [int.from_bytes(body[start : start + 4]) for start in starts]
        return [_LABELS[label] for label in labels if label in _LABELS]
    if tag == _BY_MASK:
        return _of_mask(mask, channels)
    if tag in (_B_FORMAT, _ACN):
        return _ambisonic(["W", "Y"] if tag == _ACN else ["W-3dB", "-", "Y"], channels)
    return _TAGGED_ORDERS.get(tag, "").split()


def _ambisonic(first: list[str], channels: int) -> list[str]:
    return first + ["-"] * (channels - len(first))


def _flac_comments(data: Bytes) -> bytes:
    position, last = 4, False
    while not last and position + 4 <= len(data):
        last, kind = bool(data[position] & 0x80), data[position] & 0x7F
        start = position + 4
        position = start + int.from_bytes(data[start - 3 : start])
        if kind == 4:
            return data[start:position]
    return b""
