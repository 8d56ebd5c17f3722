"""Reading unfinished Python: which calls and which string are open at its end."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

# The tokenize module gives up on just what is being typed: open strings and brackets.
_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
    | [rRbBuUfF]{0,2}(?P<quote>\"\"\"|'''|"|')
      (?P<string>(?:\\.?|(?!(?P=quote)).)*)(?P<closed>(?P=quote))?
    | (?P<name>\w+(?:\.\w*)*)
    | (?P<sign>[=!<>:]=|\S)""",
    re.VERBOSE | re.DOTALL,
)


@dataclass
class Argument:
    keyword: str | None = None
    strings: list[str] = field(default_factory=list)  # at any depth
    names: list[str] = field(default_factory=list)
    tokens: int = 0  # after the keyword

    @property
    def literal(self) -> str | None:
        """Its text, if it is nothing but a string."""
        return self.strings[0] if self.tokens == 1 and self.strings else None


@dataclass(eq=False)
class Call:
    """Or any other bracket, which has no name."""

    path: str  # as in "sb.instrument"
    receiver: "Call | None" = None  # the Ndef("a") of Ndef("a").set(
    arguments: list[Argument] = field(default_factory=lambda: [Argument()])

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]


class TypingPlace(NamedTuple):
    calls: list[Call]  # the innermost is last
    typed: str  # all of the open string, or else the name that is being typed
    in_string: bool
    receiver: Call | None  # whose attribute that name is


def place_at(before: str) -> TypingPlace | None:
    """Where the text `before` the cursor leaves off. None in a comment."""
    reader, typed, in_string = _CallReader(), "", False
    for token in _TOKEN.finditer(before):
        at_end = token.end() == len(before)
        if at_end and token["comment"]:
            return None
        if at_end and (token["name"] or (token["quote"] and not token["closed"])):
            typed, in_string = token["name"] or token["string"], bool(token["quote"])
        else:
            reader.take(token)
    return TypingPlace(reader.calls, typed, in_string, reader.receiver)


def arguments_after(text: str) -> list[Argument]:
    """Those that the innermost open call has beyond the cursor, where `text` begins."""
    reader = _CallReader()
    reader.calls.append(call := Call(""))
    for token in _TOKEN.finditer(text):
        if call not in reader.calls[:1]:
            break
        reader.take(token)
    return call.arguments[1:]


class _CallReader:
    def __init__(self) -> None:
        self.calls: list[Call] = []
        self._callee: Call | None = None  # what an opening bracket would now call
        self._closed: Call | None = None  # the call whose result is at hand
        self.receiver: Call | None = None  # that call, once a dot has followed it

    def take(self, token: re.Match[str]) -> None:
        if token["comment"]:
            return
        sign, name = token["sign"], token["name"]
        callee, closed, self._callee, self._closed = self._callee, self._closed, None, None
        receiver, self.receiver = self.receiver, None
        argument = self.calls[-1].arguments[-1] if self.calls else Argument()
        argument.tokens += 1
        if name:
            self._callee = Call(f".{name}" if receiver else name, receiver)
            for call in self.calls:
                call.arguments[-1].names.append(name)
        elif token["quote"]:
            for call in self.calls:
                call.arguments[-1].strings.append(token["string"])
        elif sign == ".":
            self.receiver = closed
        elif sign in ("(", "[", "{"):
            self.calls.append(callee if callee and sign == "(" else Call(""))
        elif sign in (")", "]", "}") and self.calls:
            argument.tokens -= 1
            self._closed = self.calls.pop()
        elif sign == "," and self.calls:
            argument.tokens -= 1
            self.calls[-1].arguments.append(Argument())
        elif sign == "=" and argument.tokens == 2 and argument.names:
            argument.keyword, argument.tokens = argument.names.pop(), 0
