"""Patterns in which one pattern chooses among others."""

from itertools import repeat
from math import inf

from scbridge.patterns.core.arguments import Count, Items, argument, count, items, plain
from scbridge.patterns.core.arithmetic import modulo
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import sounding
from scbridge.patterns.library.chance import Prand
from scbridge.patterns.library.lists import Branches, Pseq, wrap_at
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, ValueStream, closing

_NOTHING = Pseq([0], 0)


class Pindex(Pattern):
    """The items of a list at the given indices, which wrap around."""

    def __init__(self, listPat: Items, indexPat: Numeric, repeats: Count = 1) -> None:
        self.listPat = listPat if isinstance(listPat, Pattern) else list(items(listPat, self))
        self.indexPat = argument(indexPat, "indexPat")
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        for _, values in zip(context.times(self.repeats), context.open(self.listPat), strict=False):
            values = items(values, self)
            index = END
            for index in context.open(self.indexPat):
                yield from context.embed(wrap_at(values, index))
            if index is END:
                return


class Pswitch(Pattern):
    """The whole of the item at each index."""

    def __init__(self, list: Items, which: Numeric = 0) -> None:
        self.list = items(list, self)
        self.which = argument(which, "which")

    def embed(self, context: Context) -> ValueStream:
        for index in context.open(self.which):
            yield from context.embed(wrap_at(self.list, index))


class Pswitch1(Pswitch):
    """One value of the item at each index. Every item keeps its place."""

    @closing
    def embed(self, context: Context) -> ValueStream:
        branches, places = Branches(context, self.list), range(len(self.list))
        for index in context.open(self.which):
            if isinstance(index, list):
                raise PatternError(f"Pswitch1 needs one index at a time, not {index!r}")
            if (value := next(branches.turn(wrap_at(places, index)), END)) is END:
                return
            yield value


class Pif(Pattern):
    """The next value of `iftrue` or of `iffalse`, or `default` when that one has ended.

    A branch that is None has ended from the start.
    """

    def __init__(
        self,
        condition: object,
        iftrue: object = None,
        iffalse: object = None,
        default: object = None,
    ) -> None:
        self.condition = argument(condition, "condition")
        self.iftrue = None if iftrue is None else argument(iftrue, "iftrue")
        self.iffalse = None if iffalse is None else argument(iffalse, "iffalse")
        self.default = plain(default)

    def stream(self, context: Context) -> ValueStream:
        conditions = context.open(self.condition)
        given = self.iftrue, self.iffalse
        branches = Branches(context, (_NOTHING if one is None else one for one in given))

        def choose(default: object) -> object:
            branch = branches.turn(0 if sounding(next(conditions)) else 1)
            return next(branch) if default is None else next(branch, plain(default))

        # Not a generator: as in sclang, it can be asked again after one branch has ended.
        return map(choose, repeat(self.default))

    @closing
    def embed(self, context: Context) -> ValueStream:
        return self.stream(context)


class Pwalk(Pattern):
    """A walk over a list. On leaving it, the next direction is read: 1 wraps, -1 turns back."""

    def __init__(
        self,
        list: Items,
        stepPattern: Numeric | None = None,
        directionPattern: Numeric = 1,
        startPos: Count = 0,
    ) -> None:
        self.list = items(list, self)
        self.stepPattern = plain(stepPattern)
        self.directionPattern = argument(directionPattern, "directionPattern")
        self.startPos = count(startPos, "startPos", 0, finite=True)

    def embed(self, context: Context) -> ValueStream:
        index = context.number(self.startPos)
        steps = Prand([-1, 1], inf) if self.stepPattern is None else self.stepPattern
        directions = context.open(self.directionPattern)
        direction = next(directions, 1)
        for step in context.open(steps):
            yield from context.embed(wrap_at(self.list, index))
            step *= direction
            if not 0 <= index + step < len(self.list):
                direction = next(directions, 1)
                step = abs(step) * ((direction > 0) - (direction < 0))
            index = modulo(index + step, len(self.list))
