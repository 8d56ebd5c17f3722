"""Listing a folder of sound files."""

import re
import unicodedata
from pathlib import Path

from scbridge.files.audio.reader import is_sound
from scbridge.patterns.core.paths import PathLike, as_path

# Some of these cannot be decoded. They are listed so that they fail rather than go missing.
_AUDIO_SUFFIX = re.compile(r"\.(wave?|aif[fc]?|flac|og[ga]|opus|mp[23]|caf|au|w64|m4a|aac|wma|wv)")


def sound_files(folder: PathLike) -> list[Path]:
    """The audio files directly in `folder`, in natural order: `kick2` comes before `Kick10`.

    A damaged one keeps its place, so that reading it fails and no later index shifts.
    """
    directory = as_path(folder)
    if not directory.exists():
        raise FileNotFoundError(f"there is no folder {directory}. Check its name.")
    if not directory.is_dir():
        raise NotADirectoryError(f"{directory} is a file. Give the folder that holds the sounds.")
    visible = [entry for entry in directory.iterdir() if not entry.name.startswith(".")]
    files = [entry for entry in visible if not entry.is_dir() and _is_audio(entry)]
    if not files:
        inner = min((entry for entry in visible if entry.is_dir()), key=_natural, default=None)
        fix = f"Give a folder inside it, such as {inner}." if inner else "Check the folder."
        raise ValueError(f"{directory} has no WAV, AIFF, FLAC, Ogg or MP3 files. {fix}")
    return sorted(files, key=_natural)


def _is_audio(file: Path) -> bool:
    return bool(_AUDIO_SUFFIX.fullmatch(file.suffix.lower())) or is_sound(file)


def _natural(file: Path) -> tuple[list[str | int], str]:
    # macOS spells accents apart from their letters, and the order must not depend on that.
    name = unicodedata.normalize("NFKD", file.stem).casefold()
    letters = "".join(character for character in name if not unicodedata.combining(character))
    parts = re.split(r"(\d+)", letters)
    key = [int(part) if index % 2 else part for index, part in enumerate(parts)]
    return key, unicodedata.normalize("NFC", file.name)
