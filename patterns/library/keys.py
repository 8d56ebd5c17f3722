"""Patterns that read or change one key of an event, or that mark it for an effect."""

import operator
from collections.abc import Iterator
from itertools import islice
from math import inf
from typing import Any

from scbridge.patterns.core.arguments import Count, argument, count, plain, show_keys
from scbridge.patterns.core.arithmetic import Operation
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event, combine
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.events.effects import Fx, FxScope
from scbridge.patterns.events.keys import EVENT_KEYS, FORMULAS, SCOPES, as_event, default_of
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.pairs import keys_of
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import END, Context, Run, ValueStream
from scbridge.patterns.streams.truncation import Timing, only_if, time_key


def read_key(key: str, event: Event, run: Run) -> object:
    if key in event:
        return plain(event[key])
    run.has_derived |= key in FORMULAS
    return default_of(key, event)


def _key_name(key: Any) -> Any:
    if not isinstance(key, str):
        raise TypeError(f"a key's name must be a string, not {key!r}")
    return key


class Pkey(Pattern):
    """The value of an earlier key of the same event, or its default. It ends if there is none."""

    _reads_event = True

    def __init__(self, key: str | Pattern, repeats: Count = inf) -> None:
        self.key = key if isinstance(key, Pattern) else _key_name(key)
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        run, was_found = context.run, False
        for key in islice(context.open(self.key), len(context.times(self.repeats))):
            if context.keys_read is not None:
                context.keys_read.add(key)
            if run.keys_read is not None:
                run.keys_read.add(key)
            if (value := read_key(key, run.event, run)) is None:
                if not was_found:
                    hint = (
                        suggestion(str(key), [*run.event, *EVENT_KEYS]) or ". Set that before it."
                    )
                    run.remark(f"Pkey({key!r}) finds no such key, so it ends at once{hint}")
                return
            was_found = True
            yield value


class Pset(Pattern):
    """The events of `pattern`, with the key `name` set to `value`."""

    _operation: Operation | None = None

    def __init__(self, name: str, value: object, pattern: Events) -> None:
        self.name: str = _key_name(name)
        self.value = argument(value, "value")
        self.pattern = event_pattern(pattern, self)

    @property
    def replaces(self) -> bool:
        """Whether the key gets `value` itself."""
        return self._operation is None

    def embed(self, context: Context) -> Iterator[Event]:
        return self._changed(context, self.value)

    def _changed(self, outer: Context, source: object) -> Iterator[Event]:
        context = outer.fork(outer.truncate)
        run, timing, incoming = context.run, Timing(), "dur"
        scope = context if self._operation else context.fork_for(self.name, timing)
        values = scope.open(source)
        truncate = only_if(context.truncate, lambda: not timing.overrides(incoming))
        for event in map(as_event, context.open(self.pattern, truncate)):
            incoming = time_key(event)
            given, run.event = run.event, event
            try:
                if (value := next(values, END)) is END:
                    break
                event[self.name] = self._merged(event, value, run)
            except Exception as error:
                self.blame(error, self.name)
                raise
            finally:
                run.event = given
            yield event
        context.close()

    def sets(self, key: str) -> bool:
        return key == self.name

    def _merged(self, event: Event, value: object, run: Run) -> object:
        if self._operation is None:
            return value
        if (before := read_key(self.name, event, run)) is None:
            raise PatternError(f"the event has no key {self.name!r} to change; set it first")
        return combine(self._operation, before, value)


class Padd(Pset):
    """The events of `pattern`, with `value` added to the key `name`."""

    _operation = operator.add


class Pmul(Pset):
    """The events of `pattern`, with the key `name` multiplied by `value`."""

    _operation = operator.mul


class Pfx(Pattern):
    """The events of `pattern`, heard through an effect."""

    def __init__(
        self, pattern: Events, name: object, /, *pairs: object, **controls: object
    ) -> None:
        self.pattern = event_pattern(pattern, self)
        controls = keys_of(pairs, controls, self)
        if isinstance(name, Fx):
            name, controls = name.name, {**name.controls, **controls}
        self.fx = Fx(name, **controls)

    def embed(self, context: Context) -> Iterator[Event]:
        scope = FxScope(self.fx)
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            event[SCOPES] = (scope, *event.get(SCOPES, ()))
            yield event

    def __repr__(self) -> str:
        return show_keys(type(self).__name__, [self.pattern, self.fx.name], dict(self.fx.controls))
