"""Patterns that work values out from those of others."""

import operator
from collections.abc import Iterator
from functools import partial, reduce
from typing import Any

from scbridge.patterns.core.arguments import (
    Function,
    Items,
    argument,
    function,
    items,
    plain,
    show_keys,
)
from scbridge.patterns.core.arithmetic import SYMBOLS
from scbridge.patterns.core.operands import combine, sounding
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.library.filters import FilterPattern, Pn
from scbridge.patterns.methods.numbers import NumberMethods
from scbridge.patterns.pattern import Numeric, OperatorPattern, Pattern
from scbridge.patterns.pitch.formulas import degree_to_key, steps_of
from scbridge.patterns.streams.context import Context, ValueStream

_BY_SYMBOL = {symbol: operation for operation, symbol in SYMBOLS.items()}
_METHODS = {name: name for name in vars(NumberMethods) if name[0] != "_"}
_METHODS |= {"==": "eq", "!=": "ne", "not": "not_", "&": "bitAnd", "|": "bitOr"}


def _operated(selector: str, first: object, others: list[Any]) -> Pattern:
    if selector in _BY_SYMBOL and len(others) == 1:
        return OperatorPattern(_BY_SYMBOL[selector], (first, *others))
    if selector not in _METHODS:
        hint = suggestion(str(selector), _METHODS) or "; give its name, such as '+' or 'max'"
        raise ValueError(f"there is no such operator as {selector!r}{hint}")
    first = argument(first, "a")
    pattern = first if isinstance(first, Pattern) else Pn(first)
    result: Pattern = getattr(pattern, _METHODS[selector])(*others)
    return result


class Calculation(Pattern):
    """Another spelling of an operator or a method."""

    _meant: Pattern

    def embed(self, context: Context) -> ValueStream:
        return self._meant.embed(context)

    def contents(self) -> list[object]:
        return [self._meant]


class Punop(Calculation):
    """The method named `operator`, for each value of `a`."""

    def __init__(self, operator: str, a: Numeric) -> None:
        self.operator, self.a = operator, plain(a)
        self._meant = _operated(operator, a, [])


class Pbinop(Calculation):
    """An operator such as "+" or "max". With the adverb "x", each `a` meets all of `b`."""

    def __init__(self, operator: str, a: Numeric, b: Numeric, adverb: str | None = None) -> None:
        if adverb not in (None, "x"):
            raise ValueError(f"the only adverb is 'x', not {adverb!r}")
        self.operator, self.a, self.b, self.adverb = operator, plain(a), plain(b), adverb
        self._meant = _operated(operator, a, [b])

    def embed(self, context: Context) -> ValueStream:
        if self.adverb is None:
            return super().embed(context)
        rounds = (_operated(self.operator, a, [self.b]) for a in context.open(self.a))
        return (value for one in rounds for value in context.embed(one))


class Pnaryop(Calculation):
    """The method named `operator`, for each value of `a`, with the arguments in `arglist`."""

    def __init__(self, operator: str, a: Numeric, arglist: Items) -> None:
        self.operator, self.a, self.arglist = operator, plain(a), plain([*arglist])
        self._meant = _operated(operator, a, self.arglist)


class PdegreeToKey(Pattern):
    """Degrees as steps above the root. `scale` may be a pattern of scales."""

    def __init__(self, pattern: Numeric, scale: object, stepsPerOctave: Numeric = 12) -> None:
        self.pattern = argument(pattern, "pattern")
        self.scale = scale if isinstance(scale, Pattern) else [*steps_of(scale)]
        self.stepsPerOctave = argument(stepsPerOctave, "stepsPerOctave")

    def embed(self, context: Context) -> ValueStream:
        streams = map(context.open, (self.pattern, self.scale, self.stepsPerOctave))
        for degree, scale, steps in zip(*streams, strict=False):
            yield combine(partial(degree_to_key, steps_of(scale)), degree, steps)


class Pavaroh(FilterPattern):
    """Degrees as steps above the root: in the scale `aroh` going up, and `avaroh` going down."""

    def __init__(
        self, pattern: Numeric, aroh: object, avaroh: object, stepsPerOctave: Numeric = 12
    ) -> None:
        super().__init__(pattern)
        self.aroh, self.avaroh = steps_of(aroh), steps_of(avaroh)
        self.stepsPerOctave = argument(stepsPerOctave, "stepsPerOctave")

    def embed(self, context: Context) -> ValueStream:
        last = 0
        for steps, degree in context.together(self.stepsPerOctave, self.pattern):
            # As in sclang, the note after a "rest" counts as going down.
            rises = str not in (type(degree), type(last)) and sounding(degree) >= last
            last = sounding(degree)
            yield combine(
                partial(degree_to_key, self.aroh if rises else self.avaroh), degree, steps
            )


class Prorate(FilterPattern):
    """Each value in parts: those of a list, or for one number, that share and the rest."""

    def __init__(self, proportion: Numeric, pattern: Numeric = 1) -> None:
        self.proportion = argument(proportion, "proportion")
        super().__init__(pattern)

    def embed(self, context: Context) -> ValueStream:
        for value, shares in context.together(self.pattern, self.proportion):
            context.run.spin()
            for share in shares if type(shares) is list else (shares, 1 - shares):
                yield combine(operator.mul, share, value)


class RunningSum(FilterPattern):
    """What `integrate` makes."""

    def embed(self, context: Context) -> ValueStream:
        total: object = 0
        for value in context.open(self.pattern):
            yield plain(total := combine(operator.add, total, value))

    def __repr__(self) -> str:
        return f"{self.pattern!r}.integrate()"


def _combinations(context: Context, patterns: tuple[object, ...]) -> Iterator[list[object]]:
    for value in context.open(patterns[0]):
        context.run.spin()
        for rest in _combinations(context, patterns[1:]) if patterns[1:] else [[]]:
            yield [value, *rest]


class PstepNfunc(Pattern):
    """`function(values)` for each combination of the patterns' values. The last moves fastest."""

    def __init__(self, function: Function | None, patterns: Items) -> None:
        self.function = _checked(function, self)
        self.patterns = items(patterns, self)

    def embed(self, context: Context) -> ValueStream:
        for values in _combinations(context, self.patterns):
            yield plain(context.apply(self.function, values)) if self.function else values


def _checked(func: Function | None, owner: object) -> Function | None:
    return None if func is None else function(func, owner)


class PstepNadd(Pattern):
    """The sum of each combination of the patterns' values. The last moves fastest."""

    def __init__(self, *patterns: Numeric) -> None:
        self.patterns = items(patterns, self)

    def embed(self, context: Context) -> ValueStream:
        add = partial(combine, operator.add)
        return (reduce(add, values) for values in _combinations(context, self.patterns))

    def __repr__(self) -> str:
        return show_keys("PstepNadd", [*self.patterns], {})


Pstep2add = Pstep3add = PstepNadd
