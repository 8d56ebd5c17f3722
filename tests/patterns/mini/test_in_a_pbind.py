"""How a Pmini times a Pbind, is read beside it, and keeps its place through edits."""

from itertools import islice

import pytest

from scbridge.patterns import *
from scbridge.patterns.proxies.equality import same
from support.mini import heard, words


def test_the_first_gives_the_rhythm_with_rests_and_layers():
    pattern = Pbind(x=1, n=Pmini("~ [a, b c] ~ d"), legato=0.4)
    assert heard(pattern) == [(1, 0.5, "a"), (1, 0.25, "b"), (1.5, 0.25, "c"), (3, 0.5, "d")]


def test_a_rest_uses_up_no_value_of_another_key():
    assert words(Pbind(x=Pseries(), n=Pmini("~ a ~ <b ~>")), 12, "x") == [0, 1, 2, 3, 4]


def test_another_is_read_at_each_events_time():
    pattern = Pbind(a=Pmini("x*6"), degree=Pmini("0 [1,2] <3 ~>"))
    assert words(pattern, 8, "degree") == [0, 0, 1, 2, 1, 2, 3, 3, 0, 0, 1, 2, 1, 2]


def test_with_a_dur_all_are_read_so():
    assert words(Pbind(n=Pmini("a b c", 2), dur=1 / 3), 2) == [*"aabbcc"]
    assert words(Pchain(Pbind(n=Pmini("a b")), Pbind(dur=1))) == [*"aabb"]
    assert words(Pbindf(Pbind(dur=1), n=Pmini("a b"))) == [*"aabb"]


@pytest.mark.parametrize(
    "wrapped",
    [
        lambda p: p + Pwhite(0, 0),
        lambda p: Pcollect(lambda value: value, p),
        lambda p: Pseed(1, p),
        lambda p: Pdefn("tune", p),
    ],
)
def test_it_gives_the_rhythm_from_inside_another_pattern(wrapped):
    text = "~ 1 [2, 3 4] ~"
    assert heard(Pbind(n=wrapped(Pmini(text))), 8) == heard(Pmini(text), 8)


@pytest.mark.parametrize("around", [lambda p: p, lambda p: Ppar([p])])
def test_stretch_slows_all_of_it(around):
    inner = Pbind(n=Pmini("~ [a, b b] ~ c"), m=Pmini("0 1"))
    own = Pbind(**inner.keys, stretch=2)
    slow = Pbind(n=Pmini("~ [a, b b] ~ c", 8), m=Pmini("0 1", 8))
    for key in "nm":
        assert heard(around(Pbindf(inner, stretch=2)), 16, key) == heard(slow, 16, key)
        assert heard(around(own), 16, key) == heard(slow, 16, key)


def test_each_section_starts_from_the_top():
    section = Pfindur(3, Pbind(n=Pmini("<a b> c")))
    assert words(Pseq([section, section]), 6) == [*"acac"]


def test_by_itself_it_gives_its_steps():
    assert list(islice(Pmini("0 [2 4]") + 1, 4)) == [1, 3, 5, 1]


def test_chance_follows_the_seed():
    def played(seed):
        return words(Pseed(seed, Pbind(n=Pmini("[a|b|c] d?0.25"))), 2000)

    first = played(1)
    assert first == played(1) != played(2)
    assert [first.count(word) for word in "abcd"] == pytest.approx([167, 167, 167, 375], abs=35)


@pytest.mark.parametrize("define", [Pbindef, lambda name, **keys: Pdef(name, Pbind(**keys))])
def test_an_edit_keeps_the_place_in_the_bar_and_the_count_of_cycles(output, define):
    define("a", n=Pmini("x/4")).play().pattern.quant = 1
    output.run_to(5.5)
    define("a", n=Pmini("a b <c C> [d e]"))
    output.run_to(9)
    assert output.heard() == [(0, "x"), (6, "C"), (7, "d"), (7.5, "e"), (8, "a")]


def test_an_edit_of_another_key_leaves_the_rhythm_alone(output):
    Pbindef("a", n=Pmini("a@3 b")).play()
    Pdef("a").quant = 0
    output.run_to(1.25)
    Pbindef("a", m=Pmini("0 1 2 <3 4>"))
    output.run_to(8)
    assert output.heard() == [(0, "a"), (3, "b"), (4, "a"), (7, "b")]
    assert output.heard("m") == [(3, 3), (4, 0), (7, 4)]


def test_it_keeps_its_place_as_dur_comes_and_goes(output):
    Pbindef("a", n=Pmini("a b")).play()
    Pdef("a").quant = 1
    output.run_to(0.5)
    Pbindef("a", dur=1)
    output.run_to(4.5)
    Pbindef("a", dur=None)
    output.run_to(9)
    assert output.heard() == [*zip((0, 1, 2, 3, 4, 6, 8), "aabbaba", strict=True)]


def test_after_a_failed_edit_the_old_one_is_in_its_place(output):
    Pbindef("a", n=Pmini("a b c <d D>")).play()
    output.run_to(1)
    Pbindef("a", n=Pmini("w x y z"), degree=Pfunc(lambda event: 1 / (event["n"] != "y")))
    output.run_to(10)
    assert output.heard()[4:] == [*enumerate("wxcDab", 4)]


def test_two_that_were_written_alike_are_the_same():
    def written(factor):
        return (Pmini("0 [1 2]?") + 1).every(2, lambda p: p.fast(factor))

    assert same(written(2), written(2)) and not same(written(2), written(3))
