"""Stems, and a sound file in place of the inputs, in renders."""

import subprocess
import sys

import numpy as np
import pytest
import soundfile
from supriya import synthdef, ugens

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.mixing import gains, ring, sine, stems_in, tone
from support.sound import *


@pytest.mark.parametrize("engine", ["scsynth", "embedded"])
def test_each_stem_is_its_source_alone_and_they_add_up_to_the_mix(tmp_path, engine):
    sb.Bus("verb").effects = Fx("reverb", mix=1)
    Pdef("lead", tone(300, dur=0.3)).sends = {"verb": 0.5}
    Pdef("a/b", tone(500, out=2)).level = 0.5
    Pdef("other", tone(700)).out = 2
    Pdef("hidden", tone(900)).out = "verb"
    parts = [Pdef("lead"), Pdef("a/b"), Pdef("other"), Pdef("hidden"), tone(1100)]
    parts.append(sb.Ndef("drone", sine, freq=1300))
    options = {"seconds": 1, "channels": 4, "engine": engine}
    mix = sb.render(parts, tmp_path / "lead.wav", stems=tmp_path, **options).samples
    assert np.abs(mix - sb.render(parts, **options).samples).max() < 1e-6
    stems = stems_in(tmp_path)
    assert np.array_equal(stems.pop("lead"), mix)
    assert sorted(stems) == ["Pbind 5", "a_b", "drone", "lead 2", "other 2", "verb"]
    assert np.abs(sum(stems.values()) - mix).max() < 1e-6
    Pdef("lead").sends = {}
    for name, part in [("lead 2", parts[0]), ("a_b", parts[1]), ("other 2", parts[2])]:
        assert np.abs(stems[name] - sb.render(part, **options).samples).max() < 1e-6


def test_stems_follow_edits_the_output_level_and_hush(tmp_path):
    with OfflineBridge(seconds=2.5, current=True, limiter=True, stems=tmp_path / "all") as bridge:
        key = Pdef("key", tone(100)).play()
        Pdef("bass", Pfx(tone(1000), ring, sidechain=key)).play()
        bridge.wait(0.5)
        bridge.level, key.out = sb.control([0.5, 1], 1), sb.Bus("drums")
        bridge.wait(0.5)
        with bridge.record(tmp_path / "part.wav", stems=tmp_path / "part"):
            bridge.wait(0.5)
        bridge.hush()
        bridge.wait(0.03)
        Pdef("key").play(quant=0)
        mix = bridge.finish(None).samples
    stems, part = stems_in(tmp_path / "all"), stems_in(tmp_path / "part")
    assert sorted(stems) == ["bass", "drums", "key"] and sorted(part) == ["bass", "drums"]
    assert np.abs(sum(stems.values()) - mix).max() < 1e-5
    assert np.array_equal(part["bass"], stems["bass"][RATE : RATE * 3 // 2])


@synthdef()
def halve(out=0):
    ugens.ReplaceOut.ar(bus=out, source=ugens.In.ar(bus=out, channel_count=2) * 0.5)


def test_what_belongs_to_no_player_is_in_one_more_file(tmp_path):
    def script(bridge):
        Pdef("a", tone(100)).play()
        bridge.wait(0.25)
        bridge.record(tmp_path / "mix.wav", stems=tmp_path / "stems")
        bridge.note(sine, freq=200, sustain=9)
        bridge.play(Pmono(halve, addAction=1, dur=9), quant=0)

    scripted(script, 1)
    stems, mix = stems_in(tmp_path / "stems"), stems_in(tmp_path)["mix"]
    assert sorted(stems) == ["a", "other"]
    assert gains(mix, 0.2, (100, 200)) == pytest.approx([0.5, 0.5], abs=0.001)
    assert gains(stems["a"], 0, (100, 200)) == pytest.approx([1, 0], abs=0.001)
    assert np.abs(stems["a"] + stems["other"] - mix).max() < 1e-6


def test_a_render_that_fails_leaves_stems_as_they_were(tmp_path, monkeypatch):
    parts = [Pdef("a", tone(100)), Pdef("b", tone(200))]
    sb.render(parts, seconds=1, stems=tmp_path)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    write, calls = soundfile.SoundFile.write, iter(range(3))

    def fill_the_disk(file, data):
        if next(calls, None) is None:
            raise OSError("No space left on device")
        write(file, data)

    monkeypatch.setattr(soundfile.SoundFile, "write", fill_the_disk)
    for folder in (tmp_path, tmp_path / "new"):
        with pytest.raises(OSError, match="No space"):
            sb.render(parts, seconds=2, stems=folder)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
    for wrong, message in [(tmp_path / "a.wav", "it is a file"), (tmp_path / "x/y", "no folder")]:
        with pytest.raises(OSError, match=message):
            sb.render(parts, seconds=1, stems=wrong)
    with pytest.raises(TypeError, match="stems is the folder"):
        sb.render(parts, seconds=1, stems=True)


def two_tones(rate, seconds=1):
    time = np.arange(rate * seconds)[:, None] / rate
    return 0.1 * np.sin(2 * np.pi * np.array([440, 3000]) * time)


@pytest.mark.parametrize("engine", ["scsynth", "embedded"])
def test_a_sound_stands_in_for_the_inputs_sample_for_sample(engine, tmp_path):
    heard = two_tones(RATE)
    audio = sb.render(sb.Ndef("mic", "input"), inputs=heard, engine=engine, stems=tmp_path)
    assert 1 <= audio.seconds < 1.1
    assert np.abs(audio.samples[1100:RATE] - heard[1100:]).max() < 1e-6
    assert np.abs(stems_in(tmp_path)["mic"] - audio.samples).max() < 1e-6


def test_the_input_goes_through_effects_from_a_file_of_another_rate(tmp_path, caplog):
    soundfile.write(tmp_path / "in.flac", two_tones(44_100), 44_100)
    right = Pbind(instrument="input", channel=1, dur=0.5, legato=1, pan=-1)
    audio = sb.render(Pfx(right, "filter", cutoff=3000), inputs=tmp_path / "in.flac")
    assert gains(audio.samples, 0.2, (440, 3000)) == pytest.approx([0, 0.707], abs=0.01)
    assert np.abs(audio.samples[:, 1]).max() < 1e-6 and not caplog.text
    assert not sb.render(right, seconds=0.1).samples.any()
    assert "listens to input 1, and there are none" in caplog.text
    with pytest.raises(TypeError, match="sound file that stands in"):
        sb.render(right, seconds=1, inputs=2)


def test_the_render_command_takes_inputs_and_writes_stems(tmp_path):
    soundfile.write(tmp_path / "in.wav", two_tones(RATE), RATE)
    (tmp_path / "piece.py").write_text(
        "import scbridge as sb\nfrom scbridge.ugens import SoundIn\nsb.boot(inputs=2)\n"
        "sb.Ndef('mic', lambda: SoundIn.ar(1)).play().out = 2\n"
    )
    options = ["-o", "mix.wav", "--inputs", "in.wav", "--stems", "stems", "--channels", "4"]
    command = [sys.executable, "-m", "scbridge", "render", "piece.py", *options]
    subprocess.run(command, cwd=tmp_path, check=True)
    mic = stems_in(tmp_path / "stems")["mic"]
    assert gains(mic, 0.7, (440, 3000), channel=2) == pytest.approx([0, 1], abs=0.01)
