"""Whether a pattern surely never ends."""

from math import inf
from typing import NamedTuple

from scbridge.patterns.core.arguments import SCALARS, Count
from scbridge.patterns.events.keys import DEFAULTS, FORMULAS
from scbridge.patterns.library.binding import Binder, Pbind, Pbindf, Pchain
from scbridge.patterns.library.calculations import (
    Calculation,
    Pavaroh,
    PdegreeToKey,
    Prorate,
    PstepNadd,
    PstepNfunc,
    RunningSum,
)
from scbridge.patterns.library.chance import Prand, Pseed, Pwrand, Pxrand
from scbridge.patterns.library.distributions import Distribution
from scbridge.patterns.library.entrances import PfadeIn, PfadeOut, Plag
from scbridge.patterns.library.envelopes import EnvelopeLevels
from scbridge.patterns.library.filters import (
    Counted,
    Pdiff,
    Pdrop,
    Pn,
    Pwrap,
)
from scbridge.patterns.library.flow import Pfuncn, Pprotect
from scbridge.patterns.library.functions import Pfunc, Pselect
from scbridge.patterns.library.grammars import Pdfsm, Pfsm, Prewrite
from scbridge.patterns.library.holding import Pclutch, Pgate
from scbridge.patterns.library.key_changes import (
    Pevent,
    Peventmod,
    Pfset,
    Psetp,
    Pstretch,
    Pstretchp,
)
from scbridge.patterns.library.keys import Pfx, Pkey, Pset
from scbridge.patterns.library.lists import ListPattern, Ppatlace, Pseq, Pser, Pslide, Ptuple
from scbridge.patterns.library.pairs import names_of
from scbridge.patterns.library.parallel import Pfpar, Ppar
from scbridge.patterns.library.reading import PatternStream, Ptrace
from scbridge.patterns.library.routing import Pbus, Pgroup
from scbridge.patterns.library.scopes import Pget, Plambda, Plet
from scbridge.patterns.library.selection import Pif, Pindex, Pswitch, Pswitch1, Pwalk
from scbridge.patterns.library.series import Series
from scbridge.patterns.library.timed import Pseg, Pstep, Psync, Ptime
from scbridge.patterns.mini.pmini import Pmini
from scbridge.patterns.pattern import OperatorPattern, Pattern
from scbridge.patterns.proxies.by_name import Pdict, Pspawn, Psym, Psym1
from scbridge.patterns.proxies.proxy import Proxy
from scbridge.patterns.proxies.stream import is_constant
from scbridge.patterns.streams.tree import fields

_AS_LONG_AS_THEIR_PATTERN = (
    Pevent
    | PfadeIn
    | Pfset
    | Plag
    | Plambda
    | Plet
    | Prewrite
    | Pspawn
    | Psym
    | Ptrace
    | RunningSum
    | PatternStream
)


class _Surroundings(NamedTuple):
    patterns: tuple[Pattern, ...]
    keys: frozenset[str]  # that are surely set before it is read
    pfuncs_go_on: bool


def is_endless(pattern: object, *, pfuncs_go_on: bool = False) -> bool:
    """With `pfuncs_go_on`, no Pfunc in a Pbind is taken to return None, as hardly any does."""
    return _endless(pattern, _Surroundings((), frozenset(), pfuncs_go_on))


def _keys_are_endless(binder: Binder, around: _Surroundings) -> bool:
    for slot, value in binder.slots.items():
        if not _endless(value, around):
            return False
        around = around._replace(keys=around.keys.union(names_of(slot)))
    return True


def _holds_for_ever(pattern: Pstep) -> bool:
    """Whether a plain list of levels reaches a duration of inf."""
    levels, durs, curves = pattern.levels, pattern.durs, getattr(pattern, "curves", None)
    if type(levels) is not Pseq or type(durs) is not Pseq or isinstance(curves, Pattern):
        return False
    for one in (levels, durs):
        if (one.repeats, one.offset) != (1, 0) or not SCALARS.issuperset(map(type, one.list)):
            return False
    return inf in durs.list[: len(levels.list) - isinstance(pattern, Pseg)]


