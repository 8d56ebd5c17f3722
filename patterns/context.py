"""The state of a pattern being read. Patterns hold none of it themselves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial, wraps
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any, TypeVar

from scbridge.patterns.errors import PatternError
from scbridge.patterns.events import WithDefaults
from scbridge.patterns.operands import Event
from scbridge.patterns.randomness import Dice
from scbridge.patterns.source import Source
from scbridge.patterns.values import Count, number, plain, required_arguments
from scbridge.patterns.wakes import Wake, only_if

if TYPE_CHECKING:
    from scbridge.patterns.binding import Binder
    from scbridge.patterns.edits import Edits
    from scbridge.patterns.follower import Follower


class Run:
    """What all the streams of one iteration, or of one player, share."""

    def __init__(self, most_spins: int, edits: Edits | None = None) -> None:
        self.beat = 0.0  # since the start
        self.event: Event = {}  # the keys set so far
        self.spins = 0
        self.most_spins = most_spins
        self.unsettled = False  # whether events may hold values for `settle`
        self.held: list[tuple[Context, Callable[[], None]]] = []
        self.ended_ties: list[Any] = []
        self.edits = edits  # None away from a stage
        # Who had a hand in the latest event, in case it turns out to be wrong.
        self.binder: Binder | None = None
        self.followers: tuple[Follower, ...] = ()

    def spin(self) -> None:
        """Count a turn of a loop that may give nothing. Each value that comes out resets it."""
        self.spins += 1
        if self.spins > self.most_spins:
            self.spins = 0
            raise PatternError(
                f"the pattern went round {self.most_spins:,} times without giving a value; "
                "look for an endless repeat of something empty, or a filter that passes nothing"
            )


class Context:
    """What one stream has to itself. Patterns embedded one after another share it."""

    __slots__ = ("dice", "parent", "run", "step_end", "wake")

    def __init__(
        self, run: Run, dice: Dice, wake: Wake | None = None, parent: Context | None = None
    ) -> None:
        self.run = run
        self.dice = dice
        self.wake = wake
        self.parent = parent
        self.step_end = float("inf")  # where the last Pstep or Pseg got to

    def fork(self, wake: Wake | None = None) -> Context:
        return Context(self.run, self.dice, wake, self)

    def open(self, value: Any, wake: Wake | None = None) -> Iterator[Any]:
        """An argument as a stream: a pattern's values, or a constant for ever."""
        if isinstance(value, Source):
            return value.stream(self.fork(wake))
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
        return WithDefaults(self.run.event)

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


class Branches:
    """Streams that take turns. Only the one that gave the last event may cut it short."""

    def __init__(self, context: Context, items: Iterable[Any]) -> None:
        self._last = -1
        self._streams = [
            context.open(item, only_if(context.wake, partial(self._was_last, index)))
            for index, item in enumerate(items)
        ]

    def _was_last(self, index: int) -> bool:
        return index == self._last

    def turn(self, index: int) -> Iterator[Any]:
        """The stream to read next."""
        self._last = index
        return self._streams[index]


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
        scope = context.fork(context.wake)
        yield from embed(self, scope)
        scope.close()

    return embed_and_close
