"""Typos that Python itself would let pass in silence."""

import warnings

import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import Pbindef, Pdef


@pytest.mark.parametrize(
    ("typo", "meant"), [("tempo", "bpm"), ("BPM", "bpm"), ("effect", "effects")]
)
def test_a_misspelt_setting_of_a_bridge_is_pointed_out(typo, meant):
    with OfflineBridge() as bridge, pytest.warns(match=f"Did you mean {meant}") as caught:
        setattr(bridge, typo, 2)
    assert caught[0].filename == __file__


def test_an_attribute_of_the_users_own_is_let_be():
    with OfflineBridge() as bridge, warnings.catch_warnings(action="error"):
        bridge.section, bridge.bpm = "verse", 90
    assert bridge.section == "verse"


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
