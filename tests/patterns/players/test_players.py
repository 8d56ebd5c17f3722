import random
import sys
from itertools import pairwise

import pytest

from scbridge.patterns import *
from scbridge.patterns import PatternError
from scbridge.patterns.core.errors import short_traceback
from support.patterns import RecordingOutput
from support.players import counter


def test_play_with_no_output_says_what_to_do():
    with pytest.raises(RuntimeError, match=r"sb\.boot"):
        counter().play()


@pytest.mark.parametrize(
    ("now", "quant", "first"),
    [
        (0, None, 0),
        (0.1, None, 4),
        (4 + 1e-12, None, 4),
        (1.3, 0, 1.3),
        (1.3, 1, 2),
        (1.3, (4, 1), 5),
        (0.5, (4, -1), 3),
        (0.3, 0.1, 0.3),
    ],
)
def test_starts_on_the_grid(output, now, quant, first):
    output.run_to(now)
    counter().play(quant)
    assert output.tracks.next_beat() == first


@pytest.mark.parametrize("quant", [-1, inf, float("nan"), "bar", (1, 2, 3)])
def test_a_bad_quant_is_refused(output, quant):
    with pytest.raises((ValueError, TypeError), match="quant"):
        counter().play(quant)
    assert not output.players


def test_ends_when_its_last_delta_has_run_out(output):
    player = Pbind(n=Pseq([1, 2]), dur=1.5).play()
    output.run_to(2)
    assert player.playing and player.end_beat is None
    output.run_to(10)
    assert (player.state, player.end_beat) == ("finished", 3)
    assert output.players == [] and output.tracks.next_beat() == inf
    assert repr(player) == "<Player 'Pbind 1': finished>"


def test_the_result_does_not_depend_on_how_time_is_cut():
    def perform(cuts):
        output = RecordingOutput(seed=5)
        output.play(Pbind(n=Pwhite(0, 999), dur=Prand([0.1, 1 / 3], inf)))
        output.play(Ppar([Pbind(n=Pwhite(0.0, 1.0), dur=0.7), counter(dur=0.25)]))
        for beat in [*cuts, 20]:
            output.run_to(beat)
        return output.heard()

    whole = perform([])
    assert whole == perform(sorted(random.Random(1).choices(range(20), k=30)))
    assert whole == perform([i / 70 for i in range(1400)])
    assert all(a[0] <= b[0] for a, b in pairwise(whole))


def test_a_players_chance_depends_on_the_seed_and_not_on_other_players():
    def second(seed, first):
        output = RecordingOutput(seed)
        output.play(first)
        output.play(Pbind(n=Pwhite(0, 10**9)))
        output.run_to(8)
        return output.heard()

    assert second(1, Pbind()) == second(1, Pbind(x=Pwhite(), dur=0.1)) != second(2, Pbind())
    assert second(None, Pbind()) != second(None, Pbind())


@pytest.mark.parametrize(("dur", "count", "span"), [(0.7, 10, 7), (1 / 3, 3, 1)])
def test_no_drift_in_100000_beats(output, dur, count, span):
    beats = []
    output.sound = lambda player, note: beats.append(note.beat)
    Pbind(freq=440, dur=dur).play()
    output.run_to(100_000)
    assert beats[::count] == list(range(0, 100_000, span))


def test_no_drift_inside_a_ppar(output):
    Pseq([Rest(100_000), Ppar([counter(dur=0.1), Pbind(dur=1 / 7)])]).play()
    output.run_to(102_000)
    assert [beat for beat, _ in output.heard()[::10]] == list(range(100_000, 102_000))


def test_commands_wait_for_their_beat(output):
    player = counter().play()
    output.beat = 2
    player.mute()
    output.beat = 4
    player.unmute()
    output.beat = 6
    player.stop()
    assert player.state == "stopped"
    output.run_to(10)
    assert output.heard() == [(0, 0), (1, 1), (4, 4), (5, 5)]
    assert player.end_beat == 6


def test_resumes_on_the_grid_where_it_left_off(output):
    player = counter().play()
    output.run_to(1.5)
    player.pause()
    output.run_to(5)
    assert not player.playing and output.players == [player]
    player.resume()
    output.run_to(6)
    player.pause()
    output.run_to(9.5)
    player.resume(quant=1)
    output.run_to(12)
    assert output.heard() == [(0, 0), (1, 1), (10, 2), (11, 3)]


def test_solo_silences_the_others_until_it_ends(output):
    counter().play()
    soloist = counter(100).play()
    output.run_to(1)
    soloist.solo()
    Pbind(n=Pseq([7])).play(0)
    output.run_to(2)
    soloist.stop()
    output.run_to(3)
    assert output.heard() == [(0, 0), (0, 100), (1, 101), (2, 2)]


def test_missed_notes_are_dropped_and_the_pattern_keeps_its_place(output):
    counter().play()
    output.run_to(12, drop_before=10)
    assert output.heard() == [(10, 10), (11, 11)]


def test_a_long_stall_takes_bounded_work_and_keeps_the_phase(output):
    counter(dur=0.25).play((4, 0.125))
    output.run_to(10**8 + 1, drop_before=10**8)
    assert [beat - 10**8 for beat, _ in output.heard()] == [0.125, 0.375, 0.625, 0.875]
    assert output.heard()[0][1] < 30_000


