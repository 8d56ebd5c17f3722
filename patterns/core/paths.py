"""Paths as users give them."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    """The path with `~` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"a path must be a str or a Path, not {type(path).__name__}")
    return Path(os.path.expanduser(path))


def existing_file(path: PathLike) -> Path:
    """The path of a regular file with something in it, or an error that says what it is instead."""
    file = as_path(path)
    if not file.exists():
        where = "" if file.is_absolute() else f" in {Path.cwd()}"
        raise FileNotFoundError(f"there is no file {file}{where}. Check the name and the folder.")
    if not file.is_file():
        kind = "a folder" if file.is_dir() else "a device or a pipe"
        raise ValueError(f"{file} is {kind}. Give the name of a file.")
    if file.stat().st_size == 0:
        raise ValueError(f"{file} is empty (0 bytes). Copy or export it again.")
    return file
