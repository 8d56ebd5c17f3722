"""The single sounds of a sample instrument: held in memory, or read from a file when needed."""

import math
import weakref
from collections.abc import Hashable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scbridge.checks import MAX_SAMPLES
from scbridge.files.changes import Stamp, stamp_of
from scbridge.notices import tell
from scbridge.sc.server import Samples
from scbridge.sounds.base import content_of

PADDING = 4  # frames of silence for the interpolation to run into
_MOST_UPSAMPLED = 5 * MAX_SAMPLES // 4  # so any sound at 44.1 kHz can be brought to 48
_CHUNK_FRAMES = 1 << 20
# A smaller file is surely quick to load, and its header is not worth a look.
_SMALL_BYTES, _SMALL_WAV_BYTES = 1 << 14, 1 << 18


class Extent(NamedTuple):
    frames: int
    channels: int
    sample_rate: float

    def rate_on(self, server_rate: float) -> float:
        """The rate of its buffer: the server's, unless that would multiply a very long sound."""
        size = self.frames * self.channels
        if size * server_rate / self.sample_rate <= _MOST_UPSAMPLED:
            return server_rate
        return max(self.sample_rate, self.sample_rate * MAX_SAMPLES // size)

    def size_on(self, server_rate: float) -> int:
        """Its samples before or after resampling, whichever are more."""
        growth = max(self.rate_on(server_rate) / self.sample_rate, 1)
        return math.ceil(self.frames * self.channels * growth)


class Clip:
    key: Hashable  # shared by clips that sound the same
    bytes: int  # that it takes where it is kept
    extent: Extent | None = None  # known at the latest once it is on a server

    def size_on(self, server_rate: float) -> int:
        """About how many samples loading it takes. It may read the disk."""
        raise NotImplementedError

    def for_server(self, server_rate: float) -> Samples:
        raise NotImplementedError

    def latest(self) -> "Clip":
        """The version to play from now on. It may read the disk."""
        return self


class HeldClip(Clip):
    extent: Extent

    def __init__(self, samples: Samples, sample_rate: float) -> None:
        self._samples = _one_or_two_channels(samples)
        self.extent = Extent(len(samples), self._samples.shape[1], sample_rate)
        self.key = content_of(self._samples), sample_rate
        self.bytes = self._samples.nbytes

    def size_on(self, server_rate: float) -> int:
        return self.extent.size_on(server_rate)

    def for_server(self, server_rate: float) -> Samples:
        return _resampled(self._samples, self.extent, server_rate)


class FileClip(Clip):
    """One version of a file. Only servers keep its samples."""

    def __init__(self, path: Path, stamp: Stamp | None) -> None:
        self._path, self._stamp = path, stamp
        self.key, self.bytes = self, stamp.size if stamp else 0
        self._told = False

    @cached_property
    def _header(self) -> Extent:
        from scbridge.files.audio.reader import read_header

        try:
            header = read_header(self._path)
        except (OSError, ValueError):
            return Extent(0, 1, 1)  # reading it will say why
        return Extent(header.frames, header.channels, header.sample_rate)

    def size_on(self, server_rate: float) -> int:
        is_wav = self._path.suffix.lower() == ".wav"
        if self.bytes < (_SMALL_WAV_BYTES if is_wav else _SMALL_BYTES):
            return self.bytes // 2 + 1
        return (self.extent or self._header).size_on(server_rate)

    def for_server(self, server_rate: float) -> Samples:
        try:
            samples, rate = read_clip(self._path)
        except (OSError, ValueError) as error:
            if not self._told:
                self._told = True
                tell_unreadable(error)
            samples, rate = silence()
        samples = _one_or_two_channels(samples)
        self.extent = Extent(len(samples), samples.shape[1], rate)
        return _resampled(samples, self.extent, server_rate)

    def latest(self) -> Clip:
        # If the file is gone, what a server has of it can still play.
        return self if stamp_of(self._path) in (self._stamp, None) else file_clip(self._path)


_file_clips: weakref.WeakValueDictionary[Hashable, FileClip] = weakref.WeakValueDictionary()


def file_clip(path: Path) -> FileClip:
    """The same object while the file stays the same, so that a server loads it only once."""
    stamp = stamp_of(path)
    return _file_clips.setdefault((path, stamp), FileClip(path, stamp))


def read_clip(path: Path) -> tuple[Samples, float]:
    from scbridge.files.audio.reader import read_sound

    return read_sound(path, mix=True)


def silence() -> tuple[Samples, float]:
    """What stands in for a file that cannot be read, so that no later index shifts."""
    return np.zeros((1, 1), np.float32), 48_000


def tell_unreadable(error: Exception) -> None:
    tell(f"A sound is silent, and keeps its index: {error}")


def _one_or_two_channels(samples: Samples) -> Samples:
    samples = samples.reshape(len(samples), -1)
    if samples.shape[1] > 2:
        samples = np.column_stack([samples[:, side::2].mean(axis=1) for side in (0, 1)])
    return np.ascontiguousarray(samples)


def _resampled(samples: Samples, extent: Extent, server_rate: float) -> Samples:
    """Here it can be done without aliasing. It goes by chunks, so as to need no second copy."""
    rate = extent.rate_on(server_rate)
    if rate == extent.sample_rate:
        return np.pad(samples, ((0, PADDING), (0, 0)))
    import soxr

    stream = soxr.ResampleStream(extent.sample_rate, rate, extent.channels, quality="HQ")
    room = math.ceil(extent.frames * rate / extent.sample_rate) + 1 + PADDING
    result, done = np.zeros((room, extent.channels), np.float32), 0
    for start in range(0, extent.frames, _CHUNK_FRAMES):
        end = start + _CHUNK_FRAMES
        chunk = stream.resample_chunk(samples[start:end], last=end >= extent.frames)
        result[done : done + len(chunk)] = chunk
        done += len(chunk)
    return result[: done + PADDING]
