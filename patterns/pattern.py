"""What every pattern can do: iterate, play, plot, print, and take part in arithmetic."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from functools import partial
from math import inf
from os import PathLike
from typing import TYPE_CHECKING, Any, SupportsFloat

from scbridge.patterns.core.arguments import argument, show
from scbridge.patterns.core.arithmetic import SYMBOLS, NamedOperation, Operation, is_comparison
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.beats import Quant, checked_quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.moving import still
from scbridge.patterns.core.operands import Event, Rest, combine
from scbridge.patterns.core.randomness import python_rng
from scbridge.patterns.events.keys import delta_of, resolve_derived, user_view
from scbridge.patterns.methods.filters import FilterMethods
from scbridge.patterns.methods.mini_only import MiniMethodHints
from scbridge.patterns.methods.numbers import NumberMethods
from scbridge.patterns.methods.ufuncs import apply_function, apply_ufunc
from scbridge.patterns.players.player import Player, player_of
from scbridge.patterns.players.tempo_clock import TempoClock, own_clock
from scbridge.patterns.players.tracks import Host, OnClock
from scbridge.patterns.streams.context import FLOOD_BEATS, Context, Run, ValueStream
from scbridge.patterns.streams.tree import BasePattern, locate, walk

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SPINS = 200_000
_unseeded = python_rng()
# The library's classes build on this module, so the methods that make them know only their names.
_library: dict[str, type[Pattern]] = {}
# What the library's modules ask of patterns. These are not promised to users.
_INTERNAL_MEMBERS = frozenset(
    {"bind", "blame", "choices", "contents", "edited", "embed", "history", "keys", "parts"}
    | {"replaces", "sets", "stream"}
)


@warns_of_unused_attributes(
    "a pattern", "Keys are given as it is made, and effects are set on what play() returns."
)
class Pattern(BasePattern, NumberMethods["Pattern"], FilterMethods["Pattern"], MiniMethodHints):
    """An unchangeable description of a series of values or events.

    A subclass keeps each argument under the argument's own name, and writes `embed`.
    """

    _reads_event = False  # other than through a function

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.startswith("scbridge.patterns."):
            _library[cls.__name__] = cls

    def _from_library(self, name: str, *arguments: object) -> Pattern:
        return _library[name](*arguments)

    def __dir__(self) -> list[str]:
        """What Tab offers: the public members, without the arguments that it keeps."""
        return members_of(type(self))

    def __iter__(self) -> Iterator[Any]:
        return values_of(Context(Run(_MOST_SPINS, user_view), _unseeded), self)

    def asStream(self) -> Any:
        """A reading that keeps its place, with `next()`, `nextN(n)`, `all()` and `reset()`."""
        return self._from_library("PatternStream", self)

    def play(
        self,
        clock: TempoClock | Quant | None = None,
        protoEvent: Event | None = None,
        quant: Quant | None = None,
    ) -> Player:
        """Start on the current bridge, at the next multiple of `quant` beats (4; 0 is at once).

        On a `clock` it goes at that tempo. Each event starts from the keys of `protoEvent`.
        A number in the place of the clock is `quant`.
        """
        if quant is None and not isinstance(clock, TempoClock):
            clock, quant = None, clock
        grid = None if quant is None else checked_quant(quant)
        if not (protoEvent is None or isinstance(protoEvent, dict)):
            raise TypeError(f"protoEvent must be a dict of keys, not {protoEvent!r}")
        current = environment.current(
            Host,
            "there is nothing to play on yet: call sb.boot() or sb.connect(host) first, "
            "or use sb.render(pattern)",
        )
        return player_of(current.play(self._to_play(clock, protoEvent), grid))

    def _to_play(self, clock: object, protoEvent: Event | None) -> Pattern:
        pattern = self @ protoEvent if protoEvent else self
        return _Clocked(pattern, own) if (own := own_clock(clock)) else pattern

    def plot(self, path: str | PathLike[str] | None = None, *, count: int = 64) -> Figure:
        """Draw the first `count` values, or a piano roll of that many events."""
        from scbridge.patterns import plots

        return plots.present(plots.pattern_figure(self, count), path)

    def _repr_png_(self) -> bytes | None:
        from scbridge.patterns import plots

        try:
            return plots.png(plots.pattern_figure(self, 64))
        except Exception:
            return None  # nobody asked for this picture, so one that cannot be drawn is left out

    def _operate(self, operation: Operation, *operands: object) -> Pattern:
        return OperatorPattern(operation, operands)

    def __array_ufunc__(self, ufunc: Any, method: str, /, *inputs: Any, **named: Any) -> Any:
        return apply_ufunc(self._operate, ufunc, method, inputs, named)

    def __array_function__(self, function: Any, kinds: Any, arguments: Any, named: Any) -> Any:
        return apply_function(self._operate, function, arguments, named)

    def __repr__(self) -> str:
        init = type(self).__init__
        code = getattr(init, "__code__", None)
        names = code.co_varnames[1 : code.co_argcount] if code else ()
        values = [getattr(self, name, ...) for name in names]
        for default in reversed(getattr(init, "__defaults__", None) or ()):
            if show(values[-1]) != show(default):
                break
            values.pop()
        return f"{type(self).__name__}({', '.join(map(show, values))})"


def members_of(kind: type[Pattern]) -> list[str]:
    return [name for name in dir(kind) if name not in _INTERNAL_MEMBERS and hasattr(kind, name)]


def values_of(context: Context, pattern: Pattern) -> Iterator[Any]:
    """The values of `pattern`, while time moves on by each event's delta."""
    run = context.run
    total = excess = 0.0  # a BeatSum, written out for speed
    try:
        for value in context.open(pattern):
            run.spins = 0
            if type(value) is dict:
                if run.has_derived:
                    resolve_derived(value)
                delta = value.get("dur")  # as `delta_of` would have it, more quickly
                if type(delta) is not float or "delta" in value or "stretch" in value:
                    delta = delta_of(value)
                elif not 0.0 <= delta < inf:
                    delta_of(value)
                step = delta - excess
                run.beat = beat = total + step
                excess, total = (beat - total) - step, beat
                if delta < FLOOD_BEATS:
                    run.count_short_event()
                if run.ended_ties:
                    run.ended_ties.clear()
            yield value
    except PatternError as error:
        locate(error, pattern, run)
        raise


