"""Levels, buses, sends, side chains and other outputs, in renders."""

import gc
import random
from contextlib import suppress

import numpy as np
import pytest
from supriya import synthdef, ugens

import scbridge as sb
from scbridge.bridge import sequencer_of
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.patterns.events.mix import FeedbackError
from support.mixing import *
from support.sound import *


def near(*values):
    return pytest.approx(values, abs=0.004)


def test_levels_change_sounding_notes_with_no_click():
    freqs = (100, 200, 300, 400, 500)

    def script(bridge):
        player = bridge.play(tone(100))
        Pdef("wrapped", Pfx(tone(200), "filter", mix=0)).play()
        sb.Ndef("held", sine, freq=300).play()
        streamed = bridge.play(tone(400, instrument="rpm_stream", beta=0))
        bridge.play(tone(500))
        bridge.wait(0.503)
        player.level, Pdef("wrapped").level, sb.Ndef("held").level = 0.5, 0, np.float32(2)
        streamed.level = 0.25
        bridge.wait(0.5)
        bridge.level, player.level = 0.5, 1
        bridge.wait(0.5)
        bridge.level, Pdef("wrapped").level = 1, sb.control([0, 1], 1)

    samples = scripted(script, 3)
    assert gains(samples, 0.2, freqs) == near(1, 1, 1, 1, 1)
    assert gains(samples, 0.7, freqs) == near(0.5, 0, 2, 0.25, 1)
    assert gains(samples, 1.2, freqs) == near(0.5, 0, 1, 0.125, 0.5)
    assert gains(samples, 1.91, [200]) == pytest.approx([0.5], abs=0.02)
    assert gains(samples, 2.7, freqs) == near(1, 1, 2, 0.25, 1)
    assert roughness(span(samples, 0.1, 3)) < 1.5 * roughness(span(samples, 0.1, 0.5))


def test_moving_levels_and_sends_go_on_while_their_player_is_silent():
    def script(bridge):
        players = [bridge.play(tone(freq, dur=7.5, sustain=0.5)) for freq in (100, 200, 300, 400)]
        players[0].level = sb.control([1, 0], 10)
        players[1].level = Pseg([1, 0], 10)
        players[2].sends = {sb.Bus("a"): Pseq([1, 2, 3, 4], inf)}
        players[3].level = sb.Ndef("slope", lambda: ugens.Line.kr(start=0.5, stop=0.5))

    samples = scripted(script, 8)
    assert gains(samples, 0.15, (100, 200, 300, 400)) == near(0.975, 0.977, 2, 0.5)
    assert gains(samples, 7.65, (100, 200, 300, 400)) == near(0.225, 0.227, 5, 0.5)


def test_a_level_that_is_set_first_holds_from_the_first_sample():
    plain = sb.render(Pdef("a", tone(300)), seconds=0.2).samples
    Pdef("a").level = 0.5
    assert np.abs(sb.render(Pdef("a"), seconds=0.2).samples - plain / 2).max() < 1e-7


def test_sends_and_outs_reach_buses_in_any_order_and_after_edits():
    freqs = (100, 200, 300, 400)

    def script(bridge):
        last, first = sb.Bus("last"), sb.Bus("first")
        last.level, first.level = 0.5, 0.5
        bridge.play(tone(100, out=last))
        bridge.play(tone(200, out="first")).level = 0.5
        sender = bridge.play(tone(300))
        sender.sends = {"first": 1}
        mover = sb.Ndef("mover", sine, freq=400).play()
        bridge.wait(0.5)
        first.out, mover.out = last, "first"
        sender.sends["first"] = 2
        assert sender.sends == {"first": 2} and mover.out is first
        bridge.wait(0.5)
        first.out, sender.out = 0, None
        bridge.wait(0.1)
        last.out = first
        bridge.wait(0.4)
        del sender.sends[first]
        mover.out, last.out = 0, None

    samples = scripted(script, 2)
    assert gains(samples, 0.2, freqs) == near(0.5, 0.25, 1.5, 1)
    assert gains(samples, 0.7, freqs) == near(0.5, 0.125, 1.5, 0.25)
    assert gains(samples, 1.2, freqs) == near(0.25, 0.25, 1, 0.5)
    assert gains(samples, 1.7, freqs) == near(0, 0.25, 0, 1)
    assert roughness(span(samples, 0.1, 2)) < 1.5 * roughness(span(samples, 0.1, 0.5))


