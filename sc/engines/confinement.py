"""Keeps an engine's file commands within one folder.

Every user of this machine can reach its port. With /b_write they could otherwise put any bytes
where the engine or Python will load them.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from scbridge.sc import processes
from scbridge.sc.engines.programs import Engine

_SCRIPT = Path(processes.__file__).with_name("confined.py")
_FOR_JACK = ("/dev/shm", os.devnull)


def as_engine_names_it(folder: Path) -> Path:
    """scsynth drops each ".." between slashes, but not between backslashes. With this prefix,
    Windows takes none of them for a step upwards."""
    if sys.platform == "win32" and len(folder.drive) == 2:
        return Path(f"\\\\?\\{folder}")
    return folder


def confined(engine: Engine, command: Sequence[str], folder: Path) -> list[str]:
    """`command` with a -P for `folder`, unless it has one of the user's."""
    # scsynth only compares how a path begins, so without the separator "FOLDER-2" would pass.
    command = (
        [*command]
        if "-P" in command[len(engine.command) :]
        else [*command, "-P", f"{folder}{os.sep}"]
    )
    if engine.name != "supernova" or sys.platform != "linux":
        return command
    # supernova takes -P and ignores it, so the kernel has to hold it to that.
    allowed = command[command.index("-P") + 1 :][:1]
    return [sys.executable, "-I", "-S", str(_SCRIPT), *allowed, *_FOR_JACK, "--", *command]
