"""Unit generators that sum, spread and choose among channels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from scbridge.ugens import stock
from scbridge.ugens.calling import call_with
from scbridge.ugens.declaring import UGen, constructor, count, listed, make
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
    plain,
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


def _linear_fade(rate: Rate, inA: Input, inB: Input, pan: Input, level: Input) -> Signal:
    needs: dict[str, Rate] = {"inA": "ar", "inB": "ar"} if rate == "ar" else {}
    return make("LinXFade2", rate, {"inA": inA, "inB": inB, "pan": pan}, needs=needs) * level


class LinXFade2(UGen):
    @staticmethod
    def ar(inA: Input, inB: Input = 0, pan: Input = 0, level: Input = 1) -> Signal:
        return _linear_fade("ar", inA, inB, pan, level)

    @staticmethod
    def kr(inA: Input, inB: Input = 0, pan: Input = 0, level: Input = 1) -> Signal:
        return _linear_fade("kr", inA, inB, pan, level)


def _select_between(fade: Callable[..., Signal], rate: Rate, which: Input, array: Input) -> Signal:
    index, select = as_signal(which), getattr(stock.Select, rate)
    even = select(index.round(2), array)
    odd = select(index.trunc(2) + 1, array)
    return fade(even, odd, (index * 2 - 1).fold2(1))


class SelectX(UGen):
    """Select, with a crossfade of equal power between neighbours."""

    @staticmethod
    def ar(which: Input, array: Input, wrap: Input = 1) -> Signal:
        return _select_between(stock.XFade2.ar, "ar", which, array)

    @staticmethod
    def kr(which: Input, array: Input, wrap: Input = 1) -> Signal:
        return _select_between(stock.XFade2.kr, "kr", which, array)


class LinSelectX(UGen):
    """Select, with a straight crossfade between neighbours."""

    @staticmethod
    def ar(which: Input, array: Input, wrap: Input = 1) -> Signal:
        return _select_between(LinXFade2.ar, "ar", which, array)

    @staticmethod
    def kr(which: Input, array: Input, wrap: Input = 1) -> Signal:
        return _select_between(LinXFade2.kr, "kr", which, array)


class _SelectXFocus:
    """A mix of the items near `which`. A higher `focus` lets fewer in."""

    def __call__(self, which: Input, array: Input, focus: Input = 1, wrap: bool = False) -> Signal:
        index, items = as_signal(which), as_channels(array)

        def weighted(item: Signal, i: int) -> Signal:
            distance = index.moddif(i, len(items)) if wrap else index.absdif(i)
            return (1 - distance * focus).max(0) * item

        return Mix(items.collect(weighted))

    new = ar = kr = __call__


SelectXFocus = _SelectXFocus()


class TChoose(UGen):
    """An item of the list, chosen again at each trigger."""

    @staticmethod
    def ar(trig: Input, array: Input) -> Signal:
        return stock.Select.ar(stock.TIRand.ar(0, len(listed(array)) - 1, trig), array)

    @staticmethod
    def kr(trig: Input, array: Input) -> Signal:
        return stock.Select.kr(stock.TIRand.kr(0, len(listed(array)) - 1, trig), array)


class TWChoose(UGen):
    """TChoose, with a weight for each item."""

    @staticmethod
    def ar(trig: Input, array: Input, weights: Input, normalize: Input = 0) -> Signal:
        return stock.Select.ar(stock.TWindex.ar(trig, weights, normalize), array)

    @staticmethod
    def kr(trig: Input, array: Input, weights: Input, normalize: Input = 0) -> Signal:
        return stock.Select.kr(stock.TWindex.kr(trig, weights, normalize), array)


class Silent(UGen):
    @staticmethod
    def ar(numChannels: int = 1) -> Signal:
        silence, n = stock.DC.ar(0), count(numChannels, "Silent's numChannels")
        return silence if n == 1 else silence.dup(n)


class SoundIn(UGen):
    """The audio inputs, counted from 0."""

    @staticmethod
    def ar(bus: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        first, buses = stock.NumOutputBuses.ir(), listed(plain(bus))
        numbered = len(buses) > 1 and all(isinstance(one, int | float) for one in buses)
        if numbered and buses == [buses[0] + i for i in range(len(buses))]:
            return stock.In.ar(first + buses[0], len(buses)).madd(mul, add)
        return stock.In.ar(first + bus).madd(mul, add)


def _local_in(rate: Rate, numChannels: int, default: Input) -> Signal:
    n, given = count(numChannels, "LocalIn's numChannels"), listed(default)
    starts = [given[i % len(given)] for i in range(n)] if given else []
    return make("LocalIn", rate, {"default": starts}, outputs=n, spread="default")


class LocalIn(UGen):
    """What LocalOut was given one block ago."""

    @staticmethod
    def ar(numChannels: int = 1, default: Input = 0) -> Signal:
        return _local_in("ar", numChannels, default)

    @staticmethod
    def kr(numChannels: int = 1, default: Input = 0) -> Signal:
        return _local_in("kr", numChannels, default)
