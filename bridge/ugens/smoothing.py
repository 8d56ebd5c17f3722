"""The methods that smooth a signal, and those that watch it."""

from __future__ import annotations

from typing import Any, Self, TypeVar

from scbridge.ugens.arithmetic import Input
from scbridge.ugens.curves import NO_NODE, SHAPES, shape_number
from scbridge.ugens.ranges import RangeMethods, itemwise
from scbridge.ugens.units import Rate

Smoothed = TypeVar("Smoothed", bound="SmoothingMethods")


class SmoothingMethods(RangeMethods):
    @itemwise
    def _smoothed(self, name: str, *times: Input) -> Self:
        if self.rate == "dr":
            raise ValueError(
                f"{name} cannot smooth demand rate: read it with Demand or Duty first."
            )
        return self if self.rate == "ir" else self._unit(name, self, *times)

    def lag(self, t1: Input = 0.1, t2: Input | None = None) -> Self:
        return self._smoothed("Lag", t1) if t2 is None else self.lagud(t1, t2)

    def lag2(self, t1: Input = 0.1, t2: Input | None = None) -> Self:
        return self._smoothed("Lag2", t1) if t2 is None else self.lag2ud(t1, t2)

    def lag3(self, t1: Input = 0.1, t2: Input | None = None) -> Self:
        return self._smoothed("Lag3", t1) if t2 is None else self.lag3ud(t1, t2)

    def lagud(self, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1) -> Self:
        return self._smoothed("LagUD", lagTimeU, lagTimeD)

    def lag2ud(self, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1) -> Self:
        return self._smoothed("Lag2UD", lagTimeU, lagTimeD)

    def lag3ud(self, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1) -> Self:
        return self._smoothed("Lag3UD", lagTimeU, lagTimeD)

    def slew(self, up: Input = 1, down: Input = 1) -> Self:
        return self._smoothed("Slew", up, down)

    @itemwise
    def varlag(
        self,
        time: Input = 0.1,
        curvature: Input = 0,
        warp: Input | str = 5,
        start: Input | None = None,
    ) -> Self:
        return self._glide(self.rate, time, curvature, warp, start)

    @itemwise
    def sanitize(self) -> Self:
        return self if self.rate == "ir" else self._unit("Sanitize", self, 0, pure=False)

    @itemwise
    def checkBadValues(self, id: Input = 0, post: Input = 2) -> Self:
        if self.rate != "ir":
            self._unit("CheckBadValues", self, id, post, pure=False)
        return self

    @itemwise
    def poll(self, trig: Input = 10, label: str | None = None, trigid: Input = -1) -> Self:
        """Have the server print it, `trig` times a second or at each trigger."""
        return self._polled("ar" if self.rate == "ar" else "kr", trig, label, trigid)

    @itemwise
    def dpoll(self, label: str | None = None, run: Input = 1, trigid: Input = -1) -> Self:
        text = characters("Dpoll" if label is None else label)
        return self._unit("Dpoll", self, trigid, run, *text, rate="dr", pure=False)

    def _polled(self, rate: Rate, trig: Input, label: str | None, trigid: Input) -> Self:
        trigger = (
            self._unit("Impulse", trig, 0, rate=rate) if self._numbers(trig) else self._signal(trig)
        )
        if trigger.rate != rate:
            raise ValueError(f"Poll.{rate} needs a number or a .{rate} signal for trig.")
        text = characters("Poll" if label is None else label)
        self._unit("Poll", trigger, self, trigid, *text, rate=rate, pure=False)
        return self

    def _changed(self, signal: Input, rate: Rate) -> Self:
        return self._unit("HPZ1", signal, rate=rate).abs() > 0

    def _glide(
        self, rate: Rate, time: Input, curvature: Input, warp: Input | str, start: Input | None
    ) -> Self:
        if self.rate == "ir":
            return self
        first = self if start is None else start
        shape = shape_number(warp) if isinstance(warp, str) else warp
        if self._numbers(shape) == [SHAPES["lin"]]:
            return self._unit("VarLag", self, time, first, rate=rate)

        # The server's VarLag is straight. Other shapes are envelopes, begun again at each change.
        source = self.asAudioRateInput() if rate == "ar" else self
        gate = self._changed(source, rate) + self._unit("Impulse", 0, 0, rate=rate)
        if self._signal(time).rate != "ir":
            gate += self._changed(time, "kr")
        envelope = first, 1, NO_NODE, NO_NODE, source, time, shape, curvature
        return self._unit("EnvGen", gate, 1, 0, 1, 0, *envelope, rate=rate, pure=False)


def characters(text: object) -> list[int]:
    """Text as a unit generator's inputs: its length, and then its bytes."""
    if not isinstance(text, str):
        raise TypeError(f"A label or an OSC address must be a string, not {text!r}.")
    data = text.encode()
    return [len(data), *(byte - 256 * (byte > 127) for byte in data)]


def poll(source: Smoothed, rate: Rate, *settings: Any) -> Smoothed:
    """As the method, at a rate of the caller's choice."""
    return source._polled(rate, *settings)


def varlag(source: Smoothed, rate: Rate, *settings: Any) -> Smoothed:
    """As the method, at a rate of the caller's choice."""
    return source._glide(rate, *settings)
