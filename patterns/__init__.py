"""sclang's pattern language: values, events and players, in beats."""

import sys as _sys
import typing as _typing
from math import inf

from scbridge.patterns.analysis import notes
from scbridge.patterns.core.errors import PatternError as PatternError
from scbridge.patterns.core.operands import Rest
from scbridge.patterns.core.star_import import names_to_import as _names_to_import
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.helpers.arrays import Array, convertRhythm, normalizeSum, scramble, wchoose
from scbridge.patterns.helpers.arrays import choose as choose
from scbridge.patterns.helpers.numbers import (
    ampdb,
    coin,
    cpsmidi,
    dbamp,
    exprand,
    linexp,
    linlin,
    midicps,
    midiratio,
    rand2,
    randSeed,
    ratiomidi,
    rrand,
)
from scbridge.patterns.helpers.numbers import rand as rand
from scbridge.patterns.library.articulation import PmonoArtic
from scbridge.patterns.library.binding import Pbind, Pbindf, Pchain, Pmono
from scbridge.patterns.library.calculations import (
    Pavaroh,
    Pbinop,
    PdegreeToKey,
    Pnaryop,
    Prorate,
    Pstep2add,
    Pstep3add,
    PstepNadd,
    PstepNfunc,
    Punop,
)
from scbridge.patterns.library.chance import Prand, Pseed, Pshuf, Pwrand, Pxrand
from scbridge.patterns.library.distributions import (
    Pbeta,
    Pbrown,
    Pcauchy,
    Pexprand,
    Pgauss,
    Pgbrown,
    Phprand,
    Plprand,
    Pmeanrand,
    Ppoisson,
    Pprob,
    Pwhite,
)
from scbridge.patterns.library.entrances import PfadeIn, PfadeOut, PfinQuant, Plag
from scbridge.patterns.library.euclid import Pbjorklund, Pbjorklund2
from scbridge.patterns.library.filters import (
    Pclump,
    Pconst,
    Pdiff,
    Pdrop,
    Pdup,
    PdurStutter,
    Pfin,
    Pfinval,
    Pflatten,
    Pn,
    Pstutter,
    Psubdivide,
    Pwrap,
)
from scbridge.patterns.library.flow import (
    Pfuncn,
    PlazyEnvir,
    PlazyEnvirN,
    Ppatmod,
    Pprotect,
    Pwhile,
)
from scbridge.patterns.library.functions import Pcollect, Pfunc, Plazy, Preject, Prout, Pselect
from scbridge.patterns.library.grammars import Pdfsm, Pfsm, Prewrite
from scbridge.patterns.library.holding import Pclutch, Pgate
from scbridge.patterns.library.key_changes import (
    Paddp,
    Paddpre,
    Pevent,
    Peventmod,
    Pfset,
    Pmulp,
    Pmulpre,
    Psetp,
    Psetpre,
    Pstretch,
    Pstretchp,
)
from scbridge.patterns.library.keys import Padd, Pfx, Pkey, Pmul, Pset
from scbridge.patterns.library.lists import Place, Ppatlace, Pseq, Pser, Pslide, Ptuple
from scbridge.patterns.library.parallel import Pfpar, Ppar, Ptpar
from scbridge.patterns.library.reading import Ptrace
from scbridge.patterns.library.routing import Pbus, Pfxb, Pgpar, Pgroup, Pgtpar, PparGroup
from scbridge.patterns.library.scopes import Pget, Plambda, Plet
from scbridge.patterns.library.selection import Pif, Pindex, Pswitch, Pswitch1, Pwalk
from scbridge.patterns.library.series import Pgeom, Pseries
from scbridge.patterns.library.spawning import Pspawner
from scbridge.patterns.library.timed import Pfindur, Pseg, Pstep, Psync, Ptime
from scbridge.patterns.mini.pmini import Pmini
from scbridge.patterns.pattern import Pattern as Pattern
from scbridge.patterns.pitch.scales import Scale, Tuning
from scbridge.patterns.players.tempo_clock import TempoClock
from scbridge.patterns.proxies import phrases as _phrases  # noqa: F401 (Pbind makes it by name)
from scbridge.patterns.proxies.anonymous import (
    EventPatternProxy,
    PatternProxy,
    PbindProxy,
    TaskProxy,
)
from scbridge.patterns.proxies.by_name import Pdict, Pnsym, Pnsym1, Pspawn, Psym, Psym1, Ptsym
from scbridge.patterns.proxies.pbindef import Pbindef
from scbridge.patterns.proxies.pdef import Pdef, Pdefn
from scbridge.patterns.proxies.tdef import Tdef