@pytest.mark.parametrize(
    "bad",
    [
        Pbind(degree=Pseq([0, 0]) + Pfunc(lambda: 1 / 0)),
        Pbind(degree="x"),
        Pbind(dur=-1),
        Pbind(dur=0),
        Pbind(dur=1e-9),
        Pbind(instrument="broken"),
        Pbind(degree=Pn(Pseq([1], 0))),
        Pbind(degree=Pfunc(sys.exit)),
        Ppar([Pbind(dur=0)]),
        Pseq([1, 2]),
    ],
    ids=repr,
)
def test_an_error_stops_one_player_and_is_reported_once(output, bad):
    counter().play()
    player = bad.play()
    output.run_to(4)
    assert output.heard() == [(0, 0), (1, 1), (2, 2), (3, 3)]
    assert [report[0] for report in output.reports] == [player.name]
    assert player.state == "failed" and player not in output.players
    assert __file__ in short_traceback(output.reports[0][1])


def test_zero_durations_are_caught_before_they_are_heard(output):
    Pbind(dur=0).play()
    output.run_to(1)
    assert not output.notes and isinstance(output.reports[0][1], PatternError)


def test_a_report_names_the_key_and_its_line(output):
    inner = Pbind(degree="x")
    line = sys._getframe().f_lineno - 1
    Ppar([Pbind(degree=1), Pbindf(inner, amp=0.5)]).play()
    output.run_to(1)
    text = short_traceback(output.reports[0][1])
    assert "degree must be a number" in text and "not 'x'" in text and f"line {line}" in text
    assert len(output.notes) == 1


def test_a_traceback_has_only_the_users_frames():
    code = compile("def f():\n    import json; json.loads('?')", "<stdin>", "exec")
    exec(code, namespace := {})
    with pytest.raises(ValueError) as caught:
        next(iter(Pbind(amp=Pfunc(namespace["f"]))))
    text = short_traceback(caught.value)
    assert 'File "<stdin>", line 2, in f' in text and "the key 'amp'" in text
    assert "binding.py" not in text and "decoder.py" not in text


def test_an_output_that_raises_its_reports_gets_its_way():
    output = RecordingOutput(offline=True)
    output.play(Pbind(degree="x"))
    with pytest.raises(PatternError):
        output.run_to(1)
    assert len(output.reports) == 1


def test_a_pattern_may_stop_its_own_player(output):
    player = counter(x=Pfunc(lambda event: event["n"] < 2 or bool(player.stop()))).play()
    output.run_to(8)
    assert player.state == "stopped" and len(output.notes) <= 3 and not output.reports


def mono(**keys):
    return Pmono("default", **{"n": Pseries(), **keys})


@pytest.mark.parametrize(
    "ends_at_2",
    [
        mono(degree=Pseq([0, 1])),
        Pfin(2, mono()),
        Pfindur(2, Ppar([mono()])),
        Psync(mono(), 1, 2),
        Pbindf(mono(), x=Pseq([1, 2])),
        Pchain(Pbind(x=Pseq([1, 2])), mono()),
        Pset("x", Pseq([1, 2]), mono()),
        Pswitch1([mono()], Pseq([0, 0])),
        Pdup(Pseq([1, 1]), mono()),
    ],
    ids=repr,
)
def test_a_pmonos_voice_is_released_once_when_it_is_cut(output, ends_at_2):
    Pseq([ends_at_2, Pbind()]).play()
    output.run_to(6)
    first, second, after, *_ = output.notes
    assert first.voice is second.voice and after.voice is None
    assert output.released == [(first.voice, 2)]
    assert "_ties" not in first.event


@pytest.mark.parametrize(("command", "undo"), [("pause", "resume"), ("mute", "unmute")])
def test_a_silenced_pmono_goes_on_with_a_new_voice(output, command, undo):
    player = mono().play()
    output.run_to(1.5)
    getattr(player, command)()
    output.run_to(4)
    getattr(player, undo)()
    output.run_to(5)
    output.tracks.stop_all(5)
    assert output.released == [(output.notes[0].voice, 1.5), (output.notes[-1].voice, 5)]
    assert output.notes[0].voice is not output.notes[-1].voice
    assert not output.players


def test_each_place_in_a_pmonos_chord_has_a_voice(output):
    mono(degree=Pseq([[0, 2], [1, 3], 4])).play()
    output.run_to(9)
    low, high, *later = (note.voice for note in output.notes)
    assert later == [low, high, low] and output.released == [(high, 2), (low, 3)]


def test_each_playing_of_a_pfx_has_a_scope(output):
    Pfx(Pn(Pfx(Pfin(2, Pbind()), "delay", mix=0.5), 2), "reverb").play()
    output.run_to(9)
    outer, inner = zip(*(note.scopes for note in output.notes), strict=True)
    assert len(set(outer)) == 1 and inner[0] is inner[1] is not inner[2]
    assert (outer[0].fx, inner[0].fx) == (Fx("reverb"), Fx("delay", mix=0.5))


def test_effects_that_the_output_refuses_are_not_kept(output):
    player = counter().play()
    player.effects = [Fx("delay", time=0.2), "reverb"]
    with pytest.raises(ValueError):
        player.effects = Fx("unloadable")
    assert player.effects == (Fx("delay", time=0.2), Fx("reverb")) == output.chains[-1][1]
