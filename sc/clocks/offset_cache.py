"""How far each server's date was from ours the last time. The file is safe to delete."""

import contextlib
import json
import math
import os
from pathlib import Path

_ENTRIES = 64


def _path() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("scbridge") / "clocks.json"


def _read() -> dict[str, float]:
    try:
        entries = {key: float(value) for key, value in json.loads(_path().read_bytes()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}
    return {key: value for key, value in entries.items() if math.isfinite(value)}


def recall(address: str) -> float | None:
    return _read().get(address)


def remember(address: str, difference: float | None) -> None:
    """None forgets the address."""
    entries = _read()
    if entries.pop(address, None) is None and difference is None:
        return
    if difference is not None:
        entries[address] = difference
    with contextlib.suppress(OSError):
        path = _path()
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(dict(list(entries.items())[-_ENTRIES:])))
        draft.replace(path)
