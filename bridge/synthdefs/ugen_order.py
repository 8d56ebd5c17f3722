"""The order of a SynthDef's unit generators, which is how a server lays them out and runs them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from supriya.ugens import UGen

Order = Callable[[Sequence["UGen"]], list["UGen"]]


def _sources(ugen: UGen) -> list[UGen]:
    """The inputs that run at its own rate."""
    ugens = (one.ugen for one in ugen.inputs if hasattr(one, "ugen"))
    return [one for one in ugens if one.calculation_rate == ugen.calculation_rate]


def fixed_first(ugens: Sequence[UGen]) -> list[UGen]:
    """With those that run only once out of the way, the rest fit into far fewer cache lines."""
    return sorted(ugens, key=lambda ugen: ugen.calculation_rate > 0)


def like_with_like(ugens: Sequence[UGen]) -> list[UGen]:
    """By rate, then by step, then by kind, so that the same code runs many times in a row.

    It needs a wire buffer for each parallel audio signal. And it suits only graphs where wires
    carry everything: it would shuffle random draws, and reads and writes of a bus.
    """
    steps: dict[int, int] = defaultdict(int)
    for ugen in ugens:
        if ugen.calculation_rate > 0:
            steps[id(ugen)] = max((steps[id(one)] + 1 for one in _sources(ugen)), default=0)
    # Those that run once go as late as they can, which gathers the values that the rest read.
    for ugen in reversed(ugens):
        if ugen.calculation_rate == 0:
            for one in _sources(ugen):
                steps[id(one)] = min(steps[id(one)], steps[id(ugen)] - 1)

    def place(ugen: UGen) -> tuple[int, bool, int, str]:
        kind = type(ugen).__name__
        return ugen.calculation_rate, kind != "Control", steps[id(ugen)], kind

    return sorted(ugens, key=place)
