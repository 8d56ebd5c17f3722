"""What can be told about a pattern without playing it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from types import FunctionType
from typing import Any, NamedTuple

from scbridge.patterns.core.arguments import constants_in
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.moving import MOVING, Knob, applied
from scbridge.patterns.core.operands import Event, Rest, is_function
from scbridge.patterns.endless import is_endless
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.notes import Note, notes_in_order
from scbridge.patterns.library.binding import Binder, Pmono
from scbridge.patterns.library.chance import Pseed
from scbridge.patterns.library.distributions import Ranged
from scbridge.patterns.library.entrances import PfinQuant
from scbridge.patterns.library.filters import (
    Counted,
    Pclump,
    Pdrop,
    Pfin,
    Pflatten,
    Pn,
    Psubdivide,
    Pwrap,
)
from scbridge.patterns.library.flow import Pprotect, Pwhile
from scbridge.patterns.library.functions import Pfunc, Pselect
from scbridge.patterns.library.grammars import Pdfsm, Pfsm, Prewrite
from scbridge.patterns.library.holding import Pclutch, Pgate
from scbridge.patterns.library.keys import Pfx, Pset
from scbridge.patterns.library.lists import ListPattern, Place, Ptuple
from scbridge.patterns.library.pairs import Column
from scbridge.patterns.library.reading import PatternStream, Ptrace
from scbridge.patterns.library.scopes import Plambda
from scbridge.patterns.library.selection import Pif, Pindex, Pswitch, Pwalk
from scbridge.patterns.library.timed import Pstep
from scbridge.patterns.mini.pmini import Pmini
from scbridge.patterns.pattern import OperatorPattern, Pattern
from scbridge.patterns.players.definitions import pdef_of
from scbridge.patterns.proxies.by_name import Pdict, Psym
from scbridge.patterns.proxies.proxy import Proxy
from scbridge.patterns.streams.context import ValueStream
from scbridge.patterns.streams.tree import BasePattern, walk

_MOST_EVENTS = 1_000_000
_UNSEEN = Pfunc(lambda: None)  # stands for values that only playing shows
_ADVICE = "take a part of it, as in notes(Pfindur(8, pattern)) or notes(islice(pattern, 16))"


class Analysis(NamedTuple):
    # For each Pbind or the like, the literal values that each key can be seen to take.
    bindings: list[dict[str, list[Any]]]
    effects: list[Fx]
    # True only if it surely never ends.
    endless: bool
    # Whether any notes are those of a Pmono.
    tied: bool
    # The strings in its functions, which may name instruments: a guess, fit only for preloading.
    words: set[str]
    # The keys that may also take values which `bindings` does not show.
    open_keys: set[str]


def analyse(pattern: object) -> Analysis:
    bindings: list[dict[str, list[Any]]] = []
    effects: list[Fx] = []
    open_keys: set[str] = set()
    parts = list(walk(pattern))
    for part in parts:
        match part:
            case Binder():
                bindings.append(_binding(part.keys))
                open_keys |= {key for key, value in part.keys.items() if _is_open(value, set())}
            case dict():
                bindings.append(_binding(part))
            case Pset():
                bindings.append(_binding({part.name: part.value if part.replaces else []}))
                if not part.replaces or _is_open(part.value, set()):
                    open_keys.add(part.name)
            case Pfx():
                effects.append(part.fx)
            case _ if definition := pdef_of(part):
                effects += definition.effects
    tied = any(isinstance(part, Pmono) for part in parts)
    arguments = (one for part in parts if isinstance(part, Pattern) for one in vars(part).values())
    functions = [*arguments, *(one for part in parts for one in functions_as_values(part))]
    code = tuple(one.__code__ for one in functions if isinstance(one, FunctionType))
    words = {one for one in constants_in(code) if isinstance(one, str)}
    return Analysis(bindings, effects, is_endless(pattern), tied, words, open_keys)


def notes(events: Iterable[object]) -> list[Note]:
    """The notes of some events, or of a pattern that ends, by beat and then by frequency."""
    if not isinstance(events, Pattern):
        return notes_in_order(events)
    if analyse(events).endless:
        raise PatternError(f"the pattern never ends; {_ADVICE}")
    stream = iter(events)
    result = notes_in_order(islice(stream, _MOST_EVENTS))
    if next(stream, None) is not None:
        raise PatternError(f"the pattern has not ended after {_MOST_EVENTS:,} events; {_ADVICE}")
    return result


def _binding(keys: dict[str, object]) -> dict[str, list[object]]:
    """No function is called before its time. As an instrument, one is a mistake to be shown."""
    return {
        key: [one for one in literal_values(value) if key == "instrument" or not is_function(one)]
        for key, value in keys.items()
    }


def functions_as_values(part: BasePattern | Event) -> list[object]:
    """Those in a pattern's own keys or list, and not in the patterns inside it."""
    values = [*part.values()] if isinstance(part, dict) else part.contents()
    items = (item for one in values for item in (one if isinstance(one, list | tuple) else [one]))
    return [item for item in items if type(item) is FunctionType]


