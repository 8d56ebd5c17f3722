"""Compiled SynthDefs on disk, which spare a new process the import of supriya. Safe to delete."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from scbridge.patterns.core.atomic import replacing

_CHECK_BYTES = 32


@cache
def _folder() -> Path:
    """A folder for this very code, so that any change to it starts afresh."""
    specs = map(find_spec, ("scbridge", "scbridge.kernels"))
    sources = [
        file
        for spec in specs
        if spec and spec.origin
        for file in Path(spec.origin).parent.rglob("*.py")
    ]
    if supriya := find_spec("supriya"):
        sources.append(Path(supriya.origin or ""))
    stamp = sorted((file.name, (stat := file.stat()).st_mtime_ns, stat.st_size) for file in sources)
    return platformdirs.user_cache_path("scbridge") / "synthdefs" / _digest(stamp)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def is_warm() -> bool:
    return _folder().is_dir()


def cached(key: object, compile_now: Callable[[], bytes]) -> bytes:
    """What `compile_now` gives. The repr of `key` tells it from all others."""
    path = _folder() / _digest(key)
    with suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(data := stored[_CHECK_BYTES:]).digest() == stored[:_CHECK_BYTES]:
            return data
    data = compile_now()
    with suppress(OSError, ValueError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path, rescue=False) as temporary:
            temporary.write_bytes(hashlib.sha256(data).digest() + data)
    return data
