"""Compiled code on disk: private to the user, and safe to delete at any time.

A server's /b_write can put any bytes into a file, but it cannot make a folder. So an entry lies in
a folder that is named by its digest, KEY/DIGEST/code, and one that does not match is not used.
"""

import hashlib
import os
import secrets
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import platformdirs

_MAX_ENTRIES = 2000  # each edit of a function makes one


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def is_private(folder: Path) -> bool:
    """Whether it is ours and closed to others. Windows leaves that to the user's profile."""
    status = folder.stat()
    if sys.platform == "win32":
        return True
    else:
        return status.st_uid == os.geteuid() and not status.st_mode & 0o077


def stored(key: object) -> bytes | None:
    """What is kept under `key`, whose repr tells it from all others."""
    folder = _folder_for(key)
    with suppress(OSError):
        for entry in folder.iterdir() if is_private(folder.parent) else ():
            with suppress(OSError):
                if digest(data := (entry / "code").read_bytes()) == entry.name:
                    _mark_as_used(folder)
                    return data
    return None


def store(key: object, data: bytes) -> None:
    """Keep `data`, if there is a place for it."""
    folder = _folder_for(key)
    entry = folder / digest(data)
    draft = entry / secrets.token_hex(4)
    with suppress(OSError):
        folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        if is_private(folder.parent):
            entry.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(data)
                draft.replace(entry / "code")
            finally:
                draft.unlink(missing_ok=True)
            _drop_least_used(folder.parent)


def cached(key: object, compile_now: Callable[[], bytes]) -> bytes:
    if (data := stored(key)) is None:
        store(key, data := compile_now())
    return data


def _mark_as_used(folder: Path) -> None:
    with suppress(OSError):
        os.utime(folder)


def _drop_least_used(cache: Path) -> None:
    if len(folders := list(cache.iterdir())) > _MAX_ENTRIES:
        folders.sort(key=lambda folder: folder.stat().st_mtime_ns)
        for folder in folders[: len(folders) // 4]:
            shutil.rmtree(folder, ignore_errors=True)


def _folder_for(key: object) -> Path:
    return platformdirs.user_cache_path("scbridge") / "native" / digest(repr(key).encode())
