"""The .wt wavetable files of Surge and Bitwig: a header of 12 bytes, then the frames."""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scbridge.files.chunks import Bytes
from scbridge.files.damage import BadContent, damaged, truncated

SIGNATURE = b"vawt"
_HEADER = struct.Struct("<4xIHH")
_IS_SAMPLE, _INTEGERS, _ALL_16_BITS = 1, 4, 8


class SurgeTable(NamedTuple):
    samples: NDArray[np.float64]
    frame_size: int
    is_sample: bool  # a recording cut into frames, which Surge plays one after another


def parse_wt(data: Bytes, max_samples: int) -> SurgeTable:
    if len(data) < _HEADER.size:
        raise truncated(len(data), "its header is cut short")
    size, count, flags = _HEADER.unpack_from(data)
    if size < 2 or not 0 < size * count <= max_samples:
        raise damaged(
            4,
            f"it claims {count:,} frames of {size:,} samples, "
            f"and a table has from 2 to {max_samples:,} samples",
        )
    kind = np.dtype("<i2" if flags & _INTEGERS else "<f4")
    wanted = size * count * kind.itemsize
    body = data[_HEADER.size : _HEADER.size + wanted]  # text about the table may follow
    if len(body) < wanted:
        raise truncated(len(data), f"its frames have {len(body):,} of {wanted:,} bytes")
    stored = np.frombuffer(body, kind)
    if not (finite := np.isfinite(stored)).all():
        frame, point = divmod(int(np.argmin(finite)), size)
        raise BadContent(f"has NaN or infinity at point {point} of frame {frame}. Export it again.")
    full_scale = 1 if not flags & _INTEGERS else 2**15 if flags & _ALL_16_BITS else 2**14
    return SurgeTable(stored.astype(np.float64) / full_scale, size, bool(flags & _IS_SAMPLE))
