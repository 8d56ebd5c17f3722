"""Unit generators that sum and spread channels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from scbridge.ugens.calling import call_with
from scbridge.ugens.declaring import UGen, constructor
from scbridge.ugens.library import stock
from scbridge.ugens.passes import sum_order
from scbridge.ugens.signals import (
    Channels,
    Constant,
    Input,
    Signal,
    as_channels,
    as_signal,
    expand,
    highest_rate,
    unit,
)
from scbridge.ugens.units import Rate


def _sum(*terms: object) -> Signal:
    signals = map(as_signal, terms)
    heard = [one for one in signals if not (isinstance(one, Constant) and one.value == 0)]
    rate = highest_rate(heard)
    if len(heard) < 3 or rate == "dr" or all(isinstance(one, Constant) for one in heard):
        return Channels(heard).sum()
    order = sum_order([one.rate for one in heard])
    return unit(f"Sum{len(heard)}", rate, [heard[i] for i in order])


@constructor
def Sum3(in0: Input, in1: Input, in2: Input) -> Signal:
    return expand(_sum, in0, in1, in2)


@constructor
def Sum4(in0: Input, in1: Input, in2: Input, in3: Input) -> Signal:
    return expand(_sum, in0, in1, in2, in3)


@constructor
def MulAdd(in_: Input, mul: Input = 1, add: Input = 0) -> Signal:
    return as_signal(in_).madd(mul, add)


def _filled(n: int, function: Callable[..., Input]) -> Channels:
    return Channels(call_with(function, i) for i in range(n))


class _Mix:
    """The sum of a list's items. A list of stereo pairs gives one stereo pair."""

    def __call__(self, array: Input) -> Signal:
        terms = list(as_signal(array))
        while len(terms) > 1:
            terms = [expand(_sum, *terms[i : i + 4]) for i in range(0, len(terms), 4)]
        return terms[0] if terms else as_signal(0)

    new = __call__

    def ar(self, array: Input) -> Signal:
        return self(array).asAudioRateInput()

    def kr(self, array: Input) -> Signal:
        def slowed(one: Signal) -> Signal:
            return stock.A2K.kr(one) if one.rate == "ar" else one

        total = self(expand(slowed, array))
        return expand(lambda one: stock.DC.kr(one) if one.rate == "ir" else one, total)

    def fill(self, n: int, function: Callable[..., Input]) -> Signal:
        """The sum of `function(i)`, or of `function()`, for each i below `n`."""
        return self(_filled(n, function))

    def arFill(self, n: int, function: Callable[..., Input]) -> Signal:
        return self.ar(_filled(n, function))

    def krFill(self, n: int, function: Callable[..., Input]) -> Signal:
        return self.kr(_filled(n, function))


Mix = _Mix()


def _splay(rate: Rate, inArray: Input, *settings: Input) -> Signal:
    def one(spread: Signal, level: Signal, center: Signal, even: Signal, *sources: Any) -> Signal:
        n = max(2, len(sources))
        positions = as_signal([i * (2 / (n - 1)) - 1 for i in range(n)]) * spread + center
        if even:
            level = level * (1 / n) ** 0.5 if rate == "ar" else level / n
        return Mix(getattr(stock.Pan2, rate)(sources, positions)) * level

    return expand(one, *settings, *as_signal(inArray))


def _splay_az(
    rate: Rate,
    numChans: int,
    inArray: Input,
    spread: Input,
    level: Input,
    width: Input,
    center: Input,
    orientation: Input,
    levelComp: bool,
) -> Signal:
    sources, middle = as_channels(inArray), as_signal(center)
    n = len(sources)
    positions = middle
    if n > 1:
        first, last = middle - spread, middle + spread
        positions = Channels(first + (last - first) * (i / (n - 1)) for i in range(n))
    gain = as_signal(level) * (n**-0.5 if levelComp else 1)
    return Mix(getattr(stock.PanAz, rate)(numChans, sources, positions, gain, width, orientation))


class Splay(UGen):
    """Channels spread across the stereo field."""

    @staticmethod
    def ar(
        inArray: Input,
        spread: Input = 1,
        level: Input = 1,
        center: Input = 0,
        levelComp: bool = True,
    ) -> Signal:
        return _splay("ar", inArray, spread, level, center, levelComp)

    @staticmethod
    def kr(
        inArray: Input,
        spread: Input = 1,
        level: Input = 1,
        center: Input = 0,
        levelComp: bool = True,
    ) -> Signal:
        return _splay("kr", inArray, spread, level, center, levelComp)

    @staticmethod
    def arFill(
        n: int,
        function: Callable[..., Input],
        spread: Input = 1,
        level: Input = 1,
        center: Input = 0,
        levelComp: bool = True,
    ) -> Signal:
        return Splay.ar(_filled(n, function), spread, level, center, levelComp)


class SplayAz(UGen):
    """Channels spread around a ring of speakers."""

    @staticmethod
    def ar(
        numChans: int = 4,
        inArray: Input = (),
        spread: Input = 1,
        level: Input = 1,
        width: Input = 2,
        center: Input = 0,
        orientation: Input = 0.5,
        levelComp: bool = True,
    ) -> Signal:
        return _splay_az(
            "ar", numChans, inArray, spread, level, width, center, orientation, levelComp
        )

    @staticmethod
    def kr(
        numChans: int = 4,
        inArray: Input = (),
        spread: Input = 1,
        level: Input = 1,
        width: Input = 2,
        center: Input = 0,
        orientation: Input = 0.5,
        levelComp: bool = True,
    ) -> Signal:
        return _splay_az(
            "kr", numChans, inArray, spread, level, width, center, orientation, levelComp
        )
