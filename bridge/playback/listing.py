"""`sb.instruments` and `sb.effects`."""

from scbridge import stock
from scbridge.loading.lookup import loaded
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import unwrap
from scbridge.playback.sequencer import Sequencer
from scbridge.sounds import registry


def _own() -> dict[str, bool]:
    """Whether each name is an effect's, among those that need no import to tell."""
    names = [*registry.known, *registry.named_after_files]
    found = {name: one for name in names if (one := loaded(name))}
    for sequencer in environment.opened(Sequencer)[-1:]:
        found |= sequencer.lookup.added
    return {name: unwrap(one).is_effect for name, one in found.items()}


def instruments() -> list[str]:
    """The names that `instrument=` takes now: the built-in ones, and your own."""
    kinds = {name: folder == "effects" for name, folder in stock.folders().items()} | _own()
    return sorted(name for name, is_effect in kinds.items() if not is_effect)


def effects() -> list[str]:
    """The names that `Fx` and `Pfx` take now: the built-in ones, and your own."""
    built_in = (name for name, folder in stock.folders().items() if folder == "effects")
    return sorted({*built_in, *(name for name, is_effect in _own().items() if is_effect)})
