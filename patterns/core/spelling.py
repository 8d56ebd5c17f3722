"""Which known word a user most likely meant. No guess is better than a far-fetched one."""

import re
from collections.abc import Iterable

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_PLACES = {key: (x + y / 3, y) for y, row in enumerate(_KEYBOARD) for x, key in enumerate(row)}
_VOWELS = frozenset("aeiouy")
_LONGEST = 64
# What other instruments and languages call the same thing.
_SYNONYMS = {
    "amp": "amplitude gain level loudness vel velocity vol volume",
    "attk": "atk att attack attacktime",
    "bpm": "speed tempo",
    "chan": "channel",
    "ctranspose": "transpose",
    "cutoff": "lpf lowpass",
    "dur": "duration len length",
    "effects": "fx",
    "fadetime": "crossfade fade fadein fadeout xfade",
    "freq": "frequency hz pitch",
    "instrument": "sound synth synthdef",
    "mix": "drywet wet",
    "pan": "panning",
    "quant": "quantise quantize",
    "rel": "decay release releasetime",
    "resonance": "q reso",
    "room": "roomsize size",
    "root": "key tonic",
    "tempo": "bpm",
    "time": "delaytime",
}


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` misspells, shortens or is another name for."""
    word = _folded(word[:_LONGEST])
    ranked = [
        (rank, len(choice), choice)
        for choice in choices
        if (rank := _rank(word, _folded(choice))) is not None
    ]
    return min(ranked)[-1] if ranked else None


def is_slip(word: str, meant: str) -> bool:
    """Whether typing `meant` could have given `word`. A number tells two names apart."""
    if re.findall(r"\d+", word) != re.findall(r"\d+", meant):
        return False
    shorter = min(len(word), len(meant))
    if shorter < 2 or (word[0] != meant[0] and shorter < 5 and sorted(word) != sorted(meant)):
        return False
    # Among short words, most that differ by a letter are simply other words.
    allowed = 1 if shorter < 5 else 1.5 if shorter < 7 else 2.5
    return abs(len(word) - len(meant)) <= allowed and _distance(word, meant) <= allowed


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt name."""
    meant = closest(name, known)
    return f"; did you mean {meant!r}?" if meant else ""


def _folded(word: str) -> str:
    return re.sub(r"[-_ ]", "", word).lower()


def _rank(word: str, choice: str) -> float | None:
    if word == choice:
        return 0
    if word in _SYNONYMS.get(choice, "").split():
        return 0.1
    if is_slip(word, choice):
        return _distance(word, choice)
    return 3 if len(word) > 2 and choice.startswith(word) else None


def _distance(a: str, b: str) -> float:
    """Letters added, dropped, swapped or mistyped. The likelier slips count for less."""
    rows = [[float(j) for j in range(len(b) + 1)]]
    for i, x in enumerate(a, 1):
        above, row = rows[-1], [float(i)]
        for j, y in enumerate(b, 1):
            added = above[j] + (0.5 if a[i - 2 : i - 1] == x else 1)
            dropped = row[-1] + (0.5 if b[j - 2 : j - 1] == y else 1)
            cost = min(added, dropped, above[j - 1] + _mistyping(x, y))
            if i > 1 and j > 1 and (a[i - 2], x) == (y, b[j - 2]):
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]


def _mistyping(typed: str, meant: str) -> float:
    if typed == meant:
        return 0
    if typed in _PLACES and meant in _PLACES:
        (x, y), (other_x, other_y) = _PLACES[typed], _PLACES[meant]
        if abs(x - other_x) < 1.1 and abs(y - other_y) <= 1:
            return 1
    return 1.25 if {typed, meant} <= _VOWELS else 1.5
