"""What all patterns have that can be replaced while they play."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Self

from scbridge.patterns.core.arguments import argument
from scbridge.patterns.core.beats import BAR, Quant, checked_quant
from scbridge.patterns.core.errors import warn
from scbridge.patterns.core.spelling import is_slip
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import (
    NamedPattern,
    ProxyDefinition,
    Version,
    definitions_in,
    lookup,
    named_definitions,
)
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.proxies.equality import same
from scbridge.patterns.proxies.stream import ProxyStream, is_constant, undefined
from scbridge.patterns.streams.context import END, Context, ValueStream


class Proxy(Pattern, NamedPattern):
    _reads_event = True  # or its next version may
    _kind: str
    _label = ""  # if its names are apart from those of others of its kind
    defaultQuant: ClassVar[Quant] = BAR  # of those that are made from now on

    def __setattr__(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)  # unlike other patterns, it can change

    def __new__(cls, name: object = None, /, *args: object, **kwargs: object) -> Self:
        named = cls._find(name)
        if not named.handles:
            named.quant = checked_quant(cls.defaultQuant)
        if cls not in named.handles:
            self = super().__new__(cls)
            self._definition = named
            named.handles[cls] = self
        result: Self = named.handles[cls]
        return result

    @classmethod
    def _find(cls, name: object) -> ProxyDefinition:
        return lookup(cls._kind, name, cls._label)

    @classmethod
    def removeAll(cls) -> None:
        """Clear every one that has a name."""
        for named in named_definitions(cls._label or cls._kind):
            cls(named.name).clear()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.name,)

    @property
    def name(self) -> Any:
        return self._definition.name

    @property
    def source(self) -> Any:
        """The latest definition, or None."""
        return self._definition.current.pattern

    @source.setter
    def source(self, source: Any) -> None:
        self._define(None if source is None else self._taken(source))

    def _taken(self, source: Any) -> object:
        """What it keeps for a new source, which is refused if it is of the wrong kind."""
        return argument(source, "pattern")

    def reset(self) -> Self:
        """Wherever it plays, start again from the top, on the grid."""
        if self.source is not None:
            self._definition.define(Version(self.source))
        return self

    def clear(self) -> Self:
        """Forget its definition."""
        self.source = None
        return self

    @property
    def quant(self) -> Quant:
        """The grid on which changes take effect, in beats."""
        return self._definition.quant

    @quant.setter
    def quant(self, quant: Quant) -> None:
        self._definition.quant = checked_quant(quant)

    def contents(self) -> list[object]:
        return [self.source]

    def _define(self, pattern: object, make: Callable[[object], Version] = Version) -> None:
        if self._definition in definitions_in(pattern):
            raise ValueError(
                f"{self._definition!r} cannot contain itself; "
                f"build on {self._definition!r}.source, or repeat with Pn"
            )
        current = self._definition.current
        self._definition.define(current if same(pattern, current.pattern) else make(pattern))

    def _point_out_likely_name(self) -> None:
        """For a new name that nothing plays, which may have been meant as an edit."""
        if self._definition.is_played():
            return
        for other in self._definition.others():
            if is_slip(str(self.name), str(other.name)) and other.is_played():
                warn(f"{self!r} is new, and is not playing; did you mean {other.name!r}?")

    def embed(self, context: Context) -> ValueStream:
        return self._values(context, in_list=True)

    def stream(self, context: Context) -> ValueStream:
        return self._values(context, in_list=False)

    def _values(self, context: Context, in_list: bool) -> ValueStream:
        """A constant comes once in a list and for ever as an argument, as if it had no name."""
        if isinstance(context.run, PlayerRun):
            yield from ProxyStream(self._definition, context, context.run).values(in_list)
        elif self.source is None:
            raise undefined(self._definition)
        elif in_list and is_constant(self.source):
            yield from self._unplayed(context, context.embed)
        elif context.run.follows_edits or self._definition.envir:
            yield from self._unplayed(context, context.open)
        else:
            yield from context.open(self.source)

    def _unplayed(
        self, context: Context, start: Callable[[object], Iterable[object]]
    ) -> ValueStream:
        """Its values where no player reads them."""
        run, named = context.run, self._definition
        version, values = named.current, iter(start(self.source))
        while (value := run.read_under(named.envir, values)) is not END:
            yield value
            if run.follows_edits and version is not named.current:
                if (version := named.current).pattern is None:
                    return
                values = iter(start(version.pattern))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"
