"""The methods of Pmini, Euclidean patterns, and the names of notes, chords and scales."""

from itertools import islice

import numpy as np
import pytest

from scbridge.patterns import *
from scbridge.patterns import PatternError
from support.mini import heard, words


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (Pmini("a b").fast(np.int64(3)), "[a b]*3"),
        (Pmini("a b").fast("<1 2>"), "<[a b] [a b a b]>"),
        (Pmini("a b c").slow(1.5), "[a b c]/1.5"),
        (Pmini("a [b <c d>] ~").rev(), "~ [<c d> b] a"),
        (Pmini("a b").every(3, Pmini.rev), "<[b a] [a b] [a b]>"),
        (Pmini("0 ~ 1 ~").off(1 / 4, lambda p: p + 7), "0 7 1 8"),
        (Pmini("a b c d").swing(2), "a@2 b c@2 d"),
        (Pmini("a b").sometimes(Pmini.rev, 1), "b a"),
        (Pmini("a b").degrade(0), "a b"),
        (Pmini("0 1 2") + Pmini("<10 20>"), "<[10 11 12] [20 21 22]>"),
        (Pmini("c4 eb3'min") - Pmini("<1 -12>"), "<[b3 d3'min] [c5 d#4'min]>"),
        (12 - Pmini("0 ~ 2"), "12 ~ 10"),
        (np.minimum(Pmini("0 5"), 3).fast(), "0 3 0 3"),
        (Pmini("0 1") + Pmini("0 10", 8), "<[0 1] [10 11]>"),
    ],
    ids=repr,
)
def test_a_transformation_can_be_written_out(pattern, text):
    assert heard(pattern, 24) == heard(Pmini(text), 24)


def test_sometimes_changes_each_note_or_leaves_it_and_chances_are_independent():
    changed = words(Pseed(3, Pbind(n=Pmini("0*8").sometimes(lambda p: p + 1, 0.25))), 400)
    assert len(changed) == 800 and sum(changed) == pytest.approx(200, abs=35)
    thinned = words(Pseed(3, Pbind(n=Pmini("0*8?").degrade().degrade())), 400)
    assert len(thinned) == pytest.approx(100, abs=28)


def test_jux_puts_the_change_on_the_right():
    pattern = Pbind(n=Pmini("a b").jux(Pmini.rev, 0.5), pan=0.25)
    assert words(pattern) == [*"abba"] and words(pattern, key="pan") == [-0.25, 0.75] * 2


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Pmini([0, 1]), "takes a string"),
        (lambda: Pmini("a", 0), "above 0"),
        (lambda: Pmini("a").fast(-1), "not negative"),
        (lambda: Pmini("a*100").fast(100), "steps a cycle"),
        (lambda: Pmini("a").every(2, "rev"), "Pmini.rev"),
        (lambda: Pmini("a").every(2, lambda p: None), "must return a Pmini"),
        (lambda: Pmini("a").degrade(50), "0 to 1"),
        (lambda: Pmini("kick") + 1, "cannot do arithmetic"),
        (lambda: Pbjorklund2(0, 8), "1 or more"),
    ],
)
def test_a_bad_argument_raises_at_once(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


def test_other_keys_can_follow_a_named_pitch():
    for keys in ({"note": "a3"}, {"degree": 2, "scale": "minor", "root": "f#", "octave": 4}):
        pattern = Pbind(**keys, n=Pkey("midinote") + Pkey("freq"))
        assert words(pattern, 1) == [pytest.approx(57 + 220)]


def test_euclidean_patterns():
    assert list(Pbjorklund(3, 8, 1)) == [1, 0, 0, 1, 0, 0, 1, 0]
    assert list(Pbjorklund(2, 5, 1, offset=1)) == [0, 1, 0, 0, 1]
    assert list(islice(Pbjorklund2(3, 8), 4)) == [3, 3, 2, 3]
    assert list(Pbjorklund2(Pseq([5, 7]), Pseq([8, 12]))) == [2, 1, 2, 1, 2, 2, 1, 2, 2, 1, 2, 2]


@pytest.mark.parametrize(
    ("keys", "midinotes"),
    [
        ({"midinote": "c4"}, [60]),
        ({"note": "Eb3"}, [51]),
        ({"degree": "f#5", "scale": Scale.minor}, [78]),
        ({"freq": "a4"}, [69]),
        ({"midinote": "bs-1"}, [12]),
        ({"note": "bb", "octave": 3}, [46]),
        ({"midinote": "e"}, [64]),
        ({"note": "a3'min7"}, [57, 60, 64, 67]),
        ({"note": "2'sus2"}, [62, 64, 69]),
        ({"midinote": [48, "g4'5"], "ctranspose": 1}, [49, 68, 75]),
        ({"degree": [0, 2], "root": "d", "scale": "minor"}, [62, 65]),
    ],
    ids=str,
)
def test_names_give_their_pitches(keys, midinotes):
    freqs = [note.freq for note in notes(islice(Pbind(**keys), 1))]
    assert freqs == pytest.approx([440 * 2 ** ((one - 69) / 12) for one in midinotes])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"note": "h4"}, "a note such as 'c4'"),
        ({"note": "c4'majj7"}, "did you mean 'maj7'"),
        ({"scale": "dorain"}, "did you mean 'dorian'"),
        ({"degree": [0, "c4"]}, "numbers or names"),
        ({"root": "c4"}, "without an octave"),
    ],
    ids=str,
)
def test_a_wrong_name_says_how_to_write_it(keys, words):
    with pytest.raises(PatternError, match=words):
        notes(islice(Pbind(**keys), 1))


@pytest.mark.parametrize(
    "name", [name for name in vars(Pmini) if name[0] != "_" and name != "embed"]
)
def test_another_pattern_says_where_a_transformation_belongs(name):
    drums = Pbind(instrument=Pmini("kick hat"))
    with pytest.raises(AttributeError, match=rf"Pbind has no {name}, .* of Pmini.*\.{name}\("):
        getattr(drums, name)
    assert name in dir(Pmini("a")) and name not in dir(drums)
