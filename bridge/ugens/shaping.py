"""The methods that scale, bound, smooth and watch a signal."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Concatenate, Literal, ParamSpec, Self, TypeVar, cast

from scbridge.ugens import operators
from scbridge.ugens.arithmetic import Arithmetic, Input
from scbridge.ugens.units import Rate

Arguments = ParamSpec("Arguments")
Shaped = TypeVar("Shaped", bound="Shaping")
Clipping = Literal["minmax", "min", "max"] | None

_NEARLY_STRAIGHT = 0.125  # a curve below this divides by next to nothing


def itemwise(
    method: Callable[Concatenate[Shaped, Arguments], Shaped],
) -> Callable[Concatenate[Shaped, Arguments], Shaped]:
    """Call it for one channel at a time, with each number given to it as a signal."""

    @wraps(method)
    def expanded(self: Shaped, /, *args: Any, **named: Any) -> Shaped:
        def call(*values: Any) -> Any:
            by_name = dict(zip(named, values[1 + len(args) :], strict=True))
            return cast("Any", method)(*values[: 1 + len(args)], **by_name)

        return self._expand(call, self, *args, *named.values())

    return expanded


class Shaping(Arithmetic):
    @property
    def rate(self) -> Rate:
        raise NotImplementedError

    def _expand(self, function: Callable[..., Any], *values: object) -> Self:
        raise NotImplementedError

    def _unit(self, name: str, *inputs: Input, rate: Rate | None = None, pure: bool = True) -> Self:
        """At this signal's rate, unless told otherwise."""
        raise NotImplementedError

    def _number(self) -> float | None:
        return None

    def _lowest(self) -> Input:
        """The bottom of the range that it moves in. The top is 1."""
        return -1

    def _signal(self, value: Input) -> Self:
        return self._expand(lambda one: one, value)

    def _numbers(self, *values: Input) -> list[float]:
        """Empty unless all of them are plain numbers."""
        numbers = [self._signal(one)._number() for one in values]
        return [] if None in numbers else cast("list[float]", numbers)

    def madd(self, mul: Input = 1, add: Input = 0) -> Self:
        raise NotImplementedError

    @itemwise
    def range(self, lo: Input = 0, hi: Input = 1) -> Self:
        """From the unit generator's usual range, -1 to 1 or 0 to 1, to this one."""
        lowest, span = self._lowest(), self._signal(hi) - lo
        if not isinstance(lowest, int):
            return self.linlin(lowest, 1, lo, hi)
        if lowest == 0:
            return self.madd(span, lo)
        half = span * 0.5
        return self.madd(half, half + lo)

    def _floor_of_range(self) -> int:
        lowest = self._lowest()
        return lowest if isinstance(lowest, int) else -1

    @itemwise
    def exprange(self, lo: Input = 0.01, hi: Input = 1) -> Self:
        return self.linexp(self._floor_of_range(), 1, lo, hi, None)

    @itemwise
    def curverange(self, lo: Input = 0, hi: Input = 1, curve: Input = -4) -> Self:
        return self.lincurve(self._floor_of_range(), 1, lo, hi, curve, None)

    def unipolar(self, mul: Input = 1) -> Self:
        return self.range(0, mul)

    def bipolar(self, mul: Input = 1) -> Self:
        return self.range(-self._signal(mul), mul)

    @itemwise
    def clip(self, lo: Input = 0, hi: Input = 1) -> Self:
        if self.rate == "dr" or self._number() is not None:
            return self._operate("max", lo, self._operate("min", hi, self))
        return self._unit("Clip", self, lo, hi, pure=False)

    def _turned_back(self, name: str, lo: Input, hi: Input) -> Self:
        if numbers := self._numbers(self, lo, hi):
            return self._signal(getattr(operators, name)(*numbers))
        if self.rate == "dr" or self._number() is not None:
            middle = (self._signal(lo) + hi) * 0.5
            return self._operate(f"{name}2", self - middle, hi - middle) + middle
        return self._unit(name.title(), self, lo, hi, pure=False)

    @itemwise
    def fold(self, lo: Input = 0, hi: Input = 0) -> Self:
        return self._turned_back("fold", lo, hi)

    @itemwise
    def wrap(self, lo: Input = 0, hi: Input = 1) -> Self:
        return self._turned_back("wrap", lo, hi)

    def prune(self, min: Input, max: Input, type: Clipping = "minmax") -> Self:
        if type not in ("minmax", "min", "max", None):
            raise ValueError(f"clip is 'minmax', 'min', 'max' or None, not {type!r}.")
        if type == "minmax":
            return self.clip(min, max)
        return self.max(min) if type == "min" else self.min(max) if type else self

    @itemwise
    def linlin(
        self, inMin: Input, inMax: Input, outMin: Input, outMax: Input, clip: Clipping = "minmax"
    ) -> Self:
        x = self.prune(inMin, inMax, clip)
        slope = (self._signal(outMax) - outMin) / (self._signal(inMax) - inMin)
        offset = outMin - slope * inMin
        return x.madd(slope, offset) if self.rate == "ar" else x * slope + offset

    @itemwise
    def linexp(
        self, inMin: Input, inMax: Input, outMin: Input, outMax: Input, clip: Clipping = "minmax"
    ) -> Self:
        x = self.prune(inMin, inMax, clip)
        if self.rate != "dr" and self._number() is None:
            return self._unit("LinExp", x, inMin, inMax, outMin, outMax)
        position = (x - inMin) / (self._signal(inMax) - inMin)
        return (self._signal(outMax) / outMin) ** position * outMin

    def _log_position(self, lo: Input, hi: Input, clip: Clipping) -> Self:
        return (self.prune(lo, hi, clip) / lo).log() / (self._signal(hi) / lo).log()

    @itemwise
    def explin(
        self, inMin: Input, inMax: Input, outMin: Input, outMax: Input, clip: Clipping = "minmax"
    ) -> Self:
        return self._log_position(inMin, inMax, clip) * (self._signal(outMax) - outMin) + outMin

    @itemwise
    def expexp(
        self, inMin: Input, inMax: Input, outMin: Input, outMax: Input, clip: Clipping = "minmax"
    ) -> Self:
        return (self._signal(outMax) / outMin) ** self._log_position(inMin, inMax, clip) * outMin

    def _curved(
        self, curve: Self, bent: Callable[[Self], Self], straight: Callable[[], Self]
    ) -> Self:
        number = curve._number()
        if number is not None and abs(number) < _NEARLY_STRAIGHT:
            return straight()
        result = bent(curve.exp())
        if curve.rate == "ir":
            return result
        return self._select(curve.abs() >= _NEARLY_STRAIGHT, straight(), result)

    def _select(self, which: Self, no: Self, yes: Self) -> Self:
        if self.rate == "dr" or self._number() is not None:
            return which.if_(yes, no)
        return self._unit("Select", which, no, yes)

    @itemwise
    def lincurve(
        self,
        inMin: Input = 0,
        inMax: Input = 1,
        outMin: Input = 0,
        outMax: Input = 1,
        curve: Input = -4,
        clip: Clipping = "minmax",
    ) -> Self:
        def bent(growth: Self) -> Self:
            reach = (self._signal(outMax) - outMin) / (1 - growth)
            limit = outMin + reach
            position = (self.prune(inMin, inMax, clip) - inMin) / (self._signal(inMax) - inMin)
            return limit - reach * growth**position

        straight = partial(self.linlin, inMin, inMax, outMin, outMax, clip)
        return self._curved(self._signal(curve), bent, straight)

    @itemwise
    def curvelin(
        self,
        inMin: Input = 0,
        inMax: Input = 1,
        outMin: Input = 0,
        outMax: Input = 1,
        curve: Input = -4,
        clip: Clipping = "minmax",
    ) -> Self:
        def bent(growth: Self) -> Self:
            reach = (self._signal(inMax) - inMin) / (1 - growth)
            left = (inMin + reach - self.prune(inMin, inMax, clip)) / reach
            return left.log() * (self._signal(outMax) - outMin) / curve + outMin

        straight = partial(self.linlin, inMin, inMax, outMin, outMax, clip)
        return self._curved(self._signal(curve), bent, straight)

    @itemwise
    def bilin(
        self,
        inCenter: Input,
        inMin: Input,
        inMax: Input,
        outCenter: Input,
        outMin: Input,
        outMax: Input,
        clip: Clipping = "minmax",
    ) -> Self:
        return self._select(
            self < inCenter,
            self.linlin(inCenter, inMax, outCenter, outMax, clip),
            self.linlin(inMin, inCenter, outMin, outCenter, clip),
        )

    def _pulled(self, resolution: Input, margin: Input, strength: Input, test: str) -> Self:
        gap = self.round(resolution) - self
        return self._select(self._operate(test, gap.abs(), margin), self, self + strength * gap)

    @itemwise
    def snap(self, resolution: Input = 1, margin: Input = 0.05, strength: Input = 1) -> Self:
        return self._pulled(resolution, margin, strength, "<")

    @itemwise
    def softRound(self, resolution: Input = 1, margin: Input = 0.05, strength: Input = 1) -> Self:
        return self._pulled(resolution, margin, strength, ">")

    @itemwise
    def blend(self, that: Input, blendFrac: Input = 0.5) -> Self:
        """A crossfade, of equal power between audio signals."""
        other = self._signal(that)
        if "dr" in (self.rate, other.rate) or self.rate == other.rate == "ir":
            return self + (other - self) * blendFrac
        pan = self._signal(blendFrac).linlin(0, 1, -1, 1)
        if "ar" not in (self.rate, other.rate):
            return self._unit("LinXFade2", self, other, pan, rate="kr", pure=False)
        ends = self.asAudioRateInput(), other.asAudioRateInput()
        return self._unit("XFade2", *ends, pan, 1, rate="ar", pure=False)

    @itemwise
    def asAudioRateInput(self) -> Self:
        if self.rate == "ar":
            return self
        return self._unit("K2A" if self._number() is None else "DC", self, rate="ar")

    def minNyquist(self) -> Self:
        return self.min(self._unit("SampleRate", rate="ir") * 0.5)

    @itemwise
    def moddif(self, that: Input = 0, mod: Input = 1) -> Self:
        return self._unit("ModDif", self, that, mod, pure=False)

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
        return varlag(self, self.rate, time, curvature, warp, start)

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
        return poll(self, "ar" if self.rate == "ar" else "kr", trig, label, trigid)

    @itemwise
    def dpoll(self, label: str | None = None, run: Input = 1, trigid: Input = -1) -> Self:
        text = characters("Dpoll" if label is None else label)
        return self._unit("Dpoll", self, trigid, run, *text, rate="dr", pure=False)


