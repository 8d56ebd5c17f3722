"""What a graph is written with: the unit generators `u`, its controls, and signals.

supriya is slow to import, and a warm start finds every SynthDef compiled. So type checkers see its
classes, while `u` imports them only when a graph is built.
"""

from types import SimpleNamespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from supriya.ugens import UGenOperable as Signal

    from scbridge.synthdefs import ugens as u

    class Controls(SimpleNamespace):
        def __getattribute__(self, name: str) -> Signal: ...
else:

    class _LazyUGens:
        def __getattr__(self, name):
            import supriya.ugens

            from scbridge.synthdefs import ugens

            return vars(ugens).get(name) or getattr(supriya.ugens, name)

    u, Signal, Controls = _LazyUGens(), object, SimpleNamespace

__all__ = ["Controls", "Signal", "u"]
