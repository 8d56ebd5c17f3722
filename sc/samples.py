"""Samples on their way to an engine on this machine."""

import struct
from pathlib import Path

import numpy as np

from scbridge.sc.server import Samples

# From this many samples on, a file is quicker than OSC.
FILE_WORTHY = 1 << 14
_IEEE_FLOAT = 3


def as_frames(samples: Samples) -> Samples:
    """Contiguous float32, frames by channels."""
    frames = np.ascontiguousarray(samples, np.float32)
    if frames.ndim not in (1, 2) or not frames.size:
        raise ValueError(f"a buffer needs frames, or frames by channels, not shape {frames.shape}")
    return frames.reshape(len(frames), -1)


def write_wav(path: Path, frames: Samples, sample_rate: float) -> None:
    """Not with soundfile, which waits for the disk: the engine reads this from the page cache."""
    rate, channels = round(sample_rate), frames.shape[1]
    layout = (_IEEE_FLOAT, channels, rate, 4 * channels * rate, 4 * channels, 32)
    with path.open("wb") as file:
        file.write(struct.pack("<4sI8sI", b"RIFF", 36 + frames.nbytes, b"WAVEfmt ", 16))
        file.write(struct.pack("<HHIIHH4sI", *layout, b"data", frames.nbytes))
        file.write(np.ascontiguousarray(frames, "<f4").data)