# `choose` and `rand` are imported by name, as they would hide numpy's.
__all__ = [
    "Array",
    "EventPatternProxy",
    "Fx",
    "Padd",
    "Paddp",
    "Paddpre",
    "PatternProxy",
    "Pavaroh",
    "Pbeta",
    "Pbind",
    "PbindProxy",
    "Pbindef",
    "Pbindf",
    "Pbinop",
    "Pbjorklund",
    "Pbjorklund2",
    "Pbrown",
    "Pbus",
    "Pcauchy",
    "Pchain",
    "Pclump",
    "Pclutch",
    "Pcollect",
    "Pconst",
    "Pdef",
    "Pdefn",
    "PdegreeToKey",
    "Pdfsm",
    "Pdict",
    "Pdiff",
    "Pdrop",
    "Pdup",
    "PdurStutter",
    "Pevent",
    "Peventmod",
    "Pexprand",
    "PfadeIn",
    "PfadeOut",
    "Pfin",
    "PfinQuant",
    "Pfindur",
    "Pfinval",
    "Pflatten",
    "Pfpar",
    "Pfset",
    "Pfsm",
    "Pfunc",
    "Pfuncn",
    "Pfx",
    "Pfxb",
    "Pgate",
    "Pgauss",
    "Pgbrown",
    "Pgeom",
    "Pget",
    "Pgpar",
    "Pgroup",
    "Pgtpar",
    "Phprand",
    "Pif",
    "Pindex",
    "Pkey",
    "Place",
    "Plag",
    "Plambda",
    "Plazy",
    "PlazyEnvir",
    "PlazyEnvirN",
    "Plet",
    "Plprand",
    "Pmeanrand",
    "Pmini",
    "Pmono",
    "PmonoArtic",
    "Pmul",
    "Pmulp",
    "Pmulpre",
    "Pn",
    "Pnaryop",
    "Pnsym",
    "Pnsym1",
    "Ppar",
    "PparGroup",
    "Ppatlace",
    "Ppatmod",
    "Ppoisson",
    "Pprob",
    "Pprotect",
    "Prand",
    "Preject",
    "Prewrite",
    "Prorate",
    "Prout",
    "Pseed",
    "Pseg",
    "Pselect",
    "Pseq",
    "Pser",
    "Pseries",
    "Pset",
    "Psetp",
    "Psetpre",
    "Pshuf",
    "Pslide",
    "Pspawn",
    "Pspawner",
    "Pstep",
    "Pstep2add",
    "Pstep3add",
    "PstepNadd",
    "PstepNfunc",
    "Pstretch",
    "Pstretchp",
    "Pstutter",
    "Psubdivide",
    "Pswitch",
    "Pswitch1",
    "Psym",
    "Psym1",
    "Psync",
    "Ptime",
    "Ptpar",
    "Ptrace",
    "Ptsym",
    "Ptuple",
    "Punop",
    "Pwalk",
    "Pwhile",
    "Pwhite",
    "Pwrand",
    "Pwrap",
    "Pxrand",
    "Rest",
    "Scale",
    "TaskProxy",
    "Tdef",
    "TempoClock",
    "Tuning",
    "ampdb",
    "coin",
    "convertRhythm",
    "cpsmidi",
    "dbamp",
    "exprand",
    "inf",
    "linexp",
    "linlin",
    "midicps",
    "midiratio",
    "normalizeSum",
    "notes",
    "rand2",
    "randSeed",
    "ratiomidi",
    "rrand",
    "scramble",
    "wchoose",
]

if not _typing.TYPE_CHECKING:
    _names = globals().pop("__all__")

    def __getattr__(name: str) -> list[str]:
        if name != "__all__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}", name=name)
        return _names_to_import(_names, globals(), _sys._getframe(1).f_globals)
