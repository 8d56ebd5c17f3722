"""Sounds that can be told apart by their level, and banks of them."""

import numpy as np

from scbridge.sc.samples import write_wav
from support.sound import RATE


def write_level(path, level, frames=480, channels=1):
    """A steady `level` thousandths for 10 ms, and then silence up to `frames`."""
    samples = np.zeros((frames, channels), np.float32)
    samples[:480] = level / 1000
    write_wav(path, samples, RATE)


def write_bank(root, folders, frames=480):
    for name, levels in folders.items():
        (root / name).mkdir(parents=True, exist_ok=True)
        for index, level in enumerate(levels):
            write_level(root / name / f"{index}.wav", level, frames)


def levels_in(samples):
    """The level of each such sound in a recording, in thousandths."""
    left = samples[:, 0]
    starts = np.flatnonzero(np.diff((left > 4e-4).astype(int), prepend=0) == 1)
    return [round(1000 * float(left[start + 100])) for start in starts]
