"""Units, the nodes of a graph, and how one joins the supriya builder that is open.

supriya is slow to import, so nothing here imports it before a graph is opened.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast

from scbridge.priority import give_way

if TYPE_CHECKING:
    from supriya.ugens import OutputProxy, SynthDefBuilder, UGen

Rate = Literal["ir", "kr", "ar", "dr"]
RATES: tuple[Rate, ...] = ("ir", "kr", "ar", "dr")  # in the order of scsynth's numbers for them
Layout = Literal["frames", "wavetable", "shaper"]

_SET_STATE = {"ClearBuf", "IFFT", "LocalBuf", "RandID", "RandSeed", "SetBuf"}


@dataclass(frozen=True)
class BufferUse:
    """What a unit generator does with a buffer, and so how an array must be laid out in it."""

    unit: str
    layout: Layout = "frames"
    writes: bool = False
    channels: int | None = None  # None if any number will do


class OpenGraph(Protocol):
    def control(self, name: str, default: Any = ..., rate: str = ..., lag: Any = ...) -> Any: ...

    def buffer(self, value: object, use: BufferUse) -> Any: ...

    def bus(self, mix: Any) -> Any: ...


def is_fft_chain(name: str) -> bool:
    return name in ("FFT", "FFTTrigger", "PackFFT") or name.startswith("PV_")


def is_width_first(name: str) -> bool:
    """Whether it changes state that no wire carries, and so runs before all written after it."""
    return name in _SET_STATE or is_fft_chain(name)


def _open_builder() -> SynthDefBuilder:
    core = sys.modules.get("supriya.ugens.core")
    builders = getattr(getattr(core, "SynthDefBuilder", None), "_active_builders", None)
    if not builders:
        raise RuntimeError(
            "Unit generators exist only while a graph is built: "
            "use them inside a function under @sb.synth or @sb.effect."
        )
    return cast("SynthDefBuilder", builders[-1])


def current_graph() -> OpenGraph:
    builder = _open_builder()
    if not hasattr(builder, "buffer"):
        raise RuntimeError("This needs a function under @sb.synth or @sb.effect to be used in.")
    return cast("OpenGraph", builder)


@cache
def _unit_class(name: str) -> Any:
    """supriya tells the server a class's name."""
    from supriya.ugens import LocalBuf, UGen

    if not (name and name.isascii() and len(name) < 32):
        raise ValueError(f"A unit generator's name is 1 to 31 ASCII characters, not {name!r}.")
    # supriya's own builder finds local buffers by their class.
    base = LocalBuf if name == "LocalBuf" else UGen
    members = {"__init__": UGen.__init__, "_ordered_keys": (), "_valid_calculation_rates": ()}
    return type(name, (base,), members | {"_is_width_first": is_width_first(name)})


def add_unit(
    name: str,
    rate: Rate,
    inputs: Sequence[OutputProxy | float],
    *,
    outputs: int = 1,
    special: int = 0,
    pure: bool = False,
    unipolar: bool = False,
    keys: Sequence[str] = (),
) -> UGen:
    """`pure` units are left out if nothing reads them. `keys` name the first inputs."""
    give_way()
    builder = _open_builder()
    from supriya.enums import CalculationRate, SignalRange

    for one in inputs:
        if not isinstance(one, float) and one.ugen._uuid != builder._uuid:
            raise ValueError(
                f"{name} was given a signal from another graph. A signal cannot be kept in a "
                "variable outside its function: make it again in each function that needs it."
            )
    kind = _unit_class(name)
    unit = kind.__new__(kind)
    unit._channel_count, unit._is_pure = outputs, pure
    unit._signal_range = SignalRange.UNIPOLAR if unipolar else SignalRange.BIPOLAR
    unit.__init__(calculation_rate=CalculationRate(RATES.index(rate)), special_index=special)
    vars(unit).update(_inputs=tuple(inputs), _input_keys=tuple(keys))
    return cast("UGen", unit)
