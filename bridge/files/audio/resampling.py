"""Bringing a whole sound to the sample rate of a server."""

from scbridge.sc.samples import as_frames
from scbridge.sc.server import Samples


def resampled(frames: Samples, rate: float, new_rate: float) -> Samples:
    if rate == new_rate:
        return frames
    import soxr

    return as_frames(soxr.resample(frames, rate, new_rate, "VHQ"))
