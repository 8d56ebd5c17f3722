"""Writing a file whole or not at all."""

import itertools
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from scbridge.patterns.core.paths import PathLike, as_path

_IN_USE = (5, 32)  # Windows' "access denied" and "sharing violation"
_PAUSES = (0.01, 0.05, 0.15, 0.3, 0.5)  # a virus scanner or an indexer holds a file for a moment


@contextmanager
def replacing(path: PathLike, *, rescue: bool = True) -> Iterator[Path]:
    """Yield an empty temporary file that becomes `path` if the block succeeds.

    A path that cannot be written raises an OSError on entry, before any work is spent on it.
    If it cannot be replaced in the end, `rescue` keeps the new file under a name beside it.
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
        try:
            _rename(temporary, target)
        except OSError as error:
            if not rescue:
                raise
            raise _rescue(temporary, asked, target, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def _rename(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not _is_in_use(error):
                raise
        time.sleep(pause)
    os.replace(source, target)


def _rescue(finished: Path, asked: Path, target: Path, error: OSError) -> OSError:
    """Keep the finished file under a free name, and give the error that tells of it."""
    names = (target.with_stem(f"{target.stem[:200]}-{number}") for number in itertools.count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        _rename(finished, kept)
    except OSError:
        shutil.copyfile(finished, kept)  # the new file is the one that is held
    if _is_in_use(error):
        cause, fix = "another program has it open", "Close it in that program, then rename"
    else:
        cause, fix = f"it cannot be replaced ({error.strerror})", "Choose another name, or move"
    return type(error)(
        f"cannot write {asked}: {cause}. The new file is kept as {kept}. {fix} the new file."
    )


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
