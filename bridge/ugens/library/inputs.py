"""Silence, the audio inputs, and feedback."""

from __future__ import annotations

from scbridge.ugens.declaring import UGen, count, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.signals import (
    Input,
    Signal,
    plain,
)
from scbridge.ugens.units import Rate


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
