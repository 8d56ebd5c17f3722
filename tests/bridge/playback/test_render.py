import os
import tracemalloc

import numpy as np
import pytest
import soundfile
from supriya import ugens

import scbridge as sb
from scbridge.patterns import *
from support.sound import *

MELODY = Pbind(instrument="saw_approx", degree=Pwhite(0, 7, 4), dur=0.1, rel=0.3)


def synthdef(name, graph, **controls):
    with ugens.SynthDefBuilder(**controls) as builder:
        ugens.Out.ar(bus=0, source=graph(builder))
    return builder.build(name=name)


def test_the_same_seed_gives_the_same_file(tmp_path):
    first, second, other = (
        sb.render(MELODY, tmp_path / f"{n}.wav", seed=seed)
        for n, seed in enumerate([1, np.int64(1), 2])
    )
    assert (tmp_path / "0.wav").read_bytes() == (tmp_path / "1.wav").read_bytes()
    assert np.array_equal(soundfile.read(tmp_path / "0.wav", dtype="float32")[0], first.samples)
    assert not np.array_equal(second.samples, other.samples)
    assert (first.samples.dtype, first.samples.shape[1], first.sample_rate) == ("float32", 2, RATE)


def test_a_fixed_pattern_needs_no_seed_even_with_noise_on_the_server():
    noise = synthdef("noise", lambda c: ugens.WhiteNoise.ar() * 0.1)
    pattern = Ppar([Pseed(1, MELODY), Pbind(instrument=noise, dur=9)])
    assert np.array_equal(*(sb.render(pattern, seconds=1).samples for _ in range(2)))


def test_length_is_that_of_the_pattern_or_its_tail_or_seconds():
    assert sb.render(Pbind(dur=Pseq([2]), legato=0.1), bpm=120).seconds == 1
    assert sb.render(Pbind(dur=Pseq([1]), rel=2)).seconds == pytest.approx(2.8, abs=0.02)
    assert sb.render(Pbind(), seconds=np.float32(1.5), sample_rate=44_100).samples.shape == (
        66_150,
        2,
    )
    assert sb.render(Pbind(dur=Pseq([1], 0))).samples.shape == (0, 2)
    with pytest.raises(ValueError, match="seconds="):
        sb.render(Pbind(degree=0))


def test_a_midi_file_plays_with_its_tempo_map(tmp_path):
    pytest.importorskip("mido")
    pattern = Pbind(tempo=Pseq([2, 2, 1, 1]), midinote=69, legato=0.25)
    sb.write_midi(pattern, tmp_path / "a.mid")
    samples = sb.render(Pbindf(sb.read_midi(tmp_path / "a.mid"), rel=0.01)).samples
    assert note_starts(samples) == pytest.approx([0, 0.5, 1, 2], abs=0.002)


def test_a_failed_render_gives_the_engines_reason_and_leaves_the_file(tmp_path):
    broken = tmp_path / "broken.scsyndef"
    broken.write_bytes(
        synthdef("a", lambda c: ugens.SinOsc.ar()).compile().replace(b"SinOsc", b"NoSuch")
    )
    (path := tmp_path / "out.wav").write_bytes(b"yesterday's")
    with pytest.raises(sb.BridgeError, match="NoSuch"):
        sb.render(Pbind(instrument=broken), path, seconds=1)
    with pytest.raises(ZeroDivisionError):
        sb.render(Pbind(degree=Pseq([0, 1, Pfunc(lambda: 1 / 0)])), path, seconds=9)
    assert path.read_bytes() == b"yesterday's"
    assert sorted(os.listdir(tmp_path)) == ["broken.scsyndef", "out.wav"]


def test_clipping_is_reported_and_the_limiter_is_off_unless_asked():
    loud = Pbind(amp=Pseq([3]))
    with pytest.warns(UserWarning, match=r"clips.*\+9\.5 dB"):
        assert np.abs(sb.render(loud).samples).max() == pytest.approx(3, rel=1e-3)
    limited = sb.render(loud, limiter=True).samples
    assert 0.9 < np.abs(limited).max() <= 1
    assert first_sound(limited) <= 4


def test_memory_does_not_grow_with_length(tmp_path):
    def peak(seconds):
        pattern = Pbind(degree=Pwhite(0, 7), dur=0.25, pan=sb.control([-1, 1], 1))
        tracemalloc.start()
        sb.render(pattern, tmp_path / "long.wav", seconds=seconds, sample_rate=16_000)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    assert peak(800) < peak(200) + 1e6


def test_numpy_values_serve_as_numbers():
    keys = {
        "pan": np.float32(0.5),
        "out": np.int64(0),
        "rel": np.array(0.25),
        "degree": np.arange(2),
    }
    plain = {"pan": 0.5, "out": 0, "rel": 0.25, "degree": [0, 1]}
    assert np.array_equal(*(sb.render(Pbind(**one), seconds=1).samples for one in (keys, plain)))


def test_pictures_and_the_notebook_player(tmp_path):
    audio = sb.render(MELODY)
    figures = [
        audio.plot(tmp_path / "audio.png"),
        MELODY.plot(tmp_path / "roll.png"),
        Pseq([1, [2, 3]]).plot(),
        sb.instrument("rpm").plot(tmp_path / "table.png"),
    ]
    assert len(figures[1].axes[0].patches) == 4
    assert list(figures[2].axes[0].lines[0].get_ydata()) == [1, 2, 3]
    pictures = [path.read_bytes() for path in tmp_path.iterdir()]
    pictures += [MELODY._repr_png_(), sb.instrument("taylor")._repr_png_()]
    assert [picture[1:4] for picture in pictures] == [b"PNG"] * 5
    assert audio._repr_html_().startswith('<audio controls src="data:audio/wav;base64,UklGR')
