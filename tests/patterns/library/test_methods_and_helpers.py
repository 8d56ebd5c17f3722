"""What the comparison with sclang cannot show: Python's side of methods, helpers and pairs."""

import copy
import math
import operator
import pickle
import random
from itertools import islice

import numpy as np
import pytest

import scbridge.patterns
from scbridge import ugens
from scbridge.patterns import *
from scbridge.patterns import PatternError, choose, rand
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.randomness import seeded_helpers
from scbridge.patterns.proxies.equality import same
from scbridge.ugens import Env
from support.patterns import build
from support.ported_cases import ported_cases


def take(pattern, count=8):
    return list(islice(pattern, count))


def test_the_star_imports_hide_nothing_of_each_other():
    for name in {*ugens.__all__} & {*scbridge.patterns.__all__}:
        assert getattr(ugens, name) is getattr(scbridge.patterns, name), name


def test_every_ported_case_is_shown_compared_and_analysed_rightly():
    for _, code in ported_cases():
        pattern = build(code.python)
        assert repr(pattern)
        if "Proxy" not in code.python:
            assert same(pattern, build(code.python)), code.python
        assert len(take(pattern, 60)) == 60 or not analyse(pattern).endless, code.python


def test_a_distribution_can_be_iterated_by_itself():
    assert list(Pwhite(3, 3, 2)) == [3, 3] == Pwhite(3, 3).asStream().nextN(2)


def test_methods_that_differ_make_patterns_that_differ():
    p = Pwhite(0, 1)
    made = [p.sin(), p.cos(), p.round(), p.round(2), np.sin(p), np.round(p, 1), np.round(p, 2)]
    made += [
        p.linlin(0, 1, 2, 3),
        p.linlin(0, 1, 2, 3, "min"),
        p.degreeToKey([0, 2]),
        p.degreeToKey([0]),
    ]
    assert [[same(a, b) for b in made].count(True) for a in made] == [1] * len(made)
    assert repr(p.midicps().max(3)) == "Pwhite(0, 1).midicps().max(3)"


def test_numpys_functions_make_patterns_of_plain_numbers():
    p = Pseq([0.26, [1, 4], Rest(9)])
    assert list(np.sqrt(p)) == [math.sqrt(0.26), [1.0, 2.0], Rest(3.0)]
    assert list(np.maximum(2, Pseq([1, 3]))) == [2, 3]
    assert list(np.clip(Pseq([1, 5, 9]), 2, Pseq([6], inf))) == [2, 5, 6]
    assert list(np.clip(Pseq([1, 9]), None, 6)) == [1, 6]
    assert list(np.round(Pseq([0.26]), 1)) == [0.3]
    assert list(np.where(Pseq([1, 5]) > 2, 10, 20)) == [20, 10]
    assert list(np.interp(Pseq([0.5]), [0, 1], [10, 20])) == [15.0]
    assert list(np.array([7, -7]) % Pseq([-3])) == [[1, -4]]
    assert {type(value) for value in np.exp(Pseq([1, 2]))} == {float}
    assert (np.float64(1) == p) is False
    with pytest.raises(TypeError, match="nextN"):
        np.add.reduce(p)


def test_pythons_rounding_works_on_patterns():
    p = Pseq([2.5, -1.26])
    assert [list(f(p)) for f in (round, math.floor, math.ceil)] == [[2, -1], [2, -2], [3, -1]]
    assert list(round(p, 1)) == [2.5, -1.3]
    assert list((p > 0) & (p < 3)) == [True, False]
    assert list(Pseq([1, 2]).eq(2)) == [False, True]


def test_helpers_give_what_they_are_given():
    assert midicps(np.float32(69)) == 440 and midicps(range(69, 70)) == [440]
    assert midicps(np.array([57, 69])).tolist() == [220, 440]
    assert list(midicps(Pseq([69]))) == [440] and midicps(Rest(69)) == Rest(440)
    assert all(1 <= value <= 2 for value in take(rrand(1, Pn(2))))
    assert list(Pseq(Array([1, 2]) * 2)) == [2, 4] == operator.add([1, 2], Array([1, 2]))
    assert list(Array([1, 2]) + Pseq([1])) == [[2, 3]]
    assert [note.freq for note in notes(Pfin(1, Pbind(freq=Array.series(2, 100, 50))))] == [
        100,
        150,
    ]
    assert normalizeSum([1, Rest(3)]) == [0.25, Rest(0.75)]
    array = Array([1, 2])
    assert pickle.loads(pickle.dumps(array)) == copy.deepcopy(array) == [1, 2]
    assert np.sin(array).shape == (2,)


def test_helpers_follow_pythons_seed_or_sclangs():
    def draws():
        return rrand(0, 999), choose(range(999)), scramble(range(9)), rand(1.0)

    with seeded_helpers(None):
        random.seed(1)
        first = draws()
        random.seed(1)
        assert draws() == first != draws()
        randSeed(3)
        assert [rrand(0, 99) for _ in range(8)] == take(Pseed(3, Pwhite(0, 99)))