def modelled_gain(source):
    """From `source` to the outputs, by its settings alone."""
    ways = [*source.sends.items(), (source.out, 1)]
    ends = (
        (1 if to == 0 else modelled_gain(sb.Bus(to) if type(to) is str else to), amount)
        for to, amount in ways
        if to is not None
    )
    return source.level * sum(gain * amount for gain, amount in ends)


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_sound_as_their_settings_say_and_the_stems_add_up(seed, tmp_path, caplog):
    chance, freqs, wanted = random.Random(seed), (200, 400, 600, 800), []
    buses = [sb.Bus(name) for name in "abcd"]
    sources = [
        Pdef("held", tone(200)),
        Pdef("wrapped", Pfx(tone(400), "filter", mix=0)),
        sb.Ndef("synth", sine, freq=600),
        sb.Ndef("pattern", tone(800)),
    ]

    def script(bridge):
        bridge.record(tmp_path / "mix.wav", stems=tmp_path / "stems")
        for source in sources:
            source.play()
        for _ in range(30):
            for _ in range(3):
                one, bus = chance.choice(sources + buses), chance.choice(buses)
                field, value = chance.choice(
                    [
                        ("level", chance.choice([0.3, 0.6, 1])),
                        ("out", chance.choice([0, 0, bus, bus, None])),
                        ("sends", chance.choice([{}, {bus: 0.3}, {**one.sends, bus: 0.2}])),
                        ("effects", chance.choice([None, Fx("filter", mix=0)])),
                    ]
                )
                with suppress(FeedbackError):
                    setattr(one, field, value)
            wanted.append([modelled_gain(source) for source in sources])
            bridge.wait(0.3)

    samples = scripted(script, 9)
    heard = [gains(samples, 0.3 * step + 0.15, freqs, seconds=0.1) for step in range(30)]
    assert np.array(heard) == pytest.approx(np.array(wanted), abs=0.002)
    stems = stems_in(tmp_path / "stems")
    assert "other" not in stems and np.abs(sum(stems.values()) - samples).max() < 1e-5
    assert not caplog.text


def test_a_render_keeps_the_tails_of_buses_that_feed_each_other():
    tick = Pbind(freq=Pseq([1000]), sustain=0.02, attk=0.001, rel=0.001, amp=0.5)
    for name, time in (("a", 1.5), ("b", 1.9)):
        sb.Bus(name).effects = Fx("delay", time=time, feedback=0, mix=1)
    sb.Bus("a").out = "b"
    Pdef("tick", tick).sends = {"a": 0.5}
    samples = sb.render(Pdef("tick")).samples
    assert note_starts(samples) == pytest.approx([0, 3.4], abs=0.002)
    assert np.abs(span(samples, 3.4, 3.5)).max() == pytest.approx(0.25, rel=0.02)


@pytest.mark.parametrize("kind", ["Pdef", "player", "Ndef", "bus"])
def test_a_side_chain_hears_its_source_in_the_same_block_and_before_its_level(kind):
    def script(bridge):
        listener = bridge.play(tone(1000))
        source = {
            "Pdef": lambda: Pdef("key", tone(100)).play().pattern,
            "player": lambda: bridge.play(tone(100)),
            "Ndef": lambda: sb.Ndef("key", sine, freq=100).play(),
            "bus": lambda: bridge.play(tone(100, out=sb.Bus("key"))) and sb.Bus("key"),
        }[kind]()
        bridge.wait(0.5)
        listener.effects = Fx(ring, sidechain=source)
        source.level = 0

    time = np.arange(RATE) / RATE
    wanted = 0.1 * np.sin(2 * np.pi * 1000 * time) * np.sin(2 * np.pi * 100 * time)
    # A block's delay would be an error of 0.08.
    assert np.abs(span(scripted(script, 1), 0.7, 1) - span(wanted, 0.7, 1)).max() < 0.02


