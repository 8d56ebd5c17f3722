"""A folder of sound files of one length, which add up to a mix."""

import re
from collections.abc import Hashable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import numpy as np

from scbridge.files.audio.writer import check_writable, open_writer
from scbridge.notices import tell
from scbridge.patterns.core.paths import PathLike, as_path
from scbridge.sc.server import Samples

OTHER = "other"  # the name of the file with all that is in no stem
_ROUNDING = 1e-5
_BLOCK_FRAMES = 1 << 16
_UNSAFE = re.compile(
    r'[\x00-\x1f<>:"/\\|?*]|^\.|^(?=(con|prn|aux|nul|com\d|lpt\d)$)', re.IGNORECASE
)

StemKey = tuple[str, Hashable]  # its title, and what tells it from its namesakes


def checked_folder(folder: PathLike) -> Path:
    """Refuse it now, rather than after a long render. It need not exist yet."""
    if not isinstance(folder, str | Path) and not hasattr(folder, "__fspath__"):
        raise TypeError(f"stems is the folder to write them to, as in 'stems', not {folder!r}.")
    path = as_path(folder).absolute()
    if path.exists() and not path.is_dir():
        raise NotADirectoryError(f"cannot write stems to {path}: it is a file. Name a folder.")
    check_writable(path / f"{OTHER}.wav" if path.is_dir() else path.with_name(".stems.wav"))
    return path


class StemFiles:
    """A file is begun by its first sound. All appear as the `with` ends, and none if that fails."""

    def __init__(self, folder: Path, sample_rate: int, channels: int, mix: Path | None) -> None:
        self._folder, self._rate, self._channels = folder, sample_rate, channels
        self._mix = mix.name if mix and mix.parent.resolve() == folder.resolve() else ""
        self._files: dict[StemKey, Any] = {}
        self._names: list[str] = []
        self._frames = 0
        self._open = ExitStack()

    def __enter__(self) -> Self:
        self._is_new = not self._folder.exists()
        self._folder.mkdir(exist_ok=True)
        return self

    def write(self, mix: Samples, stems: Mapping[StemKey, Samples]) -> None:
        rest = mix - sum(stems.values(), np.zeros(mix.shape))
        for key, block in (*stems.items(), ((OTHER, None), rest.astype(np.float32))):
            if key not in self._files and np.abs(block).max(initial=0) > (
                0 if key[1] else _ROUNDING
            ):
                self._begin(key)
            if key in self._files:
                self._files[key].write(block)
        for key in self._files.keys() - stems.keys() - {(OTHER, None)}:
            self._write_silence(key, len(mix))
        self._frames += len(mix)

    def _begin(self, key: StemKey) -> None:
        title = _UNSAFE.sub("_", key[0].encode()[:100].decode(errors="ignore")).strip() or "_"
        taken = {
            one.casefold() for one in (self._mix, *self._names, *[f"{OTHER}.wav"] * bool(key[1]))
        }
        names = (f"{title}{f' {n}' * (n > 1)}.wav" for n in range(1, len(taken) + 2))
        self._names.append(name := next(one for one in names if one.casefold() not in taken))
        writer = open_writer(self._folder / name, self._rate, self._channels)
        self._files[key] = self._open.enter_context(writer)
        self._write_silence(key, self._frames)

    def _write_silence(self, key: StemKey, frames: int) -> None:
        for done in range(0, frames, _BLOCK_FRAMES):
            count = min(frames - done, _BLOCK_FRAMES)
            self._files[key].write(np.zeros((count, self._channels), np.float32))

    def __exit__(self, *failure: Any) -> None:
        try:
            self._open.__exit__(*failure)
        finally:
            with suppress(OSError):
                if self._is_new and failure[0]:
                    self._folder.rmdir()
        older = {one.name for one in self._folder.glob("[!.]*.wav")} - {self._mix, *self._names}
        if older and not failure[0]:
            tell(f"{self._folder} also holds {', '.join(sorted(older))}, not stems of this mix.")
