"""`Bridge.note` and its handle."""

import math
import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.live import session_of
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.packets import sent_to
from support.sound import *
from support.tools import require


def synthdef(gated):
    with SynthDefBuilder(freq=440, amp=0.1, **({"gate": 1} if gated else {})) as builder:
        level = builder["amp"]
        if gated:
            level *= ugens.Linen.kr(gate=builder["gate"], release_time=0.05, done_action=2)
        ugens.Out.ar(bus=0, source=ugens.SinOsc.ar(frequency=builder["freq"]) * level)
    return builder.build(name="gated" if gated else "endless")


def test_a_note_is_the_event_that_a_pattern_would_play():
    keys = {"degree": [0, 2, 4], "beta": 1.2, "sustain": 0.5, "strum": 0.1, "db": -14}

    def script(bridge):
        bridge.bpm = 120
        bridge.wait(1)
        bridge.note("rpm", **keys)

    pattern = Pseq([Rest(1), Pfin(1, Pbind(instrument="rpm", **keys))])
    expected = sb.render(pattern, seconds=1.5, bpm=120).samples
    assert rms(expected) > 0.01
    assert np.abs(scripted(script, 1.5) - expected).max() < 1e-6


def test_notes_change_and_are_released():
    instruments = ["default", "rpm", "rpm_stream", "sine_sum", synthdef(True), synthdef(False)]

    def script(bridge):
        for instrument in instruments:
            note = bridge.note(instrument, freq=[200, 310], amp=0.1, sustain=math.inf)
            bridge.wait(0.5)
            note.set(midinote=[69, 74], amp=0.2)
            bridge.wait(0.5)
            assert note.playing
            note.release().release().set(amp=0.2)
            assert not note.playing
            bridge.wait(1)

    samples = scripted(script, 2 * len(instruments))
    for start in range(0, 2 * len(instruments), 2):
        before, after = (span(samples, start + t, start + t + 0.3) for t in (0.2, 0.7))
        for old, new in ((200, 440), (310, 587.33)):
            assert level_at(after, new) > 1.1 * level_at(before, old) > 0.01
            assert level_at(after, old) < 0.01 * level_at(before, old)
        assert rms(span(samples, start + 1.8, start + 2)) < 1e-4


def test_a_change_of_timbre_ends_up_as_the_note_with_that_timbre():
    def script(bridge):
        note = bridge.note("rpm", freq=200, beta=0, sustain=1.5, rel=0.01)
        for beta in (0.5, 1.2):
            bridge.wait(0.4)
            note.set(beta=beta)

    samples, wanted = scripted(script, 2), one_note("rpm", freq=200, beta=1.2, amp=0.1)
    for freq in (200, 400, 600):
        level = level_at(span(wanted, 0.3, 0.8), freq)
        assert level_at(span(samples, 0.95, 1.45), freq) == pytest.approx(level, rel=0.02)
    assert rms(span(samples, 1.55, 2)) == 0


def test_a_note_follows_the_tempo_and_a_function_in_a_pattern_plays_on_its_beat():
    def script(bridge):
        bridge.note(freq=300, sustain=2, rel=0.001)
        bridge.wait(1)
        bridge.bpm = 120
        bridge.wait(2)
        ring = Pfunc(lambda: bridge.note(sustain=0.1, rel=0.01) and "rest")
        bridge.play(Pfin(3, Pbind(degree=ring, dur=0.5)), quant=0)

    samples = scripted(script, 3)
    assert rms(span(samples, 1.45, 1.49)) > 0.05 > 1e-6 > rms(span(samples, 1.51, 2))
    assert note_starts(samples) == pytest.approx([0, 2, 2.25, 2.5], abs=0.001)


def test_a_seed_fixes_the_values_that_a_note_draws():
    def drawn(seed):
        with OfflineBridge(seed=seed) as bridge:
            return [bridge.note(freq=Pwhite(100.0, 900.0))._inner.event["freq"] for _ in range(3)]

    assert drawn(1) == drawn(1) != drawn(2)
    assert len(set(drawn(1))) == 3


def test_mistakes_are_raised_at_the_call():
    with OfflineBridge() as bridge:
        with pytest.raises(ValueError, match="Did you mean 'beta'"):
            bridge.note("rpm", bta=1)
        with pytest.raises(ValueError, match="is an effect"):
            bridge.note("reverb")
        with pytest.raises(ValueError, match="sustain must be zero or more"):
            bridge.note(sustain=-1)
        note = bridge.note("rpm")
        with pytest.raises(TypeError, match="beta"):
            note.set(beta="high")
        with pytest.raises(TypeError, match=r"release\(\)"):
            note.set(sustain=3)
        note.set(amp=0.2)
        assert not bridge.note(degree=Rest()).playing
    with pytest.raises(sb.BridgeError, match="closed"):
        bridge.note()


@pytest.mark.realtime
def test_live_notes_go_untimed_and_keep_the_rhythm_of_waits(bridge, listen):
    gated, server = synthdef(True), session_of(bridge).server
    bridge.note(gated, amp=0).release()  # in one callback, this would leave its synth for good
    bridge.note(amp=0, sustain=0.01, rel=0.01)
    time.sleep(0.3)
    with sent_to(server) as sent:
        note = bridge.note(gated, amp=0, sustain=math.inf)
        time.sleep(0.1)
        note.set(freq=300).release()
    assert [(one.timetag, one.address) for one in sent.of("/s_new", "/n_set")] == [
        (1, "/s_new"),
        (1, "/n_set"),
        (1, "/n_set"),
    ]

    heard = listen(bridge)
    time.sleep(0.5)
    for _ in range(4):
        bridge.note(sustain=0.05, rel=0.01, attk=0.001)
        bridge.wait(0.2)
    time.sleep(0.7)
    gaps = np.diff(note_starts(heard()))
    assert gaps[0] == pytest.approx(0.2, abs=0.045)
    assert gaps[1:] == pytest.approx([0.2, 0.2], abs=0.002)
    assert bridge.status().voices == 0


@pytest.mark.long
@pytest.mark.realtime
def test_a_script_that_is_played_has_its_notes_on_its_beats(tmp_path):
    require("jackd", "scsynth")
    (script := tmp_path / "notes.py").write_text(
        "import scbridge as sb\n"
        "from scbridge.patterns import *\n"
        "b, blip = sb.boot(), dict(sustain=0.05, attk=0.001, rel=0.01)\n"
        "b.note(pan=-1, **blip)\n"
        "Pfin(2, Pbind(pan=1, dur=0.5, **blip)).play()\n"
        "b.wait(0.5)\n"
        "b.note(pan=-1, **blip)\n"
    )
    options = ["--driver", "dummy", "--latency", "0.5", "--record", tmp_path / "out.wav"]
    subprocess.run([sys.executable, "-m", "scbridge", "play", script, *options], check=True)
    notes, pattern = map(note_starts, soundfile.read(tmp_path / "out.wav")[0].T)
    assert len(notes) == 2 and notes == pytest.approx(pattern, abs=0.001)


@pytest.mark.long
@pytest.mark.realtime
def test_boot_takes_a_buffer_size():
    require("jackd", "scsynth")
    with pytest.raises(ValueError, match="power of two"):
        sb.boot(driver="dummy", buffer_size=1000)
    with sb.boot(driver="dummy", buffer_size=2048) as bridge:
        assert session_of(bridge).server.period == pytest.approx(2048 / RATE, rel=0.2)
