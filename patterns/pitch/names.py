"""The names of notes and chords: "c4", "f#", "eb3'min7"."""

import re
from functools import lru_cache
from typing import NamedTuple

from scbridge.patterns.core.spelling import suggestion

_LETTERS = dict(zip("cdefgab", (0, 2, 4, 5, 7, 9, 11), strict=True))
_SHARP_NAMES = ("c", "c#", "d", "d#", "e", "f", "f#", "g", "g#", "a", "a#", "b")
_NAME = re.compile(r"(?:([a-gA-G])([#sbf]{0,2})(-?\d)?|(-?\d{1,3}))(?:'(.*))?")

# Semitones above the root.
CHORDS = {
    name: semitones
    for names, semitones in {
        "maj major M": (0, 4, 7),
        "min minor m": (0, 3, 7),
        "dim": (0, 3, 6),
        "aug": (0, 4, 8),
        "5": (0, 7),
        "sus2": (0, 2, 7),
        "sus4 sus": (0, 5, 7),
        "6 maj6": (0, 4, 7, 9),
        "min6 m6": (0, 3, 7, 9),
        "7 dom7": (0, 4, 7, 10),
        "maj7 major7 M7": (0, 4, 7, 11),
        "min7 minor7 m7": (0, 3, 7, 10),
        "minmaj7 mM7": (0, 3, 7, 11),
        "dim7": (0, 3, 6, 9),
        "min7b5 m7b5": (0, 3, 6, 10),
        "7sus4": (0, 5, 7, 10),
        "add9": (0, 4, 7, 14),
        "madd9": (0, 3, 7, 14),
        "9 dom9": (0, 4, 7, 10, 14),
        "maj9 M9": (0, 4, 7, 11, 14),
        "min9 m9": (0, 3, 7, 10, 14),
        "11": (0, 4, 7, 10, 14, 17),
        "min11 m11": (0, 3, 7, 10, 14, 17),
        "13": (0, 4, 7, 10, 14, 17, 21),
    }.items()
    for name in names.split()
}


class NamedPitch(NamedTuple):
    """Semitones above the C of `octave`, or above a number that was given in place of a letter."""

    semitones: tuple[int, ...]
    octave: int | None
    is_letter: bool


def transposed(word: str, semitones: int) -> str | None:
    """The name of a note or chord with an octave, moved; None for any other word."""
    if not ((found := _NAME.fullmatch(word)) and found[3]):
        return None
    note, mark, chord = word.partition("'")
    octave, step = divmod(12 * int(found[3]) + named_pitch(note).semitones[0] + semitones, 12)
    return f"{_SHARP_NAMES[step]}{octave}{mark}{chord}"


@lru_cache(maxsize=1024)
def named_pitch(word: str) -> NamedPitch:
    """Or a ValueError that says how to write one."""
    found = _NAME.fullmatch(word)
    if not found or (found[4] and found[5] is None):
        several = " (for several steps, use Pmini)" * (" " in word.strip())
        raise ValueError(f"a number or a note such as 'c4', 'f#' or \"eb3'min7\"{several}")
    letter, accidentals, octave, root, chord = found.groups()
    if chord is not None and chord not in CHORDS:
        hint = suggestion(chord, CHORDS) or f"; there are {', '.join(CHORDS)}"
        raise ValueError(f"a chord that is known{hint}")
    if letter:
        root = _LETTERS[letter.lower()] + sum(1 if one in "#s" else -1 for one in accidentals)
    semitones = tuple(int(root) + step for step in CHORDS.get(chord or "", (0,)))
    return NamedPitch(semitones, None if octave is None else int(octave), bool(letter))
