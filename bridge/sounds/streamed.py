"""Instruments whose every sample is computed in Python and streamed to the server."""

from collections.abc import Mapping

import numpy as np

from scbridge.sounds.base import Floats, Instrument, Patch, Values
from scbridge.synthdefs.voicing import SUSTAINING, sustained_seconds


class Streamed(Instrument):
    def __init__(self, name: str, parameters: Mapping[str, float]) -> None:
        self.name = name
        self.controls = {**SUSTAINING, **parameters}
        self._parameters = tuple(parameters)

    def _new_state(self, values: Values, sample_rate: float) -> Floats:
        raise NotImplementedError

    def _render(self, state: Floats, out: Floats, step: Floats, parameters: Floats) -> None:
        """Fill `out`, carrying on from `state`.

        `step` is cycles a sample, and `parameters` has a row for each; both go sample by sample.
        """
        raise NotImplementedError

    def _compile(self, sample_rate: float = 48_000, frames: int = 64) -> Floats:
        """Play a moment with the defaults, so that no stream ever waits for the compiler."""
        out = np.empty(frames)
        step = np.full(frames, self.controls["freq"] / sample_rate)
        parameters = np.empty((len(self._parameters), frames))
        for row, name in zip(parameters, self._parameters, strict=True):
            row[:] = self.controls[name]
        self._render(self._new_state(dict(self.controls), sample_rate), out, step, parameters)
        return out

    def _play(self, values: Values, patch: Patch) -> float:
        patch.stream(self, values)
        return sustained_seconds(values)
