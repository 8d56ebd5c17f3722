"""What the samples of a wavetable show of its layout, where no tag states it."""

import numpy as np
from numpy.typing import NDArray

Wave = NDArray[np.float64]

_SHORTEST_FRAME = 32
_LONGEST_CLIPPING = 16
_ROUNDING = 2e-4  # what 16-bit samples can add up to in the sums that are compared


def repeat_length(wave: Wave, longest: int) -> int | None:
    """The shortest power of two, up to `longest`, at which each frame is much like the next."""
    size = _SHORTEST_FRAME
    while size <= longest and len(wave) % size == 0 and len(wave) > size:
        frames = wave.reshape(-1, size)
        # Unrelated frames differ by twice their variance.
        if np.mean(np.diff(frames, axis=0) ** 2) < 0.25 * frames.var(axis=1).mean():
            return size
        size *= 2
    return None


def low_share(wave: Wave, size: int, harmonics: int) -> float:
    """How much of the power of frames of `size` lies in their first `harmonics`."""
    power = np.abs(np.fft.rfft(wave.reshape(-1, size))[:, 1:]) ** 2
    return float(power[:, :harmonics].sum() / (power.sum() or 1.0))


def from_supercollider(samples: Wave) -> tuple[Wave, int | None] | None:
    """The points of samples in the layout of SuperCollider's Osc, or None if they are plain.

    For each point a and the next, b, it holds 2a - b and b - a. So every point is there twice,
    which no plain wave imitates. With the points comes their number in a cycle, if that shows.
    """
    if len(samples) % 2 or len(samples) < 8:
        return None
    bases, slopes = samples[0::2], samples[1::2]
    points, nexts = bases + slopes, bases + 2 * slopes
    peak = np.abs(samples).max()
    tolerance = _ROUNDING * min(max(peak, 1.0), 25 * peak)
    # 2a - b passes full scale at steep places, where an integer file has clipped it.
    at_rail = np.maximum(np.abs(bases), np.abs(slopes)) > 1 - _ROUNDING
    clipped = at_rail & (np.abs(slopes) > tolerance) & (peak <= 1)
    following, sound = np.roll(points, -1), ~(clipped | np.roll(clipped, -1))
    apart = (np.abs(nexts - following) > tolerance) & sound
    telling = (np.maximum(np.abs(nexts), np.abs(following)) > 20 * tolerance) & sound
    if telling.sum() < max(1, clipped.sum() / 4) or (apart & telling).sum() > telling.sum() / 10:
        return None
    size = _seam_spacing(np.flatnonzero(apart) + 1, len(points))
    cycles = (-1, size or len(points))
    mended = _unclipped(points.reshape(cycles), slopes.reshape(cycles), ~clipped.reshape(cycles))
    return mended.ravel(), size


def _unclipped(points: Wave, slopes: Wave, known: NDArray[np.bool_]) -> Wave:
    """Work out the points of clipped pairs from their neighbours, over slopes that are whole."""
    whole = np.abs(slopes) <= 1 - _ROUNDING
    for _ in range(_LONGEST_CLIPPING):
        forward = ~known & np.roll(known & whole, 1, axis=1)
        backward = ~known & whole & np.roll(known, -1, axis=1)
        if not (forward | backward).any():
            break
        points = np.where(backward, np.roll(points, -1, axis=1) - slopes, points)
        points = np.where(forward, np.roll(points + slopes, 1, axis=1), points)
        known = known | forward | backward
    return points


def _seam_spacing(seams: NDArray[np.intp], length: int) -> int | None:
    # The last pair of each cycle leads back to its own start, not on to the next cycle's.
    spacing = int(np.gcd.reduce(seams, initial=length))
    return spacing if _SHORTEST_FRAME <= spacing < length else None
