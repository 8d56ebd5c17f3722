"""Arrays that are sound. Integers in them are PCM, at the full scale of their type."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from scbridge.checks import audio_array, real_array
from scbridge.notices import tell_once
from scbridge.sc.server import Samples

RUNAWAY = 10.0  # a level of 20 dB over full scale, beyond which numbers cannot be meant as levels
_INAUDIBLE = 1e-3


def sound_array(data: object, what: str) -> Samples:
    """Frames, or frames by channels, as float32 with full scale at 1."""
    samples = audio_array(data, what)
    given = np.asarray(data)
    # Small numbers of these types may be the quiet part of a recording, which must stay quiet.
    may_be_quiet = given.dtype.kind == "i" and given.itemsize <= 2
    if given.dtype.kind in "iu" and (may_be_quiet or peak_of(samples) > RUNAWAY):
        _scale(samples, given.dtype, what)
    tell_if_runaway(peak_of(samples), what)
    return samples


def cycle_array(
    data: object, what: str, dimensions: Sequence[int] = (1,)
) -> npt.NDArray[np.float64]:
    """One cycle, or a cycle a row, with full scale at 1."""
    cycles = real_array(data, what, dimensions)
    kind = np.asarray(data).dtype
    if kind.kind in "iu":
        # A ramp such as range(16) has an offset, which no oscillator plays.
        centred = cycles - cycles.mean(axis=-1, keepdims=True) if kind.itemsize == 8 else cycles
        if peak_of(centred) > RUNAWAY:
            _scale(cycles, kind, what)
    return cycles


def tell_if_runaway(peak: float, what: str) -> None:
    if peak > RUNAWAY:
        tell_once(
            f"{what} reaches {peak:g}, which is {20 * math.log10(peak):.0f} dB over full scale, "
            "and plays that loud. Scale it to -1..1."
        )


def tell_if_unscaled(data: object, what: str) -> None:
    """For an array that is kept as it is, because it may as well be a table of numbers."""
    given = np.asarray(data)
    if given.dtype.kind in "iu" and given.itemsize <= 4:
        zero, full = _zero_and_full_scale(given.dtype)
        if int(given.min()) < zero - RUNAWAY and int(given.max()) > zero + RUNAWAY:
            tell_once(
                f"{what} looks like {given.dtype.name} PCM, and its values are kept as they are. "
                f"If it is sound, pass {f'(array / {full} - 1)' if zero else f'array / {full}'}; "
                "if not, pass array.astype(float)."
            )


def peak_of(samples: npt.NDArray[Any]) -> float:
    return max(float(samples.max()), -float(samples.min()))  # abs would make a copy


def _zero_and_full_scale(kind: np.dtype[Any]) -> tuple[int, int]:
    full = 1 << 8 * kind.itemsize - 1
    return full if kind.kind == "u" else 0, full


def _scale(values: npt.NDArray[Any], kind: np.dtype[Any], what: str) -> None:
    zero, full = _zero_and_full_scale(kind)
    peak = peak_of(values)
    # Python's own integers become 64 bits wide, whatever depth they came from.
    if kind.itemsize == 8 and peak <= 2**32:
        raise ValueError(
            f"{what} reaches {peak:g}, far beyond full scale. Scale it to -1..1, "
            "or give PCM its own type, as with numpy.array(values, numpy.int16)."
        )
    values -= float(zero)
    values /= float(full)
    level = peak_of(values)
    if level and (level < _INAUDIBLE or peak <= RUNAWAY):
        tell_once(
            f"{what} is read as {kind.name} PCM, where full scale is {full:,}, so it peaks at only "
            f"{20 * math.log10(level):.0f} dB. If that is not meant, pass floats from -1 to 1."
        )
