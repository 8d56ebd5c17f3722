from itertools import product
from math import tau

import numpy as np
import pytest
import soundfile
from supriya import ugens

import scbridge as sb
from scbridge.patterns import *
from scbridge.ugens import BufRateScale, PlayBuf
from support.sound import *


def test_uploads_of_any_real_type_come_back_bit_exact(bridge):
    for dtype, shape in product([float, np.float16, np.int16, bool], [(1,), (5000,), (3001, 3)]):
        array = np.random.default_rng(0).uniform(0, 100, shape).astype(dtype)
        read = bridge.upload(array).read()
        assert (read.shape, read.tobytes()) == (shape, array.astype(np.float32).tobytes())


def test_a_freed_buffer_says_so_and_leaves_others_whole(bridge):
    kept, passing = bridge.upload([1, 2, 3]), bridge.upload([0.5])
    passing.free()
    passing.free()
    assert bridge.upload([4]).id != kept.id
    assert kept.read().tolist() == [1, 2, 3]
    with pytest.raises(sb.BridgeError, match="freed"):
        passing.read()


def test_bad_uploads_are_refused(bridge):
    for array, error, message in [
        ([0, np.nan], ValueError, "nan at index 1"),
        ([[0, 0], [np.inf, 0]], ValueError, "inf at index 1, 0"),
        ([1e300], ValueError, "beyond float32"),
        ([], ValueError, "empty"),
        ([1j], TypeError, "real numbers"),
        (np.zeros((2, 9000)), ValueError, "transpose"),
        (np.broadcast_to(0.0, (96_000 * 601, 2)), ValueError, "10 minutes of stereo"),
    ]:
        with pytest.raises(error, match=message):
            bridge.upload(array)
    assert bridge.status().buffers == 0


def test_an_uploaded_buffer_is_a_value_for_a_synthdef():
    with ugens.SynthDefBuilder(buf=0) as builder:
        ugens.Out.ar(bus=0, source=ugens.PlayBuf.ar(buffer_id=builder["buf"], done_action=2))
    ramp = np.linspace(0, 1, 1000, dtype=np.float32)

    def script(bridge):
        bridge.play(Pbind(instrument=bridge.add(builder.build()), buf=Pseq([bridge.upload(ramp)])))

    assert np.array_equal(scripted(script, 0.1)[:990, 0], ramp[:990])


def test_an_uploaded_file_keeps_its_pitch_length_and_channels(tmp_path):
    time = np.arange(22_050) / 44_100
    soundfile.write(tmp_path / "three.wav", np.sin(np.outer(time, [440, 660, 880]) * tau), 44_100)

    @sb.synth
    def second_half(buf=0, start=0):
        return PlayBuf.ar(3, buf, BufRateScale.ir(buf), startPos=start, doneAction=2)[1]

    def script(bridge):
        sound = bridge.upload(tmp_path / "three.wav")
        assert (sound.numFrames, sound.numChannels) == (RATE // 2, 3)
        assert (sound.sampleRate, sound.duration) == (RATE, 0.5)
        bridge.play(Pbind(instrument=second_half, buf=Pseq([sound]), start=sound.numFrames / 2))

    heard = scripted(script, 0.4)
    assert pitch(span(heard, 0, 0.24)) == pytest.approx(660, abs=1)
    assert not span(heard, 0.26, 0.4).any()


def test_a_file_that_cannot_be_a_buffer_says_why(tmp_path, monkeypatch):
    soundfile.write(path := tmp_path / "slow.wav", np.zeros(8000), 8000)
    monkeypatch.setattr("scbridge.loading.buffers.MAX_SAMPLES", 40_000)
    with pytest.raises(ValueError, match=r"48000 Hz, .*slow.wav has more than"):
        scripted(lambda bridge: bridge.upload(str(path)), 0.01)
    with pytest.raises(FileNotFoundError, match=r"gone\.wav"):
        scripted(lambda bridge: bridge.upload(tmp_path / "gone.wav"), 0.01)
    player = sb.synth(lambda buf=0: PlayBuf.ar(1, buf, doneAction=2), name="plays_a_buffer")
    with pytest.raises(TypeError, match=r"give it bridge\.upload"):
        sb.render(Pbind(instrument=player, buf=path), seconds=0.01)
