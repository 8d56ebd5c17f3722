"""Euclidean rhythms, as the Bjorklund quark has them in sclang."""

from itertools import pairwise
from math import inf

from scbridge.patterns.core.arguments import Count, argument, count, number
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.mini.cycles import MOST_STEPS
from scbridge.patterns.mini.timing import bjorklund
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, ValueStream


class Pbjorklund(Pattern):
    """`k` ones spread evenly among `n` ones and zeros, `length` times, from step `offset`."""

    def __init__(self, k: Numeric, n: Numeric, length: Count = inf, offset: Numeric = 0) -> None:
        self.k, self.n = argument(k, "k"), argument(n, "n")
        self.length = count(length, "length")
        self.offset = argument(offset, "offset")
        if not (isinstance(k, Pattern) or isinstance(n, Pattern)):
            self._round(self.k, self.n)

    def _round(self, k: object, n: object) -> list[int]:
        pulses, slots = int(number(k, "k", 0)), int(number(n, "n", 1))
        if slots > MOST_STEPS:
            raise PatternError(f"n can be {MOST_STEPS:,} at most, not {slots:,}")
        return [*bjorklund(pulses, slots)]

    def embed(self, context: Context) -> ValueStream:
        arguments = context.together(self.k, self.n, self.offset)
        for _ in context.times(self.length):
            if (values := next(arguments, END)) is END:
                return
            k, n, offset = values
            steps = self._round(k, n)
            first = int(number(offset, "offset")) % len(steps)
            yield from steps[first:] + steps[:first]


class Pbjorklund2(Pbjorklund):
    """The same rhythm as the steps from each pulse to the next: 3, 3, 2 for 3 in 8."""

    def _round(self, k: object, n: object) -> list[int]:
        steps = super()._round(k, n)
        if not any(steps):
            raise PatternError("Pbjorklund2 gives the lengths of pulses, so k must be 1 or more")
        pulses = [at for at, step in enumerate([*steps, 1]) if step]
        return [after - before for before, after in pairwise(pulses)]
