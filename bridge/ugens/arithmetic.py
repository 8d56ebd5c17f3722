"""The operators of a signal, by sclang's names, by Python's and by numpy's."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, Self, SupportsFloat, TypeAlias, TypeVar, Union

from scbridge.ugens.operators import BINARY, UFUNCS, UNARY

if TYPE_CHECKING:
    from supriya.ugens import UGenOperable

    from scbridge.patterns.events.mix import HasMix

Input: TypeAlias = Union[
    SupportsFloat, "Arithmetic", "UGenOperable", "HasMix", Sequence["Input"], Iterator["Input"]
]
Operand = TypeVar("Operand", bound="Arithmetic")


def _unary(name: str) -> Callable[[Operand], Operand]:
    def method(self: Operand) -> Operand:
        return self._operate(name, self)

    method.__name__ = method.__qualname__ = name
    return method


def _binary(name: str) -> Callable[[Operand, Input], Operand]:
    def method(self: Operand, other: Input) -> Operand:
        return self._operate(name, self, other)

    method.__name__ = method.__qualname__ = name
    return method


def _reflected(name: str) -> Callable[[Operand, Input], Operand]:
    return lambda self, other: self._operate(name, other, self)


class Arithmetic:
    def _operate(self, name: str, *operands: Input) -> Self:
        raise NotImplementedError

    neg = _unary("neg")
    not_ = _unary("not_")
    bitNot = _unary("bitNot")
    abs = _unary("abs")
    ceil = _unary("ceil")
    floor = _unary("floor")
    frac = _unary("frac")
    sign = _unary("sign")
    squared = _unary("squared")
    cubed = _unary("cubed")
    sqrt = _unary("sqrt")
    exp = _unary("exp")
    reciprocal = _unary("reciprocal")
    midicps = _unary("midicps")
    cpsmidi = _unary("cpsmidi")
    midiratio = _unary("midiratio")
    ratiomidi = _unary("ratiomidi")
    dbamp = _unary("dbamp")
    ampdb = _unary("ampdb")
    octcps = _unary("octcps")
    cpsoct = _unary("cpsoct")
    log = _unary("log")
    log2 = _unary("log2")
    log10 = _unary("log10")
    sin = _unary("sin")
    cos = _unary("cos")
    tan = _unary("tan")
    asin = _unary("asin")
    acos = _unary("acos")
    atan = _unary("atan")
    sinh = _unary("sinh")
    cosh = _unary("cosh")
    tanh = _unary("tanh")
    rand = _unary("rand")
    rand2 = _unary("rand2")
    linrand = _unary("linrand")
    bilinrand = _unary("bilinrand")
    sum3rand = _unary("sum3rand")
    distort = _unary("distort")
    softclip = _unary("softclip")
    coin = _unary("coin")
    rectWindow = _unary("rectWindow")
    hanWindow = _unary("hanWindow")
    welWindow = _unary("welWindow")
    triWindow = _unary("triWindow")
    ramp = _unary("ramp")
    scurve = _unary("scurve")

    div = _binary("div")
    mod = _binary("mod")
    min = _binary("min")
    max = _binary("max")
    bitAnd = _binary("bitAnd")
    bitOr = _binary("bitOr")
    bitXor = _binary("bitXor")
    lcm = _binary("lcm")
    gcd = _binary("gcd")
    atan2 = _binary("atan2")
    hypot = _binary("hypot")
    hypotApx = _binary("hypotApx")
    pow = _binary("pow")
    leftShift = _binary("leftShift")
    rightShift = _binary("rightShift")
    ring1 = _binary("ring1")
    ring2 = _binary("ring2")
    ring3 = _binary("ring3")
    ring4 = _binary("ring4")
    difsqr = _binary("difsqr")
    sumsqr = _binary("sumsqr")
    sqrsum = _binary("sqrsum")
    sqrdif = _binary("sqrdif")
    absdif = _binary("absdif")
    thresh = _binary("thresh")
    amclip = _binary("amclip")
    scaleneg = _binary("scaleneg")
    firstArg = _binary("firstArg")
    rrand = _binary("rrand")
    exprand = _binary("exprand")

    __add__, __radd__ = _binary("+"), _reflected("+")
    __sub__, __rsub__ = _binary("-"), _reflected("-")
    __mul__, __rmul__ = _binary("*"), _reflected("*")
    __truediv__, __rtruediv__ = _binary("/"), _reflected("/")
    __floordiv__, __rfloordiv__ = _binary("div"), _reflected("div")
    __mod__, __rmod__ = _binary("mod"), _reflected("mod")
    __pow__, __rpow__ = _binary("pow"), _reflected("pow")
    __and__, __rand__ = _binary("bitAnd"), _reflected("bitAnd")
    __or__, __ror__ = _binary("bitOr"), _reflected("bitOr")
    __xor__, __rxor__ = _binary("bitXor"), _reflected("bitXor")
    __lshift__, __rlshift__ = _binary("leftShift"), _reflected("leftShift")
    __rshift__, __rrshift__ = _binary("rightShift"), _reflected("rightShift")
    __lt__ = _binary("<")
    __gt__ = _binary(">")
    __le__ = _binary("<=")
    __ge__ = _binary(">=")
    __neg__, __abs__, __invert__ = _unary("neg"), _unary("abs"), _unary("bitNot")
    __floor__, __ceil__ = _unary("floor"), _unary("ceil")

    def round(self, other: Input = 1) -> Self:
        return self._operate("round", self, other)

    def roundUp(self, other: Input = 1) -> Self:
        return self._operate("roundUp", self, other)

    def trunc(self, other: Input = 1) -> Self:
        return self._operate("trunc", self, other)

    def clip2(self, other: Input = 1) -> Self:
        return self._operate("clip2", self, other)

    def fold2(self, other: Input = 1) -> Self:
        return self._operate("fold2", self, other)

    def wrap2(self, other: Input = 1) -> Self:
        return self._operate("wrap2", self, other)

    def excess(self, other: Input = 1) -> Self:
        return self._operate("excess", self, other)

    def asInteger(self) -> Self:
        """Towards zero. scsynth has no such operator of its own."""
        return self.abs().floor() * self.sign()

    def degrad(self) -> Self:
        return self * 0.017453292519943295

    def raddeg(self) -> Self:
        return self * 57.29577951308232

    def isPositive(self) -> Self:
        return self >= 0

    def isNegative(self) -> Self:
        return self < 0

    def isStrictlyPositive(self) -> Self:
        return self > 0

    def if_(self, trueUGen: Input, falseUGen: Input) -> Self:
        """The first where this signal is 1, and the second where it is 0."""
        return self * self._operate("-", trueUGen, falseUGen) + falseUGen

    def __pos__(self) -> Self:
        return self

    def __round__(self, digits: int = 0) -> Self:
        return self.round(10.0**-digits)

    def __bool__(self) -> bool:
        raise TypeError(
            "A signal is neither true nor false: Python runs once, as the graph is built, and the "
            "signal changes as it plays. In place of `if`, `and`, `or`, min() and max(), write "
            "Select.ar(x > 0, [a, b]), (x > 0).if_(a, b), x * y, x.min(y) or x.max(y)."
        )

    if not TYPE_CHECKING:
        # math's functions try this when there is no __float__, which supriya reads as a constant.
        def __index__(self) -> NoReturn:
            raise TypeError(
                "A signal has no one value, so it cannot be used as a Python number. Write x.sin() "
                "or np.sin(x) for math.sin(x), and Select.kr(x, items) for items[x]. A count, as "
                "in range(n), must be a plain number, not a control."
            )

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Input, **options: Any) -> Self:
        name = UFUNCS.get(ufunc.__name__, ufunc.__name__)
        if method == "__call__" and not options:
            if name in (UNARY if len(operands) == 1 else BINARY):
                return self._operate(name, *operands)
            if name == "exp2":
                return self._operate("pow", 2, *operands)
        hint = "Write `a = a * x` for `a *= x`" if "out" in options else "Use a signal's methods"
        raise TypeError(f"scsynth cannot do this np.{ufunc.__name__} on a signal. {hint}.")
