"""sclang's methods of numbers, for things that hold many: patterns and arrays."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, TypeVar

from scbridge.patterns.core import number_functions as f
from scbridge.patterns.core import randomness
from scbridge.patterns.core.arithmetic import (
    NamedOperation,
    Operation,
    divide,
    fold,
    modulo,
    power,
    wrap,
)
from scbridge.patterns.core.operands import Operators, operate
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.pitch.formulas import degree_to_key, steps_of

Result = TypeVar("Result")


class _Method:
    """Applies `function` to each number. Its arguments may be patterns or lists too."""

    def __init__(self, function: Operation, doc: str = "", **defaults: object) -> None:
        self._function, self._doc, self._defaults = function, doc, defaults

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, holder: Operators[Result] | None, owner: type) -> Callable[..., Result]:
        def method(*arguments: object, **named: object) -> Result:
            this, *arguments = arguments if holder is None else (holder, *arguments)  # type: ignore[assignment]
            return self._apply(this, self._bound(arguments, named))  # type: ignore[no-any-return]

        method.__name__ = self._name
        method.__doc__ = f"{self._usage()}: {self._doc or 'as in sclang, for each value.'}"
        return method

    def _usage(self) -> str:
        shown = (k if v is ... else f"{k}={v!r}" for k, v in self._defaults.items())
        return f"{self._name}({', '.join(shown)})"

    def _bound(self, arguments: tuple[object, ...], named: dict[str, object]) -> dict[str, Any]:
        given = dict(zip(self._defaults, arguments, strict=False))
        values = self._defaults | given | named
        if (
            len(values) > len(self._defaults)
            or len(arguments) > len(given)
            or given.keys() & named
            or any(value is ... for value in values.values())
        ):
            raise TypeError(f"these are not the arguments of {self._usage()}")
        return values

    def _apply(self, this: Any, values: dict[str, Any]) -> Any:
        settings = (f.checked_clip(values.pop("clip")),) if "clip" in values else ()
        operation = NamedOperation(self._name, self._function, settings, type(self) is _Random)
        return operate(operation, this, *values.values())


class _Random(_Method):
    """Its function takes the generator first."""


def _binary(function: Operation, default: object = ...) -> _Method:
    return _Method(function, other=default)


def _centred(mapping: Operation) -> _Method:
    halves = f.in_halves(mapping)
    return _Method(
        lambda clip, x, mid, a, b, to, c, d: halves(clip, x, a, b, c, d, mid, to),
        **dict.fromkeys(("inCenter", "inMin", "inMax", "outCenter", "outMin", "outMax"), ...),  # type: ignore[arg-type]
        clip="minmax",
    )


def _ranged(mapping: Operation) -> _Method:
    return _Method(mapping, inMin=..., inMax=..., outMin=..., outMax=..., clip="minmax")


def _curved(mapping: Operation) -> _Method:
    return _Method(mapping, inMin=0, inMax=1, outMin=0, outMax=1, curve=-4, clip="minmax")


class NumberMethods(Operators[Result]):
    __slots__ = ()

    neg, abs = _Method(operator.neg), _Method(operator.abs)
    reciprocal = _Method(lambda x: divide(1.0, x))
    asFloat, asInteger = _Method(float), _Method(int)
    ceil, floor, sign = _Method(f.ceil), _Method(f.floor), _Method(f.sign)
    frac = _Method(lambda x: x - f.floor(x))
    squared, cubed = _Method(lambda x: x * x), _Method(lambda x: x * x * x)
    sqrt, exp = _Method(f.sqrt), _Method(f.exp)
    log, log2, log10 = _Method(f.log), _Method(f.log2), _Method(f.log10)
    sin, cos, tan = _Method(f.sin), _Method(f.cos), _Method(f.tan)
    asin, acos, atan = _Method(f.asin), _Method(f.acos), _Method(math.atan)
    sinh, cosh, tanh = _Method(f.sinh), _Method(f.cosh), _Method(math.tanh)
    degrad, raddeg = _Method(math.radians), _Method(math.degrees)

    midicps = _Method(f.midicps, "from MIDI notes to hertz.")
    cpsmidi = _Method(f.cpsmidi, "from hertz to MIDI notes.")
    midiratio = _Method(f.midiratio, "from semitones to ratios of frequency.")
    ratiomidi = _Method(f.ratiomidi, "from ratios of frequency to semitones.")
    dbamp = _Method(f.dbamp, "from decibels to amplitudes.")
    ampdb = _Method(f.ampdb, "from amplitudes to decibels.")
    octcps = _Method(lambda octave: 440.0 * power(2.0, octave - 4.75))
    cpsoct = _Method(lambda freq: f.log2(freq / 440.0) + 4.75)

    distort, softclip = _Method(lambda x: x / (1.0 + math.fabs(x))), _Method(f.softclip)
    ramp, scurve = _Method(f.ramp), _Method(f.scurve)
    rectWindow, hanWindow = _Method(f.window(lambda x: 1)), _Method(f.hann)
    welWindow = _Method(f.window(lambda x: math.sin(math.pi * x)))
    triWindow = _Method(f.window(lambda x: 1 - math.fabs(2 * x - 1)))

    even, odd = _Method(lambda x: int(x) % 2 == 0), _Method(lambda x: int(x) % 2 == 1)
    isPositive, isNegative = _Method(lambda x: x >= 0), _Method(lambda x: x < 0)
    isStrictlyPositive = _Method(lambda x: x > 0)
    not_, bitNot = _Method(operator.not_), _Method(operator.invert)
    eq, ne = _binary(operator.eq), _binary(operator.ne)

    div, mod, pow = _binary(f.div), _binary(modulo), _binary(power)
    min, max = _binary(f.minimum), _binary(f.maximum, 0)
    round = _Method(f.nearest, "to the nearest multiple of `step`.", step=1)
    roundUp, trunc = _Method(f.to_grid(f.ceil), step=1), _Method(f.to_grid(f.floor), step=1)
    lcm, gcd = _binary(math.lcm), _binary(math.gcd)
    atan2, hypot = _binary(math.atan2), _binary(math.hypot)
    bitAnd, bitOr, bitXor = _binary(operator.and_), _binary(operator.or_), _binary(operator.xor)
    leftShift, rightShift = _binary(operator.lshift), _binary(operator.rshift)
    ring1, ring2 = _binary(lambda a, b: a * b + a), _binary(lambda a, b: a * b + a + b)
    ring3, ring4 = _binary(lambda a, b: a * a * b), _binary(lambda a, b: a * b * (a - b))
    difsqr, sumsqr = _binary(lambda a, b: a * a - b * b), _binary(lambda a, b: a * a + b * b)
    sqrsum, sqrdif = _binary(lambda a, b: (a + b) ** 2), _binary(lambda a, b: (a - b) ** 2)
    absdif = _binary(lambda a, b: operator.abs(a - b))
    thresh, amclip, scaleneg = _binary(f.thresh), _binary(f.amclip), _binary(f.scaleneg)
    clip2, fold2, wrap2 = _binary(f.clip2, 1), _binary(f.fold2, 1), _binary(f.wrap2, 1)
    excess = _binary(lambda x, bound: x - f.clip2(x, bound), 1)

    clip = _Method(f.clip, "kept within a range.", lo=..., hi=...)
    wrap = _Method(
        wrap, "wrapped into a range, which holds `hi` only for integers.", lo=..., hi=...
    )
    fold = _Method(fold, "mirrored at the ends of a range.", lo=..., hi=...)
    blend = _Method(lambda a, b, share: a + share * (b - a), that=..., blendFrac=0.5)
    moddif = _Method(f.moddif, other=0.0, mod=1.0)
    linlin, linexp = _ranged(f.linlin), _ranged(f.linexp)
    explin, expexp = _ranged(f.explin), _ranged(f.expexp)
    lincurve, curvelin = _curved(f.lincurve), _curved(f.curvelin)
    bilin, biexp = _centred(f.linlin), _centred(f.explin)

    rand, rand2 = _Random(randomness.rand), _Random(randomness.rand2)
    linrand, bilinrand = _Random(randomness.linrand), _Random(randomness.bilinrand)
    sum3rand, coin = _Random(randomness.sum3rand), _Random(randomness.coin)
    rrand, exprand = _Random(Rng.between, other=...), _Random(randomness.exprand, other=...)

    def degreeToKey(self, scale: object, stepsPerOctave: object = 12) -> Result:
        """From degrees of `scale` to steps above its root."""
        operation = NamedOperation("degreeToKey", degree_to_key, (steps_of(scale),))
        return self._operate(operation, self, stepsPerOctave)

    def __round__(self, digits: int | None = None) -> Result:
        return self._operate(NamedOperation("__round__", _rounded, (digits,)), self)

    __floor__, __ceil__, __trunc__ = _Method(math.floor), _Method(math.ceil), _Method(math.trunc)
    __and__, __rand__ = _binary(operator.and_), _binary(operator.and_)
    __or__, __ror__ = _binary(operator.or_), _binary(operator.or_)
    __xor__, __rxor__ = _binary(operator.xor), _binary(operator.xor)


def _rounded(digits: int | None, x: float) -> float:
    return round(x, digits)
