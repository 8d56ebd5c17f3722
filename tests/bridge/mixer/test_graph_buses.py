"""Buses, Ndefs and side inputs in the user's own graphs, and what groups can be told."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.bridge import sequencer_of
from scbridge.patterns import *
from scbridge.ugens import Amplitude, In, Line, Out, SinOsc
from support.mixing import gains, tone
from support.sound import *


def near(*values):
    return pytest.approx(values, abs=0.01)


def test_an_effect_takes_a_second_input_or_falls_back_on_its_own():
    @sb.effect
    def duck(source, sidechain):
        return source * (Amplitude.kr(sidechain[0], 0.001, 0.3) < 0.02).lag(0.01)

    Pdef("key", tone(100, dur=Pseq([Rest(0.5), 9]))).out = None
    players = [Pfx(tone(1000), duck, sidechain=Pdef("key")), Pfx(tone(2000), duck), Pdef("key")]
    samples = scripted(lambda bridge: [*map(bridge.play, players)], 1)
    assert gains(samples, 0.2, (100, 1000, 2000)) == near(0, 1, 0)
    assert gains(samples, 0.7, (100, 1000, 2000)) == near(0, 0, 0)


def test_graphs_name_buses_and_ndefs_directly():
    def script(bridge):
        bus, depth = sb.Bus.audio(2), sb.Bus.control().set(0.5)
        sb.Ndef("last", lambda: sb.Ndef("middle").ar() * depth.kr()).play()
        sb.Ndef("middle", lambda: In.ar(bus, 2) * 3).play().out = None
        sb.Ndef("first", lambda: Out.ar(bus, SinOsc.ar(100, mul=0.1).dup())).play()
        bridge.wait(0.5)
        sb.Ndef("first").level = 0.5
        bridge.wait(0.5)
        sb.Ndef("first").stop()

    samples = scripted(script, 1.5)
    assert [gains(samples, time, [100])[0] for time in (0.2, 0.7, 1.2)] == near(1.5, 0.75, 0)
    assert roughness(samples[:, 0]) < 5e-4


def test_a_control_ndef_runs_while_it_is_followed_and_is_never_heard():
    lfo = sb.Ndef("lfo", lambda pitch=300: Line.kr(1, 1, 1) * pitch)

    def script(bridge):
        player = bridge.play(tone(lfo))
        bridge.play(tone(1000, amp=sb.Ndef("swell", lambda: Line.kr(0, 0.1, 1))))
        bridge.wait(0.5)
        lfo.set(pitch=400)
        bridge.wait(0.5)
        lfo.fadeTime = 1
        sb.Ndef("lfo", lambda: Line.kr(600, 600, 1))
        bridge.wait(1.5)
        bridge.hush()
        bridge.play(Pfin(1, Pbindf(player.pattern, dur=0.5)), quant=0)
        bridge.wait(18)
        assert not sequencer_of(bridge).ndefs

    samples = scripted(script, 21)
    times = (0.02, 0.7, 1.48, 2.2, 2.6)
    heard = [pitch(span(samples, time, time + 0.04), 200, 800) for time in times]
    assert heard == pytest.approx([300, 400, 500, 600, 600], abs=3)
    assert gains(samples, 0.4, [1000]) == near(0.5)
    assert np.abs(span(samples, 0, 2.5)).max() < 0.21
    assert sb.render(Pfin(1, tone(lfo, dur=0.5, instrument="default"))).seconds < 1


def test_a_group_changes_and_ends_its_own_notes():
    def script(bridge):
        outer = sb.Group()
        bridge.play(tone(100, group=outer))
        bridge.note("default", freq=200, sustain=9, group=sb.Group(outer))
        bridge.play(tone(300, group=sb.Group()))
        bridge.wait(0.5)
        outer.set(amp=0.05)
        with pytest.raises(ValueError, match="Did you mean 'amp'"):
            outer.set(ampp=1)
        bridge.wait(0.5)
        outer.freeAll()

    samples = scripted(script, 1.5)
    assert gains(samples, 0.7, (100, 200, 300)) == near(0.5, 0.5, 1)
    assert gains(samples, 1.1, (100, 200, 300)) == near(0, 0, 1)
    for keys in ({"addAction": "addToTial"}, {"addAction": 4}):
        with pytest.raises(ValueError, match=next(iter(keys))):
            sb.render(tone(100, **keys), seconds=0.1)


def test_a_pbus_fades_out_its_dur_after_its_pattern_ends():
    long_note = Pfin(1, tone(100, dur=0.25, sustain=9))
    audio = sb.render(Pbus(long_note, dur=0.5, fadeTime=0.1), seconds=1.2)
    assert [gains(audio.samples, time, [100])[0] for time in (0.5, 0.9)] == near(1, 0)
    assert roughness(audio.samples[:, 0]) < 1e-4
