"""Values that the patterns inside one Plambda share by name."""

from collections.abc import Iterator

from scbridge.patterns.core.arguments import Count, argument, count, plain
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream


class _SharingContext(Context):
    __slots__ = ("values",)

    values: Event


def _scopes(context: Context | None, asker: Pattern) -> list[Event]:
    """Those around `context`, the nearest first."""
    found = []
    while context is not None:
        if isinstance(context, _SharingContext):
            found.append(context.values)
        context = context.parent
    if not found:
        raise PatternError(f"{asker!r} must be inside a Plambda")
    return found


class Plambda(FilterPattern):
    """`pattern`, in which each Pget sees what a Plet has last given."""

    def __init__(self, pattern: object, scope: Event | None = None) -> None:
        super().__init__(pattern)
        self.scope = None if scope is None else [plain(pair) for pair in dict(scope).items()]

    def embed(self, context: Context) -> ValueStream:
        sharing = _SharingContext(context.run, context.rng, context.truncate, context)
        sharing.values = dict(self.scope or ())
        return sharing.open(self.pattern, context.truncate)


class Plet(FilterPattern):
    """Shares each value of `pattern` under `key`, and gives it, or else the next of `return_`."""

    def __init__(self, key: str, pattern: object, return_: object = None) -> None:
        self.key = key
        super().__init__(pattern)
        self.return_ = None if return_ is None else argument(return_, "return_")

    def embed(self, context: Context) -> Iterator[object]:
        scope = _scopes(context, self)[0]
        others = iter(()) if self.return_ is None else context.open(self.return_)
        for value in context.open(self.pattern):
            scope[self.key] = plain(value)
            yield next(others, value)


class Pget(Pattern):
    """What a Plet last shared under `key`, or else `default`. With neither, it ends."""

    def __init__(self, key: str, default: object = None, repeats: Count = 1) -> None:
        self.key = key
        self.default = plain(default)
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        scopes = _scopes(context, self)
        for _ in context.times(self.repeats):
            value = next((one[self.key] for one in scopes if self.key in one), self.default)
            if value is None:
                context.run.remark(f"{self!r} finds nothing shared, so it ends. Give it a default.")
                return
            yield plain(value)
