"""The resonant filter and the decay of tables, oscillators and samples.

Each is in a note's SynthDef only if the note asks for it, so a plain note costs nothing more.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from scbridge.sounds.base import Floats, NoteRequest, Settings, Sound, Values
from scbridge.sounds.voicing import GLIDE, SHORTEST, elapsed, release_share
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u

_FILTER_TIMES = {"filterAttk": 0.0, "filterDecay": 0.3, "filterSustain": 0.0, "filterRel": 0.3}
_FILTER = {"cutoff": 20_000.0, "resonance": 0.0, "filterEnv": 0.0, **_FILTER_TIMES}
_DECAY = {"decay": 0.3, "sustainLevel": 1.0}
_RANGES = {
    "resonance": (0, 1),
    "filterEnv": (-10, 10),
    "filterSustain": (0, 1),
    "sustainLevel": (0, 1),
}
_LOWEST_HZ, _HIGHEST_SHARE = 20.0, 0.45  # of the sample rate
# Among a note's values. With their spaces, they are no control of a user's function.
_AGE, _IS_FILTERED, _DECAYS = "resumed at", "is filtered", "does decay"


def _damping(resonance: Any) -> Any:
    """1/Q, as in the filter effect: from flat to a peak of 23 dB."""
    return math.sqrt(2) * (1 - 0.95 * resonance)


def _fall(time: Signal, attack: Signal, decay: Signal, level: Signal) -> Signal:
    """1 until the attack is over; it reaches `level` after `decay`, along the release's curve."""
    left = (1 - (time - attack) / decay.max(SHORTEST)).clip(0, 1)
    level = level.clip(0, 1)
    return level + (1 - level) * left.squared()


def _fall_numbers(time: Floats, attack: float, decay: float, level: float) -> Floats:
    level = min(max(level, 0), 1)
    return level + (1 - level) * np.clip(1 - (time - attack) / max(decay, SHORTEST), 0, 1) ** 2


class Shaping(NamedTuple):
    """Which of the two a note uses."""

    filtered: bool = False
    decays: bool = False

    def __bool__(self) -> bool:
        return self.filtered or self.decays

    @property
    def fixed(self) -> tuple[str, ...]:
        return (_AGE,) * bool(self) + (*_FILTER_TIMES,) * self.filtered + (*_DECAY,) * self.decays

    @property
    def live(self) -> tuple[str, ...]:
        return ("cutoff", "resonance", "filterEnv") * self.filtered

    def apply(self, c: Controls, wave: Signal) -> Signal:
        if not self:
            return wave
        time = elapsed()
        age = time + getattr(c, _AGE)
        if self.filtered:
            wave = _filtered(c, wave, age, release_share(c, time, c.filterRel))
        return wave * _fall(age, c.attk, c.decay, c.sustainLevel) if self.decays else wave


PLAIN = Shaping()


def _filtered(c: Controls, wave: Signal, age: Signal, unreleased: Signal) -> Signal:
    rise = (age / c.filterAttk.max(SHORTEST) + (c.filterAttk <= 0)).min(1)
    fall = _fall(age, c.filterAttk, c.filterDecay, c.filterSustain)
    envelope = rise * fall * unreleased.max(0).squared()
    cutoff, resonance, depth = (
        u.Lag.kr(source=one, lag_time=GLIDE)
        for one in (c.cutoff, c.resonance.clip(0, 1), c.filterEnv.clip2(10))
    )
    rate = u.SampleRate.ir()
    corner = (cutoff * 2 ** (depth * envelope)).clip(_LOWEST_HZ, rate * _HIGHEST_SHARE)
    # BLowPass bursts under a fast sweep. RLPF does not, and with this width it has the same poles.
    radians = corner * (math.tau / rate)
    width = (radians.sin() * _damping(resonance) / 2).atan() * 2 / radians
    return u.RLPF.ar(source=wave, frequency=corner, reciprocal_of_q=width)


