"""Instruments whose every sample is computed in Python and streamed to the server."""

from collections.abc import Mapping
from typing import Self

import numpy as np

from scbridge.sounds.base import Patch, Renderer, Values
from scbridge.sounds.shaping import Shaped, StreamShaper
from scbridge.sounds.voicing import SUSTAINING, sustained_seconds


class Streamed(Shaped, Renderer):
    def __init__(self, name: str, parameters: Mapping[str, float], content: object = None) -> None:
        super().__init__(name, {**SUSTAINING, **parameters}, content)
        self.parameters = tuple(parameters)

    def warm_up(self, sample_rate: float = 48_000, frames: int = 64) -> Self:
        """Play a moment with the defaults, so that no stream ever waits for the compiler."""
        step = np.full(frames, self.controls["freq"] / sample_rate)
        parameters = np.empty((len(self.parameters), frames))
        for row, name in zip(parameters, self.parameters, strict=True):
            row[:] = self.controls[name]
        state = self.new_state(dict(self.controls), sample_rate)
        self.render(state, np.empty(frames), step, parameters)
        return self

    def play(self, values: Values, patch: Patch) -> float:
        self.shaping(values, patch.note)
        patch.stream(self)
        return sustained_seconds(values)

    def preload(self, patch: Patch) -> None:
        StreamShaper(patch.sample_rate).warm_up(self.shaping({}, patch.note))
