"""Wavetable files: sound files whose samples are cycles of one length, end to end."""

import re
import struct
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scbridge.checks import whole
from scbridge.files.audio import surge
from scbridge.files.audio.cycles import Wave, from_supercollider, low_share, repeat_length
from scbridge.files.audio.reader import read_sound
from scbridge.files.chunks import Bytes, chunks_of, float_format, mapped, pack_chunk, wav_header
from scbridge.files.damage import BadContent, damaged, reading
from scbridge.notices import tell_once
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.paths import PathLike, as_path, existing_file

FRAME_SIZE = 2048  # the only one that Serum and Vital take
MAX_WRITTEN_FRAMES = 256  # all that Serum holds
MAX_FRAMES = 4096
MAX_SAMPLES = 8_388_608  # four times Surge's largest table, 512 frames of 4096
_MAX_BYTES = 100_000_000
# With no tag, anything longer is far more likely a recording than one cycle (of under 3 Hz).
_LONGEST_UNTAGGED_CYCLE = 16384
_WAVEEDIT_FRAME, _WAVEEDIT_BANK = 256, 64 * 256
# The flags ask for linear crossfades, and say that this is no factory table.
_SERUM_TAG = b"<!>2048 10000000 wavetable (scbridge) "


class _Framing(NamedTuple):
    size: int  # in samples of the file
    origin: str  # what says so
    doubt: str = ""  # for the user, where the file could be meant otherwise