def test_a_generator_follows_pseed_between_its_yields():
    def routine():
        while True:
            yield rrand(0, 99)

    assert take(Pseed(3, Prout(routine))) == take(Pseed(3, Pwhite(0, 99)))


def test_a_stream_keeps_its_place_for_all_that_read_it():
    stream = Pseries(0, 1, 6).asStream()
    assert [stream.next(), next(stream)] == [0, 1]
    assert [event["n"] for event in Pn(Pfin(1, Pbind(n=stream)), 2)] == [2, 3]
    assert stream.nextN(3) == [4, 5, None] and stream.reset().all() == [*range(6)]
    assert Pbind(a=Pkey("b")).asStream().next({"b": 2}) == {"a": 2, "b": 2}
    proxy = PatternProxy(Pseries())
    stream = proxy.asStream()
    assert stream.nextN(2) == [0, 1]
    proxy.source = Pseries(10)
    assert stream.nextN(2) == [10, 11]


def test_trace_prints_values_and_keys(capsys):
    list(Pseq([1]).trace(prefix="n: "))
    take(Pmono("default", degree=5).trace().trace(["degree", "midinote"]), 1)
    assert capsys.readouterr().out == "n: 1\n{'instrument': 'default', 'degree': 5}\n[5, 69.0]\n"


def test_a_function_or_an_r_is_data_under_a_key_that_nothing_reads():
    pattern = Pbind(side="r", shape=lambda x: x * 2, amp=Pfunc(lambda e: e["shape"](0.1)))
    assert [note.amp for note in notes(take(pattern, 1))] == [0.2]
    assert [note.freq for note in notes([{"freq": [100, "r", lambda: 300]}])] == [100, 300]


def test_a_function_may_give_the_time():
    durs = iter([1, 2, 3])
    pattern = Pfin(3, Ppar([Pbind(dur=lambda: next(durs), freq=lambda e: e["freq"] * 0 + 5)]))
    assert [(note.beat, note.freq) for note in notes(pattern)] == [(0, 5), (1, 5), (3, 5)]


def test_an_env_in_a_list_is_an_array():
    env = Env.perc()
    for value in ([env], Pseq([[env]]), Pfunc(lambda: env), Pfunc(lambda: [env])):
        assert take(Pbind(env=value), 1) == [{"env": [env.asArray()]}]


def test_a_spawner_runs_as_far_as_each_yield():
    seen = []

    def conduct(sp):
        for n in range(3):
            seen.append(n)
            drone = sp.par(Pbind(note=n, dur=0.5))
            yield sp.wait(0.5)
            yield 0.25
            sp.suspend(drone)
            yield Pbind(note=Pseq([9]), dur=0.25)

    take(Pspawner(conduct), 2)
    assert seen == [0]
    played = [(note.beat, note.event["note"]) for note in notes(Pspawner(conduct))]
    assert played[:5] == [(0, 0), (0.5, 0), (0.75, 9), (1, 1), (1.5, 1)]


def endless_commands(sp):
    while True:
        sp.wait(1)


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        ("Pbind('degree')", "'degree' has no value"),
        ("Pbind('degree', 1, 2, 3)", "2 stands where a key should"),
        ("Pbind(('a', 'b'), Pseq([[1]]))", "need a list of 2 values"),
        ("Pwhite().linlin(0, 1)", r"linlin\(inMin, inMax, outMin, outMax"),
        ("Pwhite().linlin(0, 1, 2, 3, 'both')", "clip must be"),
        ("Pwhite().linexp(0, 1, 0, 3)", "cannot reach or cross zero"),
        ("Pwhite().degreeToKey('minor')", "list of numbers or a Scale"),
        ("Pwhite().trace(None, 'x')", "prefix='x'"),
        ("Pbinop('mux', 1, 2)", "no such operator"),
        ("Pget('a')", "inside a Plambda"),
        ("Pgate(Pwhite())", "needs the key"),
        ("Pfsm([[0], 1])", "next states"),
        ("Pdfsm([1, {0: [0, 1]}])", "has no 1 or 'default'"),
        ("Pwhile(lambda: True, Pseq([1], 0))", "without giving a value"),
        ("Pnsym(Pseq(['verse']), {'verses': 1})", "nothing called 'verse'.*'verses'"),
        ("Pspawn(Pbind(method='par', pattern=1))", "a name or a function"),
        ("Pspawn(Pbind(method='pa'))", "method must be one of"),
        ("Pspawner(endless_commands)", "yield sp.wait"),
        ("normalizeSum([0])", "adds up to 0"),
        ("convertRhythm([1, 2])", "a rhythm is"),
        ("choose([])", "at least one item"),
        ("exprand(0, 1)", "cannot reach or cross zero"),
        ("TempoClock(0)", "above zero"),
        ("Tdef('t', Pbind())", "generator function"),
        ("Pdef('p').set(amp=Pwhite())", "Use Pbindef"),
    ],
)
def test_a_mistake_is_named(code, complaint):
    with pytest.raises((TypeError, ValueError, PatternError), match=complaint):
        take(build(code, endless_commands=endless_commands))
