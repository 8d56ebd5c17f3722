"""An edit that raises gives way to the last good version."""

import pytest

from scbridge.patterns import *
from scbridge.patterns.proxies.equality import same
from support.players import anywhere, counter, fails_after, others_are_steady


def test_a_definition_that_cannot_be_prepared_changes_nothing(output):
    Pbindef("a", n=Pseries()).play()
    with pytest.raises(ValueError):
        Pbindef("a", n=5, instrument="unloadable")
    output.run_to(6)
    assert repr(Pdef("a").source) == "Pbind(n=Pseries())" and output.heard()[-1] == (5, 5)


@anywhere
@pytest.mark.parametrize(
    "keys",
    [
        {"n": fails_after(0)},
        {"degree": "x"},
        {"dur": -1},
        {"dur": 0},
        {"instrument": "broken"},
        {"n": Pn(Pseq([1], 0))},
    ],
    ids=repr,
)
def test_an_edit_that_fails_at_once_loses_no_note(output, setting, keys):
    setting(Pbindef("a", n=Pseries(), dur=2)).play()
    output.run_to(1)
    Pbindef("a", **keys)
    output.run_to(7)
    Pbindef("a", x=1)
    output.run_to(9)
    assert output.heard() == [(0, 0), (2, 1), (4, 0), (6, 1), (8, 2)]
    assert len(output.reports) == 1 and "last good version of Pdef('a')" in output.reports[0][2]
    assert output.heard("x") == [(8, 1)] and others_are_steady(output)


@anywhere
@pytest.mark.parametrize(
    "bad",
    [Pbind(n=fails_after(2)), counter(100, instrument=Pseq(["default", "default", "broken"], inf))],
    ids=repr,
)
def test_an_edit_that_fails_later_gives_way_at_once_and_in_phase(output, setting, bad):
    setting(Pdef("a", counter(dur=3))).play()
    output.run_to(1)
    Pdef("a", bad)
    output.run_to(13)
    assert output.heard() == [(0, 0), (3, 1), (4, 100), (5, 101), (7, 1), (10, 2)]
    assert len(output.reports) == 1 and others_are_steady(output)


def test_a_mistake_under_a_later_edit_is_reported_once(output):
    Pbindef("a", n=Pseries()).play()
    output.run_to(1)
    Pbindef("a", pan=1)
    Pbindef("a", degree="x")
    Pbindef("a", amp=0.5)
    output.run_to(5)
    assert len(output.reports) == 1 and output.notes[-1].event == {"n": 0}
    assert "other edits follow, without degree" in output.reports[0][2]
    output.run_to(9)
    assert len(output.reports) == 1 and output.notes[-1].event == {"n": 4, "pan": 1, "amp": 0.5}


@pytest.mark.parametrize("bad", ["x", fails_after(0)], ids=repr)
@pytest.mark.parametrize("named", [False, True])
def test_a_bad_pdefn_gives_way_too(output, bad, named):
    Pdefn("x", 1)
    melody = Pbind(degree=Pdup(2, Pdefn("x")), dur=2)
    (Pdef("a", melody) if named else melody).play()
    output.run_to(1)
    Pdefn("x", bad)
    output.run_to(9)
    assert output.heard("degree") == [(beat, 1) for beat in range(0, 9, 2)]
    assert len(output.reports) == 1 and Pdefn("x").source == 1


def test_a_pdef_that_was_never_good_stops_until_it_is_mended(output):
    player = Pbindef("a", n=Pseries(), degree="x").play()
    output.run_to(1)
    assert player.state == "failed"
    Pbindef("a", degree="y")
    output.run_to(5)
    Pbindef("a", degree=0)
    output.run_to(9)
    assert output.heard() == [(8, 0)] and len(output.reports) == 2


def test_a_pdef_that_contains_itself_is_refused():
    Pdef("b", Pn(Pdef("a", counter())))
    with pytest.raises(ValueError, match="cannot contain itself"):
        Pdef("a", Pbindf(Pdef("b"), amp=0.5))
    assert same(Pdef("a").source, counter())


