"""`sb.sample`: a sound file, a folder of them, a bank of such folders, or an array."""

import unicodedata
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy.typing as npt

from scbridge import stock
from scbridge.checks import checked_name, number
from scbridge.files.changes import Origin
from scbridge.notices import tell
from scbridge.patterns.core.handles import unwrap
from scbridge.pcm import sound_array
from scbridge.sounds import registry
from scbridge.sounds.base import Instrument
from scbridge.sounds.clips import HeldClip, file_clip, read_clip, silence, tell_unreadable
from scbridge.sounds.sample import MAX_FOLDER_SAMPLES, Sample

_CALL = "sb.sample"
_NAMES_SHOWN = 5


def sample(
    source: npt.ArrayLike | str | PathLike[str],
    /,
    *,
    name: str | None = None,
    sample_rate: float | None = None,
) -> Instrument:
    """Make an instrument of a sound file, of a folder of them, or of an array.

    A folder of folders is a bank: each becomes an instrument of its own name, as in
    `instrument="bd", index=3`, and the instrument that is returned has the sounds of them all.

    An array is frames, or frames by channels, at `sample_rate` (48000 unless given). A note at
    middle C, which is what an event without a pitch has, plays the sound at its own pitch.
    """
    chosen = None if name is None else checked_name(name)
    if isinstance(source, str | PathLike):
        if sample_rate is not None:
            raise ValueError("A file states its own sample rate. To change its speed, use rate=.")
        path = Path(source).expanduser()
        if path.is_dir():
            return _from_folder(path.resolve(), chosen)
        origin = Origin(path, _CALL)
        clips = [HeldClip(*read_clip(path))]
        return _named(Sample(chosen or path.resolve().stem, clips, [origin]), chosen)
    rate = 48_000 if sample_rate is None else number(sample_rate, "sample_rate", least=1000)
    clips = [HeldClip(sound_array(source, "A sample"), rate)]
    made = Instrument(Sample(chosen or "sample", clips))
    return registry.define(made) if chosen else made


def _named(sound: Sample, chosen: str | None) -> Instrument:
    return (registry.define if chosen else registry.offer)(Instrument(sound))


def _from_folder(folder: Path, chosen: str | None) -> Instrument:
    from scbridge.files.audio.folders import folder_contents, sound_files

    name = chosen or folder.stem
    files, inner, too_deep = folder_contents(folder)
    bank = [
        Sample(
            unicodedata.normalize("NFC", path.name),
            [file_clip(file) for file in sounds],
            [Origin(path, _CALL, sounds, sound_files, contents=False)],
        )
        for path, sounds in inner.items()
    ]
    if files:
        origin = Origin(folder, _CALL, files, sound_files)
        made = _named(Sample(name, _read_all(folder, files), [origin]), chosen)
        # Folders beside sounds may be mere leftovers, so they take no name from anything else.
        for part in bank:
            if not _is_reserved(part.name) and not _is_elsewhere(part):
                registry.offer(Instrument(part))
        return made
    clips = [clip for part in bank for clip in part.clips]
    made = _named(Sample(name, clips, [part.origins[0] for part in bank]), chosen)
    if too_deep:
        tell(
            f"In {folder}, {_listed([path.name for path in too_deep])}: the sounds are another "
            f"folder down, and are left out. Give such a folder to {_CALL} as a bank of its own."
        )
    _offer_folders(folder, bank, made)
    return made


def _offer_folders(folder: Path, bank: Sequence[Sample], whole: Instrument) -> None:
    reserved = [part.name for part in bank if _is_reserved(part.name)]
    if reserved:
        tell(
            f"In {folder}, {_listed(reserved)}: the name already means something else, and keeps "
            f"that meaning. Choose another: {_CALL}({str(folder / reserved[0])!r}, name=...)."
        )
    moved = [
        part.name
        for part in bank
        if _is_elsewhere(part) and part.name not in (*reserved, whole.name)
    ]
    if moved:
        tell(f"{_listed(moved)}: the name now plays from {folder}, in place of what it played.")
    for part in bank:
        registry.offer(Instrument(part))


def _is_reserved(name: str) -> bool:
    return name in registry.known or name in stock.RESERVED or name == "rest"


def _is_elsewhere(part: Sample) -> bool:
    """Whether another file or folder has its name."""
    holder = registry.named_after_files.get(part.name)
    paths = [origin.path for origin in unwrap(holder).origins] if holder else []
    return holder is not None and paths != [part.origins[0].path]


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(map(repr, names[:_NAMES_SHOWN])) + (f" and {more} more" if more > 0 else "")


def _read_all(folder: Path, files: Sequence[Path]) -> list[HeldClip]:
    from scbridge.files.audio.reader import read_header

    errors: dict[Path, Exception] = {}
    total = 0
    for file in files:
        try:
            header = read_header(file)
        except (OSError, ValueError) as error:
            errors[file] = error
            continue
        total += header.frames * min(header.channels, 2)
        if total > MAX_FOLDER_SAMPLES:
            raise ValueError(
                f"{folder} holds more than {MAX_FOLDER_SAMPLES:,} samples by {file.name}. "
                "Sort it into folders inside it, whose sounds are read only as they are played."
            )
    clips: dict[Path, HeldClip] = {}
    for file in files:
        try:
            if file not in errors:
                clips[file] = HeldClip(*read_clip(file))
        except (OSError, ValueError) as error:
            errors[file] = error
    if not clips:
        raise errors[files[0]]
    for failure in errors.values():
        tell_unreadable(failure)
    return [clips.get(file) or HeldClip(*silence()) for file in files]
