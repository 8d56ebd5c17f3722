"""Looking at a pattern's values: one at a time, or as they go by."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, Self, TextIO

from scbridge.patterns.core.arguments import number, plain
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event, so_far
from scbridge.patterns.core.randomness import rng_in_force
from scbridge.patterns.events.keys import default_of, user_view
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.pattern import Pattern, values_of
from scbridge.patterns.streams.context import Context, Run, ValueStream

_MOST_SPINS = 20_000
_MOST_VALUES = 1_000_000


class _Progress:
    """How far a PatternStream has got."""

    run: Run
    values: Iterator[Any]


class PatternStream(Pattern):
    """One reading of a pattern. All that read it, patterns too, share its place."""

    _reads_event = True

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self._rng, self._place = rng_in_force(), _Progress()
        self.reset()

    def reset(self) -> Self:
        """Go back to the start."""
        run = self._place.run = Run(_MOST_SPINS, user_view)
        run.follows_edits = True
        self._place.values = values_of(Context(run, self._rng), self.pattern)
        return self

    def next(self, event: Event | None = None) -> Any:
        """The next value, or None after the last. An event starts from the keys of `event`."""
        self._place.run.event = plain(dict(event or {}))
        return next(self._place.values, None)

    def nextN(self, n: int, event: Event | None = None) -> list[Any]:
        """The next `n` values, with None for any after the last."""
        return [self.next(event) for _ in range(int(number(n, "n", 0)))]

    def all(self, event: Event | None = None) -> list[Any]:
        """All that are left."""
        values = [*islice(iter(lambda: self.next(event), None), _MOST_VALUES)]
        if len(values) == _MOST_VALUES:
            raise PatternError(f"the stream has not ended after {_MOST_VALUES:,} values; use nextN")
        return values

    def asStream(self) -> Self:
        return self

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        if (value := self.next()) is None:
            raise StopIteration
        return value

    def embed(self, context: Context) -> ValueStream:
        while True:
            own, run = self._place.run, context.run
            own.beat, own.keys_read = run.beat, run.keys_read
            if (value := self.next(run.event)) is None:
                return
            yield value

    def __repr__(self) -> str:
        return f"{self.pattern!r}.asStream()"


class Ptrace(FilterPattern):
    """`pattern`, printing each value as it is read, or only some keys of each event."""

    def __init__(
        self,
        pattern: object,
        key: str | list[str] | None = None,
        printStream: TextIO | None = None,
        prefix: str = "",
    ) -> None:
        super().__init__(pattern)
        if printStream is not None and not hasattr(printStream, "write"):
            raise TypeError(
                f"printStream must be an open file; did you mean prefix={printStream!r}?"
            )
        self.key, self.printStream, self.prefix = plain(key), printStream, prefix

    def embed(self, context: Context) -> ValueStream:
        for value in context.open(self.pattern, context.truncate):
            # In one piece, so that the lines of several players do not mingle.
            print(f"{self.prefix}{self._shown(value)}\n", end="", file=self.printStream)
            yield value

    def _shown(self, value: Any) -> object:
        if type(value) is not dict:
            return value
        if self.key is None:
            return {key: one for key, one in value.items() if not str(key).startswith("_")}
        keys = self.key if type(self.key) is list else [self.key]
        shown = [so_far(value[key] if key in value else default_of(key, value)) for key in keys]
        return shown if len(shown) > 1 else shown[0]
