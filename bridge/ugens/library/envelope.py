"""Env, its named shapes, and the unit generators that play it."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import Any, Self, TypeAlias

from scbridge.notices import tell_once
from scbridge.patterns.library.envelopes import EnvelopeLevels
from scbridge.ugens.curves import BENT, NO_NODE, SHAPES, level_at, shape_number
from scbridge.ugens.declaring import UGen, listed, make
from scbridge.ugens.signals import Input, Signal, as_signal, expand, items_of, plain, unit
from scbridge.ugens.units import Rate

Curve: TypeAlias = Input | str | Sequence[Input | str]


def _cycled(items: list[Any], length: int) -> list[Any]:
    return [items[i % len(items)] for i in range(length)]


def _shape(curve: object) -> tuple[Any, Any]:
    """A segment's shape number and curvature."""
    if (items := items_of(curve)) is not None:
        shapes, curvatures = zip(*map(_shape, items), strict=True)
        return list(shapes), list(curvatures)
    return (shape_number(curve), 0) if isinstance(curve, str) else (BENT, curve)


def _columns(values: list[Any]) -> list[list[Any]]:
    """One list for each channel."""
    rows = [listed(one) for one in values]
    return [[row[i % len(row)] for row in rows] for i in range(max(map(len, rows)))]


class Env:
    """Levels, and the times and curves of the segments between them. Any may be a signal."""

    def __init__(
        self,
        levels: Input = (0, 1, 0),
        times: Input = (1, 1),
        curve: Curve = "lin",
        releaseNode: Input | None = None,
        loopNode: Input | None = None,
        offset: Input = 0,
    ) -> None:
        self.levels: list[Any] = plain(listed(levels))
        if len(self.levels) < 2 or not listed(times) or not listed(curve):
            raise ValueError("An Env needs at least two levels, a time and a curve.")
        self.times: list[Any] = _cycled(plain(listed(times)), len(self.levels) - 1)
        self.curves: Any = "lin" if curve is None else plain(curve)
        self.releaseNode: Any = releaseNode
        self.loopNode: Any = loopNode
        self.offset: Any = offset
        for name, node in (("releaseNode", releaseNode), ("loopNode", loopNode)):
            if isinstance(node, int) and node >= len(self.levels):
                raise ValueError(
                    f"{name} is {node}, but the last level is number {len(self.times)}."
                )
        as_signal(self._array())  # a mistake shows on the line that made it
        self._point_out_exponential_zero()

    def _point_out_exponential_zero(self) -> None:
        curves = _cycled(listed(self.curves), len(self.times))
        for start, end, curve in zip(self.levels, self.levels[1:], curves, strict=False):
            if not (isinstance(curve, str) and curve.startswith("exp")):
                continue
            is_fixed = isinstance(start, int | float) and isinstance(end, int | float)
            if is_fixed and start * end <= 0:
                tell_once(
                    f"An exponential segment of an Env cannot go from {start:g} to {end:g}, as it "
                    "never touches 0. Use a level such as 0.001, or a curve such as -4."
                )

    @classmethod
    def new(cls, *args: Any, **named: Any) -> Self:
        return cls(*args, **named)

    @classmethod
    def newClear(cls, numSegments: int = 8, numChannels: int = 1) -> Self:
        """Room for an envelope that comes as an array control."""
        level, time = (0, 1) if numChannels == 1 else ([0] * numChannels, [1] * numChannels)
        return cls([level] * (numSegments + 1), [time])

    @classmethod
    def triangle(cls, dur: Input = 1, level: Input = 1) -> Self:
        return cls([0, level, 0], [as_signal(dur) * 0.5])

    @classmethod
    def sine(cls, dur: Input = 1, level: Input = 1) -> Self:
        return cls([0, level, 0], [as_signal(dur) * 0.5], "sine")

    @classmethod
    def perc(
        cls, attackTime: Input = 0.01, releaseTime: Input = 1, level: Input = 1, curve: Curve = -4
    ) -> Self:
        return cls([0, level, 0], [attackTime, releaseTime], curve)

    @classmethod
    def linen(
        cls,
        attackTime: Input = 0.01,
        sustainTime: Input = 1,
        releaseTime: Input = 1,
        level: Input = 1,
        curve: Curve = "lin",
    ) -> Self:
        return cls([0, level, level, 0], [attackTime, sustainTime, releaseTime], curve)

    @classmethod
    def asr(
        cls,
        attackTime: Input = 0.01,
        sustainLevel: Input = 1,
        releaseTime: Input = 1,
        curve: Curve = -4,
    ) -> Self:
        return cls([0, sustainLevel, 0], [attackTime, releaseTime], curve, 1)

    @classmethod
    def adsr(
        cls,
        attackTime: Input = 0.01,
        decayTime: Input = 0.3,
        sustainLevel: Input = 0.5,
        releaseTime: Input = 1,
        peakLevel: Input = 1,
        curve: Curve = -4,
        bias: Input = 0,
    ) -> Self:
        levels = as_signal([0, peakLevel, as_signal(peakLevel) * sustainLevel, 0]) + bias
        return cls(levels, [attackTime, decayTime, releaseTime], curve, 2)

    @classmethod
    def dadsr(
        cls,
        delayTime: Input = 0.1,
        attackTime: Input = 0.01,
        decayTime: Input = 0.3,
        sustainLevel: Input = 0.5,
        releaseTime: Input = 1,
        peakLevel: Input = 1,
        curve: Curve = -4,
        bias: Input = 0,
    ) -> Self:
        levels = as_signal([0, 0, peakLevel, as_signal(peakLevel) * sustainLevel, 0]) + bias
        return cls(levels, [delayTime, attackTime, decayTime, releaseTime], curve, 3)

    @classmethod
    def cutoff(cls, releaseTime: Input = 0.1, level: Input = 1, curve: Curve = "lin") -> Self:
        silence = 1e-5 if _shape(curve)[0] == SHAPES["exp"] else 0
        return cls([level, silence], [releaseTime], curve, 0)

    @classmethod
    def step(
        cls,
        levels: Input = (0, 1),
        times: Input = (1, 1),
        releaseNode: Input | None = None,
        loopNode: Input | None = None,
        offset: Input = 0,
    ) -> Self:
        held = listed(levels)
        if len(held) != len(listed(times)):
            raise ValueError("Env.step needs as many times as levels.")
        return cls([*held[:1], *held], times, "step", releaseNode, loopNode, offset)

    @classmethod
    def xyc(cls, xyc: Sequence[Sequence[Input | str]]) -> Self:
        """From points, each a time, a level and perhaps the curve that leaves it."""
        points = [[*listed(point), "lin"][:3] for point in xyc]
        if not any(isinstance(point[0], Signal) for point in points):
            points.sort(key=lambda point: point[0])
        times, levels, curves = zip(*points, strict=True)
        return cls(levels, as_signal(times[1:]) - times[:-1], curves, offset=times[0])

    @classmethod
    def pairs(cls, pairs: Sequence[Sequence[Input]], curve: Curve = "lin") -> Self:
        curves = _cycled(listed(curve), len(pairs))
        return cls.xyc([[*pair, one] for pair, one in zip(pairs, curves, strict=True)])

    def circle(self: Any, *args: Any, **named: Any) -> Env:
        """`Env.circle(levels, times, curve)` or `env.circle(timeFromLastToFirst, curve)`."""
        if isinstance(self, Env):
            return self._looped(*args, **named)
        return _circle(self, *args, **named)

    def _looped(self, timeFromLastToFirst: Input = 0, curve: Input | str = "lin") -> Env:
        # The way back takes no time on the first round, before this signal has risen.
        running = unit("Latch", "kr", [1, unit("Impulse", "kr", [0, 0], pure=True)])
        levels, times = [0, *self.levels], [running * timeFromLastToFirst, *self.times]
        curves = [curve, *_cycled(listed(self.curves), len(self.times))]
        if self.releaseNode is not None:
            return Env(levels, times, curves, self.releaseNode + 1, 0)
        return Env([*levels, 0], [*times, math.inf], [*curves, "lin"], len(levels) - 1, 0)

    def delay(self, delay: Input) -> Env:
        curves = ["lin", *self.curves] if isinstance(self.curves, list) else self.curves
        release, loop = (None if n is None else n + 1 for n in (self.releaseNode, self.loopNode))
        return Env([self.levels[0], *self.levels], [delay, *self.times], curves, release, loop)

    def _mapped(self, method: str, *args: Input) -> Self:
        levels, result = as_signal(self.levels), copy.copy(self)
        ends = min(self.levels), max(self.levels)
        result.levels = plain(getattr(levels, method)(*ends, *args))
        return result

    def range(self, lo: Input = 0, hi: Input = 1) -> Self:
        return self._mapped("linlin", lo, hi)

    def exprange(self, lo: Input = 0.01, hi: Input = 1) -> Self:
        return self._mapped("linexp", lo, hi)

    def curverange(self, lo: Input = 0, hi: Input = 1, curve: Input = -4) -> Self:
        return self._mapped("lincurve", lo, hi, curve)

    def duration(self) -> Any:
        return plain(as_signal(self.times).sum())

    def releaseTime(self) -> Any:
        if self.releaseNode is None:
            return 0.0
        return plain(as_signal(self.times[self.releaseNode :]).sum())

    def isSustained(self) -> bool:
        return self.releaseNode is not None

    def _segments(self) -> list[tuple[Any, Any, Any, Any]]:
        curves = _cycled(listed(self.curves), len(self.times))
        ends = zip(self.levels[1:], self.times, curves, strict=True)
        return [(level, time, *_shape(curve)) for level, time, curve in ends]

    def _array(self) -> list[Any]:
        nodes = [NO_NODE if one is None else one for one in (self.releaseNode, self.loopNode)]
        segments = [value for segment in self._segments() for value in segment]
        return [self.levels[0], len(self.times), *nodes, *segments]

    def _array_for_index(self) -> list[Any]:
        segments = [value for level, *rest in self._segments() for value in (*rest, level)]
        return [self.offset, self.levels[0], len(self.times), self.duration(), *segments]

    def asArray(self) -> list[Any]:
        """As EnvGen reads it, and as an array control takes it."""
        channels = _columns(self._array())
        return channels if len(channels) > 1 else channels[0]

    def at(self, time: Any) -> Any:
        """The level at a time in seconds, or at each of a list of times."""
        if (times := items_of(time)) is not None:
            return [self.at(one) for one in times]
        since = max(time - self.offset, 0)
        levels = [level_at(array, since) for array in _columns(self._array())]
        return levels if len(levels) > 1 else levels[0]

    def _pattern_(self) -> EnvelopeLevels:
        """What it stands for as the value of a key."""
        return EnvelopeLevels(self)

    def discretize(self, n: int = 1024) -> Any:
        """`n` evenly spaced levels in an array, which can stand for a buffer."""
        import numpy as np

        return np.array(self.at(self.offset + np.linspace(0, np.max(self.duration()), n)))

    def ar(
        self,
        doneAction: Input = 0,
        gate: Input = 1,
        timeScale: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
    ) -> Signal:
        return EnvGen.ar(self, gate, levelScale, levelBias, timeScale, doneAction)

    def kr(
        self,
        doneAction: Input = 0,
        gate: Input = 1,
        timeScale: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
    ) -> Signal:
        return EnvGen.kr(self, gate, levelScale, levelBias, timeScale, doneAction)

    def __repr__(self) -> str:
        nodes = "".join(f", {one}" for one in (self.releaseNode, self.loopNode) if one is not None)
        return f"Env({self.levels}, {self.times}, {self.curves!r}{nodes})"


