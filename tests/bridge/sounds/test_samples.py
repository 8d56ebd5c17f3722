import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.patterns import *
from support.sound import *


def tone(freq, rate=RATE, seconds=0.5):
    return 0.5 * np.sin(2 * np.pi * freq * np.arange(int(rate * seconds)) / rate)


def play(instrument, **keys):
    return sb.render(
        Pfin(1, Pbind(instrument=instrument, **{"amp": 1, "dur": 0.1, **keys}))
    ).samples


@pytest.mark.parametrize("engine", [None, "embedded"])
def test_an_array_plays_whole_and_unchanged(engine):
    noise = np.random.default_rng(1).uniform(-1, 1, (20_000, 2)).astype(np.float32)
    pattern = Pbind(instrument=sb.sample(noise), degree=Pseq([Rest(), 0]), dur=0.01003, amp=1)
    samples = sb.render(pattern, engine=engine).samples
    assert np.abs(samples[481:][:20_000] - noise).max() < 1e-6


@pytest.mark.parametrize(
    ("name", "rate", "channels", "subtype"),
    [
        ("a b é.WAV", 8000, 1, "PCM_U8"),
        ("a.aiff", 44_100, 2, "PCM_16"),
        ("a.flac", 192_000, 6, "PCM_24"),
        ("a.ogg", 22_050, 2, None),
        ("a.mp3", 44_100, 1, None),
    ],
)
def test_a_file_plays_at_its_own_pitch(tmp_path, name, rate, channels, subtype):
    soundfile.write(tmp_path / name, np.tile(tone(440, rate)[:, None], channels), rate, subtype)
    samples = play(sb.sample(tmp_path / name))
    for side in samples.T:
        assert pitch(span(side, 0.1, 0.4)) == pytest.approx(440, abs=0.05)
        assert level_at(span(side, 0.1, 0.4), 440) == pytest.approx(0.5, rel=0.06)
    assert len(samples) / RATE == pytest.approx(0.5, abs=0.08)


def test_rate_pitch_start_and_legato():
    two_tones = sb.sample(np.concatenate([tone(300), tone(500)]))
    assert round(pitch(span(play(two_tones, rate=2), 0, 0.2))) == 600
    assert round(pitch(span(play(two_tones, octave=4), 0, 0.9))) == 150
    assert round(pitch(span(play(two_tones, start=0.5), 0, 0.4))) == 500
    backwards = play(two_tones, rate=-1)
    assert [round(pitch(span(backwards, t, t + 0.4))) for t in (0, 0.55)] == [500, 300]
    assert len(play(two_tones, legato=1)) < 0.15 * RATE
    assert len(play(two_tones, rate=0)) < 0.15 * RATE


def test_a_folder_is_indexed_in_natural_order(tmp_path):
    for name, freq in [("hit10.wav", 500), ("hit2.flac", 400), ("Hit1.wav", 300)]:
        soundfile.write(tmp_path / name, tone(freq), RATE)
    (tmp_path / "notes.txt").write_text("not a sound")
    samples = sb.render(Pbind(instrument=sb.sample(str(tmp_path)), index=Pseq(range(4)))).samples
    assert [round(pitch(span(samples, t, t + 0.4))) for t in range(4)] == [300, 400, 500, 300]


def test_two_files_of_one_name_stay_two_instruments(tmp_path):
    made = []
    for folder, freq in [("a", 300), ("b", 400)]:
        (tmp_path / folder).mkdir()
        soundfile.write(tmp_path / folder / "kick.wav", tone(freq), RATE)
        made.append(sb.sample(tmp_path / folder / "kick.wav"))
    assert [round(pitch(span(play(one), 0, 0.4))) for one in (*made, "kick")] == [300, 400, 400]
