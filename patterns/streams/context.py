"""The state of a pattern being read. Patterns hold none of it themselves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import chain, repeat
from typing import Any, TypeVar

from scbridge.patterns.core.arguments import (
    SCALARS,
    Count,
    as_pattern,
    is_envelope,
    number,
    plain,
    required_arguments,
    times,
)
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.moving import still
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.randomness import Rng, put_in_force
from scbridge.patterns.streams.ties import Ties
from scbridge.patterns.streams.truncation import Timing, Truncate

# Numbers, strings, rests, lists, events, and what only an output makes sense of.
ValueStream = Iterator[object]
# What `next` gives for a stream that has ended.
END: Any = object()
# More events than this, in fewer beats than that, means that time has stopped.
FLOOD_EVENTS, FLOOD_BEATS = 10_000, 0.1

# Makes the event that a user's function sees, and notes in each set the keys that it reads.
View = Callable[[Event, list[set[str]]], Event]


class Source:
    """Whatever gives values of its own when it is met in a list or as an argument."""

    __slots__ = ()

    def embed(self, context: Context) -> ValueStream:
        """The values it adds to a list pattern. Nothing is drawn until they are asked for."""
        raise NotImplementedError

    def stream(self, context: Context) -> ValueStream:
        """The values it gives as an argument."""
        return self.embed(context)


class Run:
    """What all the streams of one iteration, or of one player, share."""

    def __init__(self, most_spins: int, view: View) -> None:
        self.beat = 0.0  # since the start
        self.event: Event = {}  # the keys set so far
        self.view = view
        self.keys_read: set[str] | None = None  # by any of its patterns, if anyone is asking
        self.spins = 0
        self.most_spins = most_spins
        self._short_events, self._checked_beat = 0, 0.0
        self.has_derived = False  # whether events may hold values for `resolve_derived`
        self.has_moving = False  # whether numbers may be those of a knob
        self.follows_edits = False  # at once, though it has no player
        self.held: list[tuple[Context, Callable[[], None]]] = []
        self.ended_ties: list[Ties] = []
        # The Pbind or the like that made the latest event, in case that turns out to be wrong.
        self.binder: Source | None = None
        self.timing = Timing()  # the binder's
        self.rhythm: object = None  # that of a binder which leaves its timing to a Pmini

    def remark(self, text: str) -> None:
        """Say why something has no effect, if there is a listener to wonder."""

    def guarded(self, func: Callable[..., object], *arguments: object) -> None:
        """Call a function of the user's whose failure must not get in the way of a player."""
        func(*arguments)

    def beat_on_grid(self) -> float:
        """The present beat, as `quant` counts it."""
        return self.beat

    def read_under(self, keys: Event, stream: Iterator[object]) -> Any:
        """The next value of `stream`, or END, with `keys` added to those set so far."""
        return self.read_for(self.event | keys, stream) if keys else next(stream, END)

    def read_for(self, event: Event, stream: Iterator[object]) -> Any:
        """The next value of `stream`, or END, with `event` as the keys set so far."""
        given, self.event = self.event, event
        try:
            return next(stream, END)
        finally:
            self.event = given

    def spin(self) -> None:
        """Count a turn of a loop that may give nothing. Each value that comes out resets it."""
        self.spins += 1
        if self.spins > self.most_spins:
            self.spins = 0
            raise PatternError(
                f"the pattern went round {self.most_spins:,} times without giving a value; "
                "look for an endless repeat of something empty, or a filter that passes nothing"
            )

    def count_short_event(self) -> None:
        """For each event that takes less than FLOOD_BEATS."""
        self._short_events += 1
        if self._short_events == FLOOD_EVENTS:
            stuck = self.beat - self._checked_beat < FLOOD_BEATS
            self._short_events, self._checked_beat = 0, self.beat
            if stuck:
                raise PatternError(
                    f"the pattern gave {FLOOD_EVENTS:,} events in under {FLOOD_BEATS} beats; "
                    "its dur must not stay at zero",
                    "dur",
                )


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

    def open(self, value: object, truncate: Truncate | None = None) -> Iterator[Any]:
        """An argument as a stream: a pattern's values, or a constant for ever.

        Only the caller knows what kind of value it expects.
        """
        if isinstance(value, Source):
            return value.stream(self.fork(truncate))
        if type(value) is list or type(value) is dict:
            return map(self._fresh, repeat(value))
        return repeat(value)

    def together(self, *arguments: object) -> Iterator[list[Any]]:
        """Like zip, but every stream is read even when one has ended, as it may draw at random."""
        streams = [self.open(value) for value in arguments]
        while END not in (values := [next(stream, END) for stream in streams]):
            yield [*map(still, values)] if self.run.has_moving else values

    def embed(self, item: object) -> Iterable[object]:
        """An item of a list: a pattern's values, or a constant once."""
        if isinstance(item, Source):
            self.run.spin()
            return item.embed(self)
        if type(item) in SCALARS:
            return (item,)
        return self.embed(as_pattern(item)) if is_envelope(item) else (self._fresh(item),)

    def _fresh(self, value: object) -> object:
        return self.run.event | plain(value) if type(value) is dict else plain(value)

    def call(self, func: Callable[..., Any]) -> Any:
        """Call the user's function, with the event so far if it wants an argument."""
        return (
            self.apply(func, self.visible_event()) if required_arguments(func) else self.apply(func)
        )

    def apply(self, func: Callable[..., Any], /, *arguments: object) -> Any:
        """Call the user's function, in which `rrand` and the like follow this stream's seed."""
        before = put_in_force(self.rng)
        try:
            return func(*arguments)
        finally:
            put_in_force(before)

    def note_read(self, key: str) -> None:
        """`key` makes a difference, even if no instrument takes it."""
        if self.run.keys_read is not None:
            self.run.keys_read.add(key)

    def visible_event(self) -> Event:
        readers = [one for one in (self.keys_read, self.run.keys_read) if one is not None]
        return self.run.view(self.run.event, readers)

    def number(self, value: Count) -> float:
        if callable(value):
            return number(self.call(value), "the function's result", finite=False)
        return value

    def times(self, repeats: Count) -> range:
        return times(self.number(repeats))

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
_Value = TypeVar("_Value")
_Embed = Callable[[_Self, Context], Iterator[_Value]]


def lazily(embed: _Embed[_Self, _Value]) -> _Embed[_Self, _Value]:
    """Runs `embed` only when its first value is wanted, as `yield from` would, but more quickly."""

    @wraps(embed)
    def embed_later(self: _Self, context: Context) -> Iterator[_Value]:
        return chain.from_iterable(map(embed, [self], [context]))

    return embed_later


def closing(embed: _Embed[_Self, _Value]) -> _Embed[_Self, _Value]:
    """For a pattern that may end before those inside it: cuts them off, a Pmono's synth too."""

    @wraps(embed)
    def embed_and_close(self: _Self, context: Context) -> Iterator[_Value]:
        scope = context.fork(context.truncate)
        yield from embed(self, scope)
        scope.close()

    return embed_and_close
