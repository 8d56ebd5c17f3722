"""A key either takes effect, or draws one warning that says why not."""

from pathlib import Path

import pytest
import supriya
from supriya import ugens

import scbridge as sb
from scbridge.loading.key_hints import STOCK_CONTROLS
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.servers import wait_until

RAMP = [0.0, 0.5, 1.0, 0.5]


def hiss(**controls):
    """A user's SynthDef with no pitch, no gate and no level."""
    with supriya.SynthDefBuilder(colour=0.5, **controls) as builder:
        ugens.Out.ar(bus=0, source=ugens.WhiteNoise.ar() * builder["colour"] * 0.1)
    return builder.build(name="hiss")


def midi_song():
    return Pseq([{"midinote": 60 + n, "amp": 0.1, "sustain": 1, "chan": 2} for n in range(3)])


def late_reader(event):
    return event["x"] if event["_n"] == 12 else 0


def said(caplog, make, beats=16):
    with OfflineBridge(current=True, seed=1) as bridge:
        names = {**globals(), "ramp": sb.control(RAMP, 1), "drum": sb.sample(RAMP, name="drum")}
        bridge.play(eval(make, names))
        bridge.wait(beats)
    return [record.getMessage() for record in caplog.records]


IN_VAIN = {
    "Pbind(wobbliness=3)": "default has no control 'wobbliness', so it is ignored. Its controls",
    "Pbind(degre=Pseq([0, 1]))": "Did you mean 'degree'?",
    "Pbind(room=0.5)": "It belongs to the reverb effect: Fx('reverb', room=...).",
    "Pbind(reverb=0.5)": "It is an effect",
    "Pbind(instrument='fold', beta=2)": "It belongs to rpm.",
    "Pbind(quant=1)": "Give it to play()",
    "Pbind(chan=1)": "It belongs to MIDI.",
    "Pseq([{'wobbliness': 1}], inf)": "'wobbliness'",
    "Pset('x', 1, Pbind())": "'x'",
    "Pmul('x', 2, Pbind(x=1))": "'x'",
    "Pmono('default', x=1)": "'x'",
    "Pbind(x=1, y=2, degree=Pkey('y'))": "'x'",
    "Pbind(x=1, y=2, degree=Pfunc(lambda event: event['y'] if 'x' else 0))": "'x'",
    "Pselect(lambda event: event['y'], Pbind(x=1, y=2))": "'x'",
    "Ppar([Pbind(x=1, degree=Pfunc(lambda: 0)), Pbind()])": "'x'",
    "Ppar([Pbind(instrument='rpm', beta=1), Pbind(instrument='fold', beta=1)])": "fold has no",
    "Pbind(type='phrasing')": "no event type 'phrasing'",
    "Pbind(type=Pseq(['note', 'note', 'rets'], inf), dur=0.1)": "Did you mean 'rest'?",
    "Pbind(type=Pwhite(0.0, 1.0))": "no event type",
    "Pbind(freq=200, degree=3)": "degree is ignored where freq is set",
    "Pbind(octave=3, midinote=60)": "octave is ignored where midinote is set",
    "Pbind(db=-3, amp=0.2)": "db is ignored where amp is set",
    "Pbindf(midi_song(), legato=0.1)": "legato is ignored where sustain is set",
    "Pbind(scale=Scale.minor, stepsPerOctave=19)": "Give that a Tuning",
    "Pbind(instrument='sine_sum', legato=0.1)": "Its notes last for rel seconds",
    "Pmono('default', legato=0.1)": "A Pmono holds one note",
    "Pbind(instrument=hiss(), degree=2)": "hiss has no control 'freq', so degree is ignored",
    "Pbind(instrument=hiss(), color=1)": "Did you mean 'colour'?",
    "Pbind(instrument=hiss(), variant='dark')": "no control 'variant'",
    "Pbind(instrument=sb.midi_out(), pan=1)": "has no control 'pan'",
    "Pbind(instrument=sb.midi_out(), channel=1)": "Did you mean 'chan'?",
    "Pbind(instrument=sb.osc_out(1), sweep=ramp)": "only numbers and words, so sweep is left out",
    "Pbind(degree=Pkey('x'), x=1)": "Pkey('x') finds no such key",
    "Pbind(rel=ramp)": "takes the first value of a control stream",
    "Pbind(instrument='rpm', alias=ramp)": "reads alias only as a note starts",
    "Pbind(instrument='rpm', beta=Pseq([1, 30]))": "beta of rpm goes from 0 to 3",
    "Pbind(freq=ramp, detune=3)": "detune is ignored where it or freq is a control stream",
    "Pbind(out=2)": "out is beyond the last output",
    "Pfx(Pbind(instrument=sb.midi_out()), 'reverb')": "effects do nothing to it",
    "Pbind(pan=64)": "pan of default goes from -1 to 1",
    "Pfx(Pbind(), 'delay', time=3)": "time of delay goes from 0 to 2",
    "Pmono('default', rel=Pseq([1, 2, 3]))": "reads rel only as its synth starts",
    "Pmono('rpm_stream', out=Pseq([0, 1]))": "cannot change during a Pmono",
    "Pmono('sine_sum', curve=Pseq([-4, -2]))": "reads curve only",
    "Pmono(drum, start=Pseq([0, 0.5]))": "reads start only",
    "Pmono(hiss(size=supriya.ugens.Parameter(value=1, rate='ir')), size=Pseries())": "reads size",
}
FINE = [
    "Pbind(x=1, degree=Pkey('x'))",
    "Pbind(x=1, degree=Pseq([Pn(0, 99), Pkey('x')]))",
    "Pbind(x=1, degree=Pfunc(lambda event: event.get(chr(120))))",
    "Pbind(x=1, degree=Pfunc(lambda event: int('x' in event)))",
    "Pbind(x=1, _n=Pseries(), degree=Pfunc(late_reader))",
    "Pbind(x=1, degree=Plazy(lambda: Pkey('x')))",
    "Pbind(x=1, degree=Pcollect(lambda n, event: n + event['x'], Pseries()))",
    "Pcollect(lambda event: event | {'degree': event['x']}, Pbind(x=1))",
    "Pchain(Pbind(degree=Pkey('x')), Pdef('inner', Pbind(x=1)))",
    "Pbind(mask=Pseq([1, Rest()], inf))",
    "Pbind(mask=Pdefn('mask', Pseq([1, 'rest'], inf)))",
    "Pbind(_n=Pseries(), mask=Pfunc(lambda event: Rest() if event['_n'] % 2 else 1))",
    "Pbind(instrument=Pseq(['fold', 'rpm'], inf), beta=1, gain=2)",
    "Pbind(instrument=Pcollect(lambda n: 'rpm' if n > 9 else 'fold', Pseries()), beta=1)",
    "Pbindf(Ppar([Pbind(), Pbind(instrument='rpm')]), beta=1)",
    "Pbindf(Ppar([Pbind(freq=50), Pbind(degree=1)]), root=2)",
    "Pbindf(Pbind(degree=1), freq=50)",
    "Pbind(degree=3, freq=Pkey('freq') * 2)",
    "Pbind(degree=3, freq=Pfunc(lambda event: event['freq'] * 2))",
    "Pmul('freq', 2, Pbind(degree=3))",
    "Pbindf(midi_song(), instrument='sine_sum')",
    "Pbindf(midi_song(), instrument=hiss(), ctranspose=Rest())",
    "Pbind(type=Pseq(['note', 'rest'], inf), strum=0.1, lag=0, tempo=1, detune=1)",
    "Pbind(instrument=hiss(type=0, degree=0), type=3, degree=2)",
    "Pbind(instrument=sb.osc_out(1), anything='goes', type='mine', scale=Scale.minor)",
    "Pbind(instrument=sb.midi_out(), chan=3, degree=1, db=-6, legato=0.5)",
    "Pmono('rpm', rel=2, beta=Pwhite(0.0, 2.0), alias=Pseq([0, 1], inf), dur=Pwhite(1, 2))",
    "Pmono(hiss(sustain=supriya.ugens.Parameter(value=1, rate='ir')), dur=Pwhite(1, 2))",
    "Pbind(instrument='rpm', beta=ramp, pan=ramp)",
]


