"""When a redefinition takes effect, and what keeps its place."""

import random
from itertools import islice

import pytest

from scbridge.patterns import *
from scbridge.patterns import PatternError
from support.patterns import RecordingOutput
from support.players import anywhere, counter, fails_after, others_are_steady


@anywhere
@pytest.mark.parametrize("edit_beat", [0.5, 3.5, 4])
def test_a_redefinition_starts_on_the_bar_even_across_a_long_note(output, setting, edit_beat):
    setting(Pdef("a", counter(dur=3))).play()
    output.run_to(edit_beat)
    Pdef("a", counter(100, dur=2))
    output.run_to(9)
    assert output.heard() == [(0, 0), (3, 1), (4, 100), (6, 101), (8, 102)]
    assert others_are_steady(output) and not output.reports


def redefined(output, setting, until=9, old=3, new=2):
    """What is heard when a Pdef in `setting` is redefined during its first bar."""
    setting(Pdef("a", counter(dur=old))).play()
    output.run_to(1)
    Pdef("a", counter(100, dur=new))
    output.run_to(until)
    assert not output.reports
    return output.heard()


@pytest.mark.parametrize("copies", [3, inf])
def test_a_redefinition_cuts_off_the_copies_of_a_pdup(output, copies):
    heard = redefined(output, lambda p: Pdup(copies, p))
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
def test_branches_keep_their_turns_through_a_redefinition(output, turns, old, expected):
    assert redefined(output, lambda p: turns(p, counter(50, dur=2)), old=old) == expected


def length_of(event):
    return event["dur"]


def twice(read):
    return lambda p: Pbindf(p, dur=Pfunc(lambda event: read(event) * 2))


def doubling(event):
    while True:
        event = yield event[KEY] * 2


KEY = "dur"
DOUBLED = {
    "Pmul": lambda p: Pmul("dur", 2, p),
    "stretch": lambda p: Pbindf(p, stretch=2),
    "Pkey": lambda p: Pbindf(p, dur=Pkey("dur") * 2),
    "Pfunc": lambda p: Pset("dur", Pfunc(lambda event: event["dur"] * 2), p),
    "Pchain": lambda p: Pchain(Pbind(dur=Pkey("dur") * 2), p),
    "a helper reads it": twice(length_of),
    "a computed name": twice(lambda event: event["DUR".lower()]),
    "get": twice(lambda event: event.get(KEY, 0)),
    "pop": twice(lambda event: event.pop(KEY)),
    "unpacked": twice(lambda event: (lambda dur, **others: dur)(**event)),
    "copied": twice(lambda event: event.copy()[KEY]),
    "items": twice(lambda event: next(value for key, value in event.items() if key == KEY)),
    "a routine": lambda p: Pbindf(p, dur=Prout(doubling)),
    "Pcollect": lambda p: Pset("dur", Pcollect(lambda by, event: by * event[KEY], 2), p),
    "a patterned Pkey": lambda p: Pbindf(p, dur=Pkey(Pseq([KEY], inf)) * 2),
    "Plazy": lambda p: Pbindf(p, dur=Plazy(lambda: Pkey(KEY) * 2)),
    "a helper in a Pchain": lambda p: Pchain(Pbind(dur=Pfunc(lambda e: length_of(e) * 2)), p),
}


@pytest.mark.parametrize("doubled", DOUBLED.values(), ids=DOUBLED)
def test_a_pdef_whose_rhythm_is_only_scaled_changes_on_the_bar(output, doubled):
    heard = redefined(output, lambda p: Pseq([doubled(Pfindur(5, p)), counter(50)]), 10, new=1)
    assert heard == [(0, 0), (4, 100), (6, 101), (8, 102), (9, 50)]  # Pfindur sets a delta


IMPOSED = {
    "Pbindf": lambda p: Pbindf(p, dur=3),
    "delta": lambda p: Pbindf(p, delta=3),
    "Pset": lambda p: Pset("dur", 3, p),
    "Pchain": lambda p: Pchain(Pbind(dur=3, sustain=Pkey("dur")), p),
    "Pchain, on the left": lambda p: Pchain(Pbindf(p, dur=Pkey("dur")), Pbind(delta=3)),
    "named but not read": lambda p: Pbindf(p, dur=Pfunc(lambda: {"dur": 3}["dur"])),
    "in a branch not taken": lambda p: Pset(
        "dur", Pfunc(lambda event: event["dur"] if event["n"] < 0 else 3), p
    ),
    "only looked for": lambda p: Pchain(Pbind(dur=Pfunc(lambda event: 2 + ("dur" in event))), p),
    "a Pkey not reached": lambda p: Pbindf(p, dur=Pif(True, 3, Pkey("dur"))),
    "other keys read": lambda p: Pbindf(p, dur=Pfunc(lambda event: 3 + 0 * event["freq"])),
}


@pytest.mark.parametrize("imposed", IMPOSED.values(), ids=IMPOSED)
def test_a_rhythm_from_outside_goes_on_through_a_redefinition(output, imposed):
    assert redefined(output, imposed) == [(0, 0), (3, 1), (6, 100)]


