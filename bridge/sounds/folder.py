"""The built-in wavefolders: plain unit generators, or a processor where they are oversampled."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from scbridge.native.algorithm import checked_oversampling
from scbridge.native.oversampling import FACTORS
from scbridge.sc.server import Samples
from scbridge.sounds.base import Patch, Sound, Values
from scbridge.sounds.effect import Effect
from scbridge.synthdefs.graph import Controls, Signal


class _Oversampled:
    """It is compiled when a note first asks for it."""

    def __init__(self, name: str, function: Any, factor: int) -> None:
        self._name, self._function, self._factor = name, function, factor

    @cached_property
    def processor(self) -> Sound:
        from scbridge.sounds.processor import Processor

        return Processor(self._name, self._function, 0, self._factor)


class Folder(Effect):
    """`sample(state, x, **controls)` is the same curve as `process`, for one sample."""

    def __init__(
        self,
        name: str,
        controls: Mapping[str, float],
        process: Callable[[Controls, Signal], Signal],
        sample: Callable[..., float],
        table: Callable[[], Samples] | None = None,
    ) -> None:
        super().__init__(name, controls, process, table=table)
        self.controls = {**self.controls, "oversample": 1.0}
        self.fixed = (*self.fixed, "oversample")
        self._ways = {factor: _Oversampled(name, sample, factor) for factor in FACTORS[1:]}

    def require_playable(self, values: Values) -> None:
        checked_oversampling(values["oversample"])

    def play(self, values: Values, patch: Patch) -> float:
        if values["oversample"] == 1:
            return super().play(values, patch)
        way = self._ways[checked_oversampling(values["oversample"])]
        processor = patch.once(way, lambda server: way.processor)
        return (processor and processor.play(values, patch)) or 0.0
