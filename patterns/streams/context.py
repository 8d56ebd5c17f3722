"""The state of a pattern being read. Patterns hold none of it themselves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import chain, repeat
from typing import Any, TypeVar

from scbridge.patterns.core.arguments import Count, number, plain, required_arguments
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.events.keys import user_view
from scbridge.patterns.streams.run import Run
from scbridge.patterns.streams.source import Source
from scbridge.patterns.streams.truncation import Timing, Truncate


class Context:
    """What one stream has to itself. Patterns embedded one after another share it."""

    __slots__ = ("keys_read", "parent", "rng", "run", "step_end", "truncate")

    def __init__(
        self, run: Run, rng: Rng, truncate: Truncate | None = None, parent: Context | None = None
    ) -> None:
        self.run = run
        self.rng = rng
        self.truncate = truncate
        self.parent = parent
        # The keys of the event that it and the streams within it have read, if anyone is asking.
        self.keys_read: set[str] | None = None if parent is None else parent.keys_read
        self.step_end = float("inf")  # where the last Pstep or Pseg got to

    def fork(self, truncate: Truncate | None = None) -> Context:
        return Context(self.run, self.rng, truncate, self)

    def fork_for(self, key: str, timing: Timing) -> Context:
        """For the stream that gives `key` its values. What a rhythm reads is noted in `timing`."""
        scope = self.fork()
        if key in ("dur", "delta"):
            scope.keys_read = timing[key] = set()
        return scope

    def open(self, value: Any, truncate: Truncate | None = None) -> Iterator[Any]:
        """An argument as a stream: a pattern's values, or a constant for ever."""
        if isinstance(value, Source):
            return value.stream(self.fork(truncate))
        if type(value) is list or type(value) is dict:
            return map(self._fresh, repeat(value))
        return repeat(value)

    def embed(self, item: Any) -> Iterable[Any]:
        """An item of a list: a pattern's values, or a constant once."""
        if isinstance(item, Source):
            self.run.spin()
            return item.embed(self)
        return (self._fresh(item),)

    def _fresh(self, value: Any) -> Any:
        return self.run.event | plain(value) if type(value) is dict else plain(value)

    def call(self, func: Callable[..., Any]) -> Any:
        """Call the user's function, with the event so far if it wants an argument."""
        return func(self.visible_event()) if required_arguments(func) else func()

    def visible_event(self) -> Event:
        return user_view(self.run.event, self.keys_read)

    def number(self, value: Count) -> Any:
        if callable(value):
            return number(self.call(value), "the function's result", finite=False)
        return value

    def hold(self, release: Callable[[], None]) -> None:
        """Have `release` called when this stream, or one around it, is closed."""
        self.run.held.append((self, release))

    def close(self) -> None:
        run = self.run
        if run.held:
            mine = [entry for entry in run.held if entry[0].within(self)]
            run.held = [entry for entry in run.held if not entry[0].within(self)]
            for _, release in mine:
                release()

    def within(self, outer: Context) -> bool:
        context: Context | None = self
        while context is not None and context is not outer:
            context = context.parent
        return context is outer


_Self = TypeVar("_Self")
_Embed = Callable[[_Self, Context], Iterator[Any]]


def lazily(embed: _Embed[_Self]) -> _Embed[_Self]:
    """Runs `embed` only when its first value is wanted, as `yield from` would, but more quickly."""

    @wraps(embed)
    def embed_later(self: _Self, context: Context) -> Iterator[Any]:
        return chain.from_iterable(map(embed, [self], [context]))

    return embed_later


def closing(embed: _Embed[_Self]) -> _Embed[_Self]:
    """For a pattern that may end before those inside it: cuts them off, a Pmono's synth too."""

    @wraps(embed)
    def embed_and_close(self: _Self, context: Context) -> Iterator[Any]:
        scope = context.fork(context.truncate)
        yield from embed(self, scope)
        scope.close()

    return embed_and_close
