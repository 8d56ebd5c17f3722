import array

import numpy as np
import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.pcm import cycle_array, sound_array
from support.sound import *

SINE = 0.5 * np.sin(2 * np.pi * np.arange(480) / 480)
TYPES = ["i1", "u1", "<i2", ">i2", "u2", "i4", "u4", "i8", "u8"]


def pcm(kind):
    full = 2.0 ** (8 * np.dtype(kind).itemsize - 1)
    return np.round(SINE * full + (full if "u" in kind else 0)).astype(kind)


@pytest.mark.parametrize("read", [sound_array, cycle_array])
@pytest.mark.parametrize("kind", TYPES)
def test_integers_are_pcm_at_the_full_scale_of_their_type(caplog, read, kind):
    given = pcm(kind)
    assert read(given, "It") == pytest.approx(SINE, abs=2**-8 if "1" in kind else 2**-16)
    assert np.array_equal(given, pcm(kind))
    assert not caplog.messages


@pytest.mark.parametrize(
    "make",
    [sb.sample, sb.wavetable, lambda cycle: sb.additive("pcm", cycle=cycle)],
    ids=["sample", "wavetable", "additive"],
)
def test_pcm_sounds_as_its_floats_do(make):
    expected = one_note(make(SINE), dur=0.1)
    assert np.abs(expected).max() > 0.1
    assert one_note(make(pcm("i2")), dur=0.1) == pytest.approx(expected, abs=1e-3)


def test_pcm_from_the_array_module():
    assert sound_array(array.array("h", [16384, -32768]), "It").tolist() == [0.5, -1]


@pytest.mark.parametrize("read", [sound_array, cycle_array])
@pytest.mark.parametrize("kind", [None, "i8", "i4", "u1", bool])
def test_small_whole_numbers_stand_for_themselves(caplog, read, kind):
    values = [0, 1, 1, 0] if kind in ("u1", bool) else [0, 1, -2, 0]
    assert read(values if kind is None else np.array(values, kind), "It").tolist() == values
    assert not caplog.messages


def test_a_cycle_of_small_numbers_may_have_any_type_or_an_offset():
    assert cycle_array(np.array([1, 0, -1], "i2"), "It").tolist() == [1, 0, -1]
    assert cycle_array(range(16), "It").tolist() == list(range(16))


@pytest.mark.parametrize("read", [sound_array, cycle_array])
def test_pcm_that_has_lost_its_type_is_refused(read):
    with pytest.raises(ValueError, match=r"reaches 16384.*numpy\.int16"):
        read(pcm("i2").tolist(), "It")


def test_pcm_that_is_nearly_silent_stays_so_and_says_why(caplog):
    assert sound_array(np.array([1, 0, -1], "i2"), "Dither").max() == 2**-15
    assert sound_array(pcm("i2").astype("i4"), "Widened").max() == 2**-17
    assert "int16 PCM" in caplog.messages[0]
    assert "int32 PCM, where full scale is 2,147,483,648, so it peaks at only -102" in caplog.text


def test_floats_far_beyond_full_scale_get_a_warning(caplog):
    assert sound_array(pcm("i2").astype(float), "It").max() == 16384
    assert "84 dB over full scale" in caplog.text


def test_an_upload_keeps_its_values_and_says_so_if_they_look_like_pcm(caplog):
    with OfflineBridge() as bridge:
        assert bridge.upload(np.arange(500, dtype="i2")).read()[-1] == 499
        assert not caplog.messages
        assert np.array_equal(bridge.upload(pcm("i2")).read(), pcm("i2"))
    assert "looks like int16 PCM" in caplog.text
    assert "array / 32768" in caplog.text
