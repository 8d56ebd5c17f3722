"""Commands that name a file, for an engine that may reach only a folder of its own."""

import glob
import hashlib
import shutil
from os import PathLike
from pathlib import Path

# Where the path stands among each command's arguments.
_READS = {
    **dict.fromkeys(("/b_allocRead", "/b_allocReadChannel", "/b_read", "/b_readChannel"), 1),
    **dict.fromkeys(("/d_load", "/d_loadDir"), 0),
}


def within_reach(address: str, arguments: list[object], folder: Path) -> list[object]:
    """`arguments`, with a copy in `folder` in place of a file to be read."""
    if address == "/b_write":
        raise ValueError(
            "An engine that scbridge boots writes no files of yours, as every user of this "
            "machine can reach it. Use record(), or boot with options=['-P', FOLDER] to allow one."
        )
    place = _READS.get(address, len(arguments))
    if place >= len(arguments) or not isinstance(given := arguments[place], str | PathLike):
        return arguments
    path = Path(given).expanduser().absolute()
    if address == "/d_loadDir":
        files = sorted(path.rglob("*.scsyndef"))
    else:
        files = (
            [path] if path.is_file() or address != "/d_load" else [*map(Path, glob.glob(str(path)))]
        )
    if not files or not all(file.is_file() for file in files):
        raise FileNotFoundError(f"{address} finds no file at {path}.")
    versions = [(file, file.stat().st_mtime_ns, file.stat().st_size) for file in files]
    home = folder / hashlib.sha256(repr(versions).encode()).hexdigest()[:16]
    copies = [home / f"{index}{file.suffix}" for index, file in enumerate(files)]
    home.mkdir(exist_ok=True)
    for file, copy in zip(files, copies, strict=True):
        if not copy.exists():
            shutil.copyfile(file, draft := home / "draft")
            draft.replace(copy)
    reached = home if address == "/d_loadDir" else copies[0] if len(copies) == 1 else home / "*"
    return [*arguments[:place], reached, *arguments[place + 1 :]]