def _endless(value: object, around: _Surroundings) -> bool:
    """Whether `value`, read as a stream, surely never ends. A constant never does."""
    if not isinstance(value, Pattern):
        return True
    if value in around.patterns:
        return False
    around = around._replace(patterns=(*around.patterns, value))

    def streams(*arguments: object) -> bool:
        return all(_endless(argument, around) for argument in arguments)

    def embedded(*items: object) -> list[bool]:
        sources = (item.source if isinstance(item, Proxy) else item for item in items)
        in_turn = around._replace(pfuncs_go_on=False)  # so each is probably meant to end
        return [not is_constant(source) and _endless(source, in_turn) for source in sources]

    def repeated(repeats: Count, once_is_endless: bool) -> bool:
        return not callable(repeats) and (repeats == inf or (repeats >= 1 and once_is_endless))

    match value:
        case Pmini():
            return True
        case Pbindf():
            return streams(value.pattern) and _keys_are_endless(value, around)
        case Binder():
            return _keys_are_endless(value, around)
        case Pfunc():
            return around.pfuncs_go_on and any(type(one) is Pbind for one in around.patterns)
        case Pfpar():
            return streams(*value.list) and repeated(value.repeats, True)
        case Ppar():
            return repeated(value.repeats, any(streams(part) for _, part in value.parts()))
        case Ptuple():
            return repeated(value.repeats, streams(*value.list))
        case Ppatlace():
            return value.repeats == inf and any(map(streams, value.list))
        case Pslide():
            return value.repeats == inf and value.wrapAtEnd and streams(value.len, value.step)
        case Pwrand():
            return streams(value.weights) and repeated(value.repeats, all(embedded(*value.list)))
        case Prand() | Pxrand() | Pser():
            return repeated(value.repeats, all(embedded(*value.list)))
        case ListPattern():
            return repeated(value.repeats, any(embedded(*value.list)))
        case Pn():
            return repeated(value.repeats, any(embedded(value.pattern)))
        case Pseed():
            seeds = value.randSeed
            if isinstance(seeds, Pn) and type(seeds.pattern) is int:
                return repeated(seeds.repeats, any(embedded(value.pattern)))
            return streams(seeds)
        case Distribution() | Series():
            return value.length == inf and streams(*fields(value).values())
        case Pstep() if _holds_for_ever(value):
            return repeated(value.repeats, True)
        case Pstep():
            never_empty = not isinstance(value.levels, Pattern) or type(value) is Pstep
            return (value.repeats == inf and never_empty) or repeated(
                value.repeats, streams(*fields(value).values())
            )
        case Ptime():
            return value.repeats == inf
        case Pkey():
            is_there = value.key in DEFAULTS or value.key in FORMULAS or value.key in around.keys
            return value.repeats == inf and is_there
        case Pswitch1():
            return streams(value.which, *value.list)
        case Pswitch():
            return streams(value.which)
        case Pwalk():
            return streams(value.stepPattern)
        case Pindex():
            return streams(value.listPat) and repeated(value.repeats, streams(value.indexPat))
        case OperatorPattern():
            return streams(*value.operands)
        case Pchain():
            return streams(*value.patterns)
        case Psync():
            return value.maxdur in (None, inf) and streams(value.pattern)
        case Proxy():
            return streams(value.source)
        case Psetp():
            return any(embedded(value.value)) or streams(value.pattern)
        case Pstretchp():
            return streams(value.value) or streams(value.pattern)
        case Pgate() | Pfsm() | Pdfsm() | Peventmod() | Pfuncn():
            has_no_exit = isinstance(value, Pfsm) and None not in value.items
            return repeated(value.repeats, has_no_exit)
        case Pget():
            return value.repeats == inf and value.default is not None
        case Pdict():
            return value.repeats == inf and streams(value.pattern)
        case Psym1():
            return streams(value.pattern, *value.choices())
        case PfadeOut():
            return False
        case Pprotect():
            return any(embedded(value.pattern))
        case PstepNadd() | PstepNfunc():
            return streams(value.patterns[0]) or streams(value.patterns[-1])
        case EnvelopeLevels():
            return True
        case Calculation() | Pstretch() | Pclutch() | Prorate() | Pavaroh() | PdegreeToKey():
            return streams(*value.contents())
        case _ if isinstance(value, _AS_LONG_AS_THEIR_PATTERN):
            return streams(value.pattern)
        case Pbus() | Pgroup():
            return streams(value.pattern)
        case Pif() if value.iftrue is None or value.iffalse is None:
            return False
        case Counted() | Pdrop() | Pdiff() | Pwrap() | Pif() | Pset() | Pfx() | Pselect():
            return streams(*fields(value).values())
    return False
