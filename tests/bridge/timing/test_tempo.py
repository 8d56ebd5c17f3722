import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.timing.tempo import Tempo
from support.sound import *


def test_steering_keeps_the_past_and_tells_nobody():
    tempo, changes = Tempo(120), []
    tempo.on_change = lambda time, bpm: changes.append((time, bpm))
    tempo.steer(4, 120, speed=1.25)
    tempo.change(9, 60)
    assert [tempo.time_of(beat) for beat in (2, 4, 9, 10)] == [1, 2, 4, 5]
    assert changes == [(4, 60)]


def test_no_drift_over_100_000_beats():
    ticks = Pbind(
        dur=Pseq([1 / 3, Rest(1 / 3), Rest(1 / 3)] + [Rest(1)] * 999, 101), legato=0.5, rel=0
    )
    samples = sb.render(ticks, bpm=61_000, sample_rate=8000).samples
    for beat in (0, 50_000, 100_000):
        frame = round(beat * 60 / 61_000 * 8000)
        before = min(frame, 500)
        assert 0 <= first_sound(samples[frame - before :]) - before <= 4


def test_timetags_are_exact_after_100_000_beats_of_short_notes():
    with OfflineBridge(bpm=137) as bridge:
        sent = []
        bridge._score.send = lambda time, messages, vital=False: sent.append(time)
        bridge.play(Pbind(dur=Pseq([0.1, Rest(0.7), Rest(4.2)], inf), rel=0))
        bridge.wait(100_000.01)
        assert sent[-1] == pytest.approx(100_000 * 60 / 137, abs=1e-9)


def test_the_tempo_key_changes_the_tempo_for_all():
    ticks = Pbind(dur=Pn(1, 5), sustain=0.1, rel=0.01)
    conductor = Pbind(type="rest", tempo=Pseq([1, 4]), dur=2)
    starts = note_starts(sb.render(Ppar([conductor, ticks])).samples)
    assert starts == pytest.approx([0, 1, 2, 2.25, 2.5], abs=0.002)