SHAPES = {
    "step": 0,
    "lin": 1,
    "linear": 1,
    "exp": 2,
    "exponential": 2,
    "sin": 3,
    "sine": 3,
    "wel": 4,
    "welch": 4,
    "sqr": 6,
    "squared": 6,
    "cub": 7,
    "cubed": 7,
    "hold": 8,
}
NO_NODE = -99


def shape_number(name: str) -> int:
    if name not in SHAPES:
        raise ValueError(f"A curve is a number or one of {', '.join(SHAPES)}, not {name!r}.")
    return SHAPES[name]


def characters(text: object) -> list[int]:
    """Text as a unit generator's inputs: its length, and then its bytes."""
    if not isinstance(text, str):
        raise TypeError(f"A label or an OSC address must be a string, not {text!r}.")
    data = text.encode()
    return [len(data), *(byte - 256 * (byte > 127) for byte in data)]


def poll(source: Shaped, rate: Rate, trig: Input, label: str | None, trigid: Input) -> Shaped:
    trigger = source._signal(trig)
    if trigger._number() is not None:
        trigger = source._unit("Impulse", trigger, 0, rate=rate)
    if trigger.rate != rate:
        raise ValueError(f"Poll.{rate} needs a number or a .{rate} signal for trig.")
    text = characters("Poll" if label is None else label)
    source._unit("Poll", trigger, source, trigid, *text, rate=rate, pure=False)
    return source


def varlag(
    source: Shaped,
    rate: Rate,
    time: Input,
    curvature: Input,
    warp: Input | str,
    start: Input | None,
) -> Shaped:
    if source.rate == "ir":
        return source
    first = source if start is None else start
    shape = shape_number(warp) if isinstance(warp, str) else warp
    if source._numbers(shape) == [SHAPES["lin"]]:
        return source._unit("VarLag", source, time, first, rate=rate)

    def changed(signal: Shaped, rate: Rate) -> Shaped:
        return signal._unit("HPZ1", signal, rate=rate).abs() > 0

    # The server's VarLag is straight. Any other shape is an envelope, begun again at each change.
    source = source.asAudioRateInput() if rate == "ar" else source
    gate = changed(source, rate) + source._unit("Impulse", 0, 0, rate=rate)
    if (duration := source._signal(time)).rate != "ir":
        gate += changed(duration, "kr")
    envelope = first, 1, NO_NODE, NO_NODE, source, time, shape, curvature
    return source._unit("EnvGen", gate, 1, 0, 1, 0, *envelope, rate=rate, pure=False)