def test_a_circle_is_refused_by_name_and_changes_nothing():
    a, b = sb.Bus("a"), sb.Bus("b")
    a.out, Pdef("p").sends = b, {a: 1}
    with pytest.raises(ValueError, match=r"Bus\('b'\) -> Bus\('a'\) -> Bus\('b'\)"):
        b.sends["a"] = 0.1
    with pytest.raises(ValueError, match=r"Pdef\('p'\) -> Bus\('a'\) -> Bus\('b'\) -> Pdef"):
        Pdef("p").effects = Fx(ring, sidechain=b)
    with pytest.raises(ValueError, match="circle"):
        a.effects = Fx(ring, sidechain=a)
    assert (b.sends, Pdef("p").effects, a.effects) == ({}, (), ())


@synthdef()
def fed_back(source=0, gain=1, out=0):
    ugens.Out.ar(bus=out, source=ugens.InFeedback.ar(bus=source, channel_count=2) * gain)


@pytest.mark.parametrize(("back", "gain"), [(through, 1), (fed_back, 2)])
def test_synths_in_a_circle_are_pointed_out_unless_one_reads_with_infeedback(back, gain, caplog):
    a, b = sb.Bus("a"), sb.Bus.audio(2)
    parts = [tone(750, out=a), Pmono(through, source=a, out=b, dur=9)]
    parts.append(Pmono(back, source=b, out=a, gain=0.5, dur=9))
    assert gains(sb.render(Ppar(parts), seconds=0.5).samples, 0.2, [750]) == near(gain)
    assert ("go round in a circle" in caplog.text) == (back is through)


def test_readers_follow_writers_inside_one_player_whose_effects_and_level_count_once():
    a, b = sb.Bus.audio(2), sb.Bus.audio(2)
    parts = [
        tone(100, out=a, dur=0.5, legato=1),
        Pmono(through, source=b, gain=0.5, dur=9),
        Pmono(through, source=a, out=b, gain=3, dur=9),
        tone(200, out=sb.Bus.audio(2)),
    ]
    Pdef("all", Pfx(Ppar(parts), "filter", cutoff=100)).level = 0.5 * 2**0.5
    samples = sb.render(Pdef("all"), seconds=1).samples
    assert gains(samples, 0.2, [100, 200]) == near(0.75, 0)
    assert gains(samples, 0.7, [100, 200]) == near(0.75, 0)


@synthdef()
def steady(value=0, out=0):
    ugens.Out.kr(bus=out, source=value)


def test_controls_follow_control_buses_that_are_set_or_written():
    pitches = sb.Bus.control(2).set(300, 500)
    written = sb.Bus.control()

    def script(bridge):
        bridge.play(tone(pitches.subBus(1)))
        bridge.play(tone(pitches.asMap(), instrument="rpm", beta=0))
        bridge.play(tone(written))
        bridge.play(Pmono(steady, value=Pseq([700, 800]), dur=0.5, out=written))
        bridge.wait(0.5)
        pitches.set(np.array([400, 600]))

    samples, freqs = scripted(script, 1), range(300, 900, 100)
    assert gains(samples, 0.2, freqs) == near(1, 0, 1, 0, 1, 0)
    assert gains(samples, 0.7, freqs) == near(0, 1, 0, 1, 0, 1)


