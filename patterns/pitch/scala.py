"""Scala's .scl files, as described at https://www.huygens-fokker.org/scala/scl_format.html."""

import codecs
import math
import os
import re
import warnings

# Room for some 80,000 pitches.
MOST_BYTES = 1 << 20
# Far beyond hearing, and well short of overflowing a frequency.
MOST_SEMITONES = 1200

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's mark, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CENTS = re.compile(r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+)")
_RATIO = re.compile(r"([-+]?[0-9]+)(?:\s*/\s*([-+]?[0-9]+))?")
# Anything may follow a pitch, but not what looks like more of a mistyped number.
_MORE_NUMBER = re.compile(
    r"""\s*/(?!/) | \.$
    | (?![A-DFG][#b]?[0-9](?!\S)) (?![!;(#]|//[^0-9]) \S*[0-9]  # 697//441, 3:2, 1O0.0; not 3/2G4
    | \s*(?:[*^\\]|//)\s*[0-9(]""",
    re.VERBOSE,
)
# After a whole number, which is a ratio, these show that cents were meant: 700 cents, 1 200.0.
_MORE_CENTS = re.compile(r"\s*(?:cents?\b|¢)|\s+[0-9]{3}[.,]|c\b|\s+\.[0-9]")
# Five keys and counts, a frequency, a degree, and then degrees or unmapped keys.
_KEYBOARD_MAP = re.compile(r"(?:[-+]?[0-9]+ ){5}[0-9.]+(?: [-+]?[0-9]+| [xX])+")


def parse_pitch(text: str) -> float:
    """The semitones of a line such as `701.955` (cents), `3/2` or `2`."""
    match = _CENTS.match(text) or _RATIO.match(text)
    if match is None or match.end() > 1000 or _goes_on(match):
        raise ValueError("is not a pitch; write cents with a full stop (701.955) or a ratio (3/2)")
    if match.re is _CENTS:
        semitones = float(match[0]) / 100
    else:
        above, below = int(match[1]), int(match[2] or 1)
        if above <= 0 or below <= 0:
            raise ValueError("is not a ratio of two numbers above zero")
        semitones = 12 * (math.log2(above) - math.log2(below))
    if abs(semitones) > MOST_SEMITONES:
        raise ValueError(f"is more than {MOST_SEMITONES // 12} octaves from the root")
    return semitones


def _goes_on(pitch: re.Match[str]) -> bool:
    rest = pitch.string[pitch.end() :]
    return bool(_MORE_NUMBER.match(rest) or (pitch[0].isdigit() and _MORE_CENTS.match(rest)))


def _decode(data: bytes) -> str:
    """Only the description can be other than ASCII, so a wrong guess never changes a pitch."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:200]
    if head.count(0) > len(head) // 4:
        little_endian = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


class ScalaText:
    """The lines of a scale or a keyboard map, with their numbers and without the comments."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.path.expanduser(os.fspath(path))
        with open(self.name, "rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise ValueError(
                f"{self.name} is over {MOST_BYTES >> 20} MB, too large for a Scala file"
            )
        # DOS editors end a file with Ctrl-Z.
        text = _decode(data).replace("\ufeff", "").rstrip().removesuffix("\x1a")
        numbered = list(enumerate(map(str.strip, re.split(r"\r\r\n|\r\n?|\n", text)), 1))
        self.length = len(numbered)
        self.lines = [(number, line) for number, line in numbered if not line.startswith("!")]

    def is_keyboard_map(self) -> bool:
        words = [line.split("!")[0].split()[0] for _, line in self.lines if line]
        named = self.name.lower().endswith(".kbm")
        if not _KEYBOARD_MAP.fullmatch(" ".join(words)):
            # A faulty map is still no scale, but a scale's description is no number.
            return named and bool(words) and words[0].isdigit() and "/" not in "".join(words)
        # A scale of whole ratios, with a number for a description, has its count on line 2.
        return named or words[1] != str(len(words) - 2)

    def error(self, line: int, cause: str) -> ValueError:
        return ValueError(f"{self.name}, line {line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        warnings.warn(f"{self.name}, line {line}: {cause}", stacklevel=4)


def read_scala(path: str | os.PathLike[str]) -> tuple[str, list[float], float]:
    """The description, the pitches in semitones from 0, and the ratio at which they repeat."""
    text = ScalaText(path)
    if text.is_keyboard_map():
        raise ValueError(
            f"{text.name} is a keyboard map, not a scale; read the .scl file that it goes with, "
            "and give this one to that scale's map_keys"
        )
    lines, error = text.lines, text.error
    # The description may be an empty line; other empty lines mean nothing.
    rest = [(number, line) for number, line in lines[1:] if line]
    if lines and not lines[0][1] and rest and _size(rest[0][1]) is None:
        lines, rest = rest, rest[1:]
    if not rest:
        raise error(text.length, "the file ends before the number of notes")
    (size_line, size_text), *pitch_lines = rest
    size = _size(size_text)
    if size is None:
        raise error(
            size_line,
            f"{size_text[:40]!r} is not the number of notes, which in a Scala file "
            "comes after one line of description",
        )
    if len(pitch_lines) < size:
        raise error(text.length, f"the file ends after {len(pitch_lines)} of its {size} notes")
    semitones = [0.0]
    for number, line in pitch_lines[:size]:
        try:
            semitones.append(parse_pitch(line))
        except ValueError as cause:
            raise error(number, f"{line[:40]!r} {cause}") from None
    for number, line in pitch_lines[size : size + 1]:
        if _CENTS.fullmatch(line) or _RATIO.fullmatch(line):
            text.warn(number, f"the file counts {size} notes, so those from here on are left out")
    period = 2 ** (semitones.pop() / 12) if size else 2.0
    return lines[0][1], semitones, period


def _size(line: str) -> int | None:
    match = re.match(r"([0-9]{1,9})(?:$|\s*!|\s+[^/\s])", line)
    return int(match[1]) if match else None
