"""Measuring and decoding a sound file."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from scbridge.checks import MAX_SAMPLES
from scbridge.files.audio import flac
from scbridge.files.audio.containers import identify, mend
from scbridge.files.audio.speakers import SpeakerLayout, speaker_layout
from scbridge.files.chunks import Bytes, mapped
from scbridge.files.damage import BadContent, Truncated, reading, truncated, wrong_kind
from scbridge.notices import tell_once
from scbridge.patterns.core.paths import PathLike, existing_file
from scbridge.pcm import peak_of, tell_if_runaway

_MAX_TAG_BYTES = 78_400_000  # on top of 8 bytes a sample, this makes 1 GB
_UNKNOWN_LENGTH = 2**62
_BLOCK_FRAMES = 16384


@dataclass(frozen=True)
class SoundHeader:
    frames: int  # as many as `read_sound` gives, except that a FLAC file cut short gives fewer
    channels: int
    sample_rate: int


def read_header(path: PathLike) -> SoundHeader:
    """A file's size in frames. Only one that does not state its length is decoded to find out.

    It raises as `read_sound` does, but cannot see damage inside the samples, and never warns.
    """
    with _opened(existing_file(path), MAX_SAMPLES) as sound:
        frames = sound.frames or sum(map(len, sound.blocks()))
        return SoundHeader(frames, sound.channels, sound.sample_rate)


def read_sound(
    path: PathLike, *, max_samples: int = MAX_SAMPLES, allow_cut: bool = True, mix: bool = False
) -> tuple[NDArray[np.float32], int]:
    """A file's samples, as frames by channels, and its sample rate.

    A file that is merely cut short gives what it has, with a warning, if `allow_cut`.
    With `mix`, more than two channels are mixed to stereo by their layout.
    """
    file = existing_file(path)
    with _opened(file, max_samples) as sound:
        if mix and sound.channels > 2:
            gains = _stereo_gains(file, sound)
            # Not by BLAS, whose sums differ from one processor to the next.
            mixed = (np.einsum("fc,cs->fs", block, gains) for block in sound.blocks())
            samples = _joined(mixed, sound.frames, 2)
        else:
            samples = _joined(sound.blocks(), sound.frames, sound.channels)
        if sound.cut and not allow_cut:
            raise sound.cut
    if sound.cut:
        seconds = len(samples) / sound.sample_rate
        tell_once(f"{file} {sound.cut.finding}. The {seconds:.3f} s that are there will play.")
    tell_if_runaway(peak_of(samples), str(file))
    return samples, sound.sample_rate


def is_sound(file: Path) -> bool:
    """Whether the file starts as a sound file does."""
    try:
        with mapped(existing_file(file)) as data:
            return identify(data)[0] is not None
    except (OSError, ValueError, BadContent):
        return False


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        # Or soundfile seeks after each block, which upsets MP3, and FLAC of unknown length.
        return False


class _OpenSound:
    """A sound file with a checked header. `frames` is 0 if that does not state the length."""

    def __init__(self, file: Path, data: Bytes, max_samples: int) -> None:
        kind, start = identify(data)
        if kind is None:
            raise wrong_kind(data[:12], "a WAV, AIFF, FLAC, Ogg or MP3 file")
        self._kind, self._max_samples = kind, max_samples
        mended, self.cut = mend(kind, data, start, max_samples)
        self._data = data if mended is None else mended
        self.decoder = self._open(file)
        self.channels: int = self.decoder.channels
        self.sample_rate: int = self.decoder.samplerate
        self.frames: int = self.decoder.frames if self.decoder.frames < _UNKNOWN_LENGTH else 0
        if kind in ("AU", "Wave64"):
            self.cut = _logged_cut(self.decoder.extra_info, len(data))

    def _open(self, file: Path) -> _Decoder:
        try:
            if isinstance(self._data, bytes):
                return _Decoder(io.BytesIO(self._data))
            # Never by name, as soundfile would then go by the extension. libsndfile closes a
            # descriptor that it fails to open, so it gets one of its own.
            with file.open("rb", buffering=0) as stream:
                return _Decoder(os.dup(stream.fileno()))
        except soundfile.LibsndfileError as error:
            raise self.cut or BadContent(
                f"starts as {self._kind}, but its header is cut short, damaged or for another "
                f"codec ({len(self._data):,} bytes in all; {error.error_string.rstrip('.')}). "
                "Export it again."
            ) from None

    def layout(self) -> SpeakerLayout:
        return speaker_layout(self._kind, self._data, self.channels)

    def blocks(self) -> Iterator[NDArray[np.float32]]:
        """The samples in order. By their end, `cut` says whether any are missing."""
        done, ended, cut = 0, False, False
        while not ended and (done < self.frames or not self.frames):
            wanted = min(_BLOCK_FRAMES, self.frames - done) if self.frames else _BLOCK_FRAMES
            block = np.empty((wanted, self.channels), np.float32)
            try:
                block = self.decoder.read(wanted, out=block)
            except soundfile.LibsndfileError as error:
                ended, cut = True, self._is_cut(error, done)
                block = block[: self.decoder.tell() - done]
            if not len(block):
                break
            self._check_finite(block, done)
            done += len(block)
            if done * self.channels > self._max_samples:
                raise _too_long("too many", self._max_samples)
            yield block
        if cut or done < self.frames:
            stated = f" of {self.frames:,}" if self.frames else ""
            self.cut = self.cut or Truncated(self._place(done) + stated, "the rest is missing")
        if not done:
            raise self.cut or BadContent("has a header but no samples. Export it again.")

    def _is_cut(self, error: soundfile.LibsndfileError, done: int) -> bool:
        """Whether decoding failed in the last block, or after it. Raises if it failed before."""
        if self._kind == "FLAC":
            reached = int(self.decoder.tell())
            last, overlong = flac.last_block(self._data, self.frames or self._max_samples)
            if reached > last or (reached == last and not overlong):
                return reached == last
        raise BadContent(
            f"is damaged after {self._place(done)}: "
            f"{error.error_string.removeprefix('Error : ').rstrip('.')}. Copy or export it again."
        )

    def _check_finite(self, block: NDArray[np.float32], first: int) -> None:
        if not np.isfinite(block).all():
            frame, channel = np.argwhere(~np.isfinite(block))[0]
            raise BadContent(
                f"has {'NaN' if np.isnan(block[frame, channel]) else 'infinity'} at "
                f"{self._place(first + frame)} of channel {channel + 1}. "
                "Replace it, as with numpy.nan_to_num, or export the sound again."
            )

    def _place(self, frame: int) -> str:
        return f"frame {frame:,} ({frame / self.sample_rate:.3f} s)"


@contextmanager
def _opened(file: Path, max_samples: int) -> Iterator[_OpenSound]:
    with reading(file, 8 * max_samples + _MAX_TAG_BYTES), mapped(file) as data:
        sound = _OpenSound(file, data, max_samples)
        with sound.decoder:
            if sound.frames * sound.channels > max_samples:
                raise _too_long(f"{sound.frames * sound.channels:,}", max_samples)
            yield sound


def _stereo_gains(file: Path, sound: _OpenSound) -> NDArray[np.float32]:
    layout = sound.layout()
    if not layout.stated:
        order = " ".join(layout.speakers[:8]) + " ..." * (sound.channels > 8)
        tell_once(
            f"{file} does not say which speakers its {sound.channels} channels are for, so they "
            f"are mixed to stereo as {order}. To choose, read it with soundfile.read, and give "
            "sb.sample one or two channels of the array."
        )
    return layout.stereo_gains()


def _joined(
    blocks: Iterator[NDArray[np.float32]], frames: int, channels: int
) -> NDArray[np.float32]:
    if not frames:
        return np.concatenate(list(blocks))
    samples, done = np.empty((frames, channels), np.float32), 0
    for block in blocks:
        samples[done : done + len(block)] = block
        done += len(block)
    return samples if done == frames else samples[:done].copy()


def _logged_cut(log: str, size: int) -> Truncated | None:
    pattern = r"^\s*(?:riff|Data Size)\s*: (\d+) \(should be (\d+)\)"
    for declared, found in re.findall(pattern, log, re.MULTILINE):
        if int(declared) > int(found):
            return truncated(size, f"{int(declared) - int(found):,} bytes of sound are missing")
    return None


def _too_long(count: str, max_samples: int) -> BadContent:
    return BadContent(
        f"is too long: it has {count} samples over all channels, and the limit is "
        f"{max_samples:,}. Export the part that you need."
    )
