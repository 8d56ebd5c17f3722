"""Noticing that a file or a folder is no longer what was read."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from scbridge.notices import tell


class Stamp(NamedTuple):
    size: int
    modified: int
    inode: int


def stamp_of(path: Path) -> Stamp | None:
    """What differs once the file has been written again. None if it is not there."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ino)


class Origin:
    """Where an instrument was read from. Make it before reading, so that no change is missed.

    `call` is what reads it again. For a folder, `files` are what `listing` gave, and unless
    `contents` only their names matter.
    """

    def __init__(
        self,
        path: Path,
        call: str,
        files: Sequence[Path] = (),
        listing: Callable[[Path], list[Path]] | None = None,
        *,
        contents: bool = True,
    ) -> None:
        self.path, self._call, self._listing = path.absolute(), call, listing
        self._files = [file.absolute() for file in files or [path]]
        self._stamps = {file: stamp_of(file) for file in self._files if contents}
        self._folder_stamp = stamp_of(path)
        self._told = False

    def check(self) -> None:
        """Say once if it has changed. One that is gone has not: it may have been temporary."""
        if not self._told and (change := self._change()):
            self._told = True
            tell(f"{change}. What was read goes on playing; call {self._call} again for the new.")

    def _change(self) -> str:
        for file, stamp in self._stamps.items():
            if stamp_of(file) not in (stamp, None):
                return f"{file} has changed on disk"
        if self._listing and (stamp := stamp_of(self.path)) != self._folder_stamp:
            self._folder_stamp = stamp
            with suppress(OSError):
                if self._listing(self.path) not in (self._files, []):
                    return f"{self.path} has gained or lost sounds"
        return ""
