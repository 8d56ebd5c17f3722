"""sclang's pattern language: values, events and players, in beats."""

from math import inf

from scbridge.patterns.analysis import notes
from scbridge.patterns.core.errors import PatternError as PatternError
from scbridge.patterns.core.operands import Rest
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.library.binding import Pbind, Pbindf, Pchain, Pmono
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
    Pwhite,
)
from scbridge.patterns.library.filters import (
    Pclump,
    Pconst,
    Pdiff,
    Pdrop,
    Pdup,
    Pfin,
    Pflatten,
    Pn,
    Pstutter,
    Psubdivide,
    Pwrap,
)
from scbridge.patterns.library.functions import Pcollect, Pfunc, Plazy, Preject, Prout, Pselect
from scbridge.patterns.library.keys import Padd, Pfx, Pkey, Pmul, Pset
from scbridge.patterns.library.lists import Place, Ppatlace, Pseq, Pser, Pslide, Ptuple
from scbridge.patterns.library.parallel import Ppar, Ptpar
from scbridge.patterns.library.selection import Pif, Pindex, Pswitch, Pswitch1, Pwalk
from scbridge.patterns.library.series import Pgeom, Pseries
from scbridge.patterns.library.timed import Pfindur, Pseg, Pstep, Psync, Ptime
from scbridge.patterns.pattern import Pattern as Pattern
from scbridge.patterns.pitch.scales import Scale, Tuning
from scbridge.patterns.proxies.pdef import Pbindef, Pdef, Pdefn

__all__ = [
    "Fx",
    "Padd",
    "Pbeta",
    "Pbind",
    "Pbindef",
    "Pbindf",
    "Pbrown",
    "Pcauchy",
    "Pchain",
    "Pclump",
    "Pcollect",
    "Pconst",
    "Pdef",
    "Pdefn",
    "Pdiff",
    "Pdrop",
    "Pdup",
    "Pexprand",
    "Pfin",
    "Pfindur",
    "Pflatten",
    "Pfunc",
    "Pfx",
    "Pgauss",
    "Pgbrown",
    "Pgeom",
    "Phprand",
    "Pif",
    "Pindex",
    "Pkey",
    "Place",
    "Plazy",
    "Plprand",
    "Pmeanrand",
    "Pmono",
    "Pmul",
    "Pn",
    "Ppar",
    "Ppatlace",
    "Ppoisson",
    "Prand",
    "Preject",
    "Prout",
    "Pseed",
    "Pseg",
    "Pselect",
    "Pseq",
    "Pser",
    "Pseries",
    "Pset",
    "Pshuf",
    "Pslide",
    "Pstep",
    "Pstutter",
    "Psubdivide",
    "Pswitch",
    "Pswitch1",
    "Psync",
    "Ptime",
    "Ptpar",
    "Ptuple",
    "Pwalk",
    "Pwhite",
    "Pwrand",
    "Pwrap",
    "Pxrand",
    "Rest",
    "Scale",
    "Tuning",
    "inf",
    "notes",
]
