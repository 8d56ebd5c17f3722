"""sclang's pattern language: values, events and players, in beats."""

# The way through these files:
#   Values.   A Pattern (pattern.py) holds only its arguments. Its `embed` makes a stream, whose
#             state is in a Context (context.py) and a Run (run.py).
#   Notes.    A Pbind (binding.py) makes events (events.py), from which notes.py makes notes.
#   Playing.  An Ensemble steps each Player's Playhead, which gives the notes to a Stage.
#   Edits.    A Pdef (proxies.py) names a Definition. A player's Edits know which version it is at,
#             and a Follower reads that version, cutting in on the bar line (wakes.py).

from math import inf

from scbridge.patterns.binding import Pbind, Pbindf, Pchain, Pmono
from scbridge.patterns.chance import Prand, Pseed, Pshuf, Pwrand, Pxrand
from scbridge.patterns.distributions import (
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
from scbridge.patterns.durations import Pfindur, Psync
from scbridge.patterns.effects import Fx, Pfx
from scbridge.patterns.errors import PatternError as PatternError
from scbridge.patterns.filters import (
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
from scbridge.patterns.functions import Pcollect, Pfunc, Plazy, Preject, Prout, Pselect
from scbridge.patterns.keys import Padd, Pkey, Pmul, Pset
from scbridge.patterns.lists import Place, Ppatlace, Pseq, Pser, Pslide, Ptuple
from scbridge.patterns.notes import notes
from scbridge.patterns.operands import Rest
from scbridge.patterns.parallel import Ppar, Ptpar
from scbridge.patterns.pattern import Pattern as Pattern
from scbridge.patterns.proxies import Pbindef, Pdef, Pdefn
from scbridge.patterns.scales import Scale, Tuning
from scbridge.patterns.selection import Pif, Pindex, Pswitch, Pswitch1, Pwalk
from scbridge.patterns.series import Pgeom, Pseries
from scbridge.patterns.timed import Pseg, Pstep, Ptime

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
