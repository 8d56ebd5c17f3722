"""The named patterns behind Pdef, Pbindef and Pdefn, and their versions."""

from __future__ import annotations

import itertools
import threading
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from scbridge.patterns.core.beats import BAR, Quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.players.output import NoteOutput

if TYPE_CHECKING:
    from scbridge.patterns.events.effects import Fx
    from scbridge.patterns.players.player import Player

_serials = itertools.count()
# Held only for a moment, and never while waiting for an output's lock.
_lock = threading.Lock()


class Version:
    """One state of a definition. Versions of one `family` differ only by Pbindef's edits."""

    def __init__(self, pattern: Any, family: int | None = None) -> None:
        self.pattern = pattern
        self.serial = next(_serials)
        self.family = self.serial if family is None else family
        self.failed = False


class ProxyDefinition:
    def __init__(self, kind: str, name: Any) -> None:
        self.kind = kind
        self.name = name
        self.current = Version(None)
        self.quant: Quant = BAR
        self.effects: tuple[Fx, ...] = ()
        self.handles: dict[type, Any] = {}
        self._listeners: WeakSet[Player] = WeakSet()

    def __repr__(self) -> str:
        return f"{self.kind}({self.name!r})"

    def listen(self, player: Player) -> Version:
        """The current version. `player` will be told of every later one."""
        with _lock:
            self._listeners.add(player)
            return self.current

    def listeners(self) -> list[Player]:
        with _lock:
            return sorted(self._listeners, key=lambda player: player._rank)

    @environment.wrappable
    def define(self, version: Version) -> None:
        self.prepare(version)
        self.publish(version)

    def prepare(self, version: Version) -> None:
        """Have the current bridge load what a new version needs, or raise."""
        if version is not self.current:
            for output in environment.opened(NoteOutput)[-1:]:
                output.prepare(version.pattern)

    def publish(self, version: Version) -> None:
        with _lock:
            self.current = version
        for player in self.listeners():
            player._redefine(self, version)

    def withdraw(self, version: Version, good: Version) -> None:
        """Go back to `good`, unless `version` has been replaced already."""
        with _lock:
            version.failed = True
            if self.current is version:
                self.current = good


_registry = environment.names(ProxyDefinition)


def definition(kind: str, name: Any) -> ProxyDefinition:
    if not isinstance(name, (str, int)):
        raise TypeError(f"a {kind}'s name comes first, and must be a string, not {name!r}")
    with _lock:
        if (kind, name) not in _registry:
            _registry[kind, name] = ProxyDefinition(kind, name)
        return _registry[kind, name]


def defined_names(kind: str) -> list[str]:
    with _lock:
        found = [each for each in _registry.values() if each.kind == kind]
    return [str(each.name) for each in found if each.current.pattern is not None]
