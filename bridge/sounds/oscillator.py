"""`@sb.oscillator`: a Python function that gives one sample a call, as an instrument."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, overload

import numpy.typing as npt

from scbridge.checks import checked_name
from scbridge.native.algorithm import OSCILLATOR_USAGE, Algorithm
from scbridge.native.references import plain_function
from scbridge.sounds import registry
from scbridge.sounds.base import Floats, Instrument, PartGraph, Patch, Renderer, Values
from scbridge.sounds.native_part import expect_redefinition, frozen, native_signal
from scbridge.sounds.oscillator_graph import OscillatorSynth
from scbridge.sounds.shaping import Shaped, StreamShaper
from scbridge.sounds.voicing import SUSTAINING, sustained_seconds

if TYPE_CHECKING:
    from scbridge.ugens.signals import Input

# Numbers of state. With more, a chord of notes could use up the server's real-time memory.
_MOST_STATE_IN_SERVER = 1 << 18


class Oscillator(Shaped, Renderer):
    """It runs inside the server where it can, and is streamed from here otherwise.

    `hidden` controls are the function's alone: a subclass works them out for each note.
    """

    def __init__(
        self,
        name: str,
        function: Callable[..., object],
        state: npt.ArrayLike,
        oversample: object = 1,
        hidden: Collection[str] = (),
    ) -> None:
        function = plain_function(function, OSCILLATOR_USAGE)
        self.algorithm = algorithm = Algorithm(name, function, state, oversample)
        own = {key: value for key, value in algorithm.controls.items() if key not in hidden}
        content = frozen(function), algorithm.initial, algorithm.oversample
        super().__init__(name, {**SUSTAINING, **own}, content)
        self.part_controls = {"freq": self.controls["freq"], **own}
        self.parameters, self.channels = tuple(algorithm.controls), algorithm.channels
        self.fits_server = (
            algorithm.can_run_in_server and len(algorithm.initial) <= _MOST_STATE_IN_SERVER
        )
        algorithm.try_out(self.controls["freq"])

    @cached_property
    def _synth(self) -> OscillatorSynth:
        return OscillatorSynth(self.algorithm)

    def require_playable(self, values: Values) -> None:
        if self.channels > 2:
            raise ValueError(
                f"{self.name} gives {self.channels} channels, and a note has one or two. "
                f"Use {self.name}.ar(freq) in an @sb.synth to mix them or send them out."
            )

    def play(self, values: Values, patch: Patch) -> float:
        self.require_playable(values)
        shaping, seconds = self.shaping(values, patch.note), sustained_seconds(values)
        if self.fits_server and patch.native_target:
            self._synth.play(shaping, values, patch)
        else:
            patch.stream(self)
        return seconds

    def preload(self, patch: Patch) -> None:
        expect_redefinition(self.algorithm, patch)
        if not (self.fits_server and patch.native_target):
            StreamShaper(patch.sample_rate).warm_up(self.shaping({}, patch.note))

    def signal(self, graph: PartGraph, first: Input, controls: Mapping[str, Input]) -> Input:
        own = {**controls, "freq": first} if "freq" in self.parameters else controls
        return native_signal(self.algorithm, graph, first, own)

    def new_state(self) -> Floats:
        return self.algorithm.in_process.new_memory(self.algorithm.initial)

    def render(self, state: Floats, out: Floats, controls: Floats, sample_rate: float) -> str:
        fault = self.algorithm.in_process.run(state, controls, out, sample_rate)
        return self.algorithm.reason(fault) if fault else ""


Function = Callable[..., object]


@overload
def oscillator(
    function: Function, /, *, state: npt.ArrayLike = 1, name: str | None = None, oversample: int = 1
) -> Instrument: ...
@overload
def oscillator(
    *, state: npt.ArrayLike = 1, name: str | None = None, oversample: int = 1
) -> Callable[[Function], Instrument]: ...
def oscillator(
    function: Function | None = None,
    /,
    *,
    state: npt.ArrayLike = 1,
    name: str | None = None,
    oversample: int = 1,
) -> Instrument | Callable[[Function], Instrument]:
    """Make an instrument of `function(state, step, control=default, ...)`, which returns a sample.

    `step` is the pitch in cycles a sample. Each note has its own `state`: that many zeros, or a
    copy of the array given. Keyword arguments become controls. A tuple of samples gives channels,
    and `oversample` runs the function at 2, 4 or 8 times the sample rate.
    """
    if function is None:
        return lambda function: oscillator(function, state=state, name=name, oversample=oversample)
    plain = plain_function(function, OSCILLATOR_USAGE)
    chosen = plain.__name__ if name is None else checked_name(name)
    made = Instrument(Oscillator(chosen, plain, state, oversample))
    return made if chosen == "<lambda>" else registry.define(made)
