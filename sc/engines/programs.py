"""Which program makes the sound."""

import glob
import importlib.util
import os
import shutil
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from scbridge.sc.errors import ServerError
from scbridge.sc.packages import how_to_install

_APP_FOLDERS = (
    "/Applications/SuperCollider.app/Contents/Resources",
    "/Applications/SuperCollider/SuperCollider.app/Contents/Resources",
    "~/Applications/SuperCollider.app/Contents/Resources",
    "C:/Program Files/SuperCollider*",
    "C:/Program Files (x86)/SuperCollider*",
)


@dataclass(frozen=True)
class Engine:
    """A program that takes scsynth's command line."""

    name: str  # "scsynth", "embedded" or "supernova"
    command: tuple[str, ...]

    @property
    def elf_header(self) -> bytes:
        """How its program begins, if that is a binary for Linux and not a script."""
        try:
            with open(self.command[0], "rb") as program:
                header = program.read(20)
        except OSError:
            return b""
        return header if header.startswith(b"\x7fELF") else b""

    def command_line(self, flags: Mapping[str, object]) -> list[str]:
        return [*self.command, *(str(part) for pair in flags.items() for part in pair)]


def find_engine(name: str | os.PathLike[str] | None = None) -> Engine:
    """The engine of this name or path; by default SCBRIDGE_ENGINE, scsynth or the embedded one."""
    name = os.fspath(name or os.environ.get("SCBRIDGE_ENGINE", ""))
    if not name:
        return default_engine()
    if name == "embedded":
        if engine := embedded_engine():
            return engine
        raise ServerError(f"The embedded engine (nanosynth) is not installed. {_advice('scsynth')}")
    if name in ("scsynth", "supernova"):
        if engine := _installed(name):
            return engine
        raise ServerError(f"{name} is not installed. {_advice(name)}")
    if path := shutil.which(os.path.expanduser(name)):
        kind = "supernova" if "supernova" in Path(path).name else "scsynth"
        return Engine(kind, (os.path.abspath(path),))
    raise ValueError(
        f"engine must be 'scsynth', 'embedded', 'supernova' or the path of a program, not {name!r}"
    )


def default_engine() -> Engine:
    if engine := _installed("scsynth") or embedded_engine():
        return engine
    raise ServerError(f"No engine was found. {_advice('scsynth')}")


def embedded_engine() -> Engine | None:
    if importlib.util.find_spec("nanosynth") is None:
        return None
    script = str(Path(__file__).with_name("embedded.py"))
    return Engine("embedded", (sys.executable, "-P", "-u", script))  # -u for what C prints, too


def _installed(program: str) -> Engine | None:
    folders = [found for where in _APP_FOLDERS for found in glob.glob(os.path.expanduser(where))]
    path = shutil.which(program) or shutil.which(program, path=os.pathsep.join(folders[::-1]))
    return Engine(program, (path,)) if path else None


def _advice(program: str) -> str:
    return f"Install SuperCollider ({how_to_install(program)})."