def read_wavetable(path: PathLike, frame_size: int | None = None) -> Wave:
    """The cycles of a file's first channel, as frames by points. `frame_size` overrides any tag."""
    if frame_size is not None:
        frame_size = whole(frame_size, "frame_size", 2, MAX_SAMPLES)
    file = existing_file(path)
    with reading(file, _MAX_BYTES), mapped(file) as data:
        chosen = _Framing(frame_size, "frame_size") if frame_size else None
        if data[:4] == surge.SIGNATURE:
            table = surge.parse_wt(data, MAX_SAMPLES)
            cycles, framing = table.samples, chosen or _surge_framing(table)
            length = len(cycles)
        else:
            samples, _ = read_sound(file, max_samples=MAX_SAMPLES, allow_cut=False)
            cycles = samples[:, 0].astype(np.float64)
            length = len(cycles)
            if length < 2:
                raise BadContent("has one sample, and a cycle needs at least 2. Export it again.")
            stated = chosen or _tagged_framing(data, length)
            if not (stated and stated.size % 2) and (unpacked := from_supercollider(cycles)):
                cycles, framing = unpacked[0], stated or _supercollider_framing(*unpacked)
            else:
                framing = stated or _untagged_framing(cycles, _is_16_bit_mono(data))
        _check_frames(length, framing)
    if framing.doubt:
        tell_once(f"{file} {framing.doubt}")
    return cycles.reshape(length // framing.size, -1)


def _check_frames(length: int, framing: _Framing) -> None:
    size = framing.size
    if size < 2 or length % size:
        raise BadContent(
            f"has {length:,} samples, which do not divide into frames of {size:,} as "
            f"{framing.origin} asks. Pass the length of one cycle as frame_size, "
            "or export it again."
        )
    if length // size > MAX_FRAMES:
        raise BadContent(
            f"has {length // size:,} frames of {size:,} samples, and the limit is "
            f"{MAX_FRAMES:,}. Pass a larger frame_size, or export fewer frames."
        )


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


def _surge_framing(table: surge.SurgeTable) -> _Framing:
    doubt = (
        "is marked as a recording, not as cycles. Each frame plays as a cycle, and morph moves "
        f"through them. Pass frame_size={table.frame_size} if that is what you mean."
    )
    return _Framing(table.frame_size, "its header", doubt * table.is_sample)


def _tagged_framing(data: Bytes, length: int) -> _Framing | None:
    chunks = chunks_of(data) if data[:4] == b"RIFF" else {}

    def words(name: bytes) -> list[int]:
        body = chunks[name].body(data) if name in chunks else b""
        return list(struct.unpack_from(f"<{len(body) // 4}I", body))

    if b"clm " in chunks and (tag := re.match(rb"<!> *(\d{1,9})", chunks[b"clm "].body(data))):
        return _Framing(int(tag[1]), "its 'clm ' chunk")
    if b"uhWT" in chunks:
        return _Framing(FRAME_SIZE, "its 'uhWT' chunk")
    for name in (b"srge", b"srgo"):
        if name in chunks:
            if len(words(name)) < 2:
                raise damaged(chunks[name].start, f"its {name.decode()!r} chunk has no frame size")
            return _Framing(words(name)[1], f"its {name.decode()!r} chunk")
    # Editors leave markers and loops in any file, so these count only where they fit.
    for size in (_cue_spacing(words(b"cue ")), _loop_length(words(b"smpl"), length)):
        if size >= 2 and length % size == 0:
            return _Framing(size, "its markers")
    return None


def _untagged_framing(wave: Wave, is_16_bit_mono: bool) -> _Framing:
    length = len(wave)
    if length % FRAME_SIZE and length > _LONGEST_UNTAGGED_CYCLE:
        raise BadContent(
            f"has no wavetable tag, and its {length:,} samples are not frames of {FRAME_SIZE}. "
            f"Pass the length of one cycle as frame_size ({length} if it is all one cycle), "
            "or play it with sb.sample."
        )
    size = length if length % FRAME_SIZE else FRAME_SIZE
    # Frames of 256 leave the first harmonics of a frame of 2048 nearly empty.
    low = low_share(wave, size, 3)
    repeat = repeat_length(wave, size // 2)
    if length == _WAVEEDIT_BANK and is_16_bit_mono:
        if low > 0.5:
            return _guess(length, FRAME_SIZE, _WAVEEDIT_FRAME)
        # Waves that follow on from each other, and not as eight like frames, leave no doubt.
        eighths = np.diff(wave.reshape(-1, FRAME_SIZE), axis=0)
        if repeat == _WAVEEDIT_FRAME and eighths.any():
            return _Framing(_WAVEEDIT_FRAME, "WaveEdit")
        return _guess(length, _WAVEEDIT_FRAME, FRAME_SIZE)
    if length == _WAVEEDIT_BANK and low < 0.1:
        return _guess(length, size, max(repeat or 0, _WAVEEDIT_FRAME))
    if repeat and low_share(wave, size, 1) < 0.1:
        return _guess(length, size, repeat)
    return _Framing(size, "its length")


def _supercollider_framing(points: Wave, cycle_points: int | None) -> _Framing:
    """A buffer holds one cycle, but some files hold the buffers of a VOsc end to end."""
    length = 2 * len(points)
    if cycle_points:
        return _Framing(2 * cycle_points, "its seams")
    if length <= FRAME_SIZE or low_share(points, len(points), 1) > 0.2:
        return _Framing(length, "its length")
    if repeat := repeat_length(points, len(points) // 2):
        return _guess(length, 2 * repeat, length)
    if length % FRAME_SIZE == 0:
        return _guess(length, FRAME_SIZE, length)
    return _Framing(length, "its length")


def _guess(length: int, size: int, other: int) -> _Framing:
    def described(frame: int) -> str:
        if (length, frame) == (_WAVEEDIT_BANK, _WAVEEDIT_FRAME):
            return "a WaveEdit bank, 64 frames of 256"
        return "one cycle" if frame == length else f"{length // frame} frames of {frame}"

    return _Framing(
        size,
        "its length",
        f"has no wavetable tag, and is read as {described(size)}. Pass frame_size={size} if that "
        f"is right, or frame_size={other} if it is {described(other)}.",
    )


def _is_16_bit_mono(data: Bytes) -> bool:
    layout = chunks_of(data).get(b"fmt ") if data[:4] == b"RIFF" else None
    return layout is not None and struct.unpack_from("<2xH10xH", data, layout.start) == (1, 16)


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