Envelope: TypeAlias = Env | Sequence[Env] | Input


def _circle(levels: Input, times: Input, curve: Curve = "lin") -> Env:
    size = len(listed(levels))
    *ahead, back = _cycled(listed(times), size)
    *curves, last_curve = _cycled(listed(curve), size)
    return Env(levels, ahead, curves).circle(back, last_curve)


def _played(name: str, rate: Rate, envelope: Envelope, **inputs: Input) -> Signal:
    def array_of(one: object) -> list[Any]:
        if isinstance(one, Env):
            return one._array() if name == "EnvGen" else one._array_for_index()
        array = listed(one)
        if len(array) < 8 or len(array) % 4:
            raise TypeError(f"{name}.{rate} needs an Env, or the array of one, not {one!r}.")
        return array

    given = listed(envelope)
    several = given and all(isinstance(one, Env) or items_of(one) for one in given)
    arrays = [
        one for each in (given if several else [envelope]) for one in _columns(array_of(each))
    ]

    def play(index: Signal, *values: object) -> Signal:
        named = dict(zip(inputs, values, strict=True))
        return make(name, rate, named | {"envelope": arrays[int(plain(index))]}, spread="envelope")

    return expand(play, range(len(arrays)) if len(arrays) > 1 else 0, *inputs.values())


