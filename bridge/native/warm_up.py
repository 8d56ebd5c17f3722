"""Starting the compiler ahead of a live coder's first edit.

A function that comes from the cache needs neither numba nor supriya. Its first redefinition would
then wait a second or two for them.
"""

import threading
from contextlib import suppress
from functools import cache
from typing import Any

_AFTER_SECONDS = 1.0  # the first notes go first


def _typical(state: Any, x: float) -> Any:
    state[0] = (state[0] + x) % 1.0
    return state[0]


def _warm_up() -> None:
    (main := threading.main_thread()).join(_AFTER_SECONDS)
    with suppress(Exception):  # whatever fails here fails again, and is told, where it matters
        if main.is_alive():
            import supriya.ugens  # noqa: F401
        if main.is_alive():
            from scbridge.native.compiling import compiled_sample_function

            function: Any = _typical
            compiled_sample_function(function, 1)


@cache
def warm_up_soon() -> None:
    threading.Thread(target=_warm_up, name="scbridge-warm-up", daemon=False).start()
