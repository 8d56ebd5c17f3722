"""What the text of a Pmini means, and how a mistake in it is shown."""

import json
import re
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scbridge.patterns import *
from scbridge.patterns import PatternError
from scbridge.patterns.mini.parser import parse
from support.mini import heard, words
from support.patterns import agree, in_order

LINES = Path(__file__).with_name("strudel_cases.jsonl").read_text().splitlines()


def test_120_strings_give_the_notes_that_strudel_1_2_2_gave():
    assert len(LINES) == 120
    for case in map(json.loads, LINES):
        got = [list(note) for note in heard(Pmini(case["text"], 1), 4)]
        assert len(got) == len(case["notes"]), case["text"]
        for ours, theirs in zip(in_order(got), in_order(case["notes"]), strict=True):
            assert ours == pytest.approx(theirs, abs=1e-8), case["text"]


@pytest.mark.parametrize(
    ("text", "same_as"),
    [
        ("a ! ! b", "a a a b"),
        ("a! b", "a a b"),
        ("a@2!2 b", "a@2 a@2 b"),
        ("a _ _ b", "a@3 b"),
        ("a - b", "a ~ b"),
        ("a b . c . d e f", "[a b] c [d e f]"),
        ("0 .. 3", "0 1 2 3"),
        ("2..-1 a", "[2 1 0 -1] a"),
        ("0 .. <1 2>", "<[0 1] [0 1 2]>"),
        ("a(3,8)", "a ~ ~ a ~ ~ a ~"),
        ("a(3, 8, 2)", "a ~ a ~ ~ a ~ ~"),
        ("a(-3,8)", "~ a a ~ a a ~ a"),
        ("a(5,8)", "a ~ a a ~ a a ~"),
        ("a(9,4)", "a*4"),
        ("{a b, c d e}", "[a b], [<[c d] [e c] [d e]>]"),
        ("{a b c}%<1 3>", "<a [a b c] c [a b c]>"),
        ("a*3%2", "a*1.5"),
        ("a*[2 4]", "a [a a]"),
        ("a*0 b", "~ b"),
        ("<a b, c>", "[<a b>, c]"),
        ("[a b]:<1 2>", "<[a:1 b:1] [a:2 b:2]>"),
        ("a?0 b?1", "a ~"),
        ("a\n\tb  ", "a b"),
    ],
)
def test_two_ways_to_write_the_same(text, same_as):
    assert heard(Pmini(text), 16) == heard(Pmini(same_as), 16) != []


def test_numbers_keep_their_type_and_words_their_spelling():
    text = "1 -2 0.5 .25 1e-3 1%4 c#4 eb3'min7 808bd kick_2 é.wav bd:3"
    assert agree(words(Pmini(text))[:6], [1, -2, 0.5, 0.25, 0.001, 0.25])
    assert words(Pmini(text))[6:] == text.split()[6:]


def test_time_does_not_drift():
    events = islice(Pbind(n=Pmini("[0 1 2]*7 3 4")), 23 * 200 + 1)
    assert notes(events)[-1].beat == 800


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("", 1, "no steps"),
        ("a [b c", 3, "not closed"),
        ("a <b c] d", 3, "not closed"),
        ("a b] c", 4, "closes nothing"),
        ("a [] b", 4, "missing"),
        ("a, , b", 4, "missing"),
        ("_ a", 1, "missing"),
        ("a b*", 5, "missing"),
        ("a*x", 3, "'x' will not do"),
        ("a*<2 -1>", 3, "not negative"),
        ("a(3) b", 4, "(pulses,steps)"),
        ("a(3,8", 2, "(pulses,steps)"),
        ("a(3,2.5)", 5, "whole numbers"),
        ("a!0", 2, "copies"),
        ("a@0", 2, "length"),
        ("a@-1", 3, "not be negative"),
        ("x...x..x", 2, "a rest is ~"),
        ("a?2", 2, "0 to 1"),
        ("a .. 3", 3, "whole number"),
        ("a [b $]", 6, "no meaning"),
        ("1%0", 1, "over 0"),
        ("a*1e999", 3, "too large"),
        ("a b*100000", 4, "steps a cycle"),
        ("[[a*20]*20]*20", 12, "steps a cycle"),
        ("~!999999999", 2, "steps a cycle"),
        ("a(3,999999999)", 2, "steps a cycle"),
        ("0 .. 99999999999", 3, "steps a cycle"),
        ("a/0.000001", 2, "steps a cycle"),
        ("[" * 5000, 25, "brackets are inside"),
        ("a" + "(b" * 5000, 50, "brackets are inside"),
        ("a" + "*1" * 5000, 200, "inside one another"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_mistake_is_shown_at_its_column(text, column, words):
    with pytest.raises(PatternError, match=rf"column {column}: .*{re.escape(words)}") as caught:
        Pmini(text)
    _, shown, pointer = str(caught.value).split("\n")
    assert shown[pointer.index("^") :][:1] == text[column - 1 : column]


def test_a_mistake_in_several_lines_has_its_line():
    with pytest.raises(PatternError, match="line 2, column 3"):
        Pmini("a b\nc ] d")


def test_a_long_alternation_is_not_dense():
    assert len(heard(Pmini("<" + "a*16 " * 500 + ">"), 4)) == 16


PIECES = [*"[]<>{}(),.|*/!@_?:%~- 0123a", "..", "(3,8)", "1.5", " "]
OPERATORS = ["*2", "/3", "*1.5", "!2", "@2", "(3,8,1)", "?", "*<1 2>", ":2", "/[1 2]"]
texts = st.recursive(
    st.sampled_from(["a", "b", "1", "~", "[0 .. 2]"]),
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, st.sampled_from(OPERATORS)),
        st.builds(
            lambda shape, mark, parts: shape.format(mark.join(parts)),
            st.sampled_from(["[{}]", "<{}>", "{{{}}}", "{{{}}}%3"]),
            st.sampled_from([" ", ", ", " | ", " . "]),
            st.lists(inner, min_size=1, max_size=3),
        ),
    ),
    max_leaves=6,
)
quick = settings(max_examples=80, derandomize=True, deadline=None, database=None)


@quick
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_plays_or_is_refused_with_a_column(text):
    try:
        pattern = Pmini(text)
    except PatternError as error:
        assert 1 <= int(re.search(r"column (\d+)", str(error))[1]) <= len(text) + 1
    else:
        assert all(length > 0 for _, length, _ in heard(pattern, 8))


@quick
@given(texts, st.fractions(0, 3, max_denominator=30))
def test_where_reading_is_cut_in_two_changes_no_note(text, cut):
    def notes_in(begin, end):
        steps = parse(text).steps(Fraction(begin), Fraction(end), 5)
        return [(one.start, one.stop, str(one.value)) for one in steps if one.start == one.begin]

    assert sorted(notes_in(0, cut) + notes_in(cut, 3)) == sorted(notes_in(0, 3))


@quick
@given(texts)
def test_twice_as_fast_in_twice_the_beats_is_the_same(text):
    plain, fast = (Pseed(1, Pbind(n=one)) for one in (Pmini(text), Pmini(text, 8).fast(2)))
    assert sorted(heard(plain, 8), key=repr) == sorted(heard(fast, 8), key=repr)
