"""An oscillator or a processor as a signal in a graph."""

from __future__ import annotations

from collections.abc import Mapping
from types import FunctionType
from typing import TYPE_CHECKING

from scbridge.native.algorithm import Algorithm
from scbridge.native.inputs import Feed, remainders
from scbridge.native.warm_up import warm_up_soon
from scbridge.sounds.base import PartGraph, Patch

if TYPE_CHECKING:
    from scbridge.ugens.signals import Input, Signal


def frozen(function: FunctionType) -> FunctionType:
    """A copy that keeps today's globals, as the compiled code does."""
    names = {**function.__globals__, function.__name__: None}
    copy = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def expect_redefinition(algorithm: Algorithm, patch: Patch) -> None:
    if patch.is_live and not algorithm.function.is_ours:
        warm_up_soon()


def native_signal(
    algorithm: Algorithm,
    graph: PartGraph,
    first: Input,
    controls: Mapping[str, Input],
    *,
    glide: bool = False,
) -> Signal:
    """A signal at audio rate is read sample by sample, and one at control rate is ramped.

    With `glide`, the latter takes longer than a block over a sudden change.
    """
    from scbridge.ugens import K2A
    from scbridge.ugens.signals import Constant, as_signal, unit

    arguments = [as_signal(one) for one in (first, *{**algorithm.controls, **controls}.values())]
    if any(one.rate == "dr" for one in arguments):
        raise TypeError(f"{algorithm.name}.ar() takes no demand-rate signal: put it in a Demand.")
    if algorithm.is_processor and arguments[0].rate != "ar":
        arguments[0] = K2A.ar(arguments[0])
    feeds: list[Feed] = []
    inputs: list[Input] = []
    for one in arguments:
        if isinstance(one, Constant):
            feeds.append(Feed.SETTING)
            inputs += one, *remainders(float(one))
        elif glide and one.rate != "ar":
            feeds.append(Feed.SETTING)
            inputs += one, 0.0, 0.0
        else:
            feeds.append(Feed.AUDIO if one.rate == "ar" else Feed.CONTROL)
            inputs.append(one)
    native = algorithm.unit(tuple(feeds))
    graph.before_load(native.load)
    return unit(native.name, "ar", inputs, outputs=algorithm.channels)
