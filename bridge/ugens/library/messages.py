"""Unit generators that talk with the client: named controls, replies and printing."""

from __future__ import annotations

from scbridge.ugens.declaring import NONE, UGen, listed, make
from scbridge.ugens.library.envelope import Env
from scbridge.ugens.signals import Input, Signal, as_channels, as_signal, expand, items_of
from scbridge.ugens.smoothing import characters, poll
from scbridge.ugens.units import Rate, current_graph


def _named(rate: str, name: str, values: Input | Env | None, lags: Input | None = None) -> Signal:
    default = values.asArray() if isinstance(values, Env) else values
    return as_signal(current_graph().control(name, default, rate, lags))


class NamedControl(UGen):
    """A control made where it is used: `NamedControl.kr("freq", 440)`."""

    @staticmethod
    def kr(name: str, values: Input | Env | None = None, lags: Input | None = None) -> Signal:
        return _named("kr", name, values, lags)

    @staticmethod
    def ar(name: str, values: Input | Env | None = None, lags: Input | None = None) -> Signal:
        return _named("ar", name, values, lags)

    @staticmethod
    def ir(name: str, values: Input | Env | None = None) -> Signal:
        return _named("ir", name, values)

    @staticmethod
    def tr(name: str, values: Input | Env | None = None) -> Signal:
        return _named("tr", name, values)


def _reply(rate: Rate, trig: Input, cmdName: str, values: Input, replyID: Input) -> Signal:
    given = listed(values)
    messages = given if any(items_of(one) is not None for one in given) else [given]

    def send(trigger: object, address: object, index: int, number: object) -> Signal:
        payload = [*characters(address), *listed(messages[int(index)])]
        inputs = {"trig": trigger, "replyID": number, "values": payload}
        return make("SendReply", rate, inputs, outputs=NONE, spread="values", needs={"trig": rate})

    expand(send, trig, cmdName, range(len(messages)), replyID)
    return as_signal(0)


class SendReply(UGen):
    """At each trigger, an OSC message with these values."""

    @staticmethod
    def ar(
        trig: Input = 0, cmdName: str = "/reply", values: Input = (), replyID: Input = -1
    ) -> Signal:
        return _reply("ar", trig, cmdName, values, replyID)

    @staticmethod
    def kr(
        trig: Input = 0, cmdName: str = "/reply", values: Input = (), replyID: Input = -1
    ) -> Signal:
        return _reply("kr", trig, cmdName, values, replyID)


def _levels(
    rate: Rate, sig: Input, replyRate: Input, peakLag: Input, cmdName: str, replyID: Input
) -> Signal:
    channels = as_channels(sig).flat()
    payload = [len(channels), *channels, *characters(cmdName)]
    inputs = {"replyRate": replyRate, "peakLag": peakLag, "replyID": replyID, "sig": payload}
    return make("SendPeakRMS", rate, inputs, outputs=NONE, spread="sig")


class SendPeakRMS(UGen):
    """OSC messages with the peak and the RMS level of each channel."""

    @staticmethod
    def ar(
        sig: Input,
        replyRate: Input = 20,
        peakLag: Input = 3,
        cmdName: str = "/reply",
        replyID: Input = -1,
    ) -> Signal:
        return _levels("ar", sig, replyRate, peakLag, cmdName, replyID)

    @staticmethod
    def kr(
        sig: Input,
        replyRate: Input = 20,
        peakLag: Input = 3,
        cmdName: str = "/reply",
        replyID: Input = -1,
    ) -> Signal:
        return _levels("kr", sig, replyRate, peakLag, cmdName, replyID)


def _poll(rate: Rate, trig: Input, in_: Input, label: str | None, trigid: Input) -> Signal:
    expand(lambda source, *rest: poll(as_signal(source), rate, *rest), in_, trig, label, trigid)
    return as_signal(in_)


class _Poll:
    """Has the server print a signal, and gives that signal back."""

    def __call__(
        self, trig: Input, in_: Input, label: str | None = None, trigid: Input = -1
    ) -> Signal:
        return as_signal(in_).poll(trig, label, trigid)

    new = __call__

    @staticmethod
    def ar(trig: Input, in_: Input, label: str | None = None, trigid: Input = -1) -> Signal:
        return _poll("ar", trig, in_, label, trigid)

    @staticmethod
    def kr(trig: Input, in_: Input, label: str | None = None, trigid: Input = -1) -> Signal:
        return _poll("kr", trig, in_, label, trigid)


Poll = _Poll()