def test_several_bad_notes_on_one_beat_are_one_mistake(output):
    Pdef("a", counter(dur=4)).play()
    output.run_to(1)
    Pdef("a", Ppar([Pbind(instrument="broken"), Pbind(instrument="broken"), counter(100)]))
    output.run_to(9)
    assert output.heard() == [(0, 0), (4, 0), (8, 1)] and len(output.reports) == 1


@anywhere
@pytest.mark.parametrize("unheard", [1, 40])
def test_a_version_that_never_sounded_is_not_brought_back(output, setting, unheard):
    first = Pbind(n=1)
    setting(Pdef("a", first)).play()
    output.run_to(1)
    for n in range(unheard):
        Pdef("a", Pbind(n=100 + n))
    Pdef("a", Pbind(n=fails_after(0)))
    output.run_to(9)
    assert output.heard() == [(beat, 1) for beat in range(9)] and Pdef("a").source is first


def test_with_nothing_that_has_sounded_it_stops_and_keeps_every_key(output):
    output.run_to(1)
    player = Pbindef("a", n=1).play()
    Pbindef("a", degree=fails_after(0))
    Pbindef("a", pan=1)
    output.run_to(5)
    assert player.state == "failed" and [one[2] for one in output.reports] == ["it has stopped"]
    Pbindef("a", degree=2)
    output.run_to(9)
    assert [note.event for note in output.notes] == [{"n": 1, "degree": 2, "pan": 1}]


@pytest.mark.parametrize("quieten", ["mute", "pause"])
def test_a_version_that_came_and_went_in_silence_is_not_a_good_one(output, quieten):
    Pdef("a", Pbind(n=1)).play()
    output.run_to(1)
    getattr(Pdef("a"), quieten)()
    Pdef("a", Pbind(n=2))
    output.run_to(5)
    Pdef("a", Pbind(n=fails_after(0)))
    output.run_to(8)
    Pdef("a").unmute().resume()
    output.run_to(10)
    assert output.heard()[-2:] == [(8, 1), (9, 1)] and len(output.reports) == 1


def test_a_value_of_a_pdefn_that_never_sounded_is_not_brought_back(output):
    Pbind(n=Pdefn("x", 1)).play()
    output.run_to(1)
    Pdefn("x", 2)
    Pdefn("x", fails_after(0))
    output.run_to(6)
    assert {n for _, n in output.heard()} == {1} and Pdefn("x").source == 1


@anywhere
def test_an_edit_that_fails_bars_later_takes_no_newer_key_with_it(output, setting):
    setting(Pbindef("a", n=1, x=0)).play()
    output.run_to(1)
    Pbindef("a", x=fails_after(6))
    output.run_to(5)
    Pbindef("a", n=2)
    output.run_to(30)
    assert output.heard("x")[9:] == [(9, 105), *((beat, 0) for beat in range(10, 30))]
    assert output.heard()[12:] == [(beat, 2) for beat in range(12, 30)]
    assert len(output.reports) == 1 and repr(Pdef("a").source) == "Pbind(n=2, x=0)"


def test_two_faulty_edits_are_undone_one_by_one(output):
    Pbindef("a", n=1).play()
    output.run_to(1)
    Pbindef("a", x=fails_after(0))
    Pbindef("a", n=2)
    Pbindef("a", degree=Pfunc(lambda: "x"))
    output.run_to(13)
    assert output.heard() == [*((beat, 1) for beat in range(12)), (12, 2)]
    assert len(output.reports) == 2 and repr(Pdef("a").source) == "Pbind(n=2)"


def test_a_new_pattern_outlives_a_faulty_edit_of_it(output):
    Pdef("a", Pbind(n=1)).play()
    output.run_to(1)
    Pdef("a", Pn(Pbind(n=2)))
    Pbindef("a", x=fails_after(0))
    output.run_to(9)
    assert output.heard() == [*((beat, 1) for beat in range(8)), (8, 2)]
