"""Instruments and effects by name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol, TypeVar, runtime_checkable
from weakref import WeakKeyDictionary

from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import unwrap
from scbridge.sounds.base import Instrument

Made = TypeVar("Made", bound=Instrument)

known = environment.names(Instrument)
named_after_files = environment.names(Instrument, "files")  # found only where no other has the name


@runtime_checkable
class InstrumentListener(Protocol):
    """Each open bridge loads a new definition, or raises, before any note can ask for it."""

    def prepare_swap(self, instrument: Instrument) -> Callable[[], None]: ...


class Dependent(Protocol):
    """A sound that has others inside it."""

    def follow(self, kind: type, name: str) -> None:
        """The instrument or control stream of this name has been defined again."""


_dependents: WeakKeyDictionary[Dependent, None] = WeakKeyDictionary()  # a set, in order
_claiming = ContextVar("claiming", default=True)


def add_dependent(dependent: Dependent) -> None:
    _dependents[dependent] = None


def tell_dependents(kind: type, name: str) -> None:
    for reference in _dependents.keyrefs():
        if dependent := reference():
            dependent.follow(kind, name)


@contextmanager
def unclaimed() -> Iterator[None]:
    """What this thread defines meanwhile takes no name, and replaces nothing."""
    token = _claiming.set(False)
    try:
        yield
    finally:
        _claiming.reset(token)


def is_claiming() -> bool:
    return _claiming.get()


def define(instrument: Made) -> Made:
    """Give `instrument` its name. Whatever plays under that name changes over to it."""
    if not is_claiming():
        return instrument
    unwrap(instrument).by_name = True
    swaps = [one.prepare_swap(instrument) for one in environment.opened(InstrumentListener)]
    known[instrument.name] = instrument
    for swap in swaps:
        swap()
    tell_dependents(Instrument, instrument.name)
    return instrument


def offer(instrument: Made) -> Made:
    """Let a name taken from a file find `instrument`, unless someone chose that name on purpose.

    Two files called kick.wav stay two instruments.
    """
    named_after_files[instrument.name] = instrument
    return instrument
