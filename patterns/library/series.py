"""Arithmetic and geometric series."""

import math
import operator
from math import inf

from scbridge.patterns.core.arguments import NUMBERS, Count, argument, count, plain, times
from scbridge.patterns.core.arithmetic import Operation
from scbridge.patterns.core.operands import combine
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import Context, ValueStream


class Series(Pattern):
    def __init__(self, start: Numeric | Count, length: Count) -> None:
        if isinstance(start, (Pattern, str)):
            raise TypeError(f"start must be a number, a list or a function, not {start!r}")
        self.start = argument(start, "start")
        self.length = count(length, "length")

    def _accumulate(self, context: Context, operation: Operation, steps: object) -> ValueStream:
        value = plain(context.call(self.start) if callable(self.start) else self.start)
        length = context.number(self.length)
        turns = times(length if math.isinf(length) else math.ceil(length))
        for _, step in zip(turns, context.open(steps), strict=False):
            current = value
            if type(value) in NUMBERS and type(step) in NUMBERS:
                value = operation(value, step)
            else:
                value = combine(operation, value, step)
            yield current


class Pseries(Series):
    """From `start`, adding `step`."""

    def __init__(self, start: Numeric | Count = 0, step: Numeric = 1, length: Count = inf) -> None:
        super().__init__(start, length)
        self.step = argument(step, "step")

    def embed(self, context: Context) -> ValueStream:
        return self._accumulate(context, operator.add, self.step)


class Pgeom(Series):
    """From `start`, multiplying by `grow`."""

    def __init__(self, start: Numeric | Count = 0, grow: Numeric = 1, length: Count = inf) -> None:
        super().__init__(start, length)
        self.grow = argument(grow, "grow")

    def embed(self, context: Context) -> ValueStream:
        return self._accumulate(context, operator.mul, self.grow)
