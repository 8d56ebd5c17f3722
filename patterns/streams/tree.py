"""Patterns as a tree: what is inside one, and on which line it was written."""

from collections.abc import Callable, Iterator
from typing import Self

from scbridge.patterns.core.arguments import SCALARS
from scbridge.patterns.core.errors import (
    Origin,
    calling_line,
    key_behind,
    note_origin,
)
from scbridge.patterns.core.operands import Event
from scbridge.patterns.streams.context import Run, Source


class BasePattern(Source):
    """All that a player needs of a pattern. `Pattern` adds what users do with one."""

    _origin: Origin

    def __new__(cls, /, *args: object, **kwargs: object) -> Self:
        self = super().__new__(cls)
        vars(self)["_origin"] = calling_line()
        return self

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(
                f"a {type(self).__name__} cannot be changed; make a new one, "
                "and use Pdef or Pdefn to swap it in while it plays"
            )
        super().__setattr__(name, value)

    def contents(self) -> list[object]:
        """Everything in which another pattern may be found."""
        return list(fields(self).values())

    def sets(self, key: str) -> bool:
        return False

    def blame(self, error: BaseException, key: str | None) -> None:
        """Note on `error` where this pattern was written."""
        what = f"the key {key!r} of the" if key and self.sets(key) else "the"
        note_origin(error, f"{what} {type(self).__name__}", self._origin)


def fields(pattern: BasePattern) -> dict[str, object]:
    """The arguments that a pattern was made from."""
    return {name: value for name, value in vars(pattern).items() if not name.startswith("_")}


def walk(
    value: object, met: set[int] | None = None, enter: Callable[[BasePattern], bool] | None = None
) -> Iterator[BasePattern | Event]:
    """Every pattern and literal event in `value`, once, from the outside in."""
    met = set() if met is None else met
    if type(value) is list or type(value) is tuple:
        for item in value:
            if type(item) not in SCALARS:
                yield from walk(item, met, enter)
    elif isinstance(value, (BasePattern, dict)) and id(value) not in met:
        met.add(id(value))
        yield value
        if isinstance(value, BasePattern) and (enter is None or enter(value)):
            yield from walk(value.contents(), met, enter)


def locate(error: BaseException, root: BasePattern, run: Run) -> None:
    """Note on `error` the user's line that is most likely to be behind it."""
    key = key_behind(error)
    parts = [part for part in walk([run.binder, root]) if isinstance(part, BasePattern)]
    next((part for part in parts if key and part.sets(key)), parts[0]).blame(error, key)
