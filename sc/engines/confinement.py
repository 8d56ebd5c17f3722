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


def as_engine_names_it(folder: Path) -> Path:
    """scsynth drops each ".." between slashes, but not between backslashes. With this prefix,
    Windows takes none of them for a step upwards."""
    if sys.platform == "win32" and len(folder.drive) == 2:
        return Path(f"\\\\?\\{folder}")
    return folder


def confined(engine: Engine, command: Sequence[str], folder: Path) -> list[str]:
    """`command` with a -P for `folder`, unless it has one of the user's.

    supernova ignores -P, and so do unit generators that write files, such as sc3-plugins'
    FeatureSave. So on Linux the kernel holds the engine to that folder too.
    """
    arguments = list(command[len(engine.command) :])
    if "-P" not in arguments[:-1]:
        # scsynth only compares how a path begins, so without the separator "FOLDER-2" would pass.
        arguments += ["-P", f"{folder}{os.sep}"]
    command = [*engine.command, *arguments]
    # The embedded engine confines itself, and a script around scsynth may have a log to write.
    if engine.name == "embedded" or (engine.name == "scsynth" and not engine.elf_header):
        return command
    allowed = arguments[arguments.index("-P") + 1]
    script = [sys.executable, "-I", "-S", str(_SCRIPT), allowed] if sys.platform == "linux" else []
    return [*script, *command]
