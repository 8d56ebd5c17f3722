"""The SynthDef files that a bridge plays, and noticing when one has changed on disk."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from scbridge.notices import tell
from scbridge.sc.errors import BridgeError
from scbridge.sounds.base import Sound
from scbridge.sounds.user_synthdef import UserSynthDef, read_file, sounds_in
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.scd.file import is_scd

_COARSEST_DATES = 2.0  # seconds; a file this new can change again under the same date

Stamp = tuple[int, int] | None
Replacement = tuple[Sound, Sound]  # the old and the new


def is_synthdef_path(name: str) -> bool:
    return name.lower().endswith((".scsyndef", ".scd"))


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


@dataclass(eq=False)
class _File:
    path: Path
    data: bytes  # as last read, whether or not that could be played
    sound: UserSynthDef | None  # None if it was added, and is played by its name
    read_at: Stamp = None
    seen_at: Stamp = None
    missing: bool = False

    def new_data(self, *, patient: bool) -> bytes | None:
        """If `patient`, a change must have stood since the last look: it may be half written."""
        before, stamp = self.seen_at, stamp_of(self.path)
        self.seen_at = stamp
        if (stamp and stamp == self.read_at) or (patient and stamp != before):
            return None
        if stamp and abs(time.time() - stamp[0] / 1e9) > _COARSEST_DATES:
            self.read_at = stamp
        data = read_file(self.path)
        self.missing = False
        if data == self.data:
            return None
        self.data = data
        return data


class SynthDefFiles:
    """A path that is played follows its file. One that was added stays as it was, and says so."""

    def __init__(self) -> None:
        self._played: dict[object, _File] = {}
        self._added: dict[Path, _File] = {}
        self._looking = threading.Lock()

    def __bool__(self) -> bool:
        return bool(self._played or self._added)

    def sound(self, given: str | PathLike[str]) -> Sound:
        """The first SynthDef in the file. Only the first call reads the disk."""
        key = given if isinstance(given, str | Path) else Path(given)
        if (file := self._played.get(key)) is None:
            path = Path(given).expanduser().absolute()
            data = read_file(path)
            file = self._played.setdefault(key, _File(path, data, sounds_in(data, str(path))[0]))
        assert file.sound is not None
        return file.sound

    def is_slow(self, given: str | PathLike[str]) -> bool:
        """Whether `sound` would have to wait for sclang."""
        key = given if isinstance(given, str | Path) else Path(given)
        return key not in self._played and is_scd(given)

    def note_added(self, given: str | PathLike[str]) -> None:
        path = Path(given).expanduser().absolute()
        self._added[path] = _File(path, read_file(path), None)

    def reload(self, load: Callable[[SynthDef], object], *, patient: bool) -> list[Replacement]:
        """Look at each file. A new version counts once `load` has put it on the server."""
        if not self._looking.acquire(blocking=not patient):
            return []
        try:
            files = [*self._played.values(), *self._added.values()]
            return [pair for file in files if (pair := self._reload(file, load, patient))]
        finally:
            self._looking.release()

    def _reload(
        self, file: _File, load: Callable[[SynthDef], object], patient: bool
    ) -> Replacement | None:
        old = file.sound
        try:
            data = file.new_data(patient=patient)
        except (OSError, ValueError) as error:
            if old and not file.missing:
                tell(f"{old.name} plays on as it was. {error}")
            file.missing = True
            return None
        if data is None:
            return None
        if old is None:
            if self._added.get(file.path) is file:
                del self._added[file.path]
                tell(f"{file.path} has changed since it was added. To hear that, add it again.")
            return None
        try:
            new = sounds_in(data, str(file.path))[0]
            for definition in new.definitions.values():
                load(definition)
        except (ValueError, BridgeError) as error:
            tell(f"{file.path} has changed, but {old.name} plays on as it was. {error}")
            return None
        file.sound = new
        return old, new
