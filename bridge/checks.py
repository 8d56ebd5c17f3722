"""Checks of the numbers, arrays and names that users hand over, and of their extras."""

import importlib
import math
import sys
from collections.abc import Iterable, Sequence
from inspect import Parameter
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np
import numpy.typing as npt

from scbridge.patterns.core.spelling import closest
from scbridge.sc.server import Samples

MAX_SAMPLES = 10 * 60 * 96_000 * 2  # 10 minutes of stereo at 96 kHz
MAX_CHANNELS = 64
_NO_WHEEL = (
    "\npython-rtmidi has no wheels for Python 3.13 and later, so pip needs a C++ compiler for it. "
    "Without one, use Python 3.12."
)


def number(
    value: object, what: str, *, above: float | None = None, least: float | None = None
) -> float:
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real):
        raise TypeError(f"{what} must be a number, not {value!r}.")
    result = float(value)
    if not math.isfinite(result):
        raise ValueError(f"{what} must be finite, not {value}.")
    if above is not None and result <= above:
        raise ValueError(f"{what} must be above {above:g}, not {value}.")
    if least is not None and result < least:
        raise ValueError(f"{what} must be at least {least:g}, not {value}.")
    return result


def whole(value: object, what: str, least: int, most: int) -> int:
    if isinstance(value, bool):
        raise TypeError(f"{what} must be a number, not {value!r}.")
    result = number(value, what)
    if result != int(result) or not least <= result <= most:
        raise ValueError(f"{what} must be a whole number from {least} to {most}, not {value}.")
    return int(result)


def real_array(
    data: object, what: str, dimensions: Sequence[int] = (1,), dtype: type = np.float64
) -> npt.NDArray[Any]:
    """A finite copy of `data`."""
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{what} must have rows of one length.") from error
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be an array of real numbers, not of {array.dtype}.")
    if array.ndim not in dimensions:
        wanted = " or ".join(map(str, dimensions))
        raise ValueError(f"{what} must have {wanted} dimensions, but its shape is {array.shape}.")
    if not array.size:
        raise ValueError(f"{what} is empty: give it at least one value.")
    if array.size > MAX_SAMPLES:
        raise ValueError(
            f"{what} has {array.size:,} values, and the limit is {MAX_SAMPLES:,} "
            "(10 minutes of stereo at 96 kHz). Cut it into parts."
        )
    with np.errstate(over="ignore"):
        result: npt.NDArray[Any] = np.array(array, dtype=dtype, order="C")
    finite = np.isfinite(result)
    if not finite.all():
        place = np.unravel_index(np.argmin(finite), result.shape)
        raise ValueError(
            f"{what} holds {array[place]} at index {', '.join(map(str, place))}; NaN, infinity and "
            "numbers beyond float32 cannot be played. numpy.nan_to_num replaces them."
        )
    return result


def audio_array(data: object, what: str) -> Samples:
    """Frames, or frames by channels, as float32."""
    samples = real_array(data, what, (1, 2), np.float32)
    if samples.ndim == 2 and samples.shape[1] > MAX_CHANNELS:
        raise ValueError(
            f"{what} has {samples.shape[1]} channels, and the limit is {MAX_CHANNELS}. "
            "The shape must be (frames, channels): transpose it with .T"
        )
    return samples


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence with the closest choice, or nothing."""
    meant = closest(word, choices)
    return f" Did you mean {meant!r}?" if meant else ""


def checked_name(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise TypeError(f"A name must be a string such as 'glass', not {name!r}.")
    return name


def checked_sample_rate(sample_rate: object) -> int:
    return whole(sample_rate, "sample_rate", 8000, 384_000)


def checked_host(host: object) -> str:
    if not isinstance(host, str):
        raise TypeError(f"host must be a name or an address such as '127.0.0.1', not {host!r}.")
    return host


def keyword_controls(parameters: Iterable[Parameter], usage: str) -> dict[str, float]:
    """The controls that a user's function declares, with their defaults."""
    controls = {}
    for one in parameters:
        if one.default is one.empty:
            raise TypeError(f"The control {one.name!r} needs a default, as in `{usage}`.")
        controls[one.name] = number(one.default, f"The default of {one.name}")
    return controls


def import_extra(module: str, extra: str) -> ModuleType:
    """Import `module`, or raise an ImportError with the line that installs `extra`."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        note = _NO_WHEEL if module == "rtmidi" and sys.version_info >= (3, 13) else ""
        raise type(error)(
            f"this needs {module}, which could not be imported ({error}). "
            f'Install it from the scbridge folder with: pip install ".[{extra}]"{note}',
            name=module,
        ) from None
