"""A star import that has grown, and yet hides no more than it did at first."""

from collections.abc import Mapping, Sequence

_FIRST_NAMES = """
Fx Padd Pbeta Pbind Pbindef Pbindf Pbrown Pcauchy Pchain Pclump Pcollect Pconst Pdef Pdefn Pdiff
Pdrop Pdup Pexprand Pfin Pfindur Pflatten Pfunc Pfx Pgauss Pgbrown Pgeom Phprand Pif Pindex Pkey
Place Plazy Plprand Pmeanrand Pmono Pmul Pn Ppar Ppatlace Ppoisson Prand Preject Prout Pseed
Pseg Pselect Pseq Pser Pseries Pset Pshuf Pslide Pstep Pstutter Psubdivide Pswitch Pswitch1
Psync Ptime Ptpar Ptuple Pwalk Pwhite Pwrand Pwrap Pxrand Rest Scale Tuning inf notes
""".split()  # noqa: SIM905


def names_to_import(
    names: Sequence[str], ours: Mapping[str, object], theirs: Mapping[str, object]
) -> list[str]:
    """Without those that the importer has for something else, such as a `midicps` of its own."""
    return [
        name for name in names if name in _FIRST_NAMES or theirs.get(name, ours[name]) is ours[name]
    ]
