"""Typos that Python itself would let pass in silence."""

import warnings

import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import Pbind, Pbindef, Pdef, Pdefn, Pseq, Scale


@pytest.mark.parametrize(
    ("typo", "meant"), [("tempo", "bpm"), ("BPM", "bpm"), ("effect", "effects")]
)
def test_a_misspelt_setting_of_a_bridge_is_pointed_out(typo, meant):
    with OfflineBridge() as bridge, pytest.warns(match=f"Did you mean {meant}") as caught:
        setattr(bridge, typo, 2)
    assert caught[0].filename == __file__


HANDLES = {
    "a bridge": lambda b: b,
    "a player": lambda b: b.play(Pbind()),
    "a Pdef": lambda b: Pbindef("mine"),
    "a Pdefn": lambda b: Pdefn("mine"),
    "an Ndef": lambda b: sb.Ndef("mine"),
    "an instrument": lambda b: sb.wavetable([0, 1, 0, -1]),
    "a buffer": lambda b: b.upload([0, 1]),
    "a recording": lambda b: b.record("never_written.wav"),
    "a render": lambda b: sb.render(Pbind(), seconds=0.01),
    "a device (Link)": lambda b: sb.link(),
    "a device (MIDI in)": lambda b: sb.midi_in(),
    "a device (MIDI out)": lambda b: sb.midi_out(),
    "a device (OSC in)": lambda b: sb.osc_in(0),
    "a device (OSC out)": lambda b: sb.osc_out(1),
}


@pytest.mark.parametrize("owner", HANDLES)
def test_an_attribute_of_the_users_own_is_kept_and_pointed_out_once(owner):
    with OfflineBridge(current=True) as bridge, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        handle = HANDLES[owner](bridge)  # in a render, devices open no port
        handle.section = "verse"
        handle.section, handle._quiet = "chorus", 1
    assert (handle.section, handle._quiet) == ("chorus", 1)
    (warning,) = caught
    assert f"Setting section does nothing to {owner.partition(' (')[0]}." in str(warning.message)
    assert warning.filename == __file__ and "Did you mean" not in str(warning.message)


def test_a_setting_on_a_pattern_or_a_scale_is_pointed_out():
    with pytest.warns(match="effects does nothing to a pattern"):
        Pbind().effects = ["reverb"]
    with pytest.warns(match="root does nothing to a scale"):
        Scale([0, 3, 7]).root = 2
    with pytest.warns(match=r"use Pbindef\(name, amp=...\)"):
        Pdef("loud").amp = 0.5


def test_a_subclass_of_the_users_own_may_set_what_it_likes():
    class Twice(Pseq):
        def __init__(self, items):
            super().__init__(items, 2)
            self.label = "twice"

    with warnings.catch_warnings(action="error"):
        assert list(Twice([1])) == [1, 1]


def test_a_command_that_is_set_stays_a_command():
    with OfflineBridge() as bridge:
        player = bridge.play(Pbind())
        with pytest.warns(match=r"Call it instead: .mute\(\)"):
            player.mute = True
        assert not player.muted and player.mute().muted


def test_typos_with_an_ndef_are_pointed_out(caplog):
    hum = sb.Ndef("humming", "rpm").set(fadeTime=3)
    with pytest.warns(match="Did you mean fadeTime"):
        hum.fadetime = 1
    assert hum.fadeTime == 3
    sb.Ndef("huming").stop()
    assert "Did you mean 'humming'" in caplog.text


def test_typos_with_a_pdef_are_pointed_out():
    with OfflineBridge() as bridge:
        bridge._activate()
        with pytest.warns(match="Did you mean effects"):
            Pbindef("bassline", degree=0).effect = "reverb"
        with pytest.warns(match="to a player. Did you mean effects"):
            Pdef("bassline").play().fx = "reverb"
        with pytest.warns(match="silent until it is defined; did you mean 'bassline'"):
            Pdef("baseline").play()
    with pytest.raises(TypeError, match="name comes first"):
        Pbindef(degree=1)


def test_playing_with_no_bridge_is_an_error_of_the_bridge():
    with pytest.raises(sb.BridgeError, match="nothing to play on"):
        Pbindef("early", degree=0).play()
