"""The variables from earlier in a .scd file that a SynthDef can have without running the file.

They are those that hold plain values or functions, since setting one does nothing else.
"""

import re
from dataclasses import dataclass

from scbridge.synthdefs.scd.source import Expression, after_closing

_VARIABLE = re.compile(r"~\w+|(?<![\w.~])[a-z]\w*(?![\w:])")
_WORD = re.compile(r"(?<![\w~])(\.?)\s*([A-Za-z]\w*)(:?)")
_CONSTANTS = frozenset({"pi", "inf", "nil", "true", "false"})
_CLASSES = frozenset({"Array", "Env", "Scale"})
_METHODS = frozenset(
    "abs adsr ampdb asFloat asInteger asr ceil cpsmidi cubed dbamp degrees dup flat floor geom "  # noqa: SIM905
    "linen linexp linlin log major max midicps midiratio min minor neg new normalize normalizeSum "
    "perc pow ratiomidi reciprocal reverse round series sine size sqrt squared sum triangle".split()
)


@dataclass(frozen=True)
class _Assignment:
    name: str
    start: int  # of its value
    end: int


def _end_of_value(code: str, position: int) -> int:
    while found := re.compile(r"[][(){};,]").search(code, position):
        if found[0] not in "([{":
            return found.start()
        position = after_closing(code, found.start())
    return len(code)


def _declared(code: str) -> set[str]:
    """Its own variables and arguments, which hide those outside."""
    lists = re.findall(r"(?=\b(?:var|arg)\b([^;]*)|\{\s*\|([^|]*))", code)
    names: set[str] = set()
    for by_keyword, in_bars in lists:
        flat, count = by_keyword or in_bars, 1
        while count:
            flat, count = re.subn(r"[({[][^][(){}]*[])}]", "0", flat)
        # Between bars a default is one word, and the commas may be left out.
        names.update(
            _VARIABLE.findall(re.sub(r"=[^,]*" if by_keyword else r"=\s*[^\s,]*", "", flat))
        )
    return names


def _in_scope(code: str) -> str:
    """With the insides of the functions that have ended blanked out."""
    kept, opened = [*code], []
    for brace in re.finditer(r"[{}]", code):
        if brace[0] == "{":
            opened.append(brace.end())
        elif opened:
            start = opened.pop()
            kept[start : brace.start()] = " " * (brace.start() - start)
    return "".join(kept)


class Variables:
    """As they stand at the end of `text`, of which `code` is the code."""

    def __init__(self, text: str, code: str) -> None:
        self._text, self._code, self._visible = text, code, _in_scope(code)

    def _assignments(self, name: str, within: frozenset[str]) -> set[_Assignment] | None:
        """All that it takes to give `name` its value. None if that would take more than these."""
        word, visible = rf"(?<![\w.~]){name}\b", self._visible
        is_argument = rf"(?:\barg\b[^;]*|\{{\s*\|[^|]*){word}"
        is_altered = rf"(?:^|[;({{])\s*{name}\s*(?:\.\s*(?:add|put|remove|insert)|\[[^]]*]\s*=[^=])"
        if re.search(is_argument, visible) or re.search(is_altered, self._code):
            return None
        found: set[_Assignment] = set()
        for one in re.finditer(rf"{word}\s*=(?!=)", visible):
            try:
                own = _Assignment(name, one.end(), _end_of_value(self._code, one.end()))
            except ValueError:  # the SynthDef itself is within it
                return None
            if (needed := self._needed_by(own, within | {name})) is None:
                return None
            found |= {own, *needed}
        return found or None

    def _needed_by(self, one: _Assignment, within: frozenset[str]) -> set[_Assignment] | None:
        value = self._code[one.start : one.end].strip()
        if one.end == len(self._code):
            return None
        if value.startswith("{") and after_closing(value, 0) == len(value):
            return self._available(value, within)
        if re.search(r"[{=]|\w\s*\.\s*\(", value):
            return None
        for dot, word, colon in _WORD.findall(value.replace("..", "  ")):
            is_call = dot or re.search(rf"\b{word}\s*\(", value)
            if word[0].isupper() and word not in _CLASSES:
                return None
            if word[0].islower() and is_call and word not in _METHODS:
                return None
            if colon and not re.search(rf"[(,]\s*{word}:", value):  # a method, as an operator
                return None
        needed: set[_Assignment] = set()
        for name in {*_VARIABLE.findall(value.replace("..", "  "))} - _CONSTANTS - within:
            if (theirs := self._assignments(name, within)) is None:
                return None
            needed |= theirs
        # A function is harmless only while nothing calls it, as `f ! 2` would.
        is_function = (self._code[at.start : at.end].lstrip().startswith("{") for at in needed)
        return None if any(is_function) else needed

    def _available(self, code: str, within: frozenset[str] = frozenset()) -> set[_Assignment]:
        names = {*_VARIABLE.findall(code.replace("..", "  "))} - within - _declared(code)
        return {one for name in names for one in self._assignments(name, within) or ()}

    def given_to(self, expression: Expression) -> Expression | None:
        """With those that it names, set after it so that its lines keep their numbers."""
        found = sorted(self._available(expression.code), key=lambda one: one.start)
        if not found:
            return None
        names = ["scbridgeMake", *sorted({one.name for one in found if one.name[0] != "~"})]

        def joined(synthdef: str, file: str) -> str:
            setting = "".join(f"{one.name} = {file[one.start : one.end]}\n;" for one in found)
            return (
                f"var {', '.join(names)}; scbridgeMake = {{ {synthdef} }}; "
                f"Environment.use {{ {setting} scbridgeMake.value }}"
            )

        text, code = joined(expression.text, self._text), joined(expression.code, self._code)
        return Expression(text, code, expression.line, expression.start)
