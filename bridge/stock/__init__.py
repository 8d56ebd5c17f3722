"""The built-in sounds. A module in either folder is one: its name, and a sound.

The sound has the module's name too, or is called `INSTRUMENT`.
"""

import importlib
import pkgutil
from functools import cache

from scbridge.patterns.core.environment import environment
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument

# A file or folder never takes one of these names. It does take the others, as whoever loads a
# kick.wav means that one by "kick".
RESERVED = frozenset(
    {"default", "saw_approx", "sine_sum", "taylor", "rpm", "fold", "rpm_stream", "phase_delay"}
    | {"reverb", "delay", "filter", "triangle_fold", "sine_fold", "lockhart_fold"}
)

imported = environment.names(Instrument, "stock")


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
    return imported.setdefault(name, made)
