"""The demand-rate unit generators that are more than one plain unit."""

from __future__ import annotations

import math

from scbridge.ugens.declaring import UGen, constructor, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.library.buffers import LocalBuf
from scbridge.ugens.signals import Input, Remade, Signal, as_signal
from scbridge.ugens.units import Rate


@constructor
def Dstutter(n: Input, in_: Input) -> Signal:
    """The older name of Ddup."""
    return stock.Ddup(n, in_)


@constructor
def Dwrand(list: Input, weights: Input, repeats: Input = 1) -> Signal:
    items = listed(list)
    shares = [*listed(weights), *[0] * len(items)][: len(items)]
    inputs = {"repeats": repeats, "size": len(items), "list": [*shares, *items]}
    return make("Dwrand", "dr", inputs, spread="list")


@constructor
def Dpoll(in_: Input, label: str | None = None, run: Input = 1, trigid: Input = -1) -> Signal:
    return as_signal(in_).dpoll(label, run, trigid)


@constructor
def Dunique(source: Input, maxBufferSize: int = 1024, protected: bool = True) -> Signal:
    """Gives each of its readers all of the source's values, where they would otherwise share them.

    If `protected`, a reader that falls `maxBufferSize` values behind ends.
    """

    def counter(limit: float) -> tuple[Signal | None, Signal]:
        """A place in the history, and a buffer in which others can see it."""
        if not protected:
            return None, stock.Dseq([stock.Dseries(0, 1, maxBufferSize)], math.inf)
        shown = LocalBuf(1).clear()
        return shown, stock.Dbufwr(stock.Dseries(0, 1, limit), shown)

    history = LocalBuf(maxBufferSize).clear()
    written, head = counter(2**24)  # as far as a 32-bit float counts
    writer = stock.Dbufwr(source, history, head, int(protected))

    def reader() -> Signal:
        buffer: Signal = history.firstArg(writer)
        read, tail = counter(math.inf)
        if protected:
            behind = stock.Dbufrd(written) - stock.Dbufrd(read) > maxBufferSize
            buffer = stock.Dswitch1([buffer, stock.Dseries(length=0)], behind)
        return stock.Dbufrd(buffer, tail, 1)

    return Remade(reader)


def _demand_envelope(rate: Rate, *values: Input) -> Signal:
    keys = "level dur shape curve gate reset levelScale levelBias timeScale doneAction"
    inputs = dict(zip(keys.split(), values, strict=True))
    # The server reads both at audio rate if it reads either so.
    fast = rate == "ar" and "ar" in (as_signal(inputs[key]).rate for key in ("gate", "reset"))
    return make("DemandEnvGen", rate, inputs, to_audio=("gate", "reset") if fast else ())


class DemandEnvGen(UGen):
    """An envelope whose levels, times and shapes come on demand."""

    @staticmethod
    def ar(
        level: Input,
        dur: Input,
        shape: Input = 1,
        curve: Input = 0,
        gate: Input = 1,
        reset: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
        timeScale: Input = 1,
        doneAction: Input = 0,
    ) -> Signal:
        return _demand_envelope(
            "ar",
            level,
            dur,
            shape,
            curve,
            gate,
            reset,
            levelScale,
            levelBias,
            timeScale,
            doneAction,
        )

    @staticmethod
    def kr(
        level: Input,
        dur: Input,
        shape: Input = 1,
        curve: Input = 0,
        gate: Input = 1,
        reset: Input = 1,
        levelScale: Input = 1,
        levelBias: Input = 0,
        timeScale: Input = 1,
        doneAction: Input = 0,
    ) -> Signal:
        return _demand_envelope(
            "kr",
            level,
            dur,
            shape,
            curve,
            gate,
            reset,
            levelScale,
            levelBias,
            timeScale,
            doneAction,
        )
