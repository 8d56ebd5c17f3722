"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scbridge.patterns.core.paths import PathLike, as_path


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield an empty temporary file that becomes `path` if the block succeeds.

    A path that cannot be written raises an OSError on entry, before any work is spent on it.
    """
    asked = as_path(path)
    target = Path(os.path.realpath(asked))
    _check_target(asked, target)
    # Hidden, so that a folder of samples never lists it; short, as the name may be at its limit.
    temporary = target.with_name(f".scbridge-{secrets.token_hex(6)}{asked.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise type(error)(
            f"cannot write {asked}: no file can be made in {target.parent} ({error.strerror}). "
            "Choose a folder that you can write to."
        ) from None
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # or a power cut could keep the new name without the data
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _check_target(asked: Path, target: Path) -> None:
    if target.is_dir():
        raise IsADirectoryError(f"cannot write {asked}: it is a folder. Add a file name to it.")
    if not target.parent.is_dir():
        raise FileNotFoundError(
            f"cannot write {asked}: there is no folder {target.parent}. Create it first."
        )
    if target.exists() and not target.is_file():
        raise OSError(f"cannot write {asked}: it is a device or a pipe. Give the name of a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(
            f"cannot write {asked}: it is read-only. Make it writable, or choose another name."
        )