def test_an_edit_of_the_outer_rhythm_forgets_what_the_old_one_read(output):
    Pdef("outer", Pbindf(Pdef("a", counter(dur=3)), dur=Pkey("dur"))).play()
    output.run_to(1)
    Pbindef("outer", dur=3)
    output.run_to(5)
    Pdef("a", counter(100))
    output.run_to(11)
    assert output.heard() == [(0, 0), (3, 1), (4, 2), (7, 3), (10, 100)]


def test_a_ppar_keeps_time_when_the_last_event_of_a_pfindur_is_cut(output):
    heard = redefined(output, lambda p: Pfindur(6, Ppar([p, Pbind(m=0, dur=7)])), old=9, new=1)
    assert heard == [(0, 0), (4, 100), (5, 101)] and output.heard("m") == [(0, 0)]


@pytest.mark.parametrize("edit_beat", [0.5, 3.5])
@pytest.mark.parametrize("dur", [0.7, 7])
def test_a_finished_pdef_comes_back_in_a_ppar_that_still_plays(output, edit_beat, dur):
    Ppar([Pdef("a", Pbind(n=Pseq([1]))), Pbind(other=Pseries(), dur=dur)]).play()
    output.run_to(edit_beat)
    Pdef("a", Pbind(n=Pseq([2, 3])))
    output.run_to(7)
    Pdef("a", Pdef("a").source)
    output.run_to(9)
    Pbindef("a", pan=1)
    output.run_to(22)
    assert output.heard() == [(0, 1), (4, 2), (5, 3), (12, 2), (13, 3)]
    assert others_are_steady(output) and not output.reports


@pytest.mark.parametrize(
    "over", [lambda a: Ppar([a, Pfin(3, Pbind())]), lambda a: Pfindur(3, Ppar([a, Pbind()]))]
)
def test_a_finished_pdef_does_not_outlast_its_ppar(output, over):
    Pseq([over(Pdef("a", Pbind(n=Pseq([1])))), counter(50, dur=3)]).play()
    output.run_to(2)
    Pdef("a", counter(100))
    output.run_to(7)
    assert output.heard() == [(0, 1), (3, 50), (6, 51)]


def test_two_pdefs_in_a_ppar_change_on_the_same_bar(output):
    a, b = Pdef("a", counter(dur=5)), Pdef("b", Pbind(m=0, dur=7))
    Pfindur(6, Ppar([Ppar([a]), Ppar([b])])).play()
    output.run_to(1)
    Pdef("a", counter(100))
    Pdef("b", Pbind(m=1, dur=1.5))
    output.run_to(20)
    assert output.heard() == [(0, 0), (4, 100), (5, 101)]
    assert output.heard("m") == [(0, 0), (4, 1), (5.5, 1)]


@pytest.mark.parametrize(("dur", "per_bar"), [(0.1, 40), (1 / 3, 12), (4 / 11, 11)])
def test_rounding_error_neither_doubles_nor_loses_a_note(output, dur, per_bar):
    Pdef("a", counter(dur=dur)).play()
    output.run_to(39)
    Pdef("a", counter(1000))
    output.run_to(41)
    assert [n for _, n in output.heard()] == [*range(10 * per_bar), 1000]


def test_edits_do_not_depend_on_how_far_the_output_has_got(output):
    def perform(lag):
        output.__init__(seed=1)
        Pdef("a", Pbind(n=Pwhite(0, 99), dur=0.75))
        Pdefn("x", 0)
        player = Ppar([Pn(Pfin(3, Pdef("a"))), Pbind(n=Pdefn("x"), dur=1.25)]).play()
        for beat in range(1, 30):
            output.run_to(max(beat - lag(), output.tracks.now))
            output.beat = beat
            Pbindef("a", dur=[0.75, 1.5, 2.5][beat % 3])
            Pdefn("x", Pseries(beat * 100))
        player.stop()
        output.run_to(40)
        return output.heard()

    dice = random.Random(1)
    assert perform(lambda: 0) == perform(lambda: dice.uniform(0, 6)) == perform(lambda: 99)


def test_an_edit_behind_the_output_doubles_nothing(output):
    Pdef("a", counter(dur=2)).play()
    output.run_to(4.1)
    output.beat = 4
    Pdef("a", counter(100, dur=2))
    output.run_to(9)
    assert output.heard() == [(0, 0), (2, 1), (4, 2), (6, 3), (8, 100)]


@pytest.mark.parametrize(("quant", "beat"), [(0, 1.25), (1, 2), ((4, 1.5), 1.5)])
def test_quant_sets_the_grid(output, quant, beat):
    Pdef("a", counter(dur=8)).play()
    Pdef("a").quant = quant
    output.run_to(1.25)
    Pdef("a", counter(100, dur=8))
    output.run_to(5)
    assert output.heard() == [(0, 0), (beat, 100)]


