"""Live edits of pairs, fades, routines and players that have a tempo of their own."""

import pytest

from scbridge.patterns import *


def counting(start=0, dur=1, **keys):
    return Pbind(n=Pseries(start), dur=dur, **keys)


def test_a_pbindef_keeps_the_place_of_a_tuple_of_keys(output):
    def define(**keys):
        Pbindef("a", ("n", "dur"), Ptuple([Pseries(), 1.5]), "n", Pkey("n") * 10, **keys)

    define()
    Pdef("a").play()
    output.run_to(2)
    define(amp=0.2)
    output.run_to(7)
    assert output.heard() == [(0, 0), (1.5, 10), (3, 20), (4.5, 30), (6, 40)]
    Pbindef("a", ("n", "dur"), Ptuple([Pseries(7), 1]))
    output.run_to(10)
    assert output.heard()[5:] == [(7.5, 50), (8, 70), (9, 80)]


def test_a_clock_keeps_its_seconds_while_the_bridge_changes_tempo(output):
    counting().play(TempoClock(3))
    Pbind(type="rest", tempo=Pseq([1, 2.5, 0.7], inf), dur=0.4).play()
    output.run_to(20)
    times = [output.tempo.time_of(beat) for beat, _ in output.heard()]
    assert times == pytest.approx([n / 3 for n in range(len(times))], abs=1e-8) and len(times) > 50


def test_a_clock_does_not_drift(output):
    counting(dur=0.25).play(TempoClock(133 / 60))
    output.run_to(2000)
    beat, count = output.heard()[-1]
    assert beat == pytest.approx(count * 0.25 * 60 / 133, abs=1e-7)


def test_a_clock_starts_on_the_bar_and_then_has_bars_of_its_own(output):
    clock = TempoClock(2)
    output.run_to(1)
    first = counting(dur=4).play(clock)
    output.run_to(4.5)
    counting(100, 4).play(clock, quant=(4, 1))
    counting(200, 4).play(clock)
    output.run_to(6.25)
    assert output.heard() == [(4, 0), (4.5, 100), (6, 1), (6, 200)] and clock.beats == 4.5
    first.pause()
    output.run_to(8.25)
    first.resume()
    output.run_to(10.25)
    first.stop()
    assert (10, 2) in output.heard() and first.end_beat == 10.25


def test_a_pdef_moves_to_another_clock_and_back(output):
    Pdef("a", counting(dur=2)).play()
    output.run_to(1)
    Pdef("a").play(TempoClock(2))
    output.run_to(6.5)
    assert Pdef("a").play() is Pdef("a").player and Pdef("a").clock.tempo == 2
    Pdef("a").play(TempoClock.default)
    output.run_to(11)
    assert output.heard() == [(0, 0), (2, 1), (4, 0), (5, 1), (6, 2), (7, 3), (8, 0), (10, 1)]


def test_the_default_clock_is_the_bridges(output):
    TempoClock.tempo = 2
    assert output.tempo.bpm == 120 and TempoClock.default.tempo == 2 and TempoClock(3).tempo == 3


def test_a_number_first_is_still_quant_and_a_proto_event_gives_keys(output):
    output.run_to(0.5)
    Pbind(n=Pkey("m"), dur=9).play(1, {"m": 5})
    Pdef("a", Pbind(dur=9)).play(protoEvent={"n": 6}, quant=2)
    output.run_to(3)
    assert output.heard() == [(1, 5), (2, 6)]


def test_reset_and_clear(output):
    player, named = counting(dur=3).play(), Pdef("a", Pbind(m=Pseries(), dur=3)).set(x=1)
    named.play()
    output.run_to(1)
    player.reset(), named.reset()
    output.run_to(5)
    assert output.heard() == output.heard("m") == [(0, 0), (3, 1), (4, 0)]
    Pdef.removeAll()
    output.run_to(20)
    assert len(output.heard("m")) == 3 and named.source is named.get("x") is None


def test_set_says_when_the_pattern_has_the_last_word(output):
    with pytest.warns(UserWarning, match="sets dur itself"):
        Pdef("a", counting()).set(dur=2)


def test_a_fade_goes_on_through_edits_and_releases_the_old_synth(output):
    Pdef("a", Pmono("default", n=0, dur=3, amp=1)).play()
    Pdef("a").fadeTime = 8
    output.run_to(1)
    Pdef("a", Pbind(m=1, dur=1, amp=1))
    output.run_to(5)
    Pbindef("a", m=2, dur=2)
    output.run_to(15)
    amps = {key: [(n.beat, n.amp) for n in output.notes if key in n.event] for key in "nm"}
    assert amps["n"] == [(0, 1), (3, 1), (6, 3 / 8)]
    assert amps["m"] == [
        (4, 1 / 8),
        (5, 2 / 8),
        (6, 3 / 8),
        (7, 4 / 8),
        (8, 6 / 8),
        (10, 1),
        (12, 1),
        (14, 1),
    ]
    assert [beat for _, beat in output.released] == [9]


