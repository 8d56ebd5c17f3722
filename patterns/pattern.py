"""What every pattern can do: iterate, play, plot, print, and take part in arithmetic."""

from __future__ import annotations

import importlib
import operator
from collections.abc import Iterator
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from scbridge.patterns.core.arguments import SCALARS, argument
from scbridge.patterns.core.arithmetic import COMPARISONS, SYMBOLS, Operation
from scbridge.patterns.core.beats import BeatSum, Quant, checked_quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Operators, combine
from scbridge.patterns.core.randomness import python_rng
from scbridge.patterns.core.reprs import show
from scbridge.patterns.core.tracebacks import Origin, calling_line, note_origin
from scbridge.patterns.events.keys import delta_of, resolve_derived
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.streams.context import Context
from scbridge.patterns.streams.run import FLOOD_BEATS, Run
from scbridge.patterns.streams.source import Source

if TYPE_CHECKING:
    from scbridge.patterns.players.player import Player

_MOST_SPINS = 200_000
_unseeded = python_rng()


class Pattern(Source, Operators):
    """An unchangeable description of a series of values or events.

    A subclass keeps each argument under the argument's own name, and writes `embed`.
    """

    _origin: Origin
    _reads_event = False  # other than through a function

    def __new__(cls, /, *args: Any, **kwargs: Any) -> Self:
        self = super().__new__(cls)
        vars(self)["_origin"] = calling_line()
        return self

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            raise AttributeError(
                f"a {type(self).__name__} cannot be changed; make a new one, "
                "and use Pdef or Pdefn to swap it in while it plays"
            )
        super().__setattr__(name, value)

    def __iter__(self) -> Iterator[Any]:
        run = Run(_MOST_SPINS)
        clock = BeatSum()
        try:
            for value in Context(run, _unseeded).open(self):
                run.spins = 0
                if type(value) is dict:
                    if run.has_derived:
                        resolve_derived(value)
                    delta = delta_of(value)
                    run.beat = clock.add(delta)
                    if delta < FLOOD_BEATS:
                        run.count_short_event()
                    run.ended_ties.clear()
                yield value
        except PatternError as error:
            locate(error, self, run)
            raise

    def play(self, quant: Quant | None = None) -> Player:
        """Start on the current bridge, at the next multiple of `quant` beats (4; 0 is at once)."""
        current = environment.current(
            NoteOutput,
            "there is nothing to play on yet: call sb.boot() or sb.connect(host) first, "
            "or use sb.render(pattern)",
        )
        return current.play(self, None if quant is None else checked_quant(quant))

    def plot(self, path: str | PathLike[str] | None = None, *, count: int = 64) -> Any:
        """Draw the first `count` values, or a piano roll of that many events."""
        return importlib.import_module("scbridge.plots").plot_pattern(self, path, count=count)

    def _repr_png_(self) -> Any:
        return importlib.import_module("scbridge.plots").pattern_png(self)

    def contents(self) -> list[Any]:
        """Everything in which another pattern may be found."""
        return list(fields(self).values())

    def sets(self, key: str) -> bool:
        return False

    def blame(self, error: BaseException, key: str | None) -> None:
        """Note on `error` where this pattern was written."""
        what = f"the key {key!r} of the" if key and self.sets(key) else "the"
        note_origin(error, f"{what} {type(self).__name__}", self._origin)

    def _operate(self, operation: Operation, *operands: Any) -> Any:
        return OperatorPattern(operation, operands)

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


def fields(pattern: Pattern) -> dict[str, Any]:
    """The arguments that a pattern was made from."""
    return {name: value for name, value in vars(pattern).items() if not name.startswith("_")}


def walk(value: Any, met: set[int] | None = None) -> Iterator[Any]:
    """Every pattern and literal event in `value`, once, from the outside in."""
    met = set() if met is None else met
    if type(value) is list or type(value) is tuple:
        for item in value:
            if type(item) not in SCALARS:
                yield from walk(item, met)
    elif isinstance(value, (Pattern, dict)) and id(value) not in met:
        met.add(id(value))
        yield value
        if isinstance(value, Pattern):
            yield from walk(value.contents(), met)


def may_read_event(value: Any) -> bool:
    """Whether what `value` gives could depend on the event that it is given for."""
    return any(
        isinstance(part, dict)
        or part._reads_event
        or (type(part) is not OperatorPattern and any(map(callable, vars(part).values())))
        for part in walk(value)
    )


def locate(error: BaseException, root: Pattern, run: Run) -> None:
    """Note on `error` the user's line that is most likely to be behind it."""
    key = error.key if isinstance(error, PatternError) else None
    parts = (part for part in walk([run.binder, root]) if isinstance(part, Pattern))
    setter = next((part for part in parts if part.sets(key)), None) if key else None
    next(part for part in (setter, run.binder, root) if part is not None).blame(error, key)


class OperatorPattern(Pattern):
    """An operator on patterns. It ends with the shortest."""

    def __init__(self, operation: Operation, operands: tuple[Any, ...]) -> None:
        self.operation = operation
        self.operands = tuple(argument(operand, "an operand") for operand in operands)

    def embed(self, context: Context) -> Iterator[Any]:
        return map(partial(combine, self.operation), *map(context.open, self.operands))

    def __bool__(self) -> bool:
        if self.operation in COMPARISONS:
            raise TypeError(f"{self!r} is a pattern of truth values; choose by it with Pif")
        return True

    def __repr__(self) -> str:
        shown = [show(operand) for operand in self.operands]
        if len(shown) == 1:
            return f"(-{shown[0]})" if self.operation is operator.neg else f"abs({shown[0]})"
        return f"({shown[0]} {SYMBOLS[self.operation]} {shown[1]})"
