"""What a pattern's functions, or its errors, do to players: on which bridge, and at which beat."""

import threading

import pytest

import scbridge as sb
from scbridge.bridge import sequencer_of
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.sound import note_starts

SHORT = {"sustain": 0.03, "attk": 0.001, "rel": 0.01}


def test_a_routine_plays_into_its_render_and_other_threads_play_on():
    elsewhere = []

    def form():
        Pdef("beat", Pbind(SHORT, dur=0.25)).play(0)
        yield 0.6
        Pdef("beat").stop()
        Pbind(SHORT, dur=Pseq([0.2, 0.2])).play(quant=1)
        thread = threading.Thread(target=lambda: elsewhere.append(sb.current()))
        thread.start()
        thread.join()

    with OfflineBridge(current=True) as other:
        player = Pdef("beat", Pbind(SHORT)).play()
        samples = sb.render(Tdef("form", form)).samples
        assert player.playing and elsewhere == [other] and sb.current() is other
    assert note_starts(samples) == pytest.approx([0, 0.25, 0.5, 1, 1.2], abs=0.002)


def test_a_notebook_does_not_run_a_routine_to_draw_it():
    calls = []
    assert Tdef("form", lambda: calls.append(1))._repr_png_() is None and not calls


@pytest.mark.parametrize("slices", [1, 3, 16])
def test_a_fallback_reaches_another_player_at_its_beat_however_time_is_sliced(slices):
    """Only a live bridge falls back, so this one is told to go on after an error too."""
    beats = []
    with OfflineBridge(current=True, bpm=600) as bridge:
        sequencer_of(bridge).report = lambda *report: None
        Pbindef("a", dur=1).quant = 1
        bridge.play(Pdef("a") @ Pbind(_dur=Pseq([1, 1, 1, 0.5, -1, *[1] * 9])))
        timed = Pbindf(Pdef("a") @ Pbind(_dur=20), _beat=Ptime())
        bridge.play(timed.collect(lambda event: beats.append(event["_beat"]) or event))
        bridge.wait(1)
        Pbindef("a", dur=Pkey("_dur"))
        Pbindef("a", pan=1)
        for _ in range(slices):
            bridge.wait(6 / slices)
    assert beats == [0, 1, 4, 5, 6]


@pytest.mark.parametrize("slices", [1, 3, 16])
def test_a_functions_edit_counts_from_its_own_beat_however_time_is_sliced(slices):
    beats = []

    def edit():
        yield Rest(2.5)
        Pdef("a", Pbind(dur=1))

    with OfflineBridge(current=True, bpm=600) as bridge:
        Pdef("a", Pbind(dur=20)).quant = 1
        timed = Pbindf(Pdef("a"), _beat=Ptime())
        bridge.play(timed.collect(lambda event: beats.append(event["_beat"]) or event))
        Prout(edit).play()
        for _ in range(slices):
            bridge.wait(6 / slices)
    assert beats == [0, 3, 4, 5]