def test_a_fade_may_begin_during_another(output):
    Pdef("a", Pbind(n=0, amp=1)).play()
    Pdef("a").fadeTime = 8
    for n in (1, 2):
        output.run_to(4 * n - 1)
        Pdef("a", Pbind(n=n, amp=1))
    output.run_to(20)
    assert {n.event["n"]: n.amp for n in output.notes if n.beat == 9}.keys() == {0, 1, 2}
    assert [(n.event["n"], n.amp) for n in output.notes if n.beat == 19] == [(2, 1)]


def test_a_tdef_is_replaced_on_the_bar_and_survives_a_bad_edit(output):
    done = []

    def task(label, beats):
        def run(envir):
            while True:
                done.append((output.tracks.now, label, envir.get("x")))
                yield beats

        return run

    Tdef("t", task("a", 3)).play()
    assert Pdef("t").source is None
    output.run_to(1)
    Tdef("t", task("b", 2)).set(x=1)
    output.run_to(7)
    Tdef("t", task("c", "soon"))
    output.run_to(13)
    assert [row[:2] for row in done] == [
        (0, "a"),
        (3, "a"),
        (4, "b"),
        (6, "b"),
        (8, "c"),
        (8, "b"),
        (10, "b"),
        (12, "b"),
    ]
    assert done[1][2] == 1 and "beats to wait" in str(output.reports[0][1])


def test_a_tdef_starts_patterns_on_its_own_beat(output):
    def arrange():
        yield 1.5
        player = counting().play(quant=0)
        yield Pbind(n=Pseq([50]), dur=2)
        player.stop()

    Tdef("t", arrange).play()
    output.run_to(16)
    assert sorted(output.heard()) == [(1.5, 0), (1.5, 50), (2.5, 1)] and not output.players


def test_psym_follows_edits_and_says_what_is_missing(output):
    Pdef("verse", counting(dur=3))
    Psym(Pseq(["vers", "verse"])).play()
    output.run_to(2)
    Pdef("verse", counting(10, 3))
    output.run_to(5)
    assert output.heard() == [(1, 0), (4, 10)] and "'verse'" in output.remarks[0]


def test_pfset_cleans_up_when_its_player_is_stopped(output):
    cleaned = []
    player = Pfset(lambda: {"n": 1}, Pbind(), lambda keys: cleaned.append(keys) or 1 / 0).play()
    output.run_to(1)
    player.stop()
    assert cleaned == [{"n": 1}] and len(output.reports) == 1 and not output.players


def test_phrases_play_on_through_an_edit(output):
    Pdef("arp", lambda m: Pbind(n=Pseries(m), dur=1.5))
    Pbindef("a", type="phrase", instrument="arp", m=0, dur=6, legato=1).play()
    output.run_to(1)
    Pbindef("a", m=10, dur=2)
    output.run_to(9)
    assert output.heard() == [(0, 0), (1.5, 1), (3, 2), (4.5, 3), (6, 10), (7.5, 11), (8, 10)]


def test_mini_notation_keeps_its_place_through_a_fade_and_a_clock(output):
    Pdef("a", Pbind(n=Pmini("<0 1 2> 3"))).play(TempoClock(2))
    Pdef("a").fadeTime = 8
    output.run_to(1)
    Pdef("a", Pbind(m=Pmini("4 5 ~ 6")))
    output.run_to(4.25)
    assert output.heard() == [(0, 0), (1, 3), (2, 1), (3, 3), (4, 2)]
    assert output.heard("m") == [(2, 4), (2.5, 5), (3.5, 6), (4, 4)]


def test_play_once_starts_a_player_each_time(output):
    Pdef("a", Pfin(2, counting())).playOnce()
    Pdef("a").playOnce((4, 0.5))
    output.run_to(8)
    assert output.heard() == [(0, 0), (0.5, 0), (1, 1), (1.5, 1)] and Pdef("a").player is None


def test_stop_reaches_a_pdef_that_is_about_to_change_its_clock(output):
    Pdef("a", counting()).play()
    output.run_to(0.5)
    Pdef("a").play(TempoClock(2))
    Pdef("a").stop()
    output.run_to(8)
    assert output.heard() == [(0, 0)]
