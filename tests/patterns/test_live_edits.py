import random
from itertools import islice

import pytest

from scbridge.patterns import *
from scbridge.patterns import PatternError
from scbridge.patterns.equality import same
from support.patterns import RecordingStage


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


def others_are_steady(stage):
    other = stage.heard("other")
    return all(beat == pytest.approx(n * other[1][0]) for beat, n in other[2:]) and [
        n for _, n in other
    ] == list(range(len(other)))


@anywhere
@pytest.mark.parametrize("edit_beat", [0.5, 3.5, 4])
def test_a_redefinition_starts_on_the_bar_even_across_a_long_note(stage, setting, edit_beat):
    setting(Pdef("a", counter(dur=3))).play()
    stage.run_to(edit_beat)
    Pdef("a", counter(100, dur=2))
    stage.run_to(9)
    assert stage.heard() == [(0, 0), (3, 1), (4, 100), (6, 101), (8, 102)]
    assert others_are_steady(stage) and not stage.reports


def redefined(stage, setting, until=9, old=3, new=2):
    """What is heard when a Pdef in `setting` is redefined during its first bar."""
    setting(Pdef("a", counter(dur=old))).play()
    stage.run_to(1)
    Pdef("a", counter(100, dur=new))
    stage.run_to(until)
    assert not stage.reports
    return stage.heard()


@pytest.mark.parametrize("copies", [3, inf])
def test_a_redefinition_cuts_off_the_copies_of_a_pdup(stage, copies):
    heard = redefined(stage, lambda p: Pdup(copies, p))
    assert heard == [(0, 0), (3, 0), (4, 100), (6, 100), (8, 100)]


TURNS = {
    "Pswitch1": lambda a, b: Pswitch1([a, b], Pseq([0, 1], inf)),
    "Ppatlace": lambda a, b: Ppatlace([a, b], inf),
    "Pif": lambda a, b: Pif(Pseq([True, False], inf), a, b),
}


@pytest.mark.parametrize("turns", TURNS.values(), ids=TURNS)
@pytest.mark.parametrize(
    ("old", "expected"),
    [
        (5, [(0, 0), (4, 50), (6, 100), (8, 51)]),  # its own event is cut
        (3, [(0, 0), (3, 50), (5, 100), (7, 51)]),  # the other's is not
    ],
)
def test_branches_keep_their_turns_through_a_redefinition(stage, turns, old, expected):
    assert redefined(stage, lambda p: turns(p, counter(50, dur=2)), old=old) == expected


DOUBLED = {
    "Pmul": lambda p: Pmul("dur", 2, p),
    "stretch": lambda p: Pbindf(p, stretch=2),
    "Pkey": lambda p: Pbindf(p, dur=Pkey("dur") * 2),
    "Pfunc": lambda p: Pset("dur", Pfunc(lambda event: event["dur"] * 2), p),
    "Pchain": lambda p: Pchain(Pbind(dur=Pkey("dur") * 2), p),
}


@pytest.mark.parametrize("doubled", DOUBLED.values(), ids=DOUBLED)
def test_a_pdef_whose_rhythm_is_only_scaled_changes_on_the_bar(stage, doubled):
    heard = redefined(stage, lambda p: Pseq([doubled(Pfindur(5, p)), counter(50)]), 10, new=1)
    assert heard == [(0, 0), (4, 100), (6, 101), (8, 102), (9, 50)]  # Pfindur sets a delta


IMPOSED = {
    "Pbindf": lambda p: Pbindf(p, dur=3),
    "delta": lambda p: Pbindf(p, delta=3),
    "Pset": lambda p: Pset("dur", 3, p),
    "Pchain": lambda p: Pchain(Pbind(dur=3, sustain=Pkey("dur")), p),
    "Pchain, on the left": lambda p: Pchain(Pbindf(p, dur=Pkey("dur")), Pbind(delta=3)),
}


@pytest.mark.parametrize("imposed", IMPOSED.values(), ids=IMPOSED)
def test_a_rhythm_from_outside_goes_on_through_a_redefinition(stage, imposed):
    assert redefined(stage, imposed) == [(0, 0), (3, 1), (6, 100)]


def test_a_ppar_keeps_time_when_the_last_event_of_a_pfindur_is_cut(stage):
    heard = redefined(stage, lambda p: Pfindur(6, Ppar([p, Pbind(m=0, dur=7)])), old=9, new=1)
    assert heard == [(0, 0), (4, 100), (5, 101)] and stage.heard("m") == [(0, 0)]