def test_untouched_keys_keep_their_place_and_none_removes_one(output):
    Pbindef("a", n=Pseries(), dur=3, pan=1).play()
    output.run_to(1)
    Pbindef("a", x=Pseries(50))
    Pbindef("a", pan=None)
    output.run_to(7)
    Pbindef("a", dur=2)
    output.run_to(11)
    assert output.heard() == [(0, 0), (3, 1), (6, 2), (8, 3), (10, 4)]
    assert output.heard("x") == [(6, 50), (8, 51), (10, 52)]
    assert output.heard("pan") == [(0, 1), (3, 1)]


def test_pbindef_adds_keys_to_any_pdef(output):
    Pdef("a", Pseq([counter(dur=3)])).play()
    output.run_to(1)
    Pbindef("a", x=1)
    output.run_to(7)
    assert output.heard() == [(0, 0), (3, 1), (6, 2)] and output.heard("x") == [(6, 1)]


def test_an_edited_pmono_keeps_its_voice_and_a_replaced_one_does_not(output):
    Pdef("a", Pmono("default", n=Pseries(), dur=2)).play()
    output.run_to(1)
    Pbindef("a", pan=1)
    output.run_to(7)
    Pdef("a", counter())
    output.run_to(9)
    assert output.released == [(output.notes[3].voice, 8)]
    assert output.notes[0].voice is output.notes[3].voice


def test_pdefn_changes_on_the_bar(output):
    Pdefn("x", 1)
    Pbind(n=Pdefn("x") * 2, dur=2).play()
    output.run_to(1)
    Pdefn("x", Pseries(10))
    output.run_to(7)
    assert output.heard() == [(0, 2), (2, 2), (4, 20), (6, 22)]


def test_a_constant_pdefn_comes_once_in_a_list(output):
    melody = Pbind(n=Pseq([Pdefn("x", 1), 2], 3), dur=1.5)
    melody.play()
    output.run_to(1)
    Pdefn("x", 5)
    output.run_to(20)
    assert [n for _, n in output.heard()] == [1, 2, 1, 2, 5, 2] and len(notes(melody)) == 6


def test_playing_twice_doubles_nothing(output):
    assert Pdef("a", counter()).play() is Pbindef("a").play() is Pdef("a").player
    output.run_to(2)
    assert output.heard() == [(0, 0), (1, 1)]


@pytest.mark.parametrize("edit_beat", [0.5, 3])
def test_a_finished_pdef_comes_back_but_a_stopped_one_does_not(output, edit_beat):
    player = Pdef("a", Pbind(n=Pseq([1]))).play()
    output.run_to(edit_beat)
    Pdef("a", Pbind(n=Pseq([2])))
    assert output.players == [player] and player.playing
    output.run_to(6)
    assert player.end_beat == 5
    output.tracks.stop_all(6)
    Pdef("a", Pbind(n=Pseq([3])))
    output.run_to(12)
    assert output.heard() == [(0, 1), (4, 2)]
    Pdef("a").play()
    output.run_to(13)
    assert output.heard()[-1] == (12, 3)


def test_a_finished_pdef_plays_again_with_the_quant_it_is_given(output):
    Pdef("a", Pbind(n=Pseq([1]))).play()
    output.run_to(1.5)
    Pdef("a", Pbind(n=Pseq([2]))).play(0)
    output.run_to(12)
    assert output.heard() == [(0, 1), (1.5, 2)]


def test_a_pdef_can_be_played_before_it_is_defined(output):
    Ppar([Pdef("later")]).play()
    output.run_to(5)
    Pdef("later", counter())
    output.run_to(9)
    assert output.heard() == [(8, 0)]
    with pytest.raises(PatternError, match="did you mean 'later'"):
        list(Pdef("latter"))


def test_previews_and_renders_leave_the_live_player_alone(output):
    Pdef("a", counter()).play()
    output.run_to(1)
    Pdef("a", Pbind(n=fails_after(3)))
    assert [event["n"] for event in islice(Pdef("a"), 2)] == [100, 101]
    render = RecordingOutput(offline=True)
    render.play(Pdef("a"))
    with pytest.raises(ZeroDivisionError):
        render.run_to(9)
    output.run_to(6)
    assert [n for _, n in output.heard()] == [0, 1, 2, 3, 100, 101]


def test_an_edit_reaches_every_output(output):
    other = RecordingOutput()
    other.play(Pdef("a", counter(dur=4)))
    Pdef("a").play()
    output.run_to(1)
    other.run_to(5)
    Pdef("a", counter(100, dur=4))
    Pdef("a").mute().unmute()
    output.run_to(5)
    Pdef("a").stop()
    other.run_to(9)
    assert output.heard()[-1] == (4, 100) and other.heard()[-1] == (8, 100)


def test_a_pdefs_effects_outlast_its_player(output):
    Pdef("a", counter()).effects = [Fx("reverb")]
    first = Pdef("a").play().stop()
    second = Pdef("a").play()
    assert output.chains == [(first, (Fx("reverb"),)), (second, (Fx("reverb"),))]
