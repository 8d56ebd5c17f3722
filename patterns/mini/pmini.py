"""Pmini, and the transformations of its cycles."""

from __future__ import annotations

import copy
from collections.abc import Callable
from fractions import Fraction
from typing import SupportsFloat

from scbridge.patterns.core.arguments import number, plain, show
from scbridge.patterns.core.arithmetic import NamedOperation, Operation
from scbridge.patterns.core.errors import PatternError, calling_line
from scbridge.patterns.mini.choices import Combined, Every, Panned, Thinned
from scbridge.patterns.mini.cycles import Cycles, Stack, Value
from scbridge.patterns.mini.parser import is_factor, parse
from scbridge.patterns.mini.reading import CycleReader
from scbridge.patterns.mini.timing import Late, Reversed, Speed, Swung, exact
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream

# It must return a Pmini, but a type checker takes the result of arithmetic for any Pattern.
Change = Callable[["Pmini"], Pattern]


class Pmini(Pattern):
    """Tidal's mini-notation, such as "kick [~ hat] <snare clap> hat*2". A cycle lasts `beats`.

    In a Pbind with no `dur`, the first one gives the rhythm. Any other is read at each event's
    time. It goes on for ever.
    """

    def __init__(self, text: str, beats: SupportsFloat = 4) -> None:
        if not isinstance(text, str):
            raise TypeError(f'Pmini takes a string, such as "0 [2 4] ~", not {text!r}')
        self.cycles = parse(text)
        self.beats = number(beats, "beats", 0)
        if not self.beats:
            raise ValueError("beats is the length of a cycle, so it must be above 0")
        self._shown = f"Pmini({text!r}{f', {self.beats!r}' * (self.beats != 4)})"

    def embed(self, context: Context) -> ValueStream:
        return CycleReader(self.cycles, exact(self.beats), context)

    def __repr__(self) -> str:
        return self._shown

    def _with(self, cycles: Cycles, shown: str) -> Pmini:
        if excess := cycles.excess():
            raise PatternError(f"Pmini: {excess}")
        cycles.values  # noqa: B018  arithmetic on a word raises here, and not as it plays
        result = copy.copy(self)
        vars(result).update(cycles=cycles, _shown=shown, _origin=calling_line())
        return result

    def _method(self, cycles: Cycles, name: str, *arguments: object) -> Pmini:
        shown = ("..." if callable(one) else show(one) for one in arguments)
        return self._with(cycles, f"{self!r}.{name}({', '.join(shown)})")

    def _in_my_cycles(self, value: object) -> Cycles:
        if not isinstance(value, Pmini):
            return Value(value)
        if value.beats == self.beats:
            return value.cycles
        return Speed(value.cycles, Value(self.beats / value.beats))

    def _operate(self, operation: Operation, *operands: object) -> Pattern:
        """With numbers and other Pminis it stays a Pmini, in the rhythm of the leftmost."""
        general = super()._operate(operation, *operands)
        values = [one if isinstance(one, Pattern) else plain(one) for one in operands]
        is_random = isinstance(operation, NamedOperation) and operation.is_random
        if is_random or not all(isinstance(one, Pmini | int | float | list) for one in values):
            return general
        leader = next(at for at, one in enumerate(values) if isinstance(one, Pmini))
        cycles = Combined(operation, tuple(map(self._in_my_cycles, values)), leader)
        return self._with(cycles, repr(general))

    def _changed(self, change: Change, cycles: Cycles | None = None) -> Cycles:
        usage = "such as Pmini.rev or lambda p: p.fast(2)"
        if not callable(change):
            raise TypeError(f"a change is a function of a Pmini, {usage}, not {change!r}")
        result = change(self if cycles is None else self._with(cycles, self._shown))
        if not isinstance(result, Pmini):
            raise TypeError(f"a change must return a Pmini, {usage}; this gave {result!r}")
        return self._in_my_cycles(result)

    def _speed(self, name: str, factor: object) -> Pmini:
        given = Pmini(factor, self.beats) if isinstance(factor, str) else factor
        factors = self._in_my_cycles(given if isinstance(given, Pmini) else number(given, name))
        for value in factors.values:
            if not is_factor(value):
                raise ValueError(f"{name} takes numbers that are not negative, not {value!r}")
        return self._method(Speed(self.cycles, factors, name == "slow"), name, factor)

    def fast(self, factor: SupportsFloat | str | Pmini = 2) -> Pmini:
        """That many times as fast. The factor may be mini-notation, such as "<1 2>"."""
        return self._speed("fast", factor)

    def slow(self, factor: SupportsFloat | str | Pmini = 2) -> Pmini:
        """That many times as slow."""
        return self._speed("slow", factor)

    def rev(self) -> Pmini:
        """Each cycle backwards."""
        return self._method(Reversed(self.cycles), "rev")

    def every(self, cycles: int, change: Change) -> Pmini:
        """Changed in the first of every so many cycles."""
        period = _whole(cycles, "the count of cycles")
        changed = Every((self._changed(change), self.cycles), period)
        return self._method(changed, "every", period, change)

    def sometimes(self, change: Change, chance: SupportsFloat = 0.5) -> Pmini:
        """Each note is changed with this chance."""
        share = _share(chance, "chance")
        kept, picked = (Thinned(self.cycles, share, self._salt(), one) for one in (False, True))
        both = Stack((kept, self._changed(change, picked)))
        return self._method(both, "sometimes", change, share)

    def degrade(self, chance: SupportsFloat = 0.5) -> Pmini:
        """Each note is left out with this chance."""
        share = _share(chance, "chance")
        return self._method(Thinned(self.cycles, share, self._salt()), "degrade", share)

    def _salt(self) -> int:
        """Unlike that of any chance within it, so that the two are independent."""
        return -self.cycles.depth

    def off(self, cycles: SupportsFloat, change: Change = lambda p: p) -> Pmini:
        """With a changed copy of itself that comes this share of a cycle later."""
        delay = number(cycles, "the delay")
        late = self._changed(change, Late(self.cycles, exact(delay)))
        return self._method(Stack((self.cycles, late)), "off", delay, change)

    def jux(self, change: Change, width: SupportsFloat = 1) -> Pmini:
        """As it is on the left, and changed on the right."""
        side = _share(width, "width")
        sides = Panned(self.cycles, -side), Panned(self._changed(change), side)
        return self._method(Stack(sides), "jux", change, side)

    def swing(self, pairs: int = 4, amount: SupportsFloat = 1 / 3) -> Pmini:
        """A cycle is so many pairs of steps. The second of each is late by `amount` of a step."""
        count, share = _whole(pairs, "pairs"), _share(amount, "amount")
        if share == 1:
            raise ValueError("amount must be below 1, or the late steps would have no length")
        swung = Swung(self.cycles, count, (1 + exact(share)) / Fraction(2))
        return self._method(swung, "swing", count, share)


def _whole(value: object, name: str) -> int:
    if (count := number(value, name, 1)) != int(count):
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    return int(count)


def _share(value: object, name: str) -> float:
    if not 0 <= (share := number(value, name)) <= 1:
        raise ValueError(f"{name} goes from 0 to 1, so it cannot be {value!r}")
    return share