@pytest.mark.parametrize("edit_beat", [0.5, 3.5])
@pytest.mark.parametrize("dur", [0.7, 7])
def test_a_finished_pdef_comes_back_in_a_ppar_that_still_plays(stage, edit_beat, dur):
    Ppar([Pdef("a", Pbind(n=Pseq([1]))), Pbind(other=Pseries(), dur=dur)]).play()
    stage.run_to(edit_beat)
    Pdef("a", Pbind(n=Pseq([2, 3])))
    stage.run_to(7)
    Pdef("a", Pdef("a").source)
    stage.run_to(9)
    Pbindef("a", pan=1)
    stage.run_to(22)
    assert stage.heard() == [(0, 1), (4, 2), (5, 3), (12, 2), (13, 3)]
    assert others_are_steady(stage) and not stage.reports


@pytest.mark.parametrize(
    "over", [lambda a: Ppar([a, Pfin(3, Pbind())]), lambda a: Pfindur(3, Ppar([a, Pbind()]))]
)
def test_a_finished_pdef_does_not_outlast_its_ppar(stage, over):
    Pseq([over(Pdef("a", Pbind(n=Pseq([1])))), counter(50, dur=3)]).play()
    stage.run_to(2)
    Pdef("a", counter(100))
    stage.run_to(7)
    assert stage.heard() == [(0, 1), (3, 50), (6, 51)]


def test_two_pdefs_in_a_ppar_change_on_the_same_bar(stage):
    a, b = Pdef("a", counter(dur=5)), Pdef("b", Pbind(m=0, dur=7))
    Pfindur(6, Ppar([Ppar([a]), Ppar([b])])).play()
    stage.run_to(1)
    Pdef("a", counter(100))
    Pdef("b", Pbind(m=1, dur=1.5))
    stage.run_to(20)
    assert stage.heard() == [(0, 0), (4, 100), (5, 101)]
    assert stage.heard("m") == [(0, 0), (4, 1), (5.5, 1)]


@pytest.mark.parametrize(("dur", "per_bar"), [(0.1, 40), (1 / 3, 12), (4 / 11, 11)])
def test_float_dust_neither_doubles_nor_loses_a_note(stage, dur, per_bar):
    Pdef("a", counter(dur=dur)).play()
    stage.run_to(39)
    Pdef("a", counter(1000))
    stage.run_to(41)
    assert [n for _, n in stage.heard()] == [*range(10 * per_bar), 1000]


def test_edits_do_not_depend_on_how_far_the_stage_has_got(stage):
    def perform(lag):
        stage.__init__(seed=1)
        Pdef("a", Pbind(n=Pwhite(0, 99), dur=0.75))
        Pdefn("x", 0)
        player = Ppar([Pn(Pfin(3, Pdef("a"))), Pbind(n=Pdefn("x"), dur=1.25)]).play()
        for beat in range(1, 30):
            stage.run_to(max(beat - lag(), stage.ensemble.now))
            stage.beat = beat
            Pbindef("a", dur=[0.75, 1.5, 2.5][beat % 3])
            Pdefn("x", Pseries(beat * 100))
        player.stop()
        stage.run_to(40)
        return stage.heard()

    dice = random.Random(1)
    assert perform(lambda: 0) == perform(lambda: dice.uniform(0, 6)) == perform(lambda: 99)


def test_an_edit_behind_the_stage_doubles_nothing(stage):
    Pdef("a", counter(dur=2)).play()
    stage.run_to(4.1)
    stage.beat = 4
    Pdef("a", counter(100, dur=2))
    stage.run_to(9)
    assert stage.heard() == [(0, 0), (2, 1), (4, 2), (6, 3), (8, 100)]


@pytest.mark.parametrize(("quant", "beat"), [(0, 1.25), (1, 2), ((4, 1.5), 1.5)])
def test_quant_sets_the_grid(stage, quant, beat):
    Pdef("a", counter(dur=8)).play()
    Pdef("a").quant = quant
    stage.run_to(1.25)
    Pdef("a", counter(100, dur=8))
    stage.run_to(5)
    assert stage.heard() == [(0, 0), (beat, 100)]


def test_untouched_keys_keep_their_place_and_none_removes_one(stage):
    Pbindef("a", n=Pseries(), dur=3, pan=1).play()
    stage.run_to(1)
    Pbindef("a", x=Pseries(50))
    Pbindef("a", pan=None)
    stage.run_to(7)
    Pbindef("a", dur=2)
    stage.run_to(11)
    assert stage.heard() == [(0, 0), (3, 1), (6, 2), (8, 3), (10, 4)]
    assert stage.heard("x") == [(6, 50), (8, 51), (10, 52)]
    assert stage.heard("pan") == [(0, 1), (3, 1)]


def test_pbindef_adds_keys_to_any_pdef(stage):
    Pdef("a", Pseq([counter(dur=3)])).play()
    stage.run_to(1)
    Pbindef("a", x=1)
    stage.run_to(7)
    assert stage.heard() == [(0, 0), (3, 1), (6, 2)] and stage.heard("x") == [(6, 1)]


