"""Patterns that go through a list in order."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, cycle, repeat
from typing import Any

from scbridge.patterns.core.arguments import Count, Items, argument, count, items, number, times
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, Source, ValueStream, closing, lazily
from scbridge.patterns.streams.truncation import only_if

_EMBEDDED = Source, list, dict


class ListPattern(Pattern):
    def __init__(self, list: Items, repeats: Count = 1) -> None:
        self.list = items(list, self)
        self.repeats = count(repeats, "repeats")
        # Items that need neither embedding nor copying can be given out as they are.
        self._flat = not any(isinstance(item, _EMBEDDED) for item in self.list)

    def _each(self, context: Context, chosen: ValueStream) -> ValueStream:
        return chosen if self._flat else chain.from_iterable(map(context.embed, chosen))

    def _rounds(self, context: Context, order: Sequence[object]) -> ValueStream:
        rounds = repeat(order, len(context.times(self.repeats)))
        return self._each(context, chain.from_iterable(rounds))


def wrap_at(values: Sequence[Any], index: Any) -> Any:
    if isinstance(index, list):
        return [wrap_at(values, one) for one in index]
    return values[int(number(index, "an index")) % len(values)]


class Branches:
    """Streams that take turns. Only the one that gave the last event may cut it short."""

    def __init__(self, context: Context, items: Iterable[object]) -> None:
        self.last = -1
        self.streams = [
            context.open(item, only_if(context.truncate, partial(self._was_last, index)))
            for index, item in enumerate(items)
        ]

    def _was_last(self, index: int) -> bool:
        return index == self.last

    def turn(self, index: int) -> ValueStream:
        """The stream to read next."""
        self.last = index
        return self.streams[index]


class Pseq(ListPattern):
    """The list `repeats` times, starting at `offset`."""

    def __init__(self, list: Items, repeats: Count = 1, offset: Count = 0) -> None:
        super().__init__(list, repeats)
        self.offset = count(offset, "offset", finite=True)

    def _rotated(self, context: Context) -> tuple[object, ...]:
        start = int(context.number(self.offset)) % len(self.list)
        return self.list[start:] + self.list[:start]

    @lazily
    def embed(self, context: Context) -> ValueStream:
        return self._rounds(context, self._rotated(context))


class Pser(Pseq):
    """`repeats` items of the list, going round it."""

    def embed(self, context: Context) -> ValueStream:
        order = cycle(self._rotated(context))
        yield from self._each(context, (next(order) for _ in context.times(self.repeats)))


class Place(Pseq):
    """Like Pseq, but an inner list gives its next item on each repeat."""

    def embed(self, context: Context) -> ValueStream:
        order = self._rotated(context)
        for turn in context.times(self.repeats):
            for item in order:
                yield from context.embed(wrap_at(item, turn) if type(item) is list else item)


class Ppatlace(Pseq):
    """One value of each pattern in turn, until all have ended."""

    @closing
    def embed(self, context: Context) -> ValueStream:
        branches, size = Branches(context, self._rotated(context)), len(self.list)
        repeats = context.number(self.repeats)
        misses = 0
        for _ in times(repeats if math.isinf(repeats) else math.ceil(repeats)):
            for index in range(size):
                value = next(branches.turn(index), END)
                misses = misses + 1 if value is END else 0
                if misses == size:
                    return
                if value is not END:
                    yield from context.embed(value)


class Ptuple(ListPattern):
    """Lists of one value from each pattern, until one ends."""

    def embed(self, context: Context) -> ValueStream:
        for _ in context.times(self.repeats):
            context.run.spin()
            yield from context.together(*self.list)


class Pslide(ListPattern):
    """`repeats` runs of `len` items, each starting `step` further on."""

    def __init__(
        self,
        list: Items,
        repeats: Count = 1,
        len: Numeric = 3,
        step: Numeric = 1,
        start: int = 0,
        wrapAtEnd: bool = True,
    ) -> None:
        super().__init__(list, repeats)
        self.len = argument(len, "len")
        self.step = argument(step, "step")
        self.start = number(start, "start")
        self.wrapAtEnd = bool(wrapAtEnd)

    def embed(self, context: Context) -> ValueStream:
        position = self.start
        steps = context.open(self.step)
        for _, length in zip(context.times(self.repeats), context.open(self.len), strict=False):
            context.run.spin()
            for offset in times(length):
                if not (self.wrapAtEnd or 0 <= int(position + offset) < len(self.list)):
                    return
                yield from context.embed(wrap_at(self.list, position + offset))
            if (step := next(steps, END)) is END:
                return
            position += step
