"""Starting an engine so that it can take our plugins."""

import glob
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from scbridge.sc.engines.programs import Engine, embedded_engine
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.abi import SCSYNTH, SUPERNOVA
from scbridge.sc.plugins.folder import PluginFolder
from scbridge.sc.plugins.loader import loader_library
from scbridge.sc.plugins.protocol import Greeting
from scbridge.sc.plugins.target import (
    PORTABLE,
    Target,
    host_machine,
    host_target,
    portable_target,
)

_SWITCH = "SCBRIDGE_NATIVE"
_ELF_64_BITS = b"\2\1"  # and little-endian
_ELF_MACHINES = {b"\x3e\0": "x86_64", b"\xb7\0": "aarch64"}


def why_switched_off(native: bool) -> str:
    """Empty unless the user has turned plugins off."""
    if not native:
        return "Native code is turned off. Leave out native=False or --no-native to use it."
    if os.environ.get(_SWITCH) == "0":
        return f"Native code is turned off. Unset {_SWITCH} to use it."
    return ""


def why_not_taken(engine: Engine) -> str:
    """For an engine that gave no sign of our loader."""
    serves = "An scsynth or supernova of version 3.13 or 3.14 on 64-bit Linux would serve"
    if engine.name == "embedded":
        return f"This release of the embedded engine does not take native code. {serves}."
    if embedded_engine():
        serves = "The embedded engine would serve: use engine='embedded'"
    where = "" if sys.platform == "linux" else " on this system"
    return f"This {engine.name} does not take scbridge's plugins{where}. {serves}."


def machines_to_try(engine: Engine) -> list[str]:
    """What the engine may be built for, the likeliest first. A script may start an emulator."""
    if engine.name == "embedded":
        return [host_machine()]
    if sys.platform != "linux":
        return []
    if header := engine.elf_header:
        machine = _ELF_MACHINES.get(header[18:]) if header[4:6] == _ELF_64_BITS else None
        return [machine] if machine else []
    return sorted(PORTABLE, key=lambda machine: machine != host_machine())


def target_of(greeting: Greeting) -> Target:
    """For an engine on this machine."""
    if greeting.machine == host_machine():
        return host_target(greeting.server_type, greeting.way == "jit")
    return portable_target(greeting.machine, greeting.server_type)


class EnginePlugins:
    """The plugins of one run of an engine. The embedded one takes object code as it is."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._is_linked = engine, engine.name != "embedded"
        self._folder = PluginFolder(executable=self._is_linked)
        self.environment = self._folder.environment
        self.leftovers = [glob.escape(str(self._folder.root))]

    def add_loader(self, machine: str) -> None:
        if self._is_linked:  # else it is part of our script
            server_type = SUPERNOVA if self._engine.name == "supernova" else SCSYNTH
            self._folder.write(
                self._folder.at_start / "loader.so", loader_library(machine, server_type)
            )

    def add_at_start(self, file: str, code: bytes) -> None:
        self._add(self._folder.at_start, file, code)

    def add(self, file: str, code: bytes) -> None:
        self._add(self._folder.later, file, code)

    def discard(self, file: str) -> None:
        with suppress(OSError):
            self._path(self._folder.later, file).unlink()

    def with_search_path(self, options: Sequence[str]) -> list[str]:
        """With -U an engine searches only the folders that are named there."""
        amended = list(options)
        if self._is_linked and "-U" in amended[:-1]:
            amended[amended.index("-U") + 1] += f"{os.pathsep}{self._folder.at_start}"
        return amended

    def is_blamed(self, log: Sequence[str]) -> bool:
        """scsynth crashes on a library that it cannot open, once it has said which."""
        return any(str(self._folder.root) in line for line in log)

    def remove(self) -> None:
        self._folder.remove()

    def _add(self, folder: Path, file: str, code: bytes) -> None:
        if self._is_linked:
            from scbridge.sc.plugins.linker import link

            code = link(code)
        self._folder.write(self._path(folder, file), code)

    def _path(self, folder: Path, file: str) -> Path:
        return folder / f"{file}{'.so' if self._is_linked else '.o'}"


def with_loader(engine: Engine, machine: str) -> EnginePlugins:
    plugins = EnginePlugins(engine)
    try:
        plugins.add_loader(machine)
    except ServerError:
        plugins.remove()
        raise
    return plugins
