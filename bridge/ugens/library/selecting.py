"""Unit generators that choose among signals, or fade between them."""

from __future__ import annotations

from collections.abc import Callable

from scbridge.ugens.declaring import UGen, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.library.mixing import Mix
from scbridge.ugens.signals import (
    Input,
    Signal,
    as_channels,
    as_signal,
)
from scbridge.ugens.units import Rate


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
