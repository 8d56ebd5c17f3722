"""Instruments and effects by name."""

from collections.abc import Callable
from typing import TypeVar

from scbridge.handles import unwrap
from scbridge.sounds.instrument import Instrument

Made = TypeVar("Made", bound=Instrument)

known: dict[str, Instrument] = {}
named_after_files: dict[str, Instrument] = {}  # found only where no other has the name
# Each open bridge listens: it loads a new definition, or raises, before any note can ask for it.
listeners: list[Callable[[Instrument], Callable[[], None]]] = []


def define(instrument: Made) -> Made:
    """Give `instrument` its name. Whatever plays under that name changes over to it."""
    unwrap(instrument).by_name = True
    swaps = [load(instrument) for load in list(listeners)]
    known[instrument.name] = instrument
    for swap in swaps:
        swap()
    return instrument


def offer(instrument: Made) -> Made:
    """Let a name taken from a file find `instrument`, unless someone chose that name on purpose.

    Two files called kick.wav stay two instruments.
    """
    named_after_files[instrument.name] = instrument
    return instrument
