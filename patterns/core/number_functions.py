"""sclang's methods of numbers, as functions of one number at a time.

As in sclang, a result is an integer only if the arguments are, and a value outside a function's
domain gives NaN or an infinity.
"""

import math
from collections.abc import Callable
from math import inf, nan, pi

from scbridge.patterns.core.arithmetic import divide, fold, modulo, power, wrap

Unary = Callable[[float], float]


def _like(result: float, *arguments: float) -> float:
    return int(result) if all(type(one) is int for one in arguments) else float(result)


def _total(function: Unary, at_zero: float = nan) -> Unary:
    """`function`, for any number."""

    def total(x: float) -> float:
        try:
            return function(x)
        except ValueError:
            return nan if x else at_zero
        except OverflowError:
            return inf

    return total


log, log2, log10 = (_total(one, -inf) for one in (math.log, math.log2, math.log10))
sqrt, exp, sin, cos, tan = map(_total, (math.sqrt, math.exp, math.sin, math.cos, math.tan))
asin, acos, sinh, cosh = map(_total, (math.asin, math.acos, math.sinh, math.cosh))


def floor(x: float) -> float:
    return _like(math.floor(x), x) if math.isfinite(x) else x


def ceil(x: float) -> float:
    return -floor(-x) + 0


def sign(x: float) -> float:
    return _like((x > 0) - (x < 0), x)


def midicps(note: float) -> float:
    return 440.0 * power(2.0, (note - 69.0) / 12.0)


def cpsmidi(freq: float) -> float:
    return log2(freq / 440.0) * 12.0 + 69.0


def midiratio(semitones: float) -> float:
    return power(2.0, semitones / 12.0)


def ratiomidi(ratio: float) -> float:
    return 12.0 * log2(ratio)


def dbamp(db: float) -> float:
    return power(10.0, db / 20.0)


def ampdb(amp: float) -> float:
    return 20.0 * log10(amp)


def softclip(x: float) -> float:
    return float(x) if abs(x) <= 0.5 else (abs(x) - 0.25) / x


def ramp(x: float) -> float:
    return float(min(max(x, 0), 1))


def scurve(x: float) -> float:
    return ramp(x) ** 2 * (3.0 - 2.0 * ramp(x))


def window(shape: Unary) -> Unary:
    return lambda x: float(shape(x)) if 0 <= x <= 1 else 0.0


hann = window(lambda x: 0.5 - 0.5 * math.cos(2 * pi * x))


def minimum(a: float, b: float) -> float:
    return _like(min(a, b), a, b)


def maximum(a: float, b: float) -> float:
    return _like(max(a, b), a, b)


def div(a: float, b: float) -> float:
    return math.floor(a / b) if b else _like(a, a, b)


def to_grid(whole: Unary) -> Callable[[float, float], float]:
    """Moves a number to a multiple of a step, by the way in which `whole` moves it to one of 1."""
    return lambda x, step: _like(whole(x / step) * step if step else x, x, step)


nearest = to_grid(lambda x: floor(x + 0.5))


def clip(x: float, lo: float, hi: float) -> float:
    return _like(max(min(x, hi), lo), x, lo, hi)


def clip2(x: float, bound: float) -> float:
    return _like(-bound if x < -bound else min(x, bound), x, bound)


def fold2(x: float, bound: float) -> float:
    return fold(x, -bound, bound)


def wrap2(x: float, bound: float) -> float:
    return wrap(x, -bound, bound)


def thresh(x: float, least: float) -> float:
    return _like(0 if x < least else x, x)


def amclip(a: float, b: float) -> float:
    return _like(a * b if b > 0 else 0, a, b)


def scaleneg(x: float, factor: float) -> float:
    """As in sclang, and unlike on the server, it loses its sign too unless both are integers."""
    sign = 1 if type(x) is type(factor) is int else -1
    return _like(sign * x * factor if x < 0 else x, x, factor)


def moddif(a: float, b: float, mod: float) -> float:
    """The distance from `a` to `b` on a circle."""
    half = mod * 0.5
    return half - abs(modulo(abs(a - b), mod) - half)


_CLIPS = ("minmax", "min", "max", "none", None)


def checked_clip(clip: str | None) -> str:
    if clip not in _CLIPS:
        raise ValueError(f"clip must be 'minmax', 'min', 'max' or None, not {clip!r}")
    return clip or "none"


def clipped(mapping: Callable[..., float]) -> Callable[..., float]:
    """A mapping between ranges, which first takes the name of the ends at which it stops."""

    def within(clip: str, x: float, a: float, b: float, c: float, d: float, *more: float) -> float:
        if x <= a and "min" in clip:
            return c
        if x >= b and "max" in clip:
            return d
        return mapping(x, a, b, c, d, *more)

    return within


def _along(x: float, a: float, b: float) -> float:
    return divide(x - a, b - a)


def _along_exponential(x: float, a: float, b: float) -> float:
    return divide(log(divide(x, a)), log(divide(b, a)))


def _exponential(position: float, c: float, d: float) -> float:
    if not c * d > 0:
        raise ValueError(f"an exponential range cannot reach or cross zero, as {c} to {d} does")
    return power(d / c, position) * c


linlin = clipped(lambda x, a, b, c, d: _along(x, a, b) * (d - c) + c)
linexp = clipped(lambda x, a, b, c, d: _exponential(_along(x, a, b), c, d))
explin = clipped(lambda x, a, b, c, d: _along_exponential(x, a, b) * (d - c) + c)
expexp = clipped(lambda x, a, b, c, d: _exponential(_along_exponential(x, a, b), c, d))
_STRAIGHT = 0.001


@clipped
def lincurve(x: float, a: float, b: float, c: float, d: float, curve: float) -> float:
    position = _along(x, a, b)
    if abs(curve) >= _STRAIGHT:
        position = math.expm1(position * curve) / math.expm1(curve)
    return position * (d - c) + c


@clipped
def curvelin(x: float, a: float, b: float, c: float, d: float, curve: float) -> float:
    position = _along(x, a, b)
    if abs(curve) >= _STRAIGHT:
        position = log(1 + position * math.expm1(curve)) / curve
    return position * (d - c) + c


def in_halves(mapping: Callable[..., float]) -> Callable[..., float]:
    """One mapping on each side of a centre."""

    def halved(x: float, a: float, b: float, c: float, d: float, mid: float, to: float) -> float:
        return mapping("none", x, *((mid, b, to, d) if x >= mid else (a, mid, c, to)))

    return clipped(halved)
