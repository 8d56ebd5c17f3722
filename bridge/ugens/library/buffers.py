"""Buffers that belong to one synth, and unit generators built around a buffer."""

from __future__ import annotations

from typing import Self, cast

from scbridge.ugens.declaring import UGen, buffer_number, constructor, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.library.inputs import LocalIn
from scbridge.ugens.signals import Input, Signal, UnitOutput, as_channels, as_signal, expand, wire
from scbridge.ugens.units import BufferUse


@constructor
def SetBuf(buf: object, values: Input, offset: Input = 0) -> Signal:
    items = listed(values)
    inputs = {"buf": buf, "offset": offset, "size": len(items), "values": items}
    return make("SetBuf", "ir", inputs, spread="values", buffers={"buf": "frames"}, writes=True)


class LocalBuffer(UnitOutput):
    """The number of a LocalBuf."""

    def numChannels(self) -> int:
        return int(cast("float", self.ugen.inputs[0]))

    def numFrames(self) -> Signal:
        return as_signal(self.ugen.inputs[1])

    def set(self, values: Input, offset: Input = 0) -> Self:
        SetBuf(self, values, offset)
        return self

    def clear(self) -> Self:
        stock.ClearBuf(self)
        return self


class _LocalBuf:
    """A buffer that each synth has to itself. It holds noise until it is set or cleared."""

    def __call__(self, numFrames: Input = 1, numChannels: Input = 1) -> LocalBuffer:
        made = make("LocalBuf", "ir", {"numChannels": numChannels, "numFrames": numFrames})
        return cast("LocalBuffer", expand(lambda one: wire(one.ugen, 0, LocalBuffer), made))

    new = __call__

    def newFrom(self, list: Input) -> LocalBuffer:
        """From a list of values, or a list of channels."""
        values = as_channels(list)
        if len(values.flat()) == len(values):
            return self(len(values)).set(values.flat())
        frames = values.flop()
        return self(len(frames), len(values)).set(frames.flat())


LocalBuf = _LocalBuf()


class Tap(UGen):
    """A read of a looping buffer, `delaytime` behind where RecordBuf writes."""

    @staticmethod
    def ar(bufnum: object = 0, numChannels: int = 1, delaytime: Input = 0.2) -> Signal:
        buffer = buffer_number(bufnum, BufferUse("Tap", channels=numChannels))
        speed = stock.BufRateScale.kr(buffer)
        start = delaytime * (-stock.SampleRate.ir() * speed)
        return stock.PlayBuf.ar(numChannels, buffer, speed, 0, start, 1)


class PingPong(UGen):
    """A delay whose echoes move on by `rotate` channels. It uses the graph's one LocalIn."""

    @staticmethod
    def ar(
        bufnum: object, inputs: Input, delayTime: Input, feedback: Input = 0.7, rotate: int = 1
    ) -> Signal:
        sources = as_channels(inputs)
        n = len(sources)
        buffer = buffer_number(bufnum, BufferUse("PingPong", writes=True, channels=n))
        delay = as_signal(0).max(delayTime * stock.SampleRate.ir() - stock.ControlDur.ir()).round()
        frames = stock.BufFrames.kr(buffer)
        head = stock.Phasor.ar(0, 1, 0, frames)
        returned = LocalIn.ar(n) * feedback
        echoes = stock.BufRd.ar(n, buffer, (head - delay).wrap(0, frames), 0)
        stock.LocalOut.ar(echoes)
        # firstArg makes the write wait for the read.
        stock.BufWr.ar((sources + returned).rotate(rotate).firstArg(echoes[0]), buffer, head, 1)
        return echoes
