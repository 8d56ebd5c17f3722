"""Wavetable files: WAV files whose samples are cycles of one length, end to end."""

import re
import struct
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scbridge.checks import whole
from scbridge.files.audio.reader import read_sound
from scbridge.files.chunks import Bytes, chunks_of, float_format, mapped, pack_chunk, wav_header
from scbridge.files.damage import BadContent, damaged, reading
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.paths import PathLike, as_path, existing_file

FRAME_SIZE = 2048  # the only one that Serum and Vital take
MAX_WRITTEN_FRAMES = 256  # all that Serum holds
MAX_FRAMES = 4096
MAX_SAMPLES = 8_388_608  # four times Surge's largest table, 512 frames of 4096
_MAX_BYTES = 100_000_000
# With no tag, anything longer is far more likely a recording than one cycle (of under 3 Hz).
_LONGEST_UNTAGGED_CYCLE = 16384
# The flags ask for linear crossfades, and say that this is no factory table.
_SERUM_TAG = b"<!>2048 10000000 wavetable (scbridge) "


def read_wavetable(path: PathLike, frame_size: int | None = None) -> NDArray[np.float64]:
    """The cycles of a file's first channel, as frames by points. `frame_size` overrides any tag."""
    if frame_size is not None:
        frame_size = whole(frame_size, "frame_size", 2, MAX_SAMPLES)
    file = existing_file(path)
    with reading(file, _MAX_BYTES), mapped(file) as data:
        samples = read_sound(file, max_samples=MAX_SAMPLES, allow_cut=False)[0][:, 0]
        length = len(samples)
        if length < 2:
            raise BadContent("has one sample, and a cycle needs at least 2. Export it again.")
        size, origin = (frame_size, "frame_size") if frame_size else _frame_size(data, length)
        if size < 2 or length % size:
            raise BadContent(
                f"has {length:,} samples, which do not divide into frames of {size:,} as {origin} "
                "asks. Pass the length of one cycle as frame_size, or export it again."
            )
        if length // size > MAX_FRAMES:
            raise BadContent(
                f"has {length // size:,} frames of {size:,} samples, and the limit is "
                f"{MAX_FRAMES:,}. Pass a larger frame_size, or export fewer frames."
            )
    return samples.astype(np.float64).reshape(-1, size)


def write_wavetable(path: PathLike, cycles: ArrayLike) -> None:
    """Write up to 256 cycles of 2048 points as a WAV file tagged for Serum, Vital and Surge."""
    target = as_path(path)
    if target.suffix.lower() != ".wav":
        raise ValueError(f"cannot write {target}: a wavetable is a WAV file. End the name in .wav.")
    with np.errstate(over="ignore"):
        table = np.atleast_2d(np.asarray(cycles, dtype="<f4"))
    if table.shape[1:] != (FRAME_SIZE,) or not 1 <= len(table) <= MAX_WRITTEN_FRAMES:
        raise ValueError(
            f"cannot write {target}: other synths take 1 to {MAX_WRITTEN_FRAMES} frames of "
            f"{FRAME_SIZE} points, not an array of shape {table.shape}. Resample it."
        )
    if not np.isfinite(table).all():
        frame, point = np.argwhere(~np.isfinite(table))[0]
        raise ValueError(f"cannot write {target}: frame {frame} is not finite at point {point}.")
    # Vital's search for `clm ` skips no pad bytes, so every chunk here has an even size.
    chunks = (
        float_format(44100, 1, table.size)
        + pack_chunk(b"clm ", _SERUM_TAG)
        + pack_chunk(b"srge", struct.pack("<II", 1, FRAME_SIZE))
    )
    with replacing(target) as temporary:
        temporary.write_bytes(wav_header(chunks, table.nbytes) + table.tobytes())


def _frame_size(data: Bytes, length: int) -> tuple[int, str]:
    """The length of a cycle, and what says so."""
    chunks = chunks_of(data) if data[:4] == b"RIFF" else {}

    def words(name: bytes) -> list[int]:
        body = chunks[name].body(data) if name in chunks else b""
        return list(struct.unpack_from(f"<{len(body) // 4}I", body))

    if b"clm " in chunks and (tag := re.match(rb"<!> *(\d{1,9})", chunks[b"clm "].body(data))):
        return int(tag[1]), "its 'clm ' chunk"
    if b"uhWT" in chunks:
        return FRAME_SIZE, "its 'uhWT' chunk"
    for name in (b"srge", b"srgo"):
        if name in chunks:
            if len(words(name)) < 2:
                raise damaged(chunks[name].start, f"its {name.decode()!r} chunk has no frame size")
            return words(name)[1], f"its {name.decode()!r} chunk"
    # Editors leave markers and loops in any file, so these count only where they fit.
    for size in (_cue_spacing(words(b"cue ")), _loop_length(words(b"smpl"), length)):
        if size >= 2 and length % size == 0:
            return size, "its markers"
    if length % FRAME_SIZE == 0:
        return FRAME_SIZE, "its length"
    if length > _LONGEST_UNTAGGED_CYCLE:
        raise BadContent(
            f"has no wavetable tag, and its {length:,} samples are not frames of {FRAME_SIZE}. "
            f"Pass the length of one cycle as frame_size ({length} if it is all one cycle), "
            "or play it with sb.sample."
        )
    return length, "its length"


def _cue_spacing(words: list[int]) -> int:
    # A count, then six words for each cue, of which the last is its offset in samples.
    gaps = {later - earlier for earlier, later in pairwise(words[6::6])}
    return gaps.pop() if len(gaps) == 1 else 0


def _loop_length(words: list[int], length: int) -> int:
    # Nine words, of which the eighth counts the loops; the first loop's ends are words 11 and 12.
    if len(words) < 13 or not words[7]:
        return 0
    size = words[12] - words[11] + 1
    # The end is inclusive by the standard, but some editors write the sample after it.
    if size > 1 and length % size:
        size -= 1
    # Editors loop a whole file by default, which says nothing about the frames in a long one.
    return 0 if size == length > 2 * FRAME_SIZE else size
