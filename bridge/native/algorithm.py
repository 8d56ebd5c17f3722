"""A function of one sample with its state and controls: what oscillators and processors share."""

import hashlib
import inspect
from functools import cached_property, partial
from types import FunctionType

import numpy as np
import numpy.typing as npt

from scbridge.checks import keyword_controls, number, real_array, whole
from scbridge.native import faults, oversampling
from scbridge.native.function import SampleFunction
from scbridge.native.glue import UnitLayout
from scbridge.native.in_process import InProcessLoop
from scbridge.native.inputs import Feed
from scbridge.native.ir_text import without_trailing_zeros
from scbridge.native.sample_loop import SampleLoop
from scbridge.native.unit import NativeUnit
from scbridge.sc.errors import BridgeError

OSCILLATOR_USAGE = "def growl(state, step, drive=1.0)"
PROCESSOR_USAGE = "def smooth(state, x, pole=0.9)"
_MAX_STATE = 1 << 20
_TRIAL_FRAMES, _TRIAL_RATE = 4096, 48_000.0


def checked_oversampling(factor: object) -> int:
    if (chosen := number(factor, "oversample")) not in oversampling.FACTORS:
        raise ValueError(f"oversample is 1, 2, 4 or 8, not {factor!r}.")
    return int(chosen)


def _initial_state(state: npt.ArrayLike) -> npt.NDArray[np.float64]:
    if np.ndim(state) == 0:
        return np.zeros(whole(state, "state", 0, _MAX_STATE))
    return real_array(state, "state")


def _parameters_of(function: FunctionType, is_processor: bool) -> tuple[bool, dict[str, float]]:
    """Whether it asks for the sample rate, and its controls."""
    usage = PROCESSOR_USAGE if is_processor else OSCILLATOR_USAGE
    parameters = list(inspect.signature(function).parameters.values())
    if len(parameters) < 2 or any(
        one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in parameters
    ):
        takes = "A processor takes state, x" if is_processor else "An oscillator takes state, step"
        raise TypeError(f"{takes} and then its controls: `{usage}`.")
    takes_rate = any(
        one.name == "sample_rate" and one.default is one.empty for one in parameters[2:3]
    )
    return takes_rate, keyword_controls(parameters[2 + takes_rate :], usage)


class Algorithm:
    """Making one compiles the function, or finds it in the cache."""

    def __init__(
        self,
        name: str,
        function: FunctionType,
        state: npt.ArrayLike,
        oversample: object = 1,
        *,
        is_processor: bool = False,
    ) -> None:
        self.name, self.is_processor = name, is_processor
        self.initial, self.oversample = _initial_state(state), checked_oversampling(oversample)
        takes_rate, self.controls = _parameters_of(function, is_processor)
        self.function = SampleFunction(function, len(self.controls), takes_rate=takes_rate)
        self.channels = self.function.channels
        self._units: dict[tuple[Feed, ...], NativeUnit] = {}

    @property
    def can_run_in_server(self) -> bool:
        # The state of each note comes out of the server's real-time memory.
        return not self.function.why_not_portable and len(self.initial) <= _MAX_STATE

    def require_portable(self) -> None:
        if not self.can_run_in_server:
            why = self.function.why_not_portable or f"has a state of over {_MAX_STATE} numbers"
            raise BridgeError(f"{self.name} cannot run inside the server, since it {why}.")

    def _loop(self, feeds: tuple[Feed, ...]) -> SampleLoop:
        size = len(self.initial)
        return SampleLoop(feeds, self.is_processor, size, self.channels, self.oversample)

    def unit(self, feeds: tuple[Feed, ...]) -> NativeUnit:
        """The unit generator that takes its frequency or source, and its controls, so."""
        if feeds not in self._units:
            self.require_portable()
            loop, first = self._loop(feeds), without_trailing_zeros(self.initial)
            audio = tuple(feed is Feed.AUDIO for feed in feeds for _ in range(feed.width))
            self._units[feeds] = NativeUnit(
                self.name,
                (self.function.key, loop, hashlib.sha256(first).digest()),
                UnitLayout(audio, self.channels, loop.memory, bypasses=self.is_processor),
                partial(_modules, self.function, loop, first),
                self.function.exceptions,
            )
        return self._units[feeds]

    @cached_property
    def in_process(self) -> InProcessLoop:
        return InProcessLoop(self.function, self._loop((Feed.ROW,) * (1 + len(self.controls))))

    def reason(self, fault: int) -> str:
        return faults.reason(fault, self.function.exceptions)

    def try_out(self, first: float) -> None:
        """Run for a moment with the default controls, and raise if the function does."""
        settings = np.array([first, *self.controls.values()])
        inputs = np.repeat(settings[:, None], _TRIAL_FRAMES, axis=1)
        outputs = np.empty((self.channels, _TRIAL_FRAMES))
        loop = self.in_process
        fault = loop.run(loop.new_memory(self.initial), inputs, outputs, _TRIAL_RATE)
        if self.reason(fault).startswith("raised IndexError"):
            decorator = "processor" if self.is_processor else "oscillator"
            raise ValueError(
                f"{self.name} reads or writes past the end of an array. Its state holds "
                f"{len(self.initial)} numbers: if it needs more, say so, as in "
                f"@sb.{decorator}(state=4)."
            )
        if fault >= faults.RAISED:
            raise ValueError(f"{self.name} {self.reason(fault)} when tried with its defaults.")


def _modules(function: SampleFunction, loop: SampleLoop, initial_state: bytes) -> list[str]:
    return [loop.ir(initial_state), *function.modules()]