def test_effects_and_levels_work_on_any_outputs():
    low = Fx("filter", cutoff=400)
    with OfflineBridge(seconds=0.5, channels=6) as bridge:
        bridge._activate()
        player = bridge.play(tone(4000, out=[0, 4]))
        player.effects, player.level = low, 10
        bridge.play(Pfx(tone([100, 5000], out=2), low))
        bridge.play(tone(200)).out = 2
        sb.Bus("rear").out = 4
        bridge.play(tone(300, out="rear"))
        bridge.effects = Fx("filter", cutoff=30, out=4, mix=0.5)
        samples = bridge.finish(None).samples
    freqs = (4000, 100, 5000, 200)
    assert gains(samples, 0.2, freqs, 1) == near(0.096, 0, 0, 0)
    assert gains(samples, 0.2, freqs, 3) == near(0, 1, 0.006, 1)
    assert gains(samples, 0.2, (4000, 300), 5) == near(0.048, 0.495)


def test_hush_ends_what_rings_in_a_bus_and_the_routing_stays():
    def script(bridge):
        sb.Bus("echo").effects = Fx("delay", time=0.01, feedback=0.98, mix=1)
        Pdef("a", tone(100)).sends, bridge.level = {"echo": 0.01}, 0.5
        Pdef("a").play()
        bridge.wait(0.5)
        bridge.hush()
        bridge.wait(0.5)
        Pdef("a").play(quant=0)

    samples = scripted(script, 1.5)
    assert np.abs(span(samples, 0.53, 1)).max() == 0
    assert np.abs(span(samples, 1, 1.5) - span(samples, 0, 0.5)).max() < 1e-3


def test_unused_routing_makes_no_nodes_and_idle_buses_give_theirs_back():
    def script(bridge):
        mixer = sequencer_of(bridge).mixer
        sb.Bus("idle").effects = Fx("reverb")
        bridge.play(tone(100))
        bridge.wait(1)
        assert list(mixer.strips()) == [mixer.output] and not mixer.output.sends
        pool = sequencer_of(bridge).server.audio_buses
        for _ in range(20):
            bus = sb.Bus.audio(2)
            bus.out = 0
            bridge.note("default", out=bus, sustain=0.1)
            bridge.wait(8)
            gc.collect()
        assert list(mixer.strips()) == [mixer.output]
        assert len(pool.taken()) < 12

    with OfflineBridge() as bridge:
        bridge._activate()
        script(bridge)


def test_mistakes_name_their_cause(caplog):
    def script(bridge):
        player, verb = bridge.play(tone(100)), sb.Bus("verb")
        for wrong, message in [
            (lambda: setattr(player, "level", -6), "For -6 dB, give 0.501"),
            (lambda: setattr(bridge, "level", "loud"), "must be a number"),
            (lambda: setattr(player, "level", object()), "level must be a number"),
            (lambda: setattr(player, "sends", {"vrb": 1}), "did you mean 'verb'"),
            (lambda: setattr(player, "sends", ["verb"]), "each bus an amount"),
            (lambda: setattr(player, "out", sb.Bus.control()), "one for controls"),
            (lambda: setattr(player, "out", 0.5), "number of an output"),
            (lambda: setattr(verb, "effects", "revrb"), "'reverb'"),
            (lambda: bridge.play(tone(100, out="vrb")), "did you mean 'verb'"),
            (lambda: bridge.play(tone(100, out=sb.Bus.control())), r"sb.Bus.audio\(2\)"),
            (lambda: bridge.play(tone(100, out=player)), "takes a Bus"),
            (lambda: sb.Bus("verb", 4), "has 2 channels"),
            (lambda: sb.Bus(2), "name comes first"),
            (lambda: verb.set(1), "carries sound"),
            (lambda: sb.Bus.control().set(1, 2), "from 1 to 1 values"),
        ]:
            with pytest.raises((TypeError, ValueError), match=message):
                wrong()
        assert (player.level, player.sends, player.out, verb.effects) == (1, {}, 0, ())
        Pdef("kick", tone(50))
        bridge.play(Ppar([Pdef("kick")])).out = 8
        for source in (Pdef("kik"), Pdef("kick"), sb.Ndef("off")):
            bridge.play(Pfx(tone(200), ring, sidechain=source))

    scripted(script, 0.1)
    for said in ("did you mean 'kick'", "inside another", "is not playing", "beyond the last"):
        assert said in caplog.text
