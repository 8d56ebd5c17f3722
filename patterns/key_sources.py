"""Where in a pattern each key is set, and what else is there that may read it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from types import FunctionType
from weakref import WeakKeyDictionary

from scbridge.patterns.analysis import functions_as_values, literal_values
from scbridge.patterns.core.arguments import SCALARS
from scbridge.patterns.core.operands import REST_WORDS, Rest
from scbridge.patterns.library.binding import Binder, Pbindf
from scbridge.patterns.library.keys import Pkey, Pset
from scbridge.patterns.pattern import OperatorPattern
from scbridge.patterns.players.definitions import ProxyDefinition, definition_of
from scbridge.patterns.proxies.by_name import Pspawn, Psym
from scbridge.patterns.proxies.phrases import Phrasing
from scbridge.patterns.streams.tree import BasePattern, walk

# The pattern that a Pdef or a Pdefn stands for.
Resolve = Callable[[ProxyDefinition], object]


def latest(definition: ProxyDefinition) -> object:
    return definition.current.pattern


@dataclass(frozen=True)
class KeySource:
    """A Pbind or the like, or all the literal events with the same keys and instrument."""

    keys: Mapping[str, object]
    is_literal: bool = False
    adds_keys: bool = False  # to the events of a pattern inside it
    # For a Pbindef, the call that last named each key, and the instruments it has had since.
    calls: Mapping[str, int] = field(default_factory=dict)
    former: Mapping[str, tuple[object, ...]] = field(default_factory=dict)

    def instruments(self) -> list[object]:
        return literal_values(self.keys.get("instrument"))


@dataclass
class KeySources:
    sources: list[KeySource] = field(default_factory=list)
    read: set[str] = field(default_factory=set)  # by a Pkey
    scaled: set[str] = field(default_factory=set)  # by a Padd or a Pmul
    resting: set[str] = field(default_factory=set)  # keys that can silence an event
    named: list[tuple[str | None, ProxyDefinition]] = field(default_factory=list)  # under a key?
    has_functions: bool = False  # so only playing it shows what it sets and reads


_known: WeakKeyDictionary[BasePattern, KeySources] = WeakKeyDictionary()


def key_sources(pattern: object, resolve: Resolve = latest) -> KeySources:
    """Quick after the first time, which is when the pattern is prepared."""
    whole, met = KeySources(), set()
    queue: list[tuple[str | None, object]] = [(None, pattern)]
    for key, part in queue:
        own = _own_sources(part)
        whole.sources += own.sources
        whole.read |= own.read
        whole.scaled |= own.scaled
        whole.resting |= own.resting if key is None else {key} if _can_rest(part) else set()
        whole.has_functions |= own.has_functions
        for inner_key, definition in own.named:
            if (place := (key or inner_key, definition)) not in met:
                met.add(place)
                whole.named.append(place)
                queue.append((place[0], resolve(definition)))
    return whole


def _own_sources(pattern: object) -> KeySources:
    """Without those in the named patterns inside it, which may change."""
    if isinstance(pattern, BasePattern) and pattern in _known:
        return _known[pattern]
    found, literals = KeySources(), {}
    for part in _unnamed_parts(pattern):
        source = None
        match part:
            case dict():
                instrument = part.get("instrument")
                literals[instrument if type(instrument) is str else id(instrument), *part] = part
                found.has_functions |= FunctionType in map(type, part.values())
                continue
            case Binder():
                source = KeySource(part.keys, False, isinstance(part, Pbindf), *part.history())
            case Pset():
                source = KeySource({part.name: part.value}, adds_keys=True)
                found.scaled.update(() if part.replaces else [part.name])
            case Pkey(key=str() as key):
                found.read.add(key)
            case _ if definition := definition_of(part):
                found.named.append((None, definition))
        if source:
            _add(source, found)
        found.has_functions |= _calls_user(part)
    found.sources += (KeySource(event, is_literal=True) for event in literals.values())
    if isinstance(pattern, BasePattern):
        _known[pattern] = found
    return found


def _add(source: KeySource, found: KeySources) -> None:
    found.sources.append(source)
    for key, value in source.keys.items():
        if _can_rest(value):
            found.resting.add(key)
        named = map(definition_of, _unnamed_parts(value))
        found.named += ((key, definition) for definition in named if definition)


def _unnamed_parts(value: object) -> Iterator[BasePattern | dict[str, object]]:
    return walk(value, enter=lambda part: definition_of(part) is None)


def _calls_user(part: BasePattern) -> bool:
    if isinstance(part, Pkey) and not isinstance(part.key, str):
        return True
    if not type(part).__module__.startswith("scbridge."):
        return True
    if functions_as_values(part) or isinstance(part, Psym | Pspawn | Phrasing):
        return True
    return type(part) is not OperatorPattern and any(map(callable, vars(part).values()))


def _can_rest(value: object) -> bool:
    if type(value) in SCALARS:
        return value in REST_WORDS
    if isinstance(value, BasePattern) and definition_of(value) is None:
        value = value.contents()
    if type(value) is list or type(value) is tuple:
        return any(map(_can_rest, value))
    return type(value) is Rest
