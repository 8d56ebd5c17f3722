"""More ways to change keys: once for each playing of a pattern, or before it sets its own."""

import operator
from collections.abc import Iterator, Mapping
from math import inf

from scbridge.patterns.core.arguments import (
    Count,
    Function,
    argument,
    count,
    function,
    plain,
    required_arguments,
)
from scbridge.patterns.core.operands import Event, combine
from scbridge.patterns.events.keys import as_event
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.keys import Pset
from scbridge.patterns.pattern import Events, Numeric, Pattern
from scbridge.patterns.streams.context import END, Context, closing
from scbridge.patterns.streams.truncation import TIME_KEYS, only_if


class Psetp(Pset):
    """All of `pattern` once for each of the values, with the key `name` set to it.

    Here a constant is one value, and a list is several in turn.
    """

    def embed(self, context: Context) -> Iterator[Event]:
        values = self.value if type(self.value) is list else [self.value]
        for value in context.open(self.value) if isinstance(self.value, Pattern) else values:
            context.run.spin()
            yield from self._changed(context, value)


class Paddp(Psetp):
    """Like Psetp, adding to the key."""

    _operation = operator.add


class Pmulp(Psetp):
    """Like Psetp, multiplying the key."""

    _operation = operator.mul


class Psetpre(Pset):
    """The events of `pattern`, which finds the key `name` already set to `value`."""

    _reads_event = True

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        run = context.run
        keeps_rhythm = self._operation is not None or self.name not in TIME_KEYS
        events = context.open(self.pattern, only_if(context.truncate, lambda: keeps_rhythm))
        for value in context.open(self.value):
            given = run.event | {self.name: self._merged(run.event, value, run)}
            if (event := run.read_for(given, events)) is END:
                return
            yield as_event(event)


class Paddpre(Psetpre):
    """Like Psetpre, adding to the key."""

    _operation = operator.add


class Pmulpre(Psetpre):
    """Like Psetpre, multiplying the key."""

    _operation = operator.mul


class Pstretch(Pattern):
    """The events of `pattern`, each made `value` times as long."""

    def __init__(self, value: Numeric, pattern: Events) -> None:
        self.value = argument(value, "value")
        self.pattern = event_pattern(pattern, self)

    def embed(self, context: Context) -> Iterator[Event]:
        return self._stretched(context, self.value)

    def _stretched(self, outer: Context, by: object) -> Iterator[Event]:
        context = outer.fork(outer.truncate)
        factors = context.open(by)
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            if (factor := context.run.read_for(event, factors)) is END:
                break
            if "delta" in event:
                event["delta"] = combine(operator.mul, event["delta"], factor)
            event["dur"] = combine(operator.mul, event.get("dur", 1.0), factor)
            yield event
        context.close()


class Pstretchp(Pstretch):
    """All of `pattern` once for each of the values, stretched by it."""

    def embed(self, context: Context) -> Iterator[Event]:
        for factor in context.open(self.value):
            context.run.spin()
            yield from self._stretched(context, factor)


def _keys(value: object, what: str) -> Event:
    if not isinstance(value, Mapping):
        raise TypeError(f"{what} must be a dict of keys, not {value!r}")
    keys: Event = plain(dict(value))
    return keys


class Pevent(Pattern):
    """The events of `pattern`, which starts each from `event` and not from the incoming keys."""

    def __init__(self, pattern: Events, event: Event | None = None) -> None:
        self.pattern = event_pattern(pattern, self)
        self.event = _keys(event or {}, "event")

    def embed(self, context: Context) -> Iterator[Event]:
        events = context.open(self.pattern, context.truncate)
        while (event := context.run.read_for(plain(self.event), events)) is not END:
            yield event


class Pfset(Pattern):
    """The events of `pattern`, on top of the keys that `func` returns as it starts.

    `cleanupFunc()` or `cleanupFunc(keys)` is called when it ends or is stopped.
    """

    def __init__(
        self, func: Function | None, pattern: Events, cleanupFunc: Function | None = None
    ) -> None:
        self.func = None if func is None else function(func, self)
        self.pattern = event_pattern(pattern, self)
        self.cleanupFunc = None if cleanupFunc is None else function(cleanupFunc, self)

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        run, made = context.run, self.func and context.call(self.func)
        keys = _keys(made or {}, "what the function of a Pfset returns")
        if clean_up := self.cleanupFunc:
            context.hold(lambda: run.guarded(clean_up, *[keys][: required_arguments(clean_up)]))
        events = context.open(self.pattern, context.truncate)
        while (event := run.read_under(keys, events)) is not END:
            yield event


class Peventmod(Pattern):
    """One event again and again, which `func(event)` or `func(event, turn)` changes each time."""

    def __init__(self, func: Function, event: Event | None = None, repeats: Count = inf) -> None:
        self.func = function(func, self)
        self.event = _keys(event or {}, "event")
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> Iterator[Event]:
        event = context.run.view(plain(self.event), [])
        for turn in context.times(self.repeats):
            context.apply(self.func, *(event, turn)[: required_arguments(self.func)])
            yield context.run.event | plain(dict(event))