def literal_values(value: object) -> list[object]:
    """Those that a key's pattern can be seen to give."""
    return list(_leaves(value, set()))


def _leaves(value: object, met: set[int]) -> ValueStream:
    if type(value) is list or type(value) is tuple:
        for item in value:
            yield from _leaves(item, met)
    elif isinstance(value, Pattern):
        if id(value) not in met:
            met.add(id(value))
            yield from _leaves(_passed_on(value), met)
            if Knob.in_use and isinstance(value, OperatorPattern):
                yield from _moving_leaf(value, met)
    elif not (value is None or type(value) is Rest or (type(value) is str and value == "rest")):
        yield value


def _moving_leaf(pattern: OperatorPattern, met: set[int]) -> ValueStream:
    """One result of arithmetic on a knob, as notes that follow a knob need more to be loaded."""
    operands = [next(_leaves(operand, {*met}), None) for operand in pattern.operands]
    if None not in operands and not MOVING.isdisjoint(map(type, operands)):
        with suppress(Exception):  # the player will report it
            yield applied(pattern.operation, *operands)


def knob_number(value: object) -> object:
    """The moving number that a knob, or arithmetic on knobs, stands for. Else `value` itself."""
    if isinstance(value, OperatorPattern) and not getattr(value.operation, "is_random", False):
        operands = [*map(knob_number, value.operands)]
        if not MOVING.isdisjoint(map(type, operands)) and not any(
            isinstance(one, Pattern) for one in operands
        ):
            return applied(value.operation, *operands)
    return value.pattern if isinstance(value, Pn) and type(value.pattern) in MOVING else value


def _is_open(value: object, met: set[int]) -> bool:
    """Whether it may give values other than its leaves."""
    if type(value) is list or type(value) is tuple:
        return any(_is_open(item, met) for item in value)
    if not isinstance(value, Pattern):
        return callable(value)
    if id(value) in met:
        return False
    met.add(id(value))
    passed = _passed_on(value)
    hidden = type(passed) is tuple and not passed
    return hidden or isinstance(value, Ranged | Pwrap) or _is_open(passed, met)


def _passed_on(pattern: Pattern) -> object:
    """The arguments whose values come out of `pattern` unchanged, or bound what does."""
    match pattern:
        case Pmini():
            return [*pattern.cycles.values]
        case ListPattern() | Pswitch() | Pwalk():
            return pattern.list
        case Psubdivide():
            return ()
        case Pn() | Counted() | Pfin() | Pdrop() | Pselect() | Pseed():
            return pattern.pattern
        case Ranged() | Pwrap():
            return pattern.lo, pattern.hi
        case Pindex():
            return pattern.listPat
        case Pif():
            return pattern.iftrue, pattern.iffalse, pattern.default
        case Pstep():
            return pattern.levels
        case Proxy():
            return pattern.source
        case (
            Ptrace()
            | PatternStream()
            | Pclutch()
            | Pgate()
            | Pwhile()
            | Pprotect()
            | PfinQuant()
            | Plambda()
        ):
            return pattern.pattern
        case Pfsm():
            return pattern.items
        case Prewrite():
            written = literal_values([pattern.pattern, pattern.replacements])
            return *(one for one in written if one not in pattern.symbols), _UNSEEN
        case Pdfsm():
            states = range(len(pattern.moves))
            return [item for moves in pattern.moves for to, item in moves if to in states]
        case Pdict():
            return pattern.items, pattern.default
        case Psym():
            return pattern.choices() or ()
        case Column():
            rows = [*_rows(pattern.pattern, ())]
            items = [row[pattern.index] for row in rows if row and pattern.index < len(row)]
            return [*items, _UNSEEN] if None in rows else items
    return ()


def _rows(value: object, around: tuple[Pattern, ...]) -> Iterator[Sequence[object] | None]:
    """The lists that a pattern gives, with None for any that cannot be seen."""
    if isinstance(value, Ptuple) or type(value) is list:
        yield value.list if isinstance(value, Ptuple) else value
    elif isinstance(value, Pattern) and value not in around:
        passed = () if isinstance(value, Pclump | Pflatten | Place) else _passed_on(value)
        if isinstance(value, Pindex) and type(passed) is list:
            passed = tuple(passed)
        for one in (passed or [_UNSEEN]) if type(passed) is tuple else [passed]:
            yield from [None] if one is _UNSEEN else _rows(one, (*around, value))
