"""The built-in sounds. A module in either folder is one: its name, and an `INSTRUMENT`."""

import importlib
import pkgutil
from functools import cache

from scbridge.sounds.base import Instrument


@cache
def folders() -> dict[str, str]:
    """The folder of each built-in sound. None is imported until it is played."""
    return {
        module.name: folder
        for folder in ("instruments", "effects")
        for module in pkgutil.iter_modules([f"{__path__[0]}/{folder}"])
    }


def load(name: str) -> Instrument:
    made: Instrument = importlib.import_module(f"{__name__}.{folders()[name]}.{name}").INSTRUMENT
    return made
