"""Where one run of an engine of ours finds its plugins."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.cache import is_private
from scbridge.sc.plugins.protocol import AT_START, FOLDER_VARIABLE


class PluginFolder:
    """The engine loads `at_start` by itself, before it takes commands, and `later` on request.

    The name of `later` is a secret between us and the engine. So no message can aim a file at it,
    and if it is deleted no other user can put their own in its place.
    """

    def __init__(self, *, executable: bool) -> None:
        self.root = _private_folder(executable)
        self.at_start, self.later = self.root / AT_START, self.root / secrets.token_hex(16)

    @property
    def environment(self) -> dict[str, str]:
        paths = [os.environ.get("SC_PLUGIN_PATH"), str(self.at_start)]
        joined = os.pathsep.join(filter(None, paths))
        return {FOLDER_VARIABLE: str(self.later), "SC_PLUGIN_PATH": joined}

    def write(self, path: Path, data: bytes) -> None:
        try:
            self.root.mkdir(0o700, parents=True, exist_ok=True)  # it may have been cleared away
            if self.root.is_symlink() or not is_private(self.root):
                raise PermissionError("others have access to it")
            path.parent.mkdir(exist_ok=True)
            draft = path.with_suffix(".draft")
            draft.write_bytes(data)
            draft.replace(path)  # a server may have the old file mapped
        except OSError as error:
            raise ServerError(f"Could not write a plugin into {self.root}: {error}") from None

    def remove(self) -> None:
        shutil.rmtree(self.root, ignore_errors=True)


def _private_folder(executable: bool) -> Path:
    for place in _places():
        try:
            place.mkdir(parents=True, exist_ok=True)
            if not executable or _allows_libraries(place):
                return Path(tempfile.mkdtemp(prefix="scbridge-", dir=place))
        except OSError:
            continue
    raise ServerError(
        f"No folder can hold plugins: {', '.join(map(str, _places()))} are read-only or mounted "
        "noexec. Set TMPDIR to one that is neither, or use engine='embedded'."
    )


def _places() -> Iterator[Path]:
    yield Path(tempfile.gettempdir())
    if runtime := os.environ.get("XDG_RUNTIME_DIR"):
        yield Path(runtime)
    yield platformdirs.user_cache_path("scbridge")


def _allows_libraries(place: Path) -> bool:
    if sys.platform == "linux":
        return not os.statvfs(place).f_flag & os.ST_NOEXEC and os.pathsep not in str(place)
    else:
        return False
