"""Patterns as the controls of effects and Ndefs."""

import time

import numpy as np
import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.ugens import Env
from support.sound import *


def gain():
    with SynthDefBuilder(out=0, gain=1) as builder:
        sound = ugens.In.ar(bus=builder["out"], channel_count=2) * builder["gain"]
        ugens.ReplaceOut.ar(bus=builder["out"], source=sound)
    return builder.build(name="gain")


GAIN = gain()
TONE = Pbind(freq=1000, amp=0.5, dur=100, attk=0)


def levels(samples, times, freq=1000):
    return [level_at(span(samples, t + 0.05, t + 0.2), freq) for t in times]


def test_a_pfx_steps_from_its_first_note_and_holds_over_rests_and_after_the_end():
    effect = Pfx(TONE, GAIN, gain=Pseq([0.2, 0.4, Rest(), 0.8]), dur=Pseq([0.25, 0.5], inf))
    samples = sb.render(Pseq([Rest(0.5), effect]), seconds=3).samples
    heard = levels(samples, np.arange(0.5, 3, 0.25))
    assert heard == pytest.approx([0.1, 0.2, 0.2, 0.2, *[0.4] * 6], abs=1e-3)


def test_effects_step_from_the_next_bar_and_keep_their_place_when_given_again():
    def chain():
        return [Fx(GAIN, gain=Pseq([1, 0.5, 0.25], inf)), Fx(GAIN, gain=Pseq([1, 0.8], inf), dur=2)]

    def script(bridge):
        bridge.bpm = 240
        bridge.play(TONE)
        bridge.wait(2)
        bridge.effects = chain()
        bridge.wait(4.1)
        bridge.effects = chain()
        bridge.wait(3.9)
        bridge.effects = None

    heard = np.array(levels(scripted(script, 2.5), np.arange(10) / 4)) / 0.5
    assert heard == pytest.approx([1, 1, 1, 1, 1, 0.5, 0.2, 0.8, 0.5, 0.25], abs=0.005)


def test_an_edit_to_a_pdefn_comes_in_on_the_bar():
    def script(bridge):
        bridge.bpm = 240
        bridge.play(TONE).effects = Fx(GAIN, gain=Pdefn("gain", Pseq([0.2, 0.4], inf)))
        bridge.wait(1.5)
        Pdefn("gain", Pseq([0.6, 0.8], inf))

    heard = levels(scripted(script, 1.5), np.arange(6) / 4)
    assert heard == pytest.approx([0.1, 0.2, 0.1, 0.2, 0.3, 0.4], abs=0.005)


@pytest.mark.parametrize("ramp", [Pseg([0, 1], [2]), Env([0, 1], [2])], ids=["Pseg", "Env"])
def test_what_is_a_function_of_time_moves_in_fine_steps(ramp):
    def script(bridge):
        bridge.play(TONE)
        bridge.effects = Fx(GAIN, gain=ramp)

    times = np.arange(0, 1.8, 0.2)
    assert levels(scripted(script, 2), times) == pytest.approx((times + 0.115) / 4, abs=0.004)


def test_an_ndef_steps_on_one_synth_and_set_replaces_only_what_it_names():
    def script(bridge):
        bridge.bpm = 240
        ndef = sb.Ndef("x", "rpm", freq=Pseq([200, 3000], inf), amp=Pseq([0.1, 0.2, 0.3], inf))
        ndef.set(beta=0).play()
        bridge.wait(4)
        ndef.set(freq=500)
        bridge.wait(4)
        ndef.set(freq=Pseq([600, 700]), dur=2)
        assert bridge.status().voices == 1

    samples = scripted(script, 3.25)
    parts = [span(samples, t + 0.05, t + 0.24) for t in np.arange(13) / 4]
    assert [round(pitch(part)) for part in parts] == [200, 3000] * 2 + [500] * 4 + [600] * 2 + [
        700
    ] * 3
    heard = np.array([rms(part) for part in parts])
    assert heard / heard[0] == pytest.approx([1, 2, 3, 1, 2, 3, 1, 2, 1, 1, 2, 2, 2], rel=0.02)


def test_a_trigger_fires_at_each_step():
    with SynthDefBuilder(t_hit=0) as builder:
        hit = builder.add_parameter(name="hit", value=0, rate="tr")
        ugens.Out.ar(bus=0, source=ugens.SinOsc.ar() * ugens.Decay.kr(source=hit, decay_time=0.05))

    def script(bridge):
        sb.Ndef("hits", builder.build(), hit=Pseq([1, 1, Rest(), 1]), dur=0.25, fadeTime=0).play()

    assert note_starts(scripted(script, 1.5)) == pytest.approx([0, 0.25, 0.75], abs=0.005)


def test_random_controls_follow_the_seed_and_keep_no_render_going():
    piece = Pfx(Pfin(4, Pbind(dur=0.25)), GAIN, gain=Pwhite(0.0, 1.0), dur=0.1)
    first, again, other = (sb.render(piece, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert len(first) < 12 * RATE  # with the time allowed for an unknown tail


def test_mistakes_are_raised():
    with OfflineBridge(current=True) as bridge:
        with pytest.raises(ValueError, match="Did you mean 'cutoff'"):
            bridge.effects = Fx("filter", cutof=Pwhite(1, 2))
        with pytest.raises(TypeError, match="cutoff"):
            bridge.effects = Fx("filter", cutoff=Pseq([100, "high"]))
        with pytest.raises(ValueError, match="no control 'dur'"):
            sb.Ndef("x", "rpm", dur=1)
    with pytest.raises(ValueError, match="must not stay at zero"):
        sb.render(Pfx(TONE, GAIN, gain=Pwhite(0, 1), dur=0), seconds=1)


@pytest.mark.long
@pytest.mark.realtime
def test_live_a_pattern_that_fails_leaves_its_control_where_it_is(bridge, listen, caplog):
    values = iter([0.2, 0.4, 0.6, "loud"])
    bridge.bpm = 240
    heard = listen(bridge)
    bridge.effects = Fx(GAIN, gain=Pfunc(lambda: next(values)), quant=0)
    sb.Ndef("x", "default", amp=0.5, freq=Pseq([500, 1000]), quant=0).play()
    bridge.wait(6)
    time.sleep(0.4)
    samples = heard()
    start = note_starts(samples)[0]
    assert levels(samples, [start], 500) == pytest.approx([0.1], abs=0.005)
    assert levels(samples, start + np.arange(1, 5) / 4) == pytest.approx(
        [0.2, 0.3, 0.3, 0.3], abs=0.005
    )
    assert caplog.text.count("stays where it is") == 1