def test_an_edited_pmono_keeps_its_voice_and_a_replaced_one_does_not(stage):
    Pdef("a", Pmono("default", n=Pseries(), dur=2)).play()
    stage.run_to(1)
    Pbindef("a", pan=1)
    stage.run_to(7)
    Pdef("a", counter())
    stage.run_to(9)
    assert stage.released == [(stage.notes[3].voice, 8)]
    assert stage.notes[0].voice is stage.notes[3].voice


def test_pdefn_changes_on_the_bar(stage):
    Pdefn("x", 1)
    Pbind(n=Pdefn("x") * 2, dur=2).play()
    stage.run_to(1)
    Pdefn("x", Pseries(10))
    stage.run_to(7)
    assert stage.heard() == [(0, 2), (2, 2), (4, 20), (6, 22)]


def test_a_constant_pdefn_comes_once_in_a_list(stage):
    melody = Pbind(n=Pseq([Pdefn("x", 1), 2], 3), dur=1.5)
    melody.play()
    stage.run_to(1)
    Pdefn("x", 5)
    stage.run_to(20)
    assert [n for _, n in stage.heard()] == [1, 2, 1, 2, 5, 2] and len(notes(melody)) == 6


def test_playing_twice_doubles_nothing(stage):
    assert Pdef("a", counter()).play() is Pbindef("a").play() is Pdef("a").player
    stage.run_to(2)
    assert stage.heard() == [(0, 0), (1, 1)]


@pytest.mark.parametrize("edit_beat", [0.5, 3])
def test_a_finished_pdef_comes_back_but_a_stopped_one_does_not(stage, edit_beat):
    player = Pdef("a", Pbind(n=Pseq([1]))).play()
    stage.run_to(edit_beat)
    Pdef("a", Pbind(n=Pseq([2])))
    assert stage.ensemble.players == [player] and player.playing
    stage.run_to(6)
    assert player.end_beat == 5
    stage.ensemble.stop_all(6)
    Pdef("a", Pbind(n=Pseq([3])))
    stage.run_to(12)
    assert stage.heard() == [(0, 1), (4, 2)]
    Pdef("a").play()
    stage.run_to(13)
    assert stage.heard()[-1] == (12, 3)


def test_a_finished_pdef_plays_again_with_the_quant_it_is_given(stage):
    Pdef("a", Pbind(n=Pseq([1]))).play()
    stage.run_to(1.5)
    Pdef("a", Pbind(n=Pseq([2]))).play(0)
    stage.run_to(12)
    assert stage.heard() == [(0, 1), (1.5, 2)]


def test_a_pdef_can_be_played_before_it_is_defined(stage):
    Ppar([Pdef("later")]).play()
    stage.run_to(5)
    Pdef("later", counter())
    stage.run_to(9)
    assert stage.heard() == [(8, 0)]
    with pytest.raises(PatternError, match="did you mean 'later'"):
        list(Pdef("latter"))


def test_a_definition_that_cannot_be_prepared_changes_nothing(stage):
    Pbindef("a", n=Pseries()).play()
    with pytest.raises(ValueError):
        Pbindef("a", n=5, instrument="unloadable")
    stage.run_to(6)
    assert repr(Pdef("a").source) == "Pbind(n=Pseries())" and stage.heard()[-1] == (5, 5)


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
def test_an_edit_that_fails_at_once_loses_no_note(stage, setting, keys):
    setting(Pbindef("a", n=Pseries(), dur=2)).play()
    stage.run_to(1)
    Pbindef("a", **keys)
    stage.run_to(7)
    Pbindef("a", x=1)
    stage.run_to(9)
    assert stage.heard() == [(0, 0), (2, 1), (4, 0), (6, 1), (8, 2)]
    assert len(stage.reports) == 1 and "last good version of Pdef('a')" in stage.reports[0][2]
    assert stage.heard("x") == [(8, 1)] and others_are_steady(stage)


@anywhere
@pytest.mark.parametrize(
    "bad",
    [Pbind(n=fails_after(2)), counter(100, instrument=Pseq(["default", "default", "broken"], inf))],
    ids=repr,
)
def test_an_edit_that_fails_later_gives_way_at_once_and_in_phase(stage, setting, bad):
    setting(Pdef("a", counter(dur=3))).play()
    stage.run_to(1)
    Pdef("a", bad)
    stage.run_to(13)
    assert stage.heard() == [(0, 0), (3, 1), (4, 100), (5, 101), (7, 1), (10, 2)]
    assert len(stage.reports) == 1 and others_are_steady(stage)


