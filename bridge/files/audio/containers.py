"""Telling what kind of sound file some bytes are, and making them fit for libsndfile."""

import re
import struct

from scbridge.files.audio import mp3, ogg
from scbridge.files.chunks import Bytes, Chunk, chunks_of, pack_chunk, required, wav_header
from scbridge.files.damage import Mended, truncated

_SIGNATURES = {
    "WAV": rb"(RIFF|RIFX|RF64|BW64)....WAVE",
    "AIFF": rb"FORM....AIF[FC]",
    "FLAC": rb"fLaC",
    "Ogg": rb"OggS",
    "CAF": rb"caff\0\x01",
    "AU": rb"\.snd\0",
    "Wave64": rb"riff\x2e\x91\xcf\x11",
}


def identify(data: Bytes) -> tuple[str | None, int]:
    """The kind of sound file that `data` is, if any, and the offset where it starts."""
    start = mp3.skip_id3(data)
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, data[start : start + 12], re.DOTALL):
            return kind, start
    frames = mp3.find_frames(data, start)
    # Only a tag or padding may come first: archives and videos have MP3 frames inside them too.
    if frames is not None and (start or not any(data[:frames])):
        return "MP3", frames
    return None, 0


def mend(kind: str, data: Bytes, start: int, max_samples: int) -> Mended:
    """Check the container, which libsndfile does not, and raise BadContent if it is damaged."""
    if kind == "MP3":
        return mp3.counted_stream(data, start, max_samples)
    if start:
        untagged = data[start:]
        mended = mend(kind, untagged, 0, max_samples)
        return Mended(mended.data or untagged, mended.cut)
    if kind == "Ogg":
        return ogg.whole_pages(data)
    if kind == "CAF":
        return _mend_caf(data)
    if kind == "AIFF":
        samples = _samples(data, chunks_of(data), b"SSND")
        return Mended(None, samples.cut_short(data) if samples.end > len(data) else None)
    return _mend_wav(data) if kind == "WAV" else Mended()


def caf_chunks(data: Bytes) -> dict[bytes, Chunk]:
    """The chunks of a CAF file, up to its samples. Their size is -1 if it was never closed."""
    found: dict[bytes, Chunk] = {}
    position = 8
    while b"data" not in found and position + 12 <= len(data):
        name, size = struct.unpack_from(">4sq", data, position)
        found[name] = Chunk(name, position + 12, size)
        if size <= 0:
            break
        position += 12 + size
    return found


def _samples(data: Bytes, chunks: dict[bytes, Chunk], name: bytes) -> Chunk:
    """The chunk that holds the sound, which alone may be cut short."""
    return chunks.get(name) or required(data, chunks, name)


def _mend_wav(data: Bytes) -> Mended:
    chunks = chunks_of(data)
    layout, samples = required(data, chunks, b"fmt "), _samples(data, chunks, b"data")
    cut = samples.cut_short(data) if samples.end > len(data) else None
    plain = samples.regular and layout.start < samples.start and data[:4] != b"BW64"
    if plain or data[:4] == b"RIFX":
        return Mended(None, cut)
    body = data[samples.start : samples.end]
    return Mended(wav_header(pack_chunk(b"fmt ", layout.body(data)), len(body)) + body, cut)


def _mend_caf(data: Bytes) -> Mended:
    last = next(reversed(caf_chunks(data).values()), None)
    if last is None or last.end <= len(data):
        return Mended()
    if last.name != b"data":
        raise truncated(len(data), f"it should have at least {last.end:,} bytes")
    size = struct.pack(">q", len(data) - last.start)
    return Mended(data[: last.start - 8] + size + data[last.start :], last.cut_short(data))
