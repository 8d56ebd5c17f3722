import builtins
import copy
import itertools
import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import scbridge.patterns
from scbridge.patterns import *
from scbridge.patterns import PatternError
from scbridge.patterns.analysis import analyse
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.patterns.proxies.equality import same
from support.expressions import Expressions
from support.patterns import build

nan = float("nan")


def take(pattern, count=8):
    return list(islice(pattern, count))


def once(**keys):
    return notes(Pfin(1, Pbind(**keys)))


def test_importing_loads_nothing_heavy():
    code = "import sys, scbridge.patterns; print({'numpy', 'numba', 'supriya'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_star_import_gives_the_language_alone():
    others = {name for name in scbridge.patterns.__all__ if not name.startswith("P")}
    assert others >= {"Fx", "Rest", "Scale", "Tuning", "inf", "notes"}
    assert not {*scbridge.patterns.__all__} & {*dir(builtins), *dir(np), *dir(np.random)} - {"inf"}
    assert not others & {*dir(math), *dir(random), *dir(itertools)} - {"inf"}
    assert {"Pattern", "PatternError"}.isdisjoint(scbridge.patterns.__all__)


@pytest.mark.parametrize("values", [[1, 2], (1, 2), range(1, 3), np.array([1, 2], np.int16)])
def test_any_list_will_do(values):
    for result in (take(Pseq(values, np.int64(1))), take(values * Pn(1, 1))[0]):
        assert result == [1, 2] and type(result[0]) is int
    assert len(once(degree=values, dur=Fraction(1, 3), amp=np.float32(0.5))) == 2


def test_numpy_scalars_count_as_pythons():
    assert same(Pwhite(np.int8(0), np.float32(1)), Pwhite(0, 1.0))
    assert take(np.float64(2) * Pseq([1])) == [2.0]
    assert take(Pcollect(np.sqrt, Pseq([4, [1, 9]]))) == [2.0, [1.0, 3.0]]


def test_a_pattern_cannot_be_changed():
    chord = [0, 2]
    pattern = Pbind(a=Pseq([chord], 2), b=chord)
    chord.append(4)
    for event in pattern:
        event["a"].clear()
        event["b"].clear()
    assert list(pattern) == list(copy.deepcopy(pattern)) == [{"a": [0, 2], "b": [0, 2]}] * 2
    with pytest.raises(AttributeError, match="cannot be changed"):
        Pseq([1]).repeats = 2


def test_repr():
    pattern = Pbind(degree=Pseq([0, Rest()], inf) + 1, scale=Scale.minor, amp=Pwhite())
    assert repr(pattern) == (
        "Pbind(degree=(Pseq([0, Rest()], inf) + 1), scale=Scale.minor, amp=Pwhite())"
    )
    assert len(repr(Pseq(range(10_000)))) < 200


def test_functions():
    def routine():
        yield 1
        yield Pseq([2, 3])

    countdown = iter([2, 1, None])
    assert take(Pfunc(lambda: next(countdown))) == [2, 1]
    assert take(Pn(Prout(routine), 2)) == [1, 2, 3] * 2
    assert take(Pseq([1], lambda: 2)) == [1, 1]
    [note] = once(midinote=69, amp=Pfunc(lambda event: 44 / event["freq"]))
    assert note.amp == pytest.approx(0.1)


@pytest.mark.parametrize(
    "earlier",
    [
        Pkey("octave"),
        Pseq([Pkey("octave", 1) + 0]),
        Pfunc(lambda event: event["octave"]),
        Pseries(lambda event: event["octave"]),
    ],
    ids=repr,
)
def test_a_key_does_not_see_the_constants_after_it(earlier):
    assert take(Pbind(seen=earlier, octave=3), 1) == [{"seen": 5, "octave": 3}]


