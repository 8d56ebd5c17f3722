"""`@sb.oscillator`: a Python function that gives one sample a call, as an instrument."""

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any, overload

import numba
import numpy as np
import numpy.typing as npt

from scbridge.checks import checked_name, keyword_controls, real_array, whole
from scbridge.sounds import registry
from scbridge.sounds.base import Floats, Instrument, Values
from scbridge.sounds.compiling import compiled_for, jit, plain_function
from scbridge.sounds.streamed import Streamed

_USAGE = "def growl(state, step, drive=1.0)"
_MAX_STATE = 1 << 20
_TRIAL_FRAMES = 4096


def _parameters_of(function: FunctionType) -> dict[str, float]:
    parameters = list(inspect.signature(function).parameters.values())
    if len(parameters) < 2 or any(
        one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in parameters
    ):
        raise TypeError(f"An oscillator takes state, step and then its controls: `{_USAGE}`.")
    return keyword_controls(parameters[2:], _USAGE)


def _frozen(function: FunctionType) -> FunctionType:
    """A copy that keeps today's globals, as the compiled code does."""
    names = {**function.__globals__, function.__name__: None}
    copy = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


class Oscillator(Streamed):
    def __init__(self, name: str, function: FunctionType, initial: Floats) -> None:
        super().__init__(name, _parameters_of(function), (_frozen(function), initial))
        self._initial = initial
        count = len(self.parameters)
        sample = compiled_for(function, (numba.float64[::1], *[numba.float64] * (count + 1)))
        # numba cannot spread an array over arguments, so the call is written out.
        arguments = "".join(f", parameters[{row}, i]" for row in range(count))
        scope: dict[str, Any] = {"sample": sample}
        exec(
            "def loop(state, out, step, parameters):\n"
            "    for i in range(len(out)):\n"
            f"        out[i] = sample(state, step[i]{arguments})\n",
            scope,
        )
        self._loop = jit(scope["loop"])
        try:
            self.warm_up(frames=_TRIAL_FRAMES)
        except IndexError:
            raise ValueError(
                f"{name} reads or writes past the end of an array. Its state holds {len(initial)} "
                "numbers: if it needs more, say so, as in @sb.oscillator(state=4)."
            ) from None

    def new_state(self, values: Values, sample_rate: float) -> Floats:
        return self._initial.copy()

    def render(self, state: Floats, out: Floats, step: Floats, parameters: Floats) -> None:
        self._loop(state, out, step, parameters)


Function = Callable[..., float]


@overload
def oscillator(
    function: Function, /, *, state: npt.ArrayLike = 1, name: str | None = None
) -> Instrument: ...
@overload
def oscillator(
    *, state: npt.ArrayLike = 1, name: str | None = None
) -> Callable[[Function], Instrument]: ...
def oscillator(
    function: Function | None = None, /, *, state: npt.ArrayLike = 1, name: str | None = None
) -> Instrument | Callable[[Function], Instrument]:
    """Make an instrument of `function(state, step, control=default, ...)`, which returns a sample.

    `step` is the pitch in cycles a sample. Each note has its own `state`: that many zeros, or a
    copy of the array given. Keyword arguments become controls.
    """
    if function is None:
        return lambda function: oscillator(function, state=state, name=name)
    plain = plain_function(function, _USAGE)
    if np.ndim(state) == 0:
        initial = np.zeros(whole(state, "state", 0, _MAX_STATE))
    else:
        initial = real_array(state, "state")
    chosen = plain.__name__ if name is None else checked_name(name)
    made = Instrument(Oscillator(chosen, plain, initial))
    return made if chosen == "<lambda>" else registry.define(made)
