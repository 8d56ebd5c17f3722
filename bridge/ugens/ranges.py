"""The methods that scale and bound a signal."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Concatenate, Literal, ParamSpec, Self, TypeVar, cast

from scbridge.ugens import operators
from scbridge.ugens.arithmetic import Arithmetic, Input
from scbridge.ugens.units import Rate

Arguments = ParamSpec("Arguments")
Shaped = TypeVar("Shaped", bound="RangeMethods")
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


class RangeMethods(Arithmetic):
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
