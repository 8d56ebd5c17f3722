"""Finding the SynthDef expressions in sclang source, without running any of it."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

_OPAQUE = re.compile(
    r"""//[^\n]* | /\* | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\\n])*' | \$\\?. | \\\w*""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_EDGE = re.compile(r"/\*|\*/")
_START = re.compile(r"(?<![\w~])SynthDef\s*(?:\.\s*new\s*)?\(")
_BRACKET = re.compile(r"[][(){}]")
_TRAILING_FUNCTION = re.compile(r"\s*\{")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Expression:
    """One `SynthDef(...)`, without the `.add` or `.play` after it."""

    text: str
    code: str  # the text, with comments, strings and symbols blanked out
    line: int
    start: int

    def line_of(self, pattern: str) -> int | None:
        """The line in the file, if the code has the pattern on just one."""
        lines = {self.code.count("\n", 0, one.start()) for one in re.finditer(pattern, self.code)}
        return self.line + lines.pop() if len(lines) == 1 else None


def decoded(data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")  # whatever it was, only comments and names can differ
    # Web pages and word processors leave no-break spaces, which sclang refuses.
    return re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").replace("\ufeff", "")


def _end_of_comment(text: str, start: int) -> int:
    depth = 0  # they nest
    for edge in _COMMENT_EDGE.finditer(text, start):
        depth += 1 if edge[0] == "/*" else -1
        if not depth:
            return edge.end()
    return len(text)


def code_only(text: str) -> str:
    """The same length and lines, with spaces for comments, strings, symbols and characters."""
    parts, position = [], 0
    while found := _OPAQUE.search(text, position):
        end = _end_of_comment(text, found.start()) if found[0] == "/*" else found.end()
        parts += [text[position : found.start()], re.sub(r".", " ", text[found.start() : end])]
        position = end
    return "".join([*parts, text[position:]])


def _line_at(code: str, position: int) -> int:
    return code.count("\n", 0, position) + 1


def after_closing(code: str, opening: int) -> int:
    unclosed = []
    for bracket in _BRACKET.finditer(code, opening):
        if bracket[0] in _CLOSERS:
            unclosed.append(bracket)
        elif bracket[0] != _CLOSERS[(last := unclosed.pop())[0]]:
            raise ValueError(
                f"line {_line_at(code, bracket.start())}: this {bracket[0]} does not match "
                f"the {last[0]} on line {_line_at(code, last.start())}."
            )
        elif not unclosed:
            return bracket.end()
    last = unclosed[-1]
    raise ValueError(f"line {_line_at(code, last.start())}: this {last[0]} is never closed.")


def expressions(text: str) -> Iterator[Expression]:
    code, end = code_only(text), 0
    while found := _START.search(code, end):
        start, end = found.start(), after_closing(code, found.end() - 1)
        if function := _TRAILING_FUNCTION.match(code, end):  # as in SynthDef(\a) { ... }
            end = after_closing(code, function.end() - 1)
        yield Expression(text[start:end], code[start:end], _line_at(code, start), start)
