"""The values written in a pattern that will reach its notes as they are, to check beforehand."""

from collections.abc import Iterator, Mapping
from math import isfinite
from typing import Any, NamedTuple

from scbridge.patterns.analysis import analyse, literal_values
from scbridge.patterns.core.arguments import NUMBERS, SCALARS
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Rest, is_function
from scbridge.patterns.events.deferred import is_deferred
from scbridge.patterns.events.dependencies import OUTCOMES, outcome_of, reaches
from scbridge.patterns.events.keys import EVENT_KEYS, as_event, delta_of, tempo_of
from scbridge.patterns.events.notes import notes_of
from scbridge.patterns.key_sources import KeySources, Resolve, key_sources
from scbridge.patterns.library.binding import Binder, Pbind, Pbindf, Pchain
from scbridge.patterns.library.chance import Prand, Pseed
from scbridge.patterns.library.filters import Pdup, Pn
from scbridge.patterns.library.functions import FunctionFilter
from scbridge.patterns.library.keys import Pset
from scbridge.patterns.library.lists import ListPattern, Pseq
from scbridge.patterns.library.scopes import Plet
from scbridge.patterns.mini.pmini import Pmini
from scbridge.patterns.players.definitions import definition_of
from scbridge.patterns.proxies.by_name import Pspawn
from scbridge.patterns.streams.tree import BasePattern, fields

_NO_CHORDS = ("dur", "stretch", "delta", "tempo", "scale")


class ConstantKey(NamedTuple):
    key: str
    value: object
    instruments: list[object]  # one of which gets it; none if that cannot be told
    is_for_all: bool  # each of them gets it
    owner: BasePattern | None


class _Around(NamedTuple):
    """What the patterns around a part do to its events."""

    replaced: frozenset[str] = frozenset()
    added: frozenset[str] = frozenset()


def constants(pattern: object, resolve: Resolve) -> Iterator[ConstantKey]:
    """Those that a function or a later key may yet turn into something else are left out."""
    whole = key_sources(pattern, resolve)
    everyone = _all_instruments(whole, resolve)
    for owner, keys, around in _bindings(pattern, _Around(), resolve):
        has_own = "instrument" in keys and "instrument" not in around.replaced
        instruments = _instruments(keys["instrument"], resolve) if has_own else everyone
        for key, value in keys.items():
            if key in around.replaced or key == "instrument" or _is_overridden(key, keys, around):
                continue
            while definition := definition_of(value):
                value = resolve(definition)
            is_steady = not isinstance(value, BasePattern) or owner is None
            # An item of a list does no harm if another key makes a rest of its event.
            if is_steady or not (whole.has_functions or whole.resting - {key}):
                for one in _telling(key, value, is_steady, resolve):
                    if not is_deferred(one) or (callable(one) and not is_function(one)):
                        yield ConstantKey(key, one, instruments, is_steady and has_own, owner)


def require_playable(key: str, value: object) -> None:
    """Raise as a player would, for a key that patterns read themselves."""
    if key in EVENT_KEYS:
        event = {key: value}
        delta_of(event)
        notes_of(event, 0.0)
        if key == "tempo":
            tempo_of(event)


def require_events(pattern: object, resolve: Resolve) -> None:
    """Raise for a list of bare values, and for a Pbind that gives events for ever on one beat."""
    while definition := definition_of(pattern):
        pattern = resolve(definition)
    if type(pattern) in (Pseq, Prand, Pmini):
        for item in pattern.list if isinstance(pattern, ListPattern) else literal_values(pattern):
            if type(item) in SCALARS:
                as_event(item)
    if type(pattern) is Pbind and "delta" not in pattern.keys:
        dur = pattern.keys.get("dur")
        if type(dur) in NUMBERS and dur == 0 and analyse(pattern).endless:
            error = PatternError("this pattern never ends, so its dur must not stay at zero", "dur")
            pattern.blame(error, "dur")
            raise error


