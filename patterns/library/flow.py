"""Patterns whose functions decide what is played, and how often."""

from inspect import Parameter, signature

from scbridge.patterns.core.arguments import (
    Count,
    Function,
    argument,
    count,
    function,
    plain,
    required_arguments,
)
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.library.functions import Pfunc, Plazy
from scbridge.patterns.library.parallel import Ppar
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream


class Pfuncn(Pattern):
    """What `func()` or `func(event)` returns, `repeats` times."""

    def __init__(self, func: Function, repeats: Count = 1) -> None:
        self.func = function(func, self)
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        turns = context.times(self.repeats)
        yield from (value for _, value in zip(turns, Pfunc(self.func).embed(context), strict=False))


class Pwhile(FilterPattern):
    """`pattern` again and again, while `func()` or `func(event)` is true."""

    def __init__(self, func: Function, pattern: object) -> None:
        self.func = function(func, self)
        super().__init__(pattern)

    def embed(self, context: Context) -> ValueStream:
        while context.call(self.func):
            yield from context.embed(self.pattern)


class PlazyEnvir(Plazy):
    """Like Plazy, but the function's arguments are the event's keys of the same names."""

    def _arguments(self, context: Context) -> Event:
        event, arguments = context.visible_event(), {}
        for name, parameter in signature(self.func).parameters.items():
            if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
                continue
            try:
                arguments[name] = event[name]
            except KeyError:
                if parameter.default is Parameter.empty:
                    raise PatternError(
                        f"the event has no key {name!r} for the function; give it a default"
                    ) from None
                arguments[name] = plain(parameter.default)
        return arguments

    def _made(self, context: Context, arguments: Event) -> object:
        return context.apply(lambda: self.func(**arguments))

    def embed(self, context: Context) -> ValueStream:
        if (made := self._made(context, self._arguments(context))) is not None:
            yield from context.embed(made)


class PlazyEnvirN(PlazyEnvir):
    """Like PlazyEnvir, but lists among the arguments make several patterns, side by side."""

    def _made(self, context: Context, arguments: Event) -> object:
        lists = {key: value for key, value in arguments.items() if type(value) is list and value}
        made = []
        for at in range(max(map(len, lists.values()), default=1)):
            own = {key: values[at % len(values)] for key, values in lists.items()}
            made.append(super()._made(context, arguments | own))
        return Ppar(made) if len(made) > 1 else made[0]


class Ppatmod(FilterPattern):
    """`pattern`, and then what `func(pattern, turn)` makes of the last one, `repeats` in all."""

    def __init__(self, pattern: object, func: Function, repeats: Count = 1) -> None:
        super().__init__(pattern)
        self.func = function(func, self)
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        pattern = context.call(self.pattern) if callable(self.pattern) else self.pattern
        for turn in context.times(self.repeats):
            yield from context.embed(pattern)
            made = context.apply(self.func, *(pattern, turn)[: required_arguments(self.func)])
            pattern = argument(made, "what the function of a Ppatmod returns")


class Pprotect(FilterPattern):
    """`pattern`. If that fails, `func()` or `func(error)` is called before the error goes on."""

    def __init__(self, pattern: object, func: Function) -> None:
        super().__init__(pattern)
        self.func = function(func, self)

    def embed(self, context: Context) -> ValueStream:
        try:
            yield from context.embed(self.pattern)
        except Exception as error:
            context.apply(self.func, *[error][: required_arguments(self.func)])
            raise
