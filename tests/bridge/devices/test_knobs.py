"""Knobs, wheels and OSC values that move sounding notes."""

import math
import time

import numpy as np
import pytest
from pythonosc.udp_client import SimpleUDPClient
from scipy.signal import hilbert

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import *
from scbridge.patterns.core.moving import Moving, evaluate
from scbridge.patterns.core.randomness import python_rng
from scbridge.playback.controls.stepping import Stepper
from scbridge.sc.monotonic import monotonic
from support.packets import sent_to
from support.servers import wait_until
from support.sound import *


@pytest.fixture
def remote():
    """An OSC input, and a function that sends to it and waits for the value to arrive."""
    port = sb.osc_in(0)
    client = SimpleUDPClient("127.0.0.1", port.port)

    def send(address, value):
        client.send_message(address, value)
        latest = port.value(address, -1)
        wait_until(lambda: next(iter(latest)) == pytest.approx(value))

    return port, send


def test_arithmetic_keeps_a_knob_and_anything_else_takes_its_value(remote):
    port, send = remote
    knob = port.value("/x", 2)
    keys = {
        "a": (knob + 1) * Pseq([[10, 20]]),
        "b": Pwhite(0, knob),
        "c": Pfunc(lambda e: e["a"][0] + 0),
    }
    event = Stepper(Pbind(**keys), python_rng(), live=True).next_event()
    send("/x", 4)
    assert event["a"] == [30, 60]
    assert [evaluate(one.formula) for one in event["a"]] == [50, 100]
    assert type(event["b"]) is type(event["c"]) is int
    rendered = Stepper(Pbind(**keys), python_rng(), live=False).next_event()
    assert rendered["a"] == [30, 60] and not isinstance(rendered["a"][0], Moving)


@pytest.mark.realtime
def test_one_value_moves_notes_ndefs_and_effects_at_once_and_smoothly(
    bridge, listen, remote, caplog
):
    port, send = remote
    level, server = port.value("/level", 0.02), session_of(bridge).server
    sb.Ndef("x", "default", freq=3000, amp=level).play()
    Pbind(freq=5000, amp=level, dur=100).play(quant=0)
    Pmono("default", freq=7000, amp=level * Pseq([1, 1.001], inf), dur=0.1).play(quant=0)
    filtered = Pbind(freq=9000, amp=0.1, dur=100).play(quant=0)
    filtered.effects = Fx("filter", cutoff=20, mix=1 - level * 10)
    bridge.note(freq=11_000, db=port.value("/db", -34), sustain=math.inf)
    Pbind(freq=13_000, amp=0.02, dur=100).play(quant=0).level = level * 50
    heard = listen(bridge)
    time.sleep(1.2)
    with sent_to(server) as sent:
        began = monotonic()
        send("/level", 0.1)
        send("/db", -20)
        time.sleep(0.6)
    samples = heard()

    first = sent.of("/c_setn")[0]
    assert first.timetag == 1 and first.at - began < 0.2
    assert not sent.of("/s_new") or all("probe" in one.arguments[0] for one in sent.of("/s_new"))
    end = len(samples) / RATE
    before, after = span(samples, end - 0.9, end - 0.7), span(samples, end - 0.4, end - 0.1)
    for freq in (3000, 5000, 7000, 9000, 11_000, 13_000):
        assert level_at(before, freq) == pytest.approx(0.02, rel=0.02)
        assert level_at(after, freq) == pytest.approx(0.1, rel=0.02)
    spectrum = np.fft.rfft(span(samples, end - 0.9, end - 0.1))
    spectrum[np.abs(np.arange(len(spectrum)) / 0.8 - 5000) > 900] = 0
    envelope = np.abs(hilbert(np.fft.irfft(spectrum)))[2400:-2400]
    rise = np.count_nonzero((envelope > 0.028) & (envelope < 0.092)) / RATE
    assert 0.02 < rise < 0.08
    assert not caplog.text

    bridge.hush()
    wait_until(lambda: not session_of(bridge).sequencer.synths.knobs)


@pytest.mark.long
@pytest.mark.realtime
def test_a_table_stays_band_limited_and_bright_as_a_knob_moves_its_pitch(bridge, listen, remote):
    port, send = remote
    saw = sb.wavetable(np.linspace(-1, 1, 2048, endpoint=False))
    bridge.note(saw, freq=port.value("/freq", 110), sustain=math.inf)
    bridge.note("rpm_stream", freq=50, amp=port.value("/amp", 0.0), beta=0, sustain=math.inf)
    heard, marks = listen(bridge), []
    for address, value in (("/freq", 3111), ("/freq", 220), ("/amp", 0.2)):
        send(address, value)
        time.sleep(1)
        marks.append(monotonic())
    end, samples = monotonic(), heard()
    high, low, streamed = (
        span(samples, *(len(samples) / RATE - end + mark - np.array([0.4, 0.15]))) for mark in marks
    )
    assert pitch(high) == pytest.approx(3111, abs=1) and non_harmonic_db(high, 3111) < -60
    assert level_at(low, 220 * 40) == pytest.approx(level_at(low, 220) / 40, rel=0.1)
    assert level_at(streamed, 50) > 0.1 > 100 * level_at(low, 50)


@pytest.mark.long
@pytest.mark.realtime
def test_a_sample_whose_rate_is_an_osc_value_plays_to_its_end(bridge, listen, remote):
    tone = sb.sample(np.sin(np.arange(RATE // 2) * 0.1))
    heard = listen(bridge)
    Pfin(1, Pbind(instrument=tone, rate=remote[0].value("/rate", 1.0), dur=0.05, rel=0.01)).play(0)
    time.sleep(1.2)
    loud = np.flatnonzero(np.abs(heard()[:, 0]) > 0.01)
    assert (loud[-1] - loud[0]) / RATE == pytest.approx(0.5, abs=0.02)
