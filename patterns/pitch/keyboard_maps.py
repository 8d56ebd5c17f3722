"""Scala's .kbm files, which say what degree of a scale each MIDI key plays, and at what pitch."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from scbridge.patterns.pitch.scala import MOST_SEMITONES, ScalaText

_KEYS = range(128)
_HEADER = (
    "the size of the map",
    "the first key to retune",
    "the last key to retune",
    "the middle key",
    "the reference key",
    "the reference frequency",
    "the degree at which the map repeats",
)
_END = r"(?=$|!|\s+(?![0-9.,/]))"
_WHOLE = re.compile(r"[-+]?[0-9]{1,9}" + _END)
_HERTZ = re.compile(r"\+?(?:[0-9]{1,9}\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?" + _END)
_UNMAPPED = re.compile(r"[xX]" + _END)


@dataclass(frozen=True)
class KeyboardMap:
    size: int  # 0 gives each key the next degree
    retuned: range
    middle_key: int
    reference_key: int
    reference_freq: float
    repeat_degree: int  # 0 is the scale's own size
    degrees: tuple[int | None, ...]  # unmapped keys may be left out at the end

    def place(self, key: int) -> tuple[int, int] | None:
        """How many repeats of the map `key` lies above the middle key, and its degree."""
        if not self.size:
            return 0, key - self.middle_key
        repeats, index = divmod(key - self.middle_key, self.size)
        degree = self.degrees[index] if index < len(self.degrees) else None
        return None if degree is None else (repeats, degree)

    def frequencies(self, semitones: Sequence[float], period: float) -> list[float | None]:
        """Of each MIDI key, for a scale that repeats after `period` semitones."""

        def pitch(degree: int) -> float:
            return period * (degree // len(semitones)) + semitones[degree % len(semitones)]

        repeat = pitch(self.repeat_degree or len(semitones))
        pitches = {
            key: place[0] * repeat + pitch(place[1])
            for key in (*_KEYS, self.reference_key)
            if (place := self.place(key))
        }

        def freq(key: int) -> float | None:
            if key not in self.retuned:
                return 440 * 2 ** ((key - 69) / 12)
            if key not in pitches:
                return None
            # A wide scale takes far keys beyond hearing, and must not overflow there.
            above = pitches[key] - pitches[self.reference_key]
            return self.reference_freq * 2 ** (
                max(-MOST_SEMITONES, min(above, MOST_SEMITONES)) / 12
            )

        return list(map(freq, _KEYS))


def read_keyboard_map(path: str | os.PathLike[str]) -> KeyboardMap:
    text = ScalaText(path)
    lines = [(number, line) for number, line in text.lines if line]
    if text.name.lower().endswith(".scl") and not text.is_keyboard_map():
        raise ValueError(f"{text.name} is a scale, not a keyboard map; give it to Scale.from_scala")

    def field(index: int, form: re.Pattern[str] = _WHOLE) -> str:
        what = _HEADER[index] if index < len(_HEADER) else "a degree, or x for an unmapped key"
        if index >= len(lines):
            raise text.error(text.length, f"the file ends before {what}")
        number, line = lines[index]
        if not (match := form.match(line)):
            raise text.error(number, f"{line[:40]!r} is not {what}")
        return match[0]

    size, first, last, middle, reference = (int(field(index)) for index in range(5))
    freq, repeat = float(field(5, _HERTZ)), int(field(6))
    if size < 0:
        raise text.error(lines[0][0], f"the size of the map is {size}, and must be 0 or more")
    if first > last:
        raise text.error(lines[2][0], f"the last key to retune, {last}, is below the first")
    if not freq:
        raise text.error(lines[5][0], "the reference frequency must be above 0 Hz")
    end = min(len(lines), len(_HEADER) + size)
    degrees = tuple(
        None if _UNMAPPED.match(lines[index][1]) else int(field(index))
        for index in range(len(_HEADER), end)
    )
    if size and end < len(lines) and _WHOLE.match(lines[end][1]):
        text.warn(lines[end][0], f"the map's size is {size}, so the keys from here on are left out")
    found = KeyboardMap(size, range(first, last + 1), middle, reference, freq, repeat, degrees)
    if found.place(reference) is None:
        raise text.error(
            lines[4][0], f"the reference key, {reference}, is unmapped; choose one with a degree"
        )
    return found
