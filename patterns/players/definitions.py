"""The named patterns behind Pdef, Pbindef and Pdefn, and their versions."""

from __future__ import annotations

import itertools
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol
from weakref import WeakSet

from scbridge.patterns.core.beats import BAR, Quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.streams.tree import BasePattern, walk

_MOST_EDITS = 64
_serials = itertools.count()
# Held only for a moment, and never while waiting for an output's lock.
_lock = threading.Lock()


class Edit(NamedTuple):
    """One call of Pbindef."""

    serial: int  # of the version that it first made
    keys: tuple[str, ...]  # those that it changed
    before: object  # the pattern that it was made to
    apply: Callable[[object], object]


class Version:
    """One state of a definition. Versions of one `family` differ only by Pbindef's edits."""

    def __init__(self, pattern: object, family: int | None = None) -> None:
        self.pattern = pattern
        self.serial = next(_serials)
        self.family = self.serial if family is None else family
        self.edits: tuple[Edit, ...] = ()  # the latest of those that led to it
        self.sounded = self.failed = False

    def edited(
        self, pattern: object, keys: tuple[str, ...], apply: Callable[[object], object]
    ) -> Version:
        """The next of its family. `apply` made `pattern` of this one's, and can do so again."""
        version = Version(pattern, self.family)
        edit = Edit(version.serial, keys, self.pattern, apply)
        version.edits = (*self.edits[-_MOST_EDITS:], edit)
        return version

    def without(self, faulty: Edit) -> Version:
        """What it would be if one of its edits had never been made."""
        place = self.edits.index(faulty)
        pattern, edits = faulty.before, [*self.edits[:place]]
        for edit in self.edits[place + 1 :]:
            edits.append(edit._replace(before=pattern))
            pattern = edit.apply(pattern)
        version = Version(pattern, self.family)
        version.edits = tuple(edits)
        return version


class Listener(Protocol):
    rank: int
    output: NoteOutput
    pattern: BasePattern

    def is_playing(self, definition: ProxyDefinition) -> bool: ...
    def redefine(self, definition: ProxyDefinition, version: Version) -> None: ...


class ProxyDefinition:
    def __init__(self, kind: str, name: object, label: str = "", is_named: bool = True) -> None:
        self.kind = kind  # "Pdef" for events, or "Pdefn" for values
        self.label = label or kind  # the class by which users know it
        self.is_named = is_named
        self.name = name
        self.current = Version(None)
        self.quant: Quant = BAR
        self.envir: Event = {}  # the keys that `set` has given
        self.fade_beats: float | None = None
        self.clock: Any = None  # the TempoClock of its player, unless that is the output's
        self.effects: tuple[Fx, ...] = ()
        self.mix = _DefinitionMix(self)
        self.handles: dict[type, Any] = {}
        self._listeners: WeakSet[Listener] = WeakSet()

    def __repr__(self) -> str:
        return f"{self.label}({self.name!r})" if self.is_named else f"<{self.name}>"

    def hint(self) -> str:
        """The end of a message about a name that has not been defined."""
        return suggestion(str(self.name), [str(each.name) for each in self.others()])

    def others(self) -> list[ProxyDefinition]:
        """Those of its kind that are defined."""
        alike = (each for each in list(_registry.values()) if each.label == self.label)
        return [each for each in alike if each is not self and each.current.pattern is not None]

    def is_played(self) -> bool:
        return any(one.is_playing(self) for one in self.listeners())

    def listen(self, listener: Listener) -> Version:
        """The current version. `listener` will be told of every later one."""
        with _lock:
            self._listeners.add(listener)
            return self.current

    def listeners(self) -> list[Listener]:
        with _lock:
            return sorted(self._listeners, key=lambda listener: listener.rank)

    @environment.wrappable
    def define(self, version: Version) -> None:
        self.prepare(version)
        self.publish(version)

    def prepare(self, version: Version) -> None:
        """Have the current bridge load what a new version needs, or raise if it cannot play."""

        def resolve(named: ProxyDefinition) -> object:
            return (version if named is self else named.current).pattern

        if version is self.current:
            return
        players = [one for one in self.listeners() if one.is_playing(self)]
        for output in environment.opened(NoteOutput)[-1:]:
            output.prepare(version.pattern)
            if self.kind == "Pdef" and not players:
                output.vet(version.pattern, resolve)
        for player in players:  # what is around it decides what its values mean
            player.output.vet(player.pattern, resolve)

    def publish(self, version: Version) -> None:
        with _lock:
            self.current = version
        for listener in self.listeners():
            listener.redefine(self, version)

    def withdraw(self, version: Version, good: Version, mended: Version | None) -> None:
        """Go back to `good`, and then on to `mended`, unless `version` has been replaced."""
        with _lock:
            version.failed = True
            if self.current is not version:
                return
            self.current = mended or good
        for listener in self.listeners() if mended else ():
            listener.redefine(self, mended or good)


class _DefinitionMix(MixSource):
    def __init__(self, definition: ProxyDefinition) -> None:
        super().__init__(repr(definition), str(definition.name))
        self._definition = definition

    def provide(self, output: object) -> str | None:
        named = self._definition
        if named.current.pattern is None:
            hint = named.hint() or "."
            return f"{named!r} is not defined, so what listens to it hears nothing{hint}"
        players = [
            one for one in named.listeners() if one.output is output and one.is_playing(named)
        ]
        if players and not any(definition_of(one.pattern) is named for one in players):
            return (
                f"{named!r} plays inside another pattern, so what listens to it hears nothing. "
                "Play it by itself, or give it a bus as its out key and listen to that."
            )
        return None


_registry = environment.names(ProxyDefinition)


def named_definitions(label: str) -> list[ProxyDefinition]:
    return [each for each in list(_registry.values()) if each.label == label]


def lookup(kind: str, name: object, label: str = "") -> ProxyDefinition:
    label = label or kind
    if not isinstance(name, (str, int)):
        raise TypeError(f"a {label}'s name comes first, and must be a string, not {name!r}")
    with _lock:
        if (label, name) not in _registry:
            _registry[label, name] = ProxyDefinition(kind, name, label)
        return _registry[label, name]


class NamedPattern(BasePattern):
    """A Pdef or Pdefn, as players see it."""

    _definition: ProxyDefinition


def definition_of(pattern: object) -> ProxyDefinition | None:
    return pattern._definition if isinstance(pattern, NamedPattern) else None


def pdef_of(pattern: object) -> ProxyDefinition | None:
    """The definition of a Pdef, and None for any other pattern."""
    if isinstance(pattern, NamedPattern) and pattern._definition.kind == "Pdef":
        return pattern._definition
    return None


def definitions_in(pattern: object) -> list[ProxyDefinition]:
    return [part._definition for part in walk(pattern) if isinstance(part, NamedPattern)]