class _Clocked(Pattern, OnClock):
    def __init__(self, pattern: Pattern, clock: TempoClock) -> None:
        self.pattern, self.clock = pattern, clock


# What the arguments of patterns may be. A list is a chord, and an array passes as a number.
Numeric = SupportsFloat | Rest | Pattern | Sequence[SupportsFloat | Rest | Pattern]
Events = Pattern | Event


def may_read_event(value: object) -> bool:
    """Whether what `value` gives could depend on the event that it is given for."""
    return any(
        not isinstance(part, Pattern)
        or part._reads_event
        or (type(part) is not OperatorPattern and any(map(callable, vars(part).values())))
        for part in walk(value)
    )


class OperatorPattern(Pattern):
    """An operator on patterns. It ends with the shortest."""

    def __init__(self, operation: Operation, operands: tuple[object, ...]) -> None:
        self.operation = operation
        self.operands = tuple(argument(operand, "an operand") for operand in operands)

    def embed(self, context: Context) -> ValueStream:
        operation, streams = self.operation, [*map(context.open, self.operands)]
        if isinstance(operation, NamedOperation) and operation.is_random:
            operation = operation.drawing_from(context.rng)
            streams = [map(still, stream) for stream in streams]  # or a knob would draw again
        return map(partial(combine, operation), *streams)

    def __bool__(self) -> bool:
        if is_comparison(self.operation):
            raise TypeError(f"{self!r} is a pattern of truth values; choose by it with Pif")
        return True

    def __repr__(self) -> str:
        shown = [show(operand) for operand in self.operands]
        if isinstance(self.operation, NamedOperation):
            if (name := self.operation.name).startswith("np."):
                return f"{name}({', '.join(shown)})"
            return f"{shown[0]}.{name}({', '.join(shown[1:])})"
        if len(shown) == 1:
            return f"(-{shown[0]})" if self.operation is operator.neg else f"abs({shown[0]})"
        return f"({shown[0]} {SYMBOLS[self.operation]} {shown[1]})"
