"""One note of a streamed instrument, computed block by block."""

from collections import deque
from collections.abc import Mapping
from functools import partial

import numpy as np

from scbridge.notices import tell_once
from scbridge.sounds.base import Floats, Renderer, Values
from scbridge.sounds.control import ControlStream
from scbridge.sounds.knobs import Follower
from scbridge.sounds.shaping import StreamShaper
from scbridge.sounds.voicing import GLIDE, SHORTEST, pan_numbers


class StreamVoice:
    """The scheduler tells it of changes ahead of time; the stream's thread renders it."""

    def __init__(
        self,
        renderer: Renderer,
        values: Values,
        moving: Mapping[str, ControlStream | Follower],
        time: float,
        elapsed: float,
        sample_rate: float,
    ) -> None:
        self.time, self.sustain = time, values["sustain"]
        self.first_frame: int | None = None
        self.done = False
        self._renderer, self._moving, self._elapsed = renderer, moving, elapsed
        self._rate = sample_rate
        self._values = self._before = values
        self._changed_at = 0
        self._changes: deque[tuple[int, Values]] = deque()
        self._state: Floats | None = None
        self._shapers = [StreamShaper(sample_rate) for _ in range(renderer.channels)]
        self._attack = max(values["attk"], SHORTEST) * sample_rate
        self._ending = (values["sustain"] * sample_rate, max(values["rel"], SHORTEST) * sample_rate)
        self._cut: tuple[float, float] | None = None

    def _age(self, time: float) -> int:
        return max(round((time - self.time) * self._rate), 0)

    def change(self, values: Values, time: float) -> None:
        self._changes.append((self._age(time), values))

    def hold_for(self, seconds: float) -> None:
        self._ending = (seconds * self._rate, self._ending[1])

    def release(self, time: float) -> None:
        sustain, release = self._ending
        self._ending = (min(sustain, self._age(time)), release)

    def fade_out(self, time: float, seconds: float) -> None:
        self._cut = (self._age(time), seconds * self._rate)

    def _curve(self, name: str, ages: Floats) -> Floats | float:
        if name in self._moving:
            return self._moving[name].at(ages / self._rate + self._elapsed)
        value, before = self._values[name], self._before[name]
        if value == before or name == "freq":
            return value
        share = np.minimum((ages - self._changed_at) / (GLIDE * self._rate), 1)
        return before + (value - before) * share

    def add_to(self, mix: Floats, age: int) -> None:
        """Add the frames from `age` on."""
        while self._changes and self._changes[0][0] < age + len(mix):
            change_age, values = self._changes.popleft()
            head = max(change_age - age, 0)
            self._add(mix[:head], age)
            self._before, self._values, self._changed_at = self._values, values, age + head
            mix, age = mix[head:], age + head
        self._add(mix, age)

    def _add(self, mix: Floats, age: int) -> None:
        from scbridge.kernels.voicing.mixing import mix_voice

        end = min(sum(self._ending), sum(self._cut or self._ending))
        frames = min(len(mix), int(end) + 1 - age)
        if frames > 0 and not self.done:
            renderer = self._renderer
            ages = np.arange(age, age + frames, dtype=np.float64)
            controls = np.empty((1 + len(renderer.parameters), frames))
            for row, name in zip(controls, ("freq", *renderer.parameters), strict=True):
                row[:] = self._curve(name, ages)
            level = self._curve("amp", ages)
            if self._cut:
                level = level * np.clip(1 - (ages - self._cut[0]) / self._cut[1], 0, 1)
            gains, waves = np.empty((2, frames)), np.zeros((renderer.channels, frames))
            gains[0], gains[1] = (level * gain for gain in pan_numbers(self._curve("pan", ages)))
            if self._state is None:
                self._state = renderer.new_state()
            if fault := renderer.render(self._state, waves, controls, self._rate):
                self.done = True
                tell_once(f"{renderer.name} {fault}, so that note was silenced.")
            times = ages / self._rate, self._ending[0] / self._rate
            for shaper, wave in zip(self._shapers, waves, strict=True):
                shaper.apply(wave, self._values, *times, partial(self._curve, ages=ages))
            mix_voice(mix, waves, gains, age, self._attack, *map(float, self._ending))
        self.done |= age + len(mix) > end
