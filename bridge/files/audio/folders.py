"""Listing a folder of sound files, or of folders of them."""

import os
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from scbridge.files.audio.reader import is_sound
from scbridge.notices import tell

# Some of these cannot be decoded. They are listed so that they are named, not missed.
_AUDIO_SUFFIX = re.compile(r"\.(wave?|aif[fc]?|flac|og[ga]|opus|mp[23]|caf|au|w64|m4a|aac|wma|wv)")


class FolderContents(NamedTuple):
    """All in natural order: `kick2` comes before `Kick10`."""

    files: list[Path]  # the sounds directly in it
    folders: dict[Path, list[Path]]  # those in it that hold sounds, with their sounds
    too_deep: list[Path]  # those in it that hold only further folders


def folder_contents(folder: Path) -> FolderContents:
    """The sounds in a folder, and one level down. It is an error if there are none."""
    files, inner = _entries(folder)
    contents = FolderContents(files, {}, [])
    for path in inner:
        try:
            sounds, deeper = _entries(path)
        except OSError as error:
            if not files:
                tell(f"{path} cannot be listed, and is left out: {error.strerror}.")
            continue
        if sounds:
            contents.folders[path] = sounds
        elif deeper:
            contents.too_deep.append(path)
    if not (files or contents.folders):
        deep = contents.too_deep
        fix = f"Give a folder inside it, such as {deep[0]}." if deep else "Check the folder."
        raise ValueError(f"{folder} has no WAV, AIFF, FLAC, Ogg or MP3 files. {fix}")
    return contents


def sound_files(folder: Path) -> list[Path]:
    """The audio files directly in `folder`. A damaged one keeps its place, so no index shifts."""
    return _entries(folder)[0]


def _entries(folder: Path) -> tuple[list[Path], list[Path]]:
    """The sounds and the folders in it that are not hidden."""
    files, folders = [], []
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith(".") or entry.name == "__MACOSX":
                continue
            path = folder / entry.name
            if entry.is_dir():
                folders.append(path)
            elif _is_audio(path):
                files.append(path)
    return sorted(files, key=_natural), sorted(folders, key=_natural)


def _is_audio(file: Path) -> bool:
    return bool(_AUDIO_SUFFIX.fullmatch(file.suffix.lower())) or is_sound(file)


def _natural(file: Path) -> tuple[list[str | int], str]:
    # macOS spells accents apart from their letters, and the order must not depend on that.
    name = unicodedata.normalize("NFKD", file.stem).casefold()
    letters = "".join(character for character in name if not unicodedata.combining(character))
    parts = re.split(r"(\d+)", letters)
    key = [int(part) if index % 2 else part for index, part in enumerate(parts)]
    return key, unicodedata.normalize("NFC", file.name)
