"""From the text of mini-notation to cycles."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn, TypeVar

from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.mini.choices import Chosen, Combined, Counting, Thinned, indexed
from scbridge.patterns.mini.cycles import MOST_STEPS, Cycles, Row, Silence, Stack, Value
from scbridge.patterns.mini.timing import Euclid, Speed, exact

Made = TypeVar("Made", bound=Cycles)
Result = TypeVar("Result")

MOST_BRACKETS = 24
_CLOSERS = {"[": "]", "<": ">", "{": "}"}
_DECIMAL = r"(?:\d+(?:\.\d+|\.(?!\.))?|\.\d+)(?:[eE][-+]?\d+)?"
_AMOUNT = re.compile(_DECIMAL)
_NUMBER = re.compile(rf"(-?{_DECIMAL})(?:%({_DECIMAL}))?")
# A lone dot parts groups, and two make a range. A word may hold one, as in a file's name.
_WORD = re.compile(r"(?!_|\.(?!\d))(?:[\w#'~-]|\.(?!\.)|(?<=\d)%(?=\d)|(?<=\d[eE])\+)+")
_RESTS = ("~", "-", "rest")
_LARGEST = 1e12
_SHOWN = 36  # characters on either side of a mistake


def parse(text: str) -> Cycles:
    return _Parser(text).whole()


def is_factor(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < _LARGEST


def _is_whole(value: object) -> bool:
    return type(value) is int


def _is_count(value: object) -> bool:
    return type(value) is int and value >= 0


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._open = text, 0, 0

    def _fail(self, problem: str, at: int | None = None) -> NoReturn:
        at = self._at if at is None else at
        lines = self._text.split("\n")
        row = self._text.count("\n", 0, at)
        column = at - (self._text.rfind("\n", 0, at) + 1)
        place = f"line {row + 1}, " * (len(lines) > 1) + f"column {column + 1}"
        skipped = max(column - _SHOWN, 0)
        shown = lines[row][skipped : column + _SHOWN].replace("\t", " ")
        raise PatternError(
            f"Pmini, {place}: {problem}\n    {shown}\n    {' ' * (column - skipped)}^"
        )

    def _checked(self, cycles: Made, at: int) -> Made:
        if excess := cycles.excess():
            self._fail(excess, at)
        return cycles

    def _next(self) -> str:
        """The next character that is not a space; "" at the end."""
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        return self._text[self._at : self._at + 1]

    def _take(self, mark: str) -> bool:
        self._next()
        if found := self._text.startswith(mark, self._at):
            self._at += len(mark)
        return found

    def whole(self) -> Cycles:
        if not self._next():
            self._fail("there are no steps; write ~ for silence")
        cycles = self._subdivision(self._layers(), 0)
        if mark := self._next():
            self._unexpected(mark)
        return cycles

    def _unexpected(self, mark: str) -> NoReturn:
        if mark in "]>})":
            self._fail(f"this {mark} closes nothing")
        self._fail(f"{mark!r} has no meaning here")

    def _layers(self) -> list[Row]:
        """The rows that commas part."""
        layers = [self._choice()]
        while self._take(","):
            layers.append(self._choice())
        return layers

    def _choice(self) -> Row:
        at, options = self._at, [self._groups()]
        while self._take("|"):
            options.append(self._groups())
        return options[0] if len(options) == 1 else Row.even([Chosen(tuple(options), at)])

    def _groups(self) -> Row:
        groups = [self._row()]
        while self._take("."):
            groups.append(self._row())
        return groups[0] if len(groups) == 1 else Row.even([*groups])

    def _starts_step(self) -> bool:
        return self._next() in _CLOSERS or _WORD.match(self._text, self._at) is not None

    def _row(self) -> Row:
        items = [self._item()]
        while self._starts_step():
            items.append(self._item())
        parts, weights = zip(*items, strict=True)
        return Row(parts, weights)

    def _item(self) -> tuple[Cycles, Fraction]:
        """A step with the operators after it, and its weight."""
        cycles, weight = self._step(), Fraction(1)
        repeated: tuple[Cycles, int] | None = None  # so that `a ! !` is three, and not four
        while mark := self._next():
            at = self._at
            if self._text.startswith("...", at):
                self._fail("steps have spaces between them, and a rest is ~, as in x ~ ~ x", at)
            if self._take(".."):
                ends = self._require(cycles, _is_whole, "a range counts from a whole number", at)
                cycles = Counting(ends, self._argument(_is_whole, "it counts to a whole number"))
            elif mark not in "*/@_!?:(":
                break
            elif self._take("@") or self._take("_"):
                weight += self._amount(2) - 1
                if weight <= 0:
                    self._fail("a step must keep a length above 0", at)
            elif self._take("!"):
                more = self._copies(at) - 1
                one, copies = repeated or (cycles, 1)
                repeated = one, min(copies + more, MOST_STEPS + 1)
                cycles, weight = Row.even([one] * repeated[1]), weight / copies * repeated[1]
            else:
                self._at += 1
                cycles = self._operated(cycles, mark, at)
            repeated = repeated if mark in "!@_" else None
            self._checked(cycles, at)
        return cycles, weight

    def _copies(self, at: int) -> int:
        copies = self._amount(2)
        if copies.denominator != 1 or copies < 1:
            self._fail("! takes a whole number of copies, from 1", at)
        return int(copies)

    def _operated(self, cycles: Cycles, mark: str, at: int) -> Cycles:
        if mark == "?":
            if (chance := self._amount(0.5)) > 1:
                self._fail("the chance after ? goes from 0 to 1", at)
            return Thinned(cycles, float(chance), at)
        if mark == ":":
            return Combined(indexed, (cycles, self._step()))
        if mark == "(":
            return self._euclid(cycles, at)
        factor = self._argument(is_factor, f"{mark} takes a number that is not negative")
        return Speed(cycles, factor, slower=mark == "/")

    def _euclid(self, cycles: Cycles, at: int) -> Cycles:
        usage = "write (pulses,steps) or (pulses,steps,rotation) in whole numbers, as in (3,8)"
        arguments: list[Cycles] = []
        for accepts in (_is_whole, _is_count, _is_whole):
            if arguments and not self._take(","):
                break
            self._next()
            start = self._at
            arguments.append(self._require(self._nested(self._item)[0], accepts, usage, start))
        if len(arguments) < 2 or not self._take(")"):
            self._fail(usage, self._at if self._next() else at)
        pulses, slots, rotation, *_ = *arguments, Value(0)
        return Euclid(cycles, pulses, slots, rotation)

    def _amount(self, default: float) -> Fraction:
        """The number that touches an operator."""
        if re.match(r"-[\d.]", self._text[self._at : self._at + 2]):
            self._fail("this number must not be negative", self._at)
        if not (found := _AMOUNT.match(self._text, self._at)):
            return exact(default)
        amount = exact(self._number(found[0], self._at))
        self._at = found.end()
        return amount

    def _number(self, digits: str, at: int) -> float:
        if not abs(number := float(digits)) < _LARGEST:
            self._fail("this number is too large", at)
        return int(number) if digits.lstrip("-").isdigit() else number

    def _argument(self, accepts: Callable[[object], bool], rule: str) -> Cycles:
        self._next()
        at = self._at
        return self._require(self._step(), accepts, rule, at)

    def _require(
        self, cycles: Cycles, accepts: Callable[[object], bool], rule: str, at: int
    ) -> Cycles:
        for value in cycles.values:
            if not accepts(value):
                self._fail(f"{value!r} will not do: {rule}", at)
        return cycles

    def _nested(self, read: Callable[[], Result]) -> Result:
        if self._open == MOST_BRACKETS:
            self._fail(f"more than {MOST_BRACKETS} brackets are inside one another", self._at - 1)
        self._open += 1
        result = read()
        self._open -= 1
        return result

    def _step(self) -> Cycles:
        mark, at = self._next(), self._at
        if mark in _CLOSERS:
            self._at += 1
            layers = self._nested(self._layers)
            if not self._take(_CLOSERS[mark]):
                if (found := self._next()) and found not in "]>})":
                    self._unexpected(found)
                self._fail(f"this {mark} is not closed by a {_CLOSERS[mark]}", at)
            if mark == "[":
                return self._subdivision(layers, at)
            return self._polymeter(layers, Value(1) if mark == "<" else self._pace(layers[0]), at)
        if not (word := _WORD.match(self._text, at)):
            self._fail(f"a step is missing before {repr(mark) if mark else 'the end'}")
        self._at = word.end()
        if not (number := _NUMBER.fullmatch(word[0])):
            return Silence() if word[0] in _RESTS else Value(word[0])
        value = self._number(number[1], at)
        if number[2] and not (divisor := self._number(number[2], at)):
            self._fail("a ratio cannot be over 0", at)
        return Value(value / divisor if number[2] else value)

    def _subdivision(self, layers: list[Row], at: int) -> Cycles:
        parts = [row.parts[0] if len(row.parts) == 1 else row for row in layers]
        return self._checked(parts[0] if len(parts) == 1 else Stack(tuple(parts)), at)

    def _pace(self, first: Row) -> Cycles:
        if self._take("%"):
            return self._argument(is_factor, "% takes the steps a cycle, which are not negative")
        return Value(float(first.weight))

    def _polymeter(self, layers: list[Row], pace: Cycles, at: int) -> Cycles:
        """Each row goes at `pace` steps a cycle."""
        rows: list[Cycles] = [Speed(row, Value(float(row.weight)), slower=True) for row in layers]
        cycles = rows[0] if len(rows) == 1 else Stack(tuple(rows))
        return self._checked(cycles if pace == Value(1) else Speed(cycles, pace), at)
