"""The built-in sounds. A module in either folder is one: its name, and a sound.

The sound has the module's name too, or is called `INSTRUMENT`.
"""

import importlib
import pkgutil
from functools import cache

from scbridge.sounds import registry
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
    with registry.unclaimed():  # or it would replace a user's own of that name
        module = importlib.import_module(f"{__name__}.{folders()[name]}.{name}")
    made: Instrument = getattr(module, "INSTRUMENT", None) or getattr(module, name)
    return made
