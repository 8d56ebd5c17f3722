"""Low-frequency noise in the manner of SuperCollider's LFNoise0, LFNoise1 and LFNoise2.

A breakpoint is a hash of its seed, channel and index. So a stream has no state: any stretch of it
can be computed alone, and a seed means the same noise with every version of numpy.
"""

import numpy as np

from scbridge.kernels.checks import Floats, Singles, number, positive, seed_bits, whole
from scbridge.kernels.compiling.jit import inlined, kernel

# The constants of the SplitMix64 generator (Steele, Lea and Flood, 2014; public domain).
_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX, _SECOND_MIX = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inlined
def _hashed(key: np.uint64, index: int) -> np.uint64:
    bits = key + np.uint64(index + 1) * _STRIDE
    bits = (bits ^ (bits >> 30)) * _FIRST_MIX
    bits = (bits ^ (bits >> 27)) * _SECOND_MIX
    return bits ^ (bits >> 31)


@inlined
def noise_point(seed: int | np.uint64, frame: int, channel: int) -> float:
    row = _hashed(_hashed(np.uint64(seed), 0), frame)
    return float(_hashed(row, channel) >> 40) * 2.0**-23 - 1.0


@kernel
def _fill_points(out: Singles, seed: np.uint64, first: int) -> None:
    for frame in range(out.shape[0]):
        for channel in range(out.shape[1]):
            out[frame, channel] = noise_point(seed, first + frame, channel)


@kernel
def _interpolate(out: Floats, points: Singles, step: float, start: int, order: int) -> None:
    first = int(start * step)
    for frame in range(out.shape[0]):
        position = (start + frame) * step
        row, t = int(position) - first, position - int(position)
        if order == 0:
            now, following, last = 1.0, 0.0, 0.0
        elif order == 1:
            now, following, last = 1.0 - t, t, 0.0
        else:  # a quadratic B-spline, which joins the midpoints without a corner
            now, following, last = 0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t
        for channel in range(out.shape[1]):
            out[frame, channel] = (
                now * points[row, channel]
                + following * points[row + 1, channel]
                + last * points[row + 2, channel]
            )


def noise_points(frames: int, channels: int, seed: int | None, first: int = 0) -> Singles:
    """Uniform breakpoints in [-1, 1], frames by channels, from breakpoint number `first` on."""
    out = np.empty((whole("frames", frames), whole("channels", channels, 1)), np.float32)
    _fill_points(out, seed_bits(seed), first)
    return out


def lf_noise(
    freq: float,
    n: int,
    *,
    order: int = 1,
    channels: int | None = None,
    sample_rate: float = 48000,
    seed: int | None = None,
    start: int = 0,
) -> Floats:
    """`n` samples in [-1, 1] that take a new random value `freq` times a second.

    `order` 0 steps, 1 draws straight lines and 2 draws curves, like LFNoise0, 1 and 2. The shape is
    (n,), or (n, channels) with independent channels. `start` is the number of the first sample:
    with the same seed, blocks join into the same stream however they are cut.
    """
    step = min(number("freq", freq, 0) / positive("sample_rate", sample_rate), 1.0)
    n, start, order = whole("n", n), whole("start", start, 0, 2**52), whole("order", order, 0, 2)
    first, last = int(start * step), int((start + n) * step)
    points = noise_points(last - first + 3, 1 if channels is None else channels, seed, first)
    out = np.empty((n, points.shape[1]))
    _interpolate(out, points, step, start, order)
    return out[:, 0] if channels is None else out


def detune_streams(
    partials: int,
    n: int,
    *,
    detune: float = 0.015,
    freq: float = 5.0,
    channels: int = 2,
    sample_rate: float = 48000,
    seed: int | None = None,
    start: int = 0,
) -> Floats:
    """Frequency ratios within 1 ± `detune`, of shape (n, partials, channels).

    Each partial wanders on its own in each channel, along `lf_noise` of order 1.
    """
    partials, channels = whole("partials", partials, 1), whole("channels", channels, 1)
    detune = number("detune", detune)
    noise = lf_noise(
        freq, n, channels=partials * channels, sample_rate=sample_rate, seed=seed, start=start
    )
    return 1.0 + detune * noise.reshape(len(noise), partials, channels)
