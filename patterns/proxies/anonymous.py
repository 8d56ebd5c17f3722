"""Pdefn, Pdef, Pbindef and Tdef without a name: a variable holds each."""

import itertools
from typing import Self

from scbridge.patterns.library.pairs import slots_of
from scbridge.patterns.players.definitions import ProxyDefinition
from scbridge.patterns.proxies.pbindef import Pbindef
from scbridge.patterns.proxies.pdef import Pdef, Pdefn
from scbridge.patterns.proxies.proxy import Proxy
from scbridge.patterns.proxies.tdef import Tdef

_serials = itertools.count(1)


class Anonymous(Proxy):
    def __init__(self, source: object = None) -> None:
        if source is not None:
            self.source = source

    @classmethod
    def _find(cls, name: object) -> ProxyDefinition:
        label = cls.__name__
        return ProxyDefinition(cls._kind, f"{label} {next(_serials)}", label, is_named=False)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.source,)

    def __repr__(self) -> str:
        return repr(self._definition)


class PatternProxy(Anonymous, Pdefn):
    """A value or a pattern of values, whose `source` can be replaced while it plays."""


class EventPatternProxy(Anonymous, Pdef):
    """A pattern of events, whose `source` can be replaced while it plays."""


class TaskProxy(Anonymous, Tdef):
    """A generator function as in a Tdef, whose `source` can be replaced while it runs."""


class PbindProxy(Anonymous, Pbindef):
    """A Pbind whose keys `set` changes while it plays."""

    def __init__(self, /, *pairs: object, **keys: object) -> None:
        self.set(*pairs, **keys)

    def set(self, /, *pairs: object, **keys: object) -> Self:
        """Change some keys. The others keep their place; None removes one."""
        self._edit(slots_of(pairs, keys, self))
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (dict(self.source.slots),)
