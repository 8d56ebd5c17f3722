"""Scales and tunings."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Collection, Iterable
from functools import cache
from itertools import repeat
from typing import Any

from scbridge.patterns.core.arguments import items, number, plain
from scbridge.patterns.core.arithmetic import power
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.number_functions import midiratio
from scbridge.patterns.core.operands import Rest, combine
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.pitch.keyboard_maps import read_keyboard_map
from scbridge.patterns.pitch.named_scales import DESCENDING, SCALES
from scbridge.patterns.pitch.named_tunings import TUNINGS, semitones_of
from scbridge.patterns.streams.context import Context, Source, ValueStream


class _Named(type):
    """Makes `Scale.minor` mean `Scale.at("minor")`."""

    def __getattr__(cls: Any, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return cls.at(name)
        except ValueError as error:
            raise AttributeError(str(error)) from None

    def __dir__(cls: Any) -> list[str]:
        return [*type.__dir__(cls), *cls.names()]


class _Frozen(metaclass=_Named):
    semitones: tuple[float, ...]

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")
        super().__setattr__(name, value)

    def _identity_(self) -> tuple[object, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Frozen) and self._identity_() == other._identity_()

    def __hash__(self) -> int:
        return hash(self.semitones)


def _known(name: str, table: Collection[str], kind: str) -> None:
    if name not in table:
        hint = suggestion(str(name), table) or f"; {kind}.names() lists them"
        raise ValueError(f"there is no {kind.lower()} called {name!r}{hint}")


@warns_of_unused_attributes("a tuning")
class Tuning(_Frozen):
    """Pitches in semitones above the root, which repeat at `octaveRatio`."""

    def __init__(self, tuning: Iterable[float], octaveRatio: float = 2.0, name: str = "") -> None:
        self.semitones = tuple(float(number(step, "a pitch")) for step in items(tuning, self))
        self.octaveRatio = float(number(octaveRatio, "octaveRatio"))
        if self.octaveRatio <= 0:
            raise ValueError(f"octaveRatio must be above zero, not {octaveRatio!r}")
        self.stepsPerOctave = 12 * math.log2(self.octaveRatio)
        self.name = name

    @staticmethod
    def et(pitchesPerOctave: int = 12) -> Tuning:
        """Equal temperament."""
        size = int(number(pitchesPerOctave, "pitchesPerOctave", 1))
        return Tuning([step * (12 / size) for step in range(size)], 2.0, f"et{size}")

    @staticmethod
    @cache
    def at(name: str) -> Tuning:
        _known(name, TUNINGS, "Tuning")
        return Tuning(*semitones_of(name), name)

    @staticmethod
    def names() -> list[str]:
        return sorted(TUNINGS)

    @property
    def ratios(self) -> tuple[float, ...]:
        """Each pitch's frequency, with the root's as 1."""
        return tuple(map(midiratio, self.semitones))

    def __len__(self) -> int:
        return len(self.semitones)

    def _identity_(self) -> tuple[object, ...]:
        return self.semitones, self.octaveRatio

    def __repr__(self) -> str:
        if self.name in TUNINGS and self == Tuning.at(self.name):
            return f"Tuning.{self.name}"
        return f"Tuning({list(self.semitones)}, {self.octaveRatio})"


def _as_tuning(tuning: object) -> Tuning:
    if not isinstance(tuning, (str, Tuning)):
        raise TypeError(f"tuning must be a Tuning or the name of one, not {tuning!r}")
    return Tuning.at(tuning) if isinstance(tuning, str) else tuning


@warns_of_unused_attributes("a scale")
class Scale(_Frozen):
    """A choice of `degrees` from the pitches of a tuning."""

    def __init__(
        self,
        degrees: Iterable[float],
        pitchesPerOctave: int | None = None,
        tuning: Tuning | str | None = None,
        name: str = "",
    ) -> None:
        self.degrees = tuple(number(degree, "a degree") for degree in items(degrees, self))
        if tuning is None:
            fitting = (size for size in (12, 19, 24, 53) if max(self.degrees) <= size)
            tuning = Tuning.et(pitchesPerOctave or next(fitting, 128))
        self.tuning = _as_tuning(tuning)
        self.pitchesPerOctave = len(self.tuning)
        if pitchesPerOctave not in (None, self.pitchesPerOctave):
            raise ValueError(
                f"the scale needs a tuning of {pitchesPerOctave} pitches, "
                f"but {self.tuning!r} has {self.pitchesPerOctave}"
            )
        self.semitones = tuple(map(self._pitch, self.degrees))
        self.name = name

    def _pitch(self, degree: float) -> float:
        below = math.floor(degree)
        low, high = (self.tuning.semitones[i % len(self.tuning)] for i in (below, below + 1))
        return low + (high - low) * (degree - below)

    @staticmethod
    @cache
    def at(name: str) -> Scale:
        _known(name, SCALES, "Scale")
        tuning, degrees = SCALES[name]
        return (_TwoWayScale if name in DESCENDING else Scale)(degrees, None, tuning, name)

    @staticmethod
    def names() -> list[str]:
        return sorted(SCALES)

    @staticmethod
    def from_scala(path: str | os.PathLike[str]) -> Scale:
        """Every pitch of a Scala .scl file. Its last pitch is the interval at which it repeats."""
        from scbridge.patterns.pitch.scala import read_scala

        description, semitones, period = read_scala(path)
        tuning = Tuning(semitones, period, description)
        return Scale(range(len(tuning)), None, tuning, description)

    def map_keys(self, path: str | os.PathLike[str]) -> list[float | Rest]:
        """The frequency of each MIDI key under a Scala .kbm file. An unmapped key is a rest."""
        freqs = read_keyboard_map(path).frequencies(self.semitones, self.tuning.stepsPerOctave)
        return [Rest() if freq is None else freq for freq in freqs]

    @property
    def ratios(self) -> tuple[float, ...]:
        """Each degree's frequency, with the root's as 1."""
        return tuple(map(midiratio, self.semitones))

    def degreeToRatio(self, degree: int, octave: float = 0) -> Any:
        """The frequency of a degree, or of each in a list, with the root's as 1."""

        def ratio(degree: float, octave: float) -> float:
            above, step = divmod(math.floor(degree), len(self))
            return midiratio(self.semitones[step]) * power(self.tuning.octaveRatio, octave + above)

        return combine(ratio, plain(degree), plain(octave))

    def degreeToFreq(self, degree: int, rootFreq: float, octave: float = 0) -> Any:
        return combine(operator.mul, self.degreeToRatio(degree, octave), plain(rootFreq))

    def __call__(self, tuning: Tuning | str | None = None) -> Scale:
        """The same degrees in another tuning, as in `Scale.minor("just")`."""
        if tuning is None:
            return self
        if self.name == "chromatic":
            return Scale(range(len(_as_tuning(tuning))), None, tuning, self.name)
        return type(self)(self.degrees, self.pitchesPerOctave, tuning, self.name)

    def __len__(self) -> int:
        return len(self.degrees)

    def _identity_(self) -> tuple[object, ...]:
        return self.degrees, self.tuning, type(self)

    def __repr__(self) -> str:
        named = Scale.at(self.name) if self.name in SCALES else None
        if named is not None and named.degrees == self.degrees:
            return f"Scale.{self.name}" + f"({self.tuning!r})" * (named.tuning != self.tuning)
        return f"Scale({list(self.degrees)}, tuning={self.tuning!r})"


class _TwoWayScale(Scale, Source):
    """A scale such as the melodic minor, which has other degrees on the way down."""

    def embed(self, context: Context) -> ValueStream:
        context.run.has_derived = True
        return iter([ScaleWalk(self)])

    def stream(self, context: Context) -> ValueStream:
        return repeat(next(self.embed(context)))


class ScaleWalk:
    """Remembers which way one melody is going through a two-way scale."""

    def __init__(self, scale: Scale) -> None:
        self.up = scale.semitones
        self._down = Scale.at(DESCENDING[scale.name])(scale.tuning).semitones
        self._last = 0

    def to(self, degree: float) -> tuple[float, ...]:
        """The semitones of the scale in which `degree` is reached."""
        before, self._last = self._last, math.floor(degree + 0.5)
        return self.up if self._last >= before else self._down
