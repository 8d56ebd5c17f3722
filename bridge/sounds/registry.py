"""Instruments and effects by name."""

import difflib
import importlib
import pkgutil
from collections.abc import Callable, Iterable
from functools import cache
from typing import TypeVar

from scbridge.sounds.base import Instrument
from scbridge.stock import effects
from scbridge.stock import instruments as stock

Made = TypeVar("Made", bound=Instrument)

known: dict[str, Instrument] = {}
# Each open bridge listens: it loads a new definition, or raises, before any note can ask for it.
listeners: list[Callable[[Instrument], Callable[[], None]]] = []


@cache
def built_in() -> dict[str, str]:
    """The module of each built-in sound. None is imported until it is played."""
    return {
        module.name: f"{package.__name__}.{module.name}"
        for package in (stock, effects)
        for module in pkgutil.iter_modules(package.__path__)
    }


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence with the closest choice, or nothing."""
    by_lower = {choice.lower(): choice for choice in choices}
    word = word.lower()
    closest = difflib.get_close_matches(word, by_lower, n=1, cutoff=0.65) or [
        choice for choice in by_lower if len(choice) > 2 and word.startswith(choice)
    ]
    return f" Did you mean {by_lower[closest[0]]!r}?" if closest else ""


def find(name: str, also: Iterable[str] = ()) -> Instrument:
    if name not in known:
        if name not in built_in():
            names = sorted({*known, *built_in(), *also})
            raise ValueError(
                f"There is no instrument or effect {name!r}.{did_you_mean(name, names)} "
                f"There are: {', '.join(names)}."
            )
        known.setdefault(name, importlib.import_module(built_in()[name]).INSTRUMENT)
    return known[name]


def checked_name(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise TypeError(f"A name must be a string such as 'glass', not {name!r}.")
    return name


def define(instrument: Made) -> Made:
    """Give `instrument` its name. Whatever plays under that name changes over to it."""
    instrument._by_name = True
    swaps = [load(instrument) for load in list(listeners)]
    known[instrument.name] = instrument
    for swap in swaps:
        swap()
    return instrument


def offer(instrument: Made) -> Made:
    """Let a name taken from a file find `instrument`, unless someone chose that name on purpose.

    Two files called kick.wav stay two instruments.
    """
    holder = known.get(instrument.name)
    if instrument.name not in built_in() and not (holder and holder._by_name):
        known[instrument.name] = instrument
    return instrument


def instrument(name: str) -> Instrument:
    """The instrument or effect of that name: see its `controls`, or plot or save its tables."""
    return find(checked_name(name))