def test_a_mistake_under_a_later_edit_is_reported_once(stage):
    Pbindef("a", n=Pseries()).play()
    stage.run_to(1)
    Pbindef("a", pan=1)
    Pbindef("a", degree="x")
    Pbindef("a", amp=0.5)
    stage.run_to(5)
    assert len(stage.reports) == 1 and stage.notes[-1].event == {"n": 0, "pan": 1}


@pytest.mark.parametrize("bad", ["x", fails_after(0)], ids=repr)
@pytest.mark.parametrize("named", [False, True])
def test_a_bad_pdefn_gives_way_too(stage, bad, named):
    Pdefn("x", 1)
    melody = Pbind(degree=Pdup(2, Pdefn("x")), dur=2)
    (Pdef("a", melody) if named else melody).play()
    stage.run_to(1)
    Pdefn("x", bad)
    stage.run_to(9)
    assert stage.heard("degree") == [(beat, 1) for beat in range(0, 9, 2)]
    assert len(stage.reports) == 1 and Pdefn("x").source == 1


def test_a_pdef_that_was_never_good_stops_until_it_is_mended(stage):
    player = Pbindef("a", n=Pseries(), degree="x").play()
    stage.run_to(1)
    assert player.state == "failed"
    Pbindef("a", degree="y")
    stage.run_to(5)
    Pbindef("a", degree=0)
    stage.run_to(9)
    assert stage.heard() == [(8, 0)] and len(stage.reports) == 2


def test_a_pdef_that_contains_itself_is_refused():
    Pdef("b", Pn(Pdef("a", counter())))
    with pytest.raises(ValueError, match="cannot contain itself"):
        Pdef("a", Pbindf(Pdef("b"), amp=0.5))
    assert same(Pdef("a").source, counter())


def test_several_bad_notes_on_one_beat_are_one_mistake(stage):
    Pdef("a", counter(dur=4)).play()
    stage.run_to(1)
    Pdef("a", Ppar([Pbind(instrument="broken"), Pbind(instrument="broken"), counter(100)]))
    stage.run_to(9)
    assert stage.heard() == [(0, 0), (4, 0), (8, 1)] and len(stage.reports) == 1


def test_previews_and_renders_leave_the_live_player_alone(stage):
    Pdef("a", counter()).play()
    stage.run_to(1)
    Pdef("a", Pbind(n=fails_after(3)))
    assert [event["n"] for event in islice(Pdef("a"), 2)] == [100, 101]
    render = RecordingStage(offline=True)
    render.play(Pdef("a"))
    with pytest.raises(ZeroDivisionError):
        render.run_to(9)
    stage.run_to(6)
    assert [n for _, n in stage.heard()] == [0, 1, 2, 3, 100, 101]


def test_an_edit_reaches_every_stage(stage):
    other = RecordingStage()
    other.play(Pdef("a", counter(dur=4)))
    Pdef("a").play()
    stage.run_to(1)
    other.run_to(5)
    Pdef("a", counter(100, dur=4))
    Pdef("a").mute().unmute()
    stage.run_to(5)
    Pdef("a").stop()
    other.run_to(9)
    assert stage.heard()[-1] == (4, 100) and other.heard()[-1] == (8, 100)


def test_a_pdefs_effects_outlast_its_player(stage):
    Pdef("a", counter()).effects = [Fx("reverb")]
    first = Pdef("a").play().stop()
    second = Pdef("a").play()
    assert stage.chains == [(first, (Fx("reverb"),)), (second, (Fx("reverb"),))]


SCRIPT = """
from scbridge.patterns import *
STEP = {step}
def scaled(n):
    return n * STEP
Pdef("a", Pbind(n=Pcollect(lambda n: scaled(n), Pseries()), scale=Scale.minor("just"))).play()
Pbindef("b", m=Pseries(), amp={step} / 10).play()
"""


def test_running_a_file_again_disturbs_only_what_changed(stage):
    exec(SCRIPT.format(step=1), {})
    stage.run_to(1)
    exec("\n\n" + SCRIPT.format(step=1), {})
    stage.run_to(5)
    exec(SCRIPT.format(step=2), {})
    stage.run_to(10)
    assert [n for _, n in stage.heard()] == [*range(8), 0, 2]
    assert [m for _, m in stage.heard("m")] == [*range(10)]


def test_same_tells_what_would_sound_different():
    def closure(value):
        return Pfunc(lambda: value)

    assert same(closure([1, Rest()]), closure([1, Rest()]))
    assert not same(closure(1), closure(2))
    assert not same(Pwhite(0, 1), Pwhite(0.0, 1.0))
    assert not same(Pseq([1]), Pser([1]))
    assert not same(Pdef("a"), Pdef("b"))
    assert not same(Pbind(a=1, b=2), Pbind(b=2, a=1))
