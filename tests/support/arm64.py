"""Debian's arm64 SuperCollider under qemu, as scripts/pi-stand-in.sh unpacks it."""

import os
from pathlib import Path

from support.tools import require, unavailable

# Read now, as tests point XDG_CACHE_HOME elsewhere.
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
_FOLDER = Path(os.environ.get("ARM64_DIR") or _CACHE / "scbridge-tests" / "pi")


def unpacked(name):
    require("qemu-aarch64")
    if not (_FOLDER / "complete").exists():
        unavailable("needs what `make test-arm64` unpacks")
    return _FOLDER / name


def arm64_scsynth():
    """A program that takes scsynth's command line, for `engine=`."""
    return unpacked("scsynth")
