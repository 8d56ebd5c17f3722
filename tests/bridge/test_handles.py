"""What users hold shows only what the manual lists, and behaves as the thing itself."""

import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.patterns import *
from support.sound import rms, scripted

RAMP = np.linspace(-1, 1, 64)
NOTE = {"dur": Pseq([0.2]), "rel": 0.01}


@pytest.mark.parametrize(
    ("make", "members"),
    [
        (lambda b: sb.instrument("reverb"), "ar controls name"),
        (lambda b: sb.instrument("rpm_stream"), "ar controls name"),
        (lambda b: sb.sample(RAMP), "ar controls name"),
        (lambda b: sb.wavetable(RAMP), "ar controls name plot save"),
        (lambda b: sb.control(RAMP, 1), "kr"),
        (lambda b: b.upload(RAMP), "duration free id numChannels numFrames read sampleRate"),
        (lambda b: sb.render(Pbind(**NOTE)), "plot sample_rate samples save seconds"),
        (lambda b: sb.link(), "close name peers"),
        (lambda b: sb.midi_in(), "aftertouch bend cc close name play stop"),
        (lambda b: sb.midi_out(), "ar close controls name"),
        (lambda b: sb.osc_in(0), "close name on port value"),
        (lambda b: sb.osc_out(1), "ar close controls name"),
    ],
)
def test_a_handle_has_no_other_public_members(make, members):
    found = []
    scripted(lambda bridge: found.extend(dir(make(bridge))), 0.01)  # so devices open no port
    assert [name for name in found if not name.startswith("_")] == members.split()


def test_a_name_gives_back_the_same_handle():
    assert sb.wavetable(RAMP, name="ramp") is sb.instrument("ramp")
    assert sb.instrument("fold") is sb.instrument("fold")


def test_control_streams_are_equal_by_content():
    assert len({sb.control(RAMP, 1), sb.control(RAMP.tolist(), 1)}) == 1
    assert sb.control(RAMP, 1) not in (sb.control(RAMP, 2), sb.control(-RAMP, 1))


def test_new_defaults_on_a_handle_are_heard():
    ramp = sb.wavetable(RAMP)
    before = rms(sb.render(Pbind(instrument=ramp, **NOTE)).samples[:, 0])
    ramp.controls = {**ramp.controls, "pan": 1.0}
    assert rms(sb.render(Pbind(instrument=ramp, **NOTE)).samples[:, 0]) < before / 1000


def test_a_file_lends_its_name_only_where_no_other_sound_has_it(tmp_path):
    chosen = sb.sample(RAMP, name="chosen")
    files = {}
    for name in ("free", "chosen", "fold"):
        soundfile.write(tmp_path / f"{name}.wav", RAMP, 48_000)
        files[name] = sb.sample(tmp_path / f"{name}.wav")
    assert sb.instrument("free") is files["free"]
    assert sb.instrument("chosen") is chosen
    assert "gain" in sb.instrument("fold").controls
