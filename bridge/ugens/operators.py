"""scsynth's operators: the number of each, and what it makes of plain numbers."""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple


class Operator(NamedTuple):
    number: int
    of_numbers: Callable[..., float] | None = None  # None leaves the work to the server


def wrap(x: float, lo: float, hi: float) -> float:
    return lo + (x - lo) % (hi - lo) if hi != lo else lo


def fold(x: float, lo: float, hi: float) -> float:
    return hi - abs(wrap(x, lo, 2 * hi - lo) - hi)


def _to_multiple(to_whole: Callable[[float], float]) -> Callable[[float, float], float]:
    return lambda x, step: to_whole(x / step) * step if step else x


def _of_integers(function: Callable[[int, int], int]) -> Callable[[float, float], float]:
    return lambda a, b: function(int(a), int(b))


UNARY = {
    "neg": Operator(0, operator.neg),
    "not_": Operator(1, lambda x: x <= 0),
    "bitNot": Operator(4, lambda x: ~int(x)),
    "abs": Operator(5, abs),
    "ceil": Operator(8, math.ceil),
    "floor": Operator(9, math.floor),
    "frac": Operator(10, lambda x: x % 1),
    "sign": Operator(11, lambda x: (x > 0) - (x < 0)),
    "squared": Operator(12, lambda x: x * x),
    "cubed": Operator(13, lambda x: x * x * x),
    "sqrt": Operator(14, math.sqrt),
    "exp": Operator(15, math.exp),
    "reciprocal": Operator(16, lambda x: 1 / x),
    "midicps": Operator(17, lambda x: 440 * 2 ** ((x - 69) / 12)),
    "cpsmidi": Operator(18, lambda x: 69 + 12 * math.log2(x / 440)),
    "midiratio": Operator(19, lambda x: 2 ** (x / 12)),
    "ratiomidi": Operator(20, lambda x: 12 * math.log2(x)),
    "dbamp": Operator(21, lambda x: 10 ** (x / 20)),
    "ampdb": Operator(22, lambda x: 20 * math.log10(x)),
    "octcps": Operator(23, lambda x: 440 * 2 ** (x - 4.75)),
    "cpsoct": Operator(24, lambda x: 4.75 + math.log2(x / 440)),
    "log": Operator(25, math.log),
    "log2": Operator(26, math.log2),
    "log10": Operator(27, math.log10),
    "sin": Operator(28, math.sin),
    "cos": Operator(29, math.cos),
    "tan": Operator(30, math.tan),
    "asin": Operator(31, math.asin),
    "acos": Operator(32, math.acos),
    "atan": Operator(33, math.atan),
    "sinh": Operator(34, math.sinh),
    "cosh": Operator(35, math.cosh),
    "tanh": Operator(36, math.tanh),
    "rand": Operator(37),
    "rand2": Operator(38),
    "linrand": Operator(39),
    "bilinrand": Operator(40),
    "sum3rand": Operator(41),
    "distort": Operator(42, lambda x: x / (1 + abs(x))),
    "softclip": Operator(43, lambda x: x if abs(x) <= 0.5 else (abs(x) - 0.25) / x),
    "coin": Operator(44),
    "rectWindow": Operator(48),
    "hanWindow": Operator(49),
    "welWindow": Operator(50),
    "triWindow": Operator(51),
    "ramp": Operator(52),
    "scurve": Operator(53),
}

BINARY = {
    "+": Operator(0, operator.add),
    "-": Operator(1, operator.sub),
    "*": Operator(2, operator.mul),
    "div": Operator(3, operator.floordiv),
    "/": Operator(4, operator.truediv),
    "mod": Operator(5, operator.mod),
    "==": Operator(6, operator.eq),
    "!=": Operator(7, operator.ne),
    "<": Operator(8, operator.lt),
    ">": Operator(9, operator.gt),
    "<=": Operator(10, operator.le),
    ">=": Operator(11, operator.ge),
    "min": Operator(12, min),
    "max": Operator(13, max),
    "bitAnd": Operator(14, _of_integers(operator.and_)),
    "bitOr": Operator(15, _of_integers(operator.or_)),
    "bitXor": Operator(16, _of_integers(operator.xor)),
    "lcm": Operator(17),
    "gcd": Operator(18),
    "round": Operator(19, _to_multiple(lambda x: math.floor(x + 0.5))),
    "roundUp": Operator(20, _to_multiple(math.ceil)),
    "trunc": Operator(21, _to_multiple(math.floor)),
    "atan2": Operator(22, math.atan2),
    "hypot": Operator(23, math.hypot),
    "hypotApx": Operator(24),
    "pow": Operator(25, math.pow),
    "leftShift": Operator(26, _of_integers(operator.lshift)),
    "rightShift": Operator(27, _of_integers(operator.rshift)),
    "ring1": Operator(30),
    "ring2": Operator(31),
    "ring3": Operator(32),
    "ring4": Operator(33),
    "difsqr": Operator(34),
    "sumsqr": Operator(35),
    "sqrsum": Operator(36),
    "sqrdif": Operator(37),
    "absdif": Operator(38, lambda a, b: abs(a - b)),
    "thresh": Operator(39),
    "amclip": Operator(40),
    "scaleneg": Operator(41),
    "clip2": Operator(42, lambda a, b: max(min(a, b), -b)),
    "excess": Operator(43),
    "fold2": Operator(44, lambda a, b: fold(a, -b, b)),
    "wrap2": Operator(45, lambda a, b: wrap(a, -b, b)),
    "firstArg": Operator(46),
    "rrand": Operator(47),
    "exprand": Operator(48),
}

# numpy's names for them, where those differ.
UFUNCS = {
    "absolute": "abs",
    "add": "+",
    "arccos": "acos",
    "arcsin": "asin",
    "arctan": "atan",
    "arctan2": "atan2",
    "bitwise_and": "bitAnd",
    "bitwise_or": "bitOr",
    "bitwise_xor": "bitXor",
    "divide": "/",
    "equal": "==",
    "fabs": "abs",
    "float_power": "pow",
    "floor_divide": "div",
    "greater": ">",
    "greater_equal": ">=",
    "invert": "bitNot",
    "left_shift": "leftShift",
    "less": "<",
    "less_equal": "<=",
    "logical_not": "not_",
    "maximum": "max",
    "minimum": "min",
    "multiply": "*",
    "negative": "neg",
    "not_equal": "!=",
    "power": "pow",
    "remainder": "mod",
    "right_shift": "rightShift",
    "square": "squared",
    "subtract": "-",
}


def folded(chosen: Operator, *numbers: float) -> float | None:
    """None where the server must work it out, as for the logarithm of 0."""
    try:
        return float(chosen.of_numbers(*numbers)) if chosen.of_numbers else None
    except (ArithmeticError, ValueError):
        return None