def shaped_synthdef(
    label: str, *, fixed: Sequence[str], live: Sequence[str]
) -> Callable[[Callable[..., None]], Callable[..., SynthDef]]:
    """As `synthdef`, for a `graph(c, shaping, *shape)`, with the controls that `shaping` adds."""

    def decorate(graph: Callable[..., None]) -> Callable[..., SynthDef]:
        @cache
        def definition(shaping: Shaping, *shape: object) -> SynthDef:
            all_fixed, all_live = (*fixed, *shaping.fixed), (*live, *shaping.live)
            return SynthDef(label, graph, shaping, *shape, fixed=all_fixed, live=all_live)

        return definition

    return decorate


class Shaped(Sound):
    """A sound that has them, but not one whose names it uses for controls of its own."""

    def __init__(self, name: str, controls: Mapping[str, Any], content: object = None) -> None:
        self._has_filter, self._has_decay = (
            controls.keys().isdisjoint(group) for group in (_FILTER, _DECAY)
        )
        added = {**(_DECAY if self._has_decay else {}), **(_FILTER if self._has_filter else {})}
        super().__init__(name, {**controls, **added}, content)
        self.fixed = (*self.fixed, *(key for key in added if key in _FILTER_TIMES | _DECAY))
        self.ranges = {**self.ranges, **{key: _RANGES[key] for key in added if key in _RANGES}}

    def shaping(self, values: Values, note: NoteRequest) -> Shaping:
        """What `note` asks for. `values` gets what that needs."""
        event = note.event
        filtered = "cutoff" in event and self._has_filter
        decays = ("decay" in event or "sustainLevel" in event) and self._has_decay
        if not (filtered or decays):
            return PLAIN
        if decays and "sustainLevel" not in event:
            values["sustainLevel"] = 0.0  # a decay alone is a pluck
        values[_AGE], values[_IS_FILTERED], values[_DECAYS] = note.elapsed, filtered, decays
        return Shaping(filtered, decays)

    def advice(self, event: Settings) -> str | None:
        given = [key for key in _FILTER if key in event and self._has_filter]
        if given and "cutoff" not in given:
            return f"{self.name} has no filter without cutoff, so {given[0]} is ignored."
        times = [key for key in given if key in _FILTER_TIMES]
        if times and "filterEnv" not in given:
            return f"{times[0]} of {self.name} is ignored without filterEnv, the sweep in octaves."
        return None


class StreamShaper:
    """The same for one note that Python computes."""

    def __init__(self, sample_rate: float) -> None:
        self._rate, self._state = sample_rate, np.zeros(2)

    def apply(
        self,
        wave: Floats,
        values: Values,
        time: Floats,
        released_at: float,
        control: Callable[[str], Floats | float],
    ) -> None:
        """Change `wave` in place. Times are seconds into the note."""
        if _AGE not in values:
            return
        age = time + values[_AGE]
        if values[_IS_FILTERED]:
            attack, decay, level, release = (values[key] for key in _FILTER_TIMES)
            left = np.clip(1 - (time - released_at) / max(release, SHORTEST), 0, 1)
            rise = np.minimum(age / attack, 1) if attack > 0 else 1
            envelope = rise * _fall_numbers(age, attack, decay, level) * left**2
            corner = control("cutoff") * 2 ** (np.clip(control("filterEnv"), -10, 10) * envelope)
            self._filter(wave, corner, np.clip(control("resonance"), 0, 1))
        if values[_DECAYS]:
            wave *= _fall_numbers(age, values["attk"], values["decay"], values["sustainLevel"])

    def _filter(self, wave: Floats, corner: Floats, resonance: Floats | float) -> None:
        from scbridge.kernels.voicing.low_pass import low_pass

        cutoff = np.clip(corner / self._rate, _LOWEST_HZ / self._rate, _HIGHEST_SHARE)
        low_pass(self._state, wave, cutoff, _damping(resonance) + np.zeros(len(wave)))

    def warm_up(self, shaping: Shaping) -> None:
        """Compile what such a note needs, so that no stream waits for it."""
        if shaping.filtered:
            self._filter(np.zeros(1), np.ones(1), 0.0)