def _is_overridden(key: str, keys: Mapping[str, object], around: _Around) -> bool:
    is_step = outcome_of(key) != key
    return is_step and not reaches(key, OUTCOMES, {*keys, *around.added})


def _instruments(value: object, resolve: Resolve) -> list[object]:
    return [] if key_sources(value, resolve).has_functions else literal_values(value)


def _all_instruments(whole: KeySources, resolve: Resolve) -> list[object]:
    if whole.has_functions and any(one.adds_keys for one in whole.sources):
        return []  # a function may be what makes the events
    named = [
        _instruments(one.keys["instrument"], resolve)
        for one in whole.sources
        if "instrument" in one.keys
    ]
    return ([one for some in named for one in some] or ["default"]) if all(named) else []


def _keys_in(pattern: object, resolve: Resolve) -> frozenset[str]:
    return frozenset(key for one in key_sources(pattern, resolve).sources for key in one.keys)


def _bindings(
    part: object, around: _Around, resolve: Resolve
) -> Iterator[tuple[BasePattern | None, Mapping[str, object], _Around]]:
    match part:
        case list() | tuple():
            # Long lists of literal events, as from a MIDI file, mostly hold plain numbers.
            for item in part:
                if type(item) is not dict or not _is_plain(item):
                    yield from _bindings(item, around, resolve)
        case dict():
            yield None, part, around
        case Pbindf() | Pset():
            keys = part.keys if isinstance(part, Pbindf) else {part.name: part.value}
            if isinstance(part, Pbindf) or part.replaces:
                inside = _keys_in(part.pattern, resolve)
                yield part, keys, around._replace(added=around.added | inside)
            within = _Around(around.replaced.union(keys), around.added.union(keys))
            yield from _bindings(part.pattern, within, resolve)
        case Binder():
            yield part, part.keys, around
        case Pchain():
            around = around._replace(added=around.added | _keys_in(part, resolve))
            for link in part.patterns:
                yield from _bindings(link, around, resolve)
                if not isinstance(link, Binder) and key_sources(link, resolve).has_functions:
                    break
                around = around._replace(replaced=around.replaced | _keys_in(link, resolve))
        case _ if definition := definition_of(part):
            if definition.kind == "Pdef":  # a Pdefn's dicts may be values for a function
                yield from _bindings(resolve(definition), around, resolve)
        case BasePattern() if not isinstance(part, FunctionFilter | Pspawn | Plet):
            if type(part).__module__.startswith("scbridge."):
                yield from _bindings([*fields(part).values()], around, resolve)


def _is_plain(event: Mapping[str, Any]) -> bool:
    return all(
        type(value) is Rest or (type(value) in NUMBERS and 0 <= value < 1e9)
        for value in event.values()
    )


def _telling(key: str, value: object, is_steady: bool, resolve: Resolve) -> list[object]:
    """Those of a key's values that are worth checking: of its numbers, the extremes."""
    if is_steady and (key in _NO_CHORDS or type(value) is not list):
        return [] if value is None else [value]
    if key == "scale":
        return [item for item in _items(value, False, resolve) if type(item) is str]
    numbers: list[Any] = []
    others = []
    for item in _items(value, is_steady, resolve):
        if type(item) is int or (type(item) is float and isfinite(item)):
            numbers.append(item)
        elif type(item) is not Rest:
            others.append(item)
    return others + ([min(numbers), max(numbers)] if numbers else [])


def _items(value: object, in_chord: bool, resolve: Resolve) -> Iterator[object]:
    match value:
        case list() | tuple():
            for item in value:
                yield from _items(item, in_chord, resolve)
        case BasePattern() if in_chord:
            yield value
        case Pmini():
            yield from _items(value.cycles.values, False, resolve)
        case ListPattern():
            yield from _items(value.list, False, resolve)
        case Pn() | Pdup() | Pseed():
            yield from _items(value.pattern, False, resolve)
        case _ if definition := definition_of(value):
            yield from _items(resolve(definition), False, resolve)
        case _ if value is not None and not isinstance(value, BasePattern):
            yield value
