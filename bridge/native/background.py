"""Compiling one of our own units in another process, while the music goes on.

A thread would hold numba's one lock for seconds, and every function that the user defined in that
time would wait for it.
"""

import json
import os
import pkgutil
import sys
import threading
from contextlib import suppress
from dataclasses import astuple
from functools import cache

from scbridge.native.unit import NativeUnit
from scbridge.notices import tell
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.target import Target
from scbridge.sc.processes.child import Child

_NICENESS = 10


class Compilation:
    def __init__(self, place: str, target: Target) -> None:
        self.is_usable = False
        # With -P, no file in the user's folder is taken for a module of the same name.
        self._command = [sys.executable, "-P", "-m", __name__, place, json.dumps(astuple(target))]
        threading.Thread(target=self._run, name="scbridge compiler", daemon=True).start()

    def _run(self) -> None:
        """If this leaves nothing in the cache, the unit is compiled as it is loaded, like any."""
        with suppress(OSError, ServerError):
            child = Child(self._command)
            child.wait()
            child.stop()
        self.is_usable = True


@cache
def compilation_of(place: str, target: Target) -> Compilation | None:
    """Start to compile the unit at "module:name", unless it is in the cache. It never waits."""
    unit: NativeUnit = pkgutil.resolve_name(place)
    if unit.is_compiled(target):
        return None
    if sys.stderr is not None and sys.stderr.isatty():
        tell(f"Compiling {unit.label} in the background, just this once. Notes play meanwhile.")
    return Compilation(place, target)


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(_NICENESS)
    pkgutil.resolve_name(sys.argv[1]).code(Target(*json.loads(sys.argv[2])))
