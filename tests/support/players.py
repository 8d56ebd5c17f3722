"""Patterns whose notes count themselves, and surroundings to play them in."""

import pytest

from scbridge.patterns import *


def counter(start=0, **keys):
    return Pbind(n=Pseries(start), **keys)


def fails_after(count, start=100):
    return Pcollect(lambda n: n if n < start + count else 1 / 0, Pseries(start))


SETTINGS = {
    "alone": lambda p: p,
    "Ppar": lambda p: Ppar([p, Pbind(other=Pseries(), dur=0.7)]),
    "slow Ppar": lambda p: Ppar([Pbind(other=Pseries(), dur=7), p]),
    "nested": lambda p: Ppar([Pbind(other=Pseries(), dur=2), Pfx(Ppar([p, Pbind(dur=5)]), "x")]),
    "wrapped": lambda p: Pseed(1, Pfindur(50, Pchain(Pbind(amp=0.5), Pbindf(Pn(p), pan=1)))),
    "Pdef": lambda p: Pdef("outer", Ppar([p, Pbind(other=Pseries(), dur=1.5)])),
    "branches": lambda p: Pif(True, Pswitch1([Pbind(), Ppatlace([Pdup(1, p)], inf)], 1), Pbind()),
    "Ppar under a dur": lambda p: Pchain(Pbind(y=1), Pset("dur", 9, Pfx(Ppar([p]), "x"))),
}
anywhere = pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)


def others_are_steady(output):
    other = output.heard("other")
    return all(beat == pytest.approx(n * other[1][0]) for beat, n in other[2:]) and [
        n for _, n in other
    ] == list(range(len(other)))