@pytest.mark.parametrize("pattern", IN_VAIN)
def test_a_key_with_no_effect_is_pointed_out_once(caplog, pattern):
    (message,) = said(caplog, pattern)
    assert IN_VAIN[pattern] in message and "'root'" not in message


@pytest.mark.parametrize("pattern", FINE)
def test_a_key_that_has_an_effect_draws_no_word(caplog, pattern):
    assert said(caplog, pattern) == []


def test_one_player_reading_a_key_does_not_excuse_another(caplog):
    with OfflineBridge() as bridge:
        bridge.play(Pbind(x=1, degree=Pkey("x")))
        bridge.play(Pbind(x=1, degree=0))
        bridge.wait(2)
    assert len(caplog.records) == 1


def test_each_render_speaks_for_itself(caplog):
    for _ in range(2):
        sb.render(Pbind(x=Pfunc(lambda: 1)), seconds=0.1)
    assert len(caplog.records) == 2


@pytest.mark.parametrize("beats", [0, 4])
def test_a_pbindef_keeps_old_keys_quietly_until_one_is_set_again(caplog, beats):
    with OfflineBridge(current=True) as bridge:
        Pbindef("a", instrument="rpm", beta=1, degree=2).play()
        for edit in ({"instrument": "fold"}, {"freq": 100}, {"instrument": "default"}):
            bridge.wait(beats)
            Pbindef("a", **edit)
        bridge.wait(8)
        assert not caplog.records
        Pbindef("a", beta=2, degree=3)
        bridge.wait(8)
    assert len(caplog.records) == 2
    assert "no control 'beta'" in caplog.text and "degree is ignored where freq" in caplog.text


