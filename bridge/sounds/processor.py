"""`@sb.processor`: a Python function of one input sample, as an effect inside the server."""

from __future__ import annotations

import dis
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import TYPE_CHECKING, overload

import numpy.typing as npt

from scbridge.checks import checked_name
from scbridge.native import oversampling
from scbridge.native.algorithm import PROCESSOR_USAGE, Algorithm
from scbridge.native.references import plain_function
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument, PartGraph, Patch, Values, open_graph
from scbridge.sounds.graphs.effect import GraphEffect, Tail
from scbridge.sounds.native_part import expect_redefinition, native_signal
from scbridge.sounds.voicing import GLIDE

if TYPE_CHECKING:
    from scbridge.ugens.signals import Input, Signal

# A state shorter than this is taken for a filter's, and a longer one for a delay line.
_DELAY_LINE, _FILTER_TAIL = 128, 0.5


def _reads(function: FunctionType, name: str) -> bool:
    steps = dis.get_instructions(function)
    # Python 3.13 loads two variables in one step.
    read = (step.argval for step in steps if step.opname.startswith(("LOAD_FAST", "STORE_FAST_")))
    is_loaded = any(name in (one if isinstance(one, tuple) else (one,)) for one in read)
    return is_loaded or name in function.__code__.co_cellvars


class Processor(GraphEffect):
    def __init__(
        self,
        name: str,
        function: FunctionType,
        state: npt.ArrayLike,
        oversample: object = 1,
        tail: Tail = None,
    ) -> None:
        self.algorithm = algorithm = Algorithm(name, function, state, oversample, is_processor=True)
        if "source" in algorithm.controls:
            raise TypeError(f"{name} cannot have a control 'source', which names its input.")
        algorithm.require_portable()
        algorithm.try_out(0.0)
        self.part_controls = {"source": 0.0, **algorithm.controls}
        self._mixes = "mix" in algorithm.controls and _reads(function, "mix")
        # A curve such as sign(x) does not fade with its input, so short ones fade at the output.
        self.rings = tail is not None or len(algorithm.initial) >= _DELAY_LINE
        self._is_tail_unknown = self.rings and tail is None
        controls = {"mix": 1.0, **algorithm.controls}
        super().__init__(name, self._graph, controls=controls, tail=tail)

    def _graph(self, source: Signal, /, **controls: Signal) -> Input:
        from scbridge.ugens import DelayN, SampleDur
        from scbridge.ugens.signals import as_channels

        algorithm, graph = self.algorithm, open_graph()
        own = {key: one for key, one in controls.items() if key != "mix" or self._mixes}
        left, right = (
            as_channels(native_signal(algorithm, graph, side, own, glide=True))
            for side in as_channels(source)
        )
        # Of more channels each side keeps its own, so that a stereo source stays stereo.
        wet = as_channels([left[0], right[min(1, algorithm.channels - 1)]])
        if algorithm.oversample == 1 or self._mixes:
            return wet
        # The dry sound has to wait for the filters, or the two would partly cancel.
        delay = (oversampling.DELAY + 0.5) * SampleDur.ir()
        mix = controls["mix"].lag(GLIDE).clip(0, 1)
        return DelayN.ar(source, 2 * delay, delay) * (1 - mix) + wet * mix

    def play(self, values: Values, patch: Patch) -> float:
        if self.algorithm.channels > 2:
            raise ValueError(
                f"{self.name} gives {self.algorithm.channels} channels, and an effect has two. "
                f"Use {self.name}.ar(source) in an @sb.effect to mix them."
            )
        return super().play(values, patch)

    def preload(self, patch: Patch) -> None:
        super().preload(patch)
        expect_redefinition(self.algorithm, patch)

    def tail(self, values: Values) -> float | None:
        if not self.rings:
            return _FILTER_TAIL
        return None if self._is_tail_unknown else super().tail(values)

    def signal(self, graph: PartGraph, first: Input, controls: Mapping[str, Input]) -> Input:
        return native_signal(self.algorithm, graph, first, controls)


Function = Callable[..., object]


@overload
def processor(
    function: Function,
    /,
    *,
    state: npt.ArrayLike = 1,
    name: str | None = None,
    oversample: int = 1,
    tail: Tail = None,
) -> Instrument: ...
@overload
def processor(
    *, state: npt.ArrayLike = 1, name: str | None = None, oversample: int = 1, tail: Tail = None
) -> Callable[[Function], Instrument]: ...
def processor(
    function: Function | None = None,
    /,
    *,
    state: npt.ArrayLike = 1,
    name: str | None = None,
    oversample: int = 1,
    tail: Tail = None,
) -> Instrument | Callable[[Function], Instrument]:
    """Make an effect of `function(state, x, control=default, ...)`, which returns a sample.

    `x` is one input sample. Each channel has its own `state`: that many zeros, or a copy of the
    array given. Keyword arguments become controls. `oversample` runs the function at 2, 4 or 8
    times the sample rate, and `tail` is how many seconds it rings, as for `effect`.
    """
    if function is None:
        return lambda function: processor(
            function, state=state, name=name, oversample=oversample, tail=tail
        )
    plain = plain_function(function, PROCESSOR_USAGE)
    chosen = plain.__name__ if name is None else checked_name(name)
    made = Instrument(Processor(chosen, plain, state, oversample, tail))
    return made if chosen == "<lambda>" else registry.define(made)