def _env_gen(rate: Rate, envelope: Envelope, *values: Input) -> Signal:
    keys = "gate", "levelScale", "levelBias", "timeScale", "doneAction"
    return _played("EnvGen", rate, envelope, **dict(zip(keys, values, strict=True)))


class EnvGen(UGen):
    @staticmethod
    def ar(
        envelope: Envelope,
        gate: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
        timeScale: Input = 1,
        doneAction: Input = 0,
    ) -> Signal:
        return _env_gen("ar", envelope, gate, levelScale, levelBias, timeScale, doneAction)

    @staticmethod
    def kr(
        envelope: Envelope,
        gate: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
        timeScale: Input = 1,
        doneAction: Input = 0,
    ) -> Signal:
        return _env_gen("kr", envelope, gate, levelScale, levelBias, timeScale, doneAction)


class IEnvGen(UGen):
    """An envelope read at any time, given by `index`."""

    @staticmethod
    def ar(envelope: Envelope, index: Input, mul: Input = 1, add: Input = 0) -> Signal:
        return _played("IEnvGen", "ar", envelope, index=index).madd(mul, add)

    @staticmethod
    def kr(envelope: Envelope, index: Input, mul: Input = 1, add: Input = 0) -> Signal:
        return _played("IEnvGen", "kr", envelope, index=index).madd(mul, add)