def test_dicts_and_rests_serve_as_events():
    played = notes(Pchain(Pseq([{"freq": 100}, Rest(2), {"freq": 200}]), Pbind(amp=0.5)))
    assert [(n.beat, n.freq, n.amp) for n in played] == [(0, 100, 0.5), (3, 200, 0.5)]


@pytest.mark.parametrize(
    "pattern",
    [
        Pn(Pseq([1], 0)),
        Pseq([Pn(1, 0)], inf),
        Pselect(lambda x: False, Pseries()),
        Pdup(0, Pseries()),
        Psubdivide(0, Pn(1)),
        Pseed(1, Pn(1, 0)),
        Pswitch([Pn(1, 0)]),
        Pindex([Pn(1, 0)], 0),
        Ptuple([Pn(1, 0)], inf),
        Pslide([1], inf, 0),
        Pflatten(1, Pn([])),
        Pclump(inf, Pseries()),
        Pwalk([Pn(1, 0)]),
        Pstep([1], 0, inf),
        Pseg([1], 1, "lin", inf),
        Ppar([Pfin(0, Pbind())], inf),
        Pselect(lambda x: False, Pclump(2, Pseries())),
        Pselect(lambda x: False, Pn(Pdrop(1, Pseq([1, 2])))),
    ],
    ids=repr,
)
def test_spinning_is_an_error(pattern, monkeypatch):
    monkeypatch.setattr(scbridge.patterns.pattern, "_MOST_SPINS", 500)
    with pytest.raises(PatternError, match="without giving a value"):
        take(pattern)


def test_long_but_finite_work_is_not_spinning(monkeypatch):
    monkeypatch.setattr(scbridge.patterns.pattern, "_MOST_SPINS", 500)
    assert take(Pdrop(2000, Pn(Pseq([1]))), 1) == [1]
    assert len(take(Pclump(2000, Pn(Pseq([1]))), 1)[0]) == 2000


@pytest.mark.parametrize("dur", [0, Pgeom(1, 0.5)], ids=repr)
def test_time_must_pass(dur):
    with pytest.raises(PatternError, match="dur must not stay at zero"):
        list(Pbind(dur=dur))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("dur", value) for value in (nan, inf, -1, "x", [1, 2], Rest(-1))],
        *[("sustain", value) for value in (nan, inf, -1)],
        *[("degree", value) for value in ("x", nan, inf, [0, [1]], [Pseq([1])], object())],
        *[("freq", value) for value in ("x", nan, [1, inf])],
        *[("scale", value) for value in ("mnior", [], 3, ["a"])],
        ("stretch", -1),
        ("legato", -1),
        ("amp", nan),
        ("amp", "x"),
        ("db", "x"),
        ("lag", nan),
        ("detune", "x"),
        ("stepsPerOctave", 0),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_value_is_named(key, value):
    with pytest.raises(PatternError, match=f"^{key} must"):
        once(**{key: value})


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("Pseq([])", "at least one"),
        ("Pseq(3)", "needs a list"),
        ("Pseq('abc')", "needs a list"),
        ("Pseq([1, None])", "Rest"),
        ("Pseq([1], 'x')", "repeats must be a number"),
        ("Pbind(degree=None)", "Rest"),
        ("Pbind(degree=(x for x in [1]))", "Prout"),
        ("Prout(x for x in [1])", "function itself"),
        ("Pwrand([1, 2], 0.5)", "weights"),
        ("Ptpar([0, Pbind(), 1])", "pairs"),
        ("Ppar([1])", "pattern of events"),
        ("Pseg([1, 2], 1, 'expo')", "did you mean 'exp'"),
        ("Scale.minr", "did you mean 'minor'"),
        ("Scale.minor('et19')", "12 pitches"),
        ("notes(Pbind())", "never ends"),
        ("1 if Pkey('dur') > 1 else 0", "Pif"),
    ],
)
def test_a_bad_argument_is_explained(expression, message):
    with pytest.raises((TypeError, ValueError, AttributeError), match=message):
        build(expression)


