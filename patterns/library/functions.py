"""Patterns that call the user's functions."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import Any

from scbridge.patterns.core.arguments import (
    SCALARS,
    Function,
    function,
    is_envelope,
    plain,
    required_arguments,
)
from scbridge.patterns.core.randomness import drawing_from
from scbridge.patterns.events.keys import ObservedDict
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream, closing


def _or_end(value: object) -> object:
    if value is None:
        raise StopIteration
    if type(value) in SCALARS:
        return value
    return plain(
        dict(value) if isinstance(value, dict) else [value] if is_envelope(value) else value
    )


class Pfunc(Pattern):
    """What `nextFunc()` or `nextFunc(event)` returns, until that is None."""

    def __init__(self, nextFunc: Function) -> None:
        self.nextFunc = function(nextFunc, self)

    def embed(self, context: Context) -> ValueStream:
        return map(_or_end, map(context.call, repeat(self.nextFunc)))


class Prout(Pattern):
    """What a generator function yields. A pattern that it yields is played through."""

    def __init__(self, routineFunc: Callable[..., Iterable[object]]) -> None:
        if isinstance(routineFunc, Iterator):
            raise TypeError("Prout needs the generator function itself: Prout(f), not Prout(f())")
        self.routineFunc = function(routineFunc, self)

    def embed(self, context: Context) -> ValueStream:
        routine = context.call(self.routineFunc)
        if not isinstance(routine, Iterable):
            raise TypeError(f"the function of a Prout must yield, but it returned {routine!r}")
        if isinstance(routine, Pattern):
            routine = [routine]
        elif isinstance(routine, Generator) and required_arguments(self.routineFunc):
            routine = _sending_events(routine, context)
        for value in drawing_from(context.rng, iter(routine)):
            if value is None:
                return
            yield from context.embed(value)


def _sending_events(routine: Generator[object, object, object], context: Context) -> ValueStream:
    """Makes `event = yield value` give the routine the event that its next value is for."""
    with suppress(StopIteration):
        yield next(routine)
        while True:
            yield routine.send(context.visible_event())


class Plazy(Pattern):
    """The pattern that `func()` or `func(event)` makes, anew each time this one starts."""

    def __init__(self, func: Function) -> None:
        self.func = function(func, self)

    def embed(self, context: Context) -> ValueStream:
        made = context.call(self.func)
        if made is not None:
            yield from context.embed(made)


def _with_event(func: Function, context: Context, value: object) -> object:
    return func(value, context.visible_event())


def _observing(func: Function, keys_read: set[str], value: Any) -> object:
    """Call `func`, and if `value` is an event, note the keys that it reads."""
    if type(value) is not dict:
        for event in value if type(value) is list else ():
            keys_read.update(event if type(event) is dict else ())
        return func(value)
    view = ObservedDict(value)
    view.readers = (keys_read,)
    result = func(view)
    view.readers = ()
    value.clear()  # the function may have changed it
    value.update(dict.items(view))
    return value if result is view else result


class FunctionFilter(FilterPattern):
    def __init__(self, func: Function, pattern: object) -> None:
        self.func = function(func, self)
        super().__init__(pattern)

    def _bound(self, context: Context) -> Callable[[object], object]:
        call = self.func
        if required_arguments(self.func) >= 2:
            call = partial(_with_event, self.func, context)
        call = partial(context.apply, call)
        keys_read = context.run.keys_read
        return call if keys_read is None else partial(_observing, call, keys_read)

    @closing
    def embed(self, context: Context) -> ValueStream:
        return self.stream(context)


class Pcollect(FunctionFilter):
    """`func(value)` or `func(value, event)` for each value, until that is None."""

    def stream(self, context: Context) -> ValueStream:
        return map(_or_end, map(self._bound(context), context.open(self.pattern, context.truncate)))


class Pselect(FunctionFilter):
    """The values for which `func` is true."""

    _wanted = True

    def _passes(self, context: Context, test: Callable[[object], object], value: object) -> bool:
        context.run.spin()
        return bool(test(value)) is self._wanted

    def stream(self, context: Context) -> ValueStream:
        passes = partial(self._passes, context, self._bound(context))
        return filter(passes, context.open(self.pattern, context.truncate))


class Preject(Pselect):
    """The values for which `func` is false."""

    _wanted = False
