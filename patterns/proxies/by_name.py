"""Patterns that choose among others by their names."""

from collections.abc import Iterator, Mapping
from itertools import repeat
from math import inf
from typing import Any

from scbridge.patterns.core.arguments import Count, argument, count, number, plain, show_keys
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import REST_WORDS, Event, Rest, is_function
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.binding import Binder, event_pattern
from scbridge.patterns.library.lists import Ptuple
from scbridge.patterns.library.parallel import Ppar
from scbridge.patterns.library.spawning import Spawner, spawn
from scbridge.patterns.library.timed import Psync
from scbridge.patterns.pattern import Events, Numeric, Pattern
from scbridge.patterns.players.definitions import definition_of
from scbridge.patterns.proxies.pdef import Pdef, Pdefn
from scbridge.patterns.streams.context import END, Context, ValueStream, closing
from scbridge.patterns.streams.tree import BasePattern, walk
from scbridge.patterns.streams.truncation import only_if

Named = Mapping[Any, object]


def strings_in(value: object) -> Iterator[str]:
    """Those that are written in a pattern of names."""
    if type(value) is str:
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from strings_in(item)
    elif isinstance(value, BasePattern):
        yield from strings_in(value.contents())


class Psym(Pattern):
    """The whole of the Pdef, or the item of `dict`, of each name. A list of names plays at once."""

    _proxy: type[Pdef | Pdefn] = Pdef
    _at_once: type[Ppar | Ptuple] = Ppar

    def __init__(self, pattern: object, dict: Named | None = None) -> None:
        self.pattern = argument(pattern, "pattern")
        if not (dict is None or isinstance(dict, Mapping)):
            raise TypeError(f"{type(self).__name__} needs a dict of patterns, not {dict!r}")
        self.names = None if dict is None else [plain(name) for name in dict]
        self.items = [argument(item, "an item") for item in (dict or {}).values()]

    def choices(self) -> list[object]:
        """Those that it can be seen to choose among."""
        if self.names is not None:
            return self.items
        return [*map(self._proxy, dict.fromkeys(strings_in(self.pattern)))]

    def contents(self) -> list[object]:
        return [*super().contents(), self.choices()]

    def _find(self, name: Any, context: Context) -> object:
        if type(name) is list:
            return self._at_once([self._find(one, context) for one in name])
        if type(name) is Rest:
            return name
        if self.names is None:
            named = self._proxy(name)
            if named.source is not None or self._proxy is Pdefn:
                return named
            hint = (definition := definition_of(named)) and definition.hint()
        elif name in self.names:
            return self.items[self.names.index(name)]
        else:
            hint = suggestion(str(name), [*map(str, self.names)])
        return self._missing(name, hint or "", context)

    def _missing(self, name: object, hint: str, context: Context) -> object:
        text = f"{type(self).__name__} finds nothing called {name!r}"
        if name in REST_WORDS:
            return Rest()
        if self._proxy is Pdefn:
            raise PatternError(text + hint)
        context.run.remark(f"{text}, so it rests for a beat{hint or '.'}")
        return silent(1.0, context.run.event)

    def embed(self, context: Context) -> ValueStream:
        for name in context.open(self.pattern):
            yield from context.embed(self._find(name, context))

    def __repr__(self) -> str:
        named = [dict(zip(self.names, self.items, strict=True))] if self.names else []
        return show_keys(type(self).__name__, [self.pattern, *named], {})


class Pnsym(Psym):
    """Like Psym, for values: the names are those of Pdefns."""

    _proxy, _at_once = Pdefn, Ptuple


class Psym1(Psym):
    """One event of the pattern of each name. Every pattern keeps its place."""

    @closing
    def embed(self, context: Context) -> ValueStream:
        streams: dict[str, ValueStream] = {}
        last = ""

        def opened(name: object, label: str) -> ValueStream:
            truncate = only_if(context.truncate, lambda: label == last)
            return context.open(self._find(name, context), truncate)

        for name in context.open(self.pattern):
            if (last := repr(name)) not in streams:
                streams[last] = opened(name, last)
            if (value := next(streams[last], END)) is END:
                return
            yield value


