"""What all built-in instruments have in common."""

import importlib.util

import numpy as np
import pytest

import scbridge as sb
from scbridge.kernels import phase_delay_wave, rpm_wave
from scbridge.patterns import *
from support.servers import wait_until
from support.sound import *
from support.tools import require, unavailable

SUSTAINING = ["default", "taylor", "rpm", "rpm_stream", "fold", "phase_delay"]
ALL = [*SUSTAINING, "saw_approx", "sine_sum"]


@pytest.fixture(params=["scsynth", "embedded"])
def engine(request):
    if request.param == "scsynth":
        require("scsynth")
    elif not importlib.util.find_spec("nanosynth"):
        unavailable("needs the embedded engine")
    return request.param


def test_onsets_are_exact_on_both_engines(engine):
    durs = [0.3 + frames / RATE for frames in (0, 1, 17, 63, 64, 31, 5, 40)]
    pattern = Pbind(instrument=Pseq(ALL), dur=Pseq(durs), sustain=0.05, rel=0.05, detune=0)
    samples = sb.render(pattern, engine=engine).samples
    for name, start in zip(ALL, np.round(np.cumsum([0, *durs]) * RATE).astype(int), strict=False):
        before = min(start, 2000)
        assert 0 <= first_sound(samples[start - before :]) - before <= 4, name
        assert abs(cents(pitch(samples[start : start + 2400, 0], 200, 330), 261.63)) < 15, name


@pytest.mark.parametrize("name", SUSTAINING)
def test_it_is_in_tune_and_holds_for_its_sustain(name):
    freqs = [41.2, 440, 3001]
    pattern = Pbind(instrument=name, freq=Pseq(freqs), dur=2, sustain=1.5, attk=0.1, rel=0.2)
    samples = sb.render(pattern).samples
    for start, freq in zip((0, 2, 4), freqs, strict=True):
        held = span(samples, start + 0.2, start + 1.5)
        assert abs(cents(pitch(held, freq * 0.8, freq * 1.2), freq)) < 1
        assert db(rms(held[:24_000]) / rms(held[-24_000:])) == pytest.approx(0, abs=0.5)
        assert 0.07 < np.abs(held).max() < 0.14
        assert np.abs(span(samples, start, start + 0.02)).max() < 0.03
        assert np.abs(span(samples, start + 1.71, start + 2)).max() == 0


@pytest.mark.parametrize("name", ALL)
def test_pan_and_out(name):
    pattern = Pbind(instrument=name, pan=Pseq([-1, 1, 0]), out=Pseq([0, 0, 2]), rel=0.1, legato=0.5)
    samples = sb.render(pattern, channels=4).samples
    heard = [np.abs(samples[second * RATE :][:RATE]).max(axis=0) > 1e-6 for second in range(3)]
    assert np.array(heard).astype(int).tolist() == [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]]


@pytest.mark.parametrize("name", ["rpm", "rpm_stream"])
@pytest.mark.parametrize("k", [-0.02, 0.02])
def test_k_leaves_rpm_in_tune(name, k):
    assert abs(cents(pitch(span(one_note(name, freq=110, k=k, dur=2), 0.5, 2), 90, 130), 110)) < 1


def test_streamed_rpm_is_the_exact_recurrence_where_it_is_chaotic():
    samples = one_note("rpm_stream", freq=110, beta=3, amp=1, attk=0, options={"sample_rate": RATE})
    wanted = rpm_wave(110 / RATE * 2 * np.pi, 3, RATE)
    assert np.abs(samples[10:RATE, 0] - wanted[10:]).max() < 1e-6
    assert non_harmonic_db(span(samples, 0.2, 1), 110) > -30


def test_phase_delay_runs_free_from_a_damping():
    heard = span(one_note("phase_delay", damping=1e-4, asym=2, freq=999, dur=2), 1, 2)
    assert abs(cents(pitch(heard), pitch(phase_delay_wave(1e-4, 2 * RATE, asym=2)[RATE:]))) < 20


def test_phase_delay_keeps_its_pitch_under_asym_and_wobble():
    heard = span(one_note("phase_delay", freq=220, asym=2, wobble=2e-5, dur=2), 0.2, 2)
    assert abs(cents(pitch(heard, 150, 300), 220)) < 1
    assert db(level_at(heard, 440) / level_at(heard, 220)) > -25


def test_silent_notes_end_by_themselves(bridge):
    resting = bridge._session.server.live_nodes()
    bridge.play(Pbind(instrument=Pseq(ALL[:3] + ALL[-2:]), amp=0, dur=0.05, rel=0.1), quant=0)
    bridge.wait(0.5)
    strip = bridge._sequencer.mixer.output
    wait_until(lambda: bridge.status().voices == 0)
    wait_until(lambda: bridge._session.server.live_nodes() - resting <= set(strip.nodes))
