"""Decoding a sound file, and refusing one that is not all there."""

import io
import os
import re
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile
from numpy.typing import NDArray

from scbridge.checks import MAX_SAMPLES
from scbridge.files.audio import mp3, ogg
from scbridge.files.chunks import Bytes, chunks_of, mapped, pack_chunk, required, wav_header
from scbridge.files.damage import BadContent, reading, truncated, wrong_kind
from scbridge.patterns.core.paths import PathLike, existing_file

_MAX_TAG_BYTES = 78_400_000  # on top of 8 bytes a sample, this makes 1 GB

_SIGNATURES = {
    "WAV": rb"(RIFF|RIFX|RF64|BW64)....WAVE",
    "AIFF": rb"FORM....AIF[FC]",
    "FLAC": rb"fLaC",
    "Ogg": rb"OggS",
    "CAF": rb"caff\0\x01",
    "AU": rb"\.snd\0",
    "Wave64": rb"riff\x2e\x91\xcf\x11",
}
_UNKNOWN_LENGTH = 2**62
_BLOCK_FRAMES = 16384


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        # Or soundfile seeks after each block, which upsets MP3, and FLAC of unknown length.
        return False


def read_sound(
    path: PathLike, *, max_samples: int = MAX_SAMPLES
) -> tuple[NDArray[np.float32], int]:
    """A file's samples, as frames by channels, and its sample rate."""
    file = existing_file(path)
    with (
        reading(file, 8 * max_samples + _MAX_TAG_BYTES),
        mapped(file) as data,
        file.open("rb", buffering=0) as stream,
    ):
        kind, start = identify(data)
        if kind is None:
            raise wrong_kind(data[:12], "a WAV, AIFF, FLAC, Ogg or MP3 file")
        mended = _mended(kind, data, start, max_samples)
        # Never by name, as soundfile would then go by the extension.
        with _open(stream if mended is None else io.BytesIO(mended), kind, len(data)) as sound:
            if sound.frames < _UNKNOWN_LENGTH and sound.frames * sound.channels > max_samples:
                raise _too_long(f"{sound.frames * sound.channels:,}", max_samples)
            if kind in ("AU", "Wave64"):
                _check_logged_sizes(sound.extra_info, len(data))
            return _decode(sound, max_samples), sound.samplerate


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


def is_sound(file: Path) -> bool:
    """Whether the file starts as a sound file does."""
    try:
        with mapped(existing_file(file)) as data:
            return identify(data)[0] is not None
    except (OSError, ValueError, BadContent):
        return False


def _mended(kind: str, data: Bytes, start: int, max_samples: int) -> bytes | None:
    """Check the container, and give the file as libsndfile needs it, or None if it will do."""
    if kind == "MP3":
        return mp3.counted_stream(data, start, max_samples)
    if start:
        untagged = data[start:]
        return _mended(kind, untagged, 0, max_samples) or untagged
    if kind == "Ogg":
        ogg.check_pages(data)
    if kind == "CAF":
        _check_caf(data)
    if kind == "AIFF":
        required(data, chunks_of(data), b"SSND")
    if kind == "WAV":
        chunks = chunks_of(data)
        layout, samples = required(data, chunks, b"fmt "), required(data, chunks, b"data")
        plain = samples.regular and layout.start < samples.start and data[:4] != b"BW64"
        if not plain and data[:4] != b"RIFX":
            header = wav_header(pack_chunk(b"fmt ", layout.body(data)), samples.size)
            return header + samples.body(data)
    return None


def _open(stream: BinaryIO, kind: str, size: int) -> _Decoder:
    try:
        if isinstance(stream, io.BytesIO):
            return _Decoder(stream)
        # libsndfile closes a descriptor that it fails to open, so it gets one of its own.
        return _Decoder(os.dup(stream.fileno()))
    except soundfile.LibsndfileError as error:
        raise BadContent(
            f"starts as {kind}, but its header is cut short, damaged or for another codec "
            f"({size:,} bytes in all; {error.error_string.rstrip('.')}). Export it again."
        ) from None


def _check_caf(data: Bytes) -> None:
    position, name = 8, b""
    while name != b"data" and position + 12 <= len(data):
        name, size = struct.unpack_from(">4sq", data, position)
        if size <= 0:
            return
        position += 12 + size
    if position > len(data):
        raise truncated(len(data), f"it should have at least {position:,} bytes")


def _check_logged_sizes(log: str, size: int) -> None:
    pattern = r"^\s*(?:riff|Data Size)\s*: (\d+) \(should be (\d+)\)"
    for declared, found in re.findall(pattern, log, re.MULTILINE):
        if int(declared) > int(found):
            raise truncated(size, f"{int(declared) - int(found):,} bytes of sound are missing")


def _decode(sound: _Decoder, max_samples: int) -> NDArray[np.float32]:
    known = sound.frames < _UNKNOWN_LENGTH
    room = sound.frames if known else max_samples // sound.channels + 1
    samples = np.empty((room, sound.channels), np.float32)
    done = 0

    def place(frame: int) -> str:
        return f"frame {frame:,} ({frame / sound.samplerate:.3f} s)"

    while done < room:
        try:
            block = sound.read(
                min(_BLOCK_FRAMES, room - done), out=samples[done : done + _BLOCK_FRAMES]
            )
        except soundfile.LibsndfileError as error:
            raise BadContent(
                f"is truncated or damaged after {place(done)}: "
                f"{error.error_string.removeprefix('Error : ').rstrip('.')}. "
                "Copy or export it again."
            ) from None
        if not len(block):
            break
        if not np.isfinite(block).all():
            frame, channel = np.argwhere(~np.isfinite(block))[0]
            raise BadContent(
                f"has {'NaN' if np.isnan(block[frame, channel]) else 'infinity'} at "
                f"{place(done + frame)} of channel {channel + 1}. "
                "Replace it, as with numpy.nan_to_num, or export the sound again."
            )
        done += len(block)

    if known and done < room:
        raise BadContent(
            f"is truncated at {place(done)} of {room:,}: the rest is missing. "
            "Copy or export it again."
        )
    if not done:
        raise BadContent("has a header but no samples. Export it again.")
    if not known and done == room:
        raise _too_long("too many", max_samples)
    return samples if known else samples[:done].copy()


def _too_long(count: str, max_samples: int) -> BadContent:
    return BadContent(
        f"is too long: it has {count} samples over all channels, and the limit is "
        f"{max_samples:,}. Export the part that you need."
    )
