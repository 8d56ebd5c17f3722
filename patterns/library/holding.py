"""Patterns that hold a value until they are told to move on."""

from math import inf

from scbridge.patterns.core.arguments import Count, argument, count, plain
from scbridge.patterns.core.operands import sounding
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.streams.context import END, Context, ValueStream


class Pclutch(FilterPattern):
    """The next value where `connected` is true or 1, and otherwise the last one again."""

    def __init__(self, pattern: object, connected: object = True) -> None:
        super().__init__(pattern)
        self.connected = argument(connected, "connected")

    def embed(self, context: Context) -> ValueStream:
        values, value = context.open(self.pattern), END
        for connected in context.open(self.connected):
            if (sounding(connected) == 1 or value is END) and (value := next(values, END)) is END:
                return
            yield plain(value)


class Pgate(FilterPattern):
    """Like Pn, but it moves on only in events whose `key` is true, which a Pn can set."""

    _reads_event = True

    def __init__(self, pattern: object, repeats: Count = inf, key: str | None = None) -> None:
        super().__init__(pattern)
        self.repeats = count(repeats, "repeats")
        if not isinstance(key, str):
            raise TypeError("Pgate needs the key that opens it, as in Pgate(p, inf, 'step')")
        self.key = key

    def embed(self, context: Context) -> ValueStream:
        context.note_read(self.key)
        for _ in context.times(self.repeats):
            context.run.spin()
            values = context.open(self.pattern)
            value = next(values, END)
            while value is not END:
                yield from context.embed(value)
                if context.run.event.get(self.key) is True:
                    value = next(values, END)