class Pnsym1(Psym1):
    """Like Psym1, for values: the names are those of Pdefns."""

    _proxy, _at_once = Pdefn, Ptuple


class Ptsym(Psym):
    """Like Psym, with each pattern cut off at `dur` or filled to a multiple of `quant`."""

    def __init__(
        self,
        pattern: object,
        dict: Named | None = None,
        quant: Numeric | None = None,
        dur: Numeric | None = None,
        tolerance: float = 0.001,
    ) -> None:
        super().__init__(pattern, dict)
        self.quant, self.dur = plain(quant), plain(dur)
        self.tolerance = number(tolerance, "tolerance", 0)

    def embed(self, context: Context) -> ValueStream:
        quants, durs = context.open(self.quant), context.open(self.dur)
        quant = dur = None
        for name in context.open(self.pattern):
            quant, dur = next(quants, quant), next(durs, dur)
            found: Any = self._find(name, context)
            found = as_event(found) if type(found) is Rest else found
            yield from context.embed(Psync(found, quant, dur, self.tolerance))


class Pdict(Psym):
    """The whole of the item of `dict` under each of `repeats` keys, or else `default`."""

    def __init__(
        self, dict: Named, which: object, repeats: Count = inf, default: object = None
    ) -> None:
        super().__init__(which, dict or {})
        self.repeats, self.default = count(repeats, "repeats"), plain(default)

    def _missing(self, name: object, hint: str, context: Context) -> object:
        if self.default is None:
            raise PatternError(f"Pdict has nothing under {name!r}, and no default{hint}")
        return self.default

    def embed(self, context: Context) -> ValueStream:
        for _, name in zip(context.times(self.repeats), context.open(self.pattern), strict=False):
            yield from context.embed(self._find(name, context))

    def __repr__(self) -> str:
        named = dict(zip(self.names or (), self.items, strict=True))
        return show_keys("Pdict", [named, self.pattern], {})


_METHODS = ("par", "seq", "wait", "suspendAll")


class Pspawn(Pattern):
    """Each event starts the pattern in its key `pattern`, by its `method`: "par" or "seq".

    The key holds a function that makes the pattern, or a name in `dict`, or that of a Pdef.
    """

    def __init__(self, pattern: Events, spawnProtoEvent: Event | None = None) -> None:
        self.pattern = event_pattern(pattern, self)
        self.spawnProtoEvent = plain(dict(spawnProtoEvent or {})) or None

    def contents(self) -> list[object]:
        binders = [one.keys for one in walk(self.pattern) if isinstance(one, Binder)]
        names = strings_in([keys.get("pattern") for keys in binders if "dict" not in keys])
        return [*super().contents(), [*map(Pdef, dict.fromkeys(names))]]

    def embed(self, context: Context) -> Iterator[Event]:
        def conduct(spawner: Spawner) -> Iterator[None]:
            events = context.open(self.pattern)
            for given in repeat(self.spawnProtoEvent or {}):
                if (event := context.run.read_for(plain(given), events)) is END:
                    return
                _carry_out(as_event(event), spawner, context)
                yield

        return spawn(conduct, context)


def _carry_out(event: Event, spawner: Spawner, context: Context) -> None:
    method, delta = event.get("method"), delta_of(event)
    if Rest in map(type, event.values()):
        method = "wait"
    if method not in _METHODS:
        raise PatternError(f"method must be one of {_METHODS}, not {method!r}", "method")
    if method == "suspendAll":
        spawner.suspendAll()
        return
    if method != "wait":
        getattr(spawner, method)(_child(event, context))
    if delta or method == "wait":
        spawner.wait(delta)


def _child(event: Event, context: Context) -> object:
    child: Any = event.get("pattern")
    if isinstance(child, str):
        named = event["dict"] if "dict" in event else {child: Pdef(child).source and Pdef(child)}
        if named.get(child) is None:
            raise PatternError(f"there is no pattern called {child!r}", "pattern")
        child = named[child]
    if is_function(child):
        child = context.run.read_for(event, map(context.call, [child]))
    if not isinstance(child, Pattern | dict):
        raise PatternError(
            f"pattern must be a name or a function that makes a pattern, not {child!r}", "pattern"
        )
    return child