def test_a_function_that_changes_an_event_in_place_is_still_heard():
    def quieten(event):
        event["amp"] = event.pop("level")
        return True

    heard = sb.render(Pselect(quieten, Pbind(level=0.5)), seconds=0.2).samples
    assert heard.max() == pytest.approx(0.5, abs=0.01)


def test_an_ndef_says_what_it_cannot_change(caplog):
    with OfflineBridge(current=True) as bridge:
        hum = sb.Ndef("hum", "rpm", rel=1).play()
        bridge.wait(1)
        hum.set(freq=100, beta=1, rel=1)
        assert not caplog.records
        hum.set(out=1).set(out=0)
        sb.Ndef("hum", "rpm", sustain=2)
        sb.Ndef("nothing yet").set(freq=100)
    fixed, sustain, undefined = (record.getMessage() for record in caplog.records)
    assert "reads out only as its synth starts, so it cannot change during an Ndef" in fixed
    assert "sustain is ignored" in sustain and "has no sound" in undefined


def test_a_fixed_control_of_an_effect_takes_a_new_value():
    with supriya.SynthDefBuilder(level=ugens.Parameter(value=1, rate="ir")) as builder:
        ugens.ReplaceOut.ar(bus=0, source=ugens.In.ar(bus=0, channel_count=2) * builder["level"])
    trim = builder.build(name="trim")
    with OfflineBridge(current=True, seconds=2) as bridge:
        Pbind(sustain=9, dur=9, amp=0.4).play()
        bridge.effects = [Fx(trim, level=1)]
        bridge.wait(1)
        bridge.effects = [Fx(trim, level=0.25)]
        samples = bridge.finish(None).samples
    assert samples[-9600:].max() == pytest.approx(0.1, abs=0.005)


def test_the_controls_that_hints_name_exist():
    pinned = (Path(__file__).parents[2] / "public_api.txt").read_text("utf-8")
    for name, controls in STOCK_CONTROLS.items():
        assert all(f"\n{name}: {control}=" in pinned for control in controls)


@pytest.mark.realtime
def test_live_a_function_gets_two_bars_to_read_a_key(bridge, caplog):
    bridge.bpm = 600
    reader = Pfunc(lambda event: event["late"] if event["_n"] == 5 else 0)
    player = Pbind(late=1, never=1, _n=Pseries(), degree=reader).play()
    wait_until(lambda: "'never'" in caplog.text, 20)
    assert player.playing and "'late'" not in caplog.text
