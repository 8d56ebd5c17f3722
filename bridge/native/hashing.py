"""Names for compiled code that are the same in every process."""

import hashlib
import platform
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_VERSION_FILES = {"numba": "_version.py", "llvmlite": "_version.py", "numpy": "version.py"}


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


@cache
def _compiler() -> bytes:
    """All that turns a function into code. Files are read, as importing numba takes far longer."""
    package = Path(__file__).parent
    folders = [package, _folder_of("scbridge.kernels"), _folder_of("scbridge.sc.plugins")]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    files += [_folder_of(name) / file for name, file in _VERSION_FILES.items()]
    hashed = hashlib.sha256(f"{sys.version} {sys.platform} {platform.machine()}".encode())
    for file in files:
        hashed.update(file.read_bytes() if file.exists() else b"")
    return hashed.digest()


def digest(*parts: object) -> str:
    """Of the reprs of `parts`, and of the compiler that they will meet."""
    return hashlib.sha256(_compiler() + repr(parts).encode()).hexdigest()[:24]