def test_a_note_has_its_own_share_of_the_event():
    first, second = once(degree=[0, 2], pan=[-1, 1], scale=[0, 3, 7], shape=[[1, 2]])
    assert first.event == {"degree": 0, "pan": -1, "scale": [0, 3, 7], "shape": [1, 2]}
    assert second.event["pan"] == 1 and second.voice is None and second.scopes == ()
    assert len(once(pan=[-1, 0, 1])) == 3
    assert {"degree", "dur", "instrument"} <= EVENT_KEYS and "pan" not in EVENT_KEYS


def test_opaque_values_pass_untouched():
    class Control(list):
        pass

    control = Control([1, 2, 3])
    for keys in ({}, {"pan": [0, 1]}):
        note = once(freq=control, amp=control, detune=1.0, instrument=control, **keys)[0]
        assert note.freq is note.amp is note.event["instrument"] is control
    assert once(freq=100, detune=control)[0].freq == 100


def test_rests_and_offsets():
    assert once(type="rest") == once(degree="rest") == once(degree=[]) == []
    assert [n.event["degree"] for n in once(degree=[0, Rest(), 4, "rest"])] == [0, 4]
    assert once(lag=0.25, timingOffset=0.5)[0].beat == 0.75
    strummed = once(degree=[0, 2], strum=0.25, sustain=1, strumEndsTogether=True)
    assert [(n.beat, n.sustain) for n in strummed] == [(0, 1), (0.25, 0.75)]


def test_pstep_forgives_rounding_error():
    levels = [event["x"] for event in Pbind(dur=0.1, x=Pstep([1, 2, 3], 0.3))]
    assert levels == [1, 1, 1, 2, 2, 2, 3, 3, 3]


def test_an_analysis_runs_nothing_and_finds_the_literals():
    Pdefn("which", Prand(["a", Pseq(["b", Rest()])]))
    Pdef("bass", Pmono("c", cutoff=Pwhite(100, 900), pan=Pfunc(lambda: 1 / 0)))
    found = analyse(Pfx(Ppar([Pbind(instrument=Pdup(2, Pdefn("which"))), Pdef("bass")]), "delay"))
    assert found.bindings == [
        {"instrument": ["a", "b"]},
        {"instrument": ["c"], "cutoff": [100, 900], "pan": []},
    ]
    assert found.effects == [Fx("delay")] and not found.endless


def test_what_is_called_endless_never_ends(monkeypatch):
    monkeypatch.setattr(scbridge.patterns.pattern, "_MOST_SPINS", 300)
    expressions, endless = Expressions("analyse"), 0
    for _ in range(400):
        pattern = build(expressions.case()[1].python)
        if analyse(pattern).endless:
            endless += 1
            try:
                assert len(take(pattern, 150)) == 150, pattern
            except PatternError:
                continue
    assert endless > 40


def test_a_key_that_follows_an_earlier_one_lasts_as_long():
    assert analyse(Pbind(cutoff=Pwhite(1, 9), amp=1 / Pkey("cutoff"))).endless
    assert not analyse(Pbind(amp=1 / Pkey("cutoff"), cutoff=Pwhite(1, 9))).endless


def test_a_fade_that_holds_its_last_level_is_known_to_be_endless():
    assert analyse(Pbind(amp=Pseg([0, 1, 1], [4, inf]))).endless
    assert not analyse(Pbind(amp=Pseg([0, 1], [4, inf]))).endless


def test_a_phrase_without_transparency_gets_no_keys():
    Pdef("two", lambda degree: Pbind(degree=Pseq([0, 1]) + degree, dur=0.25))
    outer = Pbind(type="phrase", instrument="two", degree=4, amp=0.5, transparency=Pseq([0, 1]))
    heard = [(note.event["degree"], note.amp) for note in notes(outer)]
    assert heard == [(0, 0.1), (1, 0.1), (4, 0.5), (5, 0.5)]
