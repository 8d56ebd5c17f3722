"""Folders and banks of sounds in renders: names, indices, bad files, and files that change."""

import os
import struct
import tracemalloc

import numpy as np
import pytest
import soundfile
import soxr

import scbridge as sb
from scbridge.patterns import *
from scbridge.sounds import clips
from support.library import levels_in, write_bank, write_level
from support.sound import RATE, pitch, span


def heard(**keys):
    """The level of each note, in thousandths."""
    return levels_in(sb.render(Pbind(**keys, dur=0.05, amp=1)).samples)


def test_the_folders_of_a_bank_play_by_name_and_index(tmp_path, caplog):
    write_bank(tmp_path, {"sn": [30, 40, 50], "bd": [10, 20], "808.cy": [60]})
    (tmp_path / "README.md").write_text("drums")
    (tmp_path / "pictures").mkdir()
    write_bank(tmp_path, {".git": [70], "__MACOSX": [80]})
    bank = sb.sample(tmp_path)
    names = Pseq(["bd", "sn", "bd", "sn", "808.cy"])
    assert heard(instrument=names, index=Pseq([1, 2, 2, -2, 9])) == [20, 50, 10, 40, 60]
    assert heard(instrument=bank, index=Pseq(range(7))) == [60, 10, 20, 30, 40, 50, 60]
    assert not caplog.messages


def test_a_bank_sounds_as_its_folders_do_and_the_same_each_time(tmp_path):
    (tmp_path / "hits").mkdir()
    chance = np.random.default_rng(0)
    for index, (rate, channels) in enumerate([(44_100, 1), (22_050, 2), (96_000, 6)] * 24):
        noise = chance.uniform(-0.5, 0.5, (2000 + 300 * index, channels))
        soundfile.write(tmp_path / "hits" / f"{index}.flac", noise, rate)
    folder = sb.sample(tmp_path / "hits", name="folder")
    sb.sample(tmp_path)

    def render(instrument):
        keys = {"index": Pwhite(0, 71, 100), "rate": Prand([1, -1, 0.7], 100), "dur": 0.02}
        return sb.render(Pbind(instrument=instrument, **keys), seed=3).samples.tobytes()

    assert render("hits") == render("hits") == render(folder)


def test_a_bank_opens_only_the_files_that_are_played(tmp_path, monkeypatch):
    write_bank(tmp_path, {f"f{n}": [10 * n + 1, 10 * n + 2] for n in range(20)})
    opened, read = [], clips.read_clip
    monkeypatch.setattr(clips, "read_clip", lambda path: opened.append(path) or read(path))
    sb.sample(tmp_path)
    assert heard(instrument="f7", index=Pseq([1, 1])) == [72, 72]
    assert opened == [tmp_path / "f7" / "1.wav"]


def test_a_bank_is_found_after_a_change_of_directory(tmp_path, monkeypatch):
    write_bank(tmp_path / "bank", {"bd": [10]})
    monkeypatch.chdir(tmp_path)
    sb.sample("bank")
    monkeypatch.chdir(tmp_path / "bank")
    assert heard(instrument=Pseq(["bd"])) == [10]


def test_a_folder_with_sounds_of_its_own_plays_just_those(tmp_path, caplog):
    write_bank(tmp_path, {"kit": [10, 20], "kit/old": [30], "kit/hat": [40], "hat": [50]})
    sb.sample(tmp_path / "hat")
    assert heard(instrument=sb.sample(tmp_path / "kit"), index=Pseq(range(3))) == [10, 20, 10]
    assert heard(instrument=Pseq(["old", "hat"])) == [30, 50]
    assert not caplog.messages


def test_a_name_that_a_bank_takes_or_cannot_have_is_pointed_out(tmp_path, caplog):
    write_bank(tmp_path / "a", {"bd": [10], "reverb": [20], "rest": [30], "more/deep": [40]})
    write_bank(tmp_path / "b", {"bd": [50]})
    sb.sample(tmp_path / "a")
    assert "'more': the sounds are another folder down" in caplog.messages[0]
    assert "'rest', 'reverb': the name already means something else" in caplog.messages[1]
    assert "room" in sb.instrument("reverb").controls
    first = sb.instrument("bd")
    for _ in range(2):
        sb.sample(tmp_path / "b")
    assert len(caplog.messages) == 3 and "'bd': the name now plays from" in caplog.messages[2]
    assert heard(instrument=Pseq([first, "bd"])) == [10, 50]


@pytest.mark.parametrize("source", [".", "kit"], ids=["bank", "folder"])
def test_bad_files_keep_their_indices_and_are_named_once(tmp_path, caplog, source):
    write_bank(tmp_path, {"kit": [10, 20, 30, 40, 50]})
    kit = tmp_path / "kit"
    (kit / "1.wav").write_bytes((kit / "1.wav").read_bytes()[:-400])
    (kit / "2.wav").write_bytes(b"")
    soundfile.write(kit / "3.wav", np.full(480, np.nan), RATE, "FLOAT")
    (kit / "3b.m4a").write_bytes(b"\0\0\0\x20ftypM4A ")
    sb.sample(tmp_path / source)
    for _ in range(2):
        assert heard(instrument="kit", index=Pseq([0, 1, 2, 3, 4, 5, 2])) == [10, 20, 50]
    for cause in ("1.wav is truncated", "2.wav is empty", "3.wav has NaN", "3b.m4a is not a WAV"):
        assert caplog.text.count(cause) == 1
    assert caplog.text.count("is silent, and keeps its index") == 3


def test_a_folder_with_nothing_readable_is_an_error(tmp_path):
    (tmp_path / "a.m4a").write_bytes(b"\0\0\0\x20ftypM4A ")
    with pytest.raises(ValueError, match=r"a\.m4a is not a WAV"):
        sb.sample(tmp_path)


def test_a_folder_past_the_limit_is_refused_before_it_is_decoded(tmp_path):
    size = 200_000_000
    layout = struct.pack("<IHHIIHH", 16, 1, 2, 48_000, 192_000, 4, 16)
    for number in range(5):
        with (tmp_path / f"{number}.wav").open("wb") as file:
            file.write(b"RIFF" + struct.pack("<I", 36 + size) + b"WAVEfmt " + layout)
            file.write(b"data" + struct.pack("<I", size))
            file.truncate(44 + size)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"more than 460,800,000 samples by 4\.wav"):
            sb.sample(tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_resampling_by_chunks_changes_no_sample(monkeypatch):
    monkeypatch.setattr(clips, "_CHUNK_FRAMES", 3000)
    noise = np.random.default_rng(0).uniform(-1, 1, (10_001, 2)).astype(np.float32)
    made = clips.HeldClip(noise, 44_100).for_server(RATE)
    assert np.array_equal(made[: -clips.PADDING], soxr.resample(noise, 44_100, RATE, "HQ"))


def test_a_very_long_sound_at_a_low_rate_is_not_multiplied(monkeypatch):
    three_hours = clips.Extent(3 * 3600 * 8000, 1, 8000)
    assert three_hours.frames < three_hours.size_on(RATE) <= clips.MAX_SAMPLES
    assert clips.Extent(clips.MAX_SAMPLES // 2, 2, 44_100).rate_on(RATE) == RATE
    # The same on a small scale, to hear it.
    monkeypatch.setattr(clips, "MAX_SAMPLES", 16_000)
    monkeypatch.setattr(clips, "_MOST_UPSAMPLED", 20_000)
    time = np.arange(4000) / 8000
    tones = np.concatenate([np.sin(2 * np.pi * freq * time) for freq in (300, 500)])
    event = {"instrument": sb.sample(tones, sample_rate=8000), "start": 0.25, "dur": 0.1}
    samples = sb.render(Pseq([event])).samples
    assert [round(pitch(span(samples, t, t + 0.2))) for t in (0.02, 0.3)] == [300, 500]
    assert len(samples) / RATE == pytest.approx(0.75, abs=0.03)


@pytest.mark.parametrize("source", ["kit/0.wav", "kit"])
def test_a_changed_file_is_pointed_out_once_and_read_again_on_request(tmp_path, caplog, source):
    write_bank(tmp_path, {"kit": [10]})
    old = sb.sample(tmp_path / source)
    assert heard(instrument=Pseq([old])) == [10] and not caplog.messages
    write_level(tmp_path / "kit" / "0.wav", 20, frames=500)
    assert heard(instrument=Pseq([old])) == heard(instrument=Pseq([old])) == [10]
    assert heard(instrument=Pseq([sb.sample(tmp_path / source)])) == [20]
    [message] = caplog.messages
    assert "0.wav has changed on disk" in message and "call sb.sample again" in message


def test_a_changed_wavetable_file_is_pointed_out(tmp_path, caplog):
    cycle = np.sin(2 * np.pi * np.arange(600) / 600)
    soundfile.write(tmp_path / "cycle.wav", cycle, RATE)
    sb.wavetable(tmp_path / "cycle.wav")
    soundfile.write(tmp_path / "cycle.wav", cycle**3, RATE)
    os.utime(tmp_path / "cycle.wav", (1, 1))
    sb.render(Pbind(instrument=Pfunc(lambda: "CYCLE".lower()), dur=Pseq([0.1] * 9)))
    [message] = caplog.messages
    assert "cycle.wav has changed on disk" in message and "call sb.wavetable again" in message


def test_a_deleted_folder_plays_on_without_a_word(tmp_path, caplog):
    write_bank(tmp_path, {"kit": [10]})
    kit = sb.sample(tmp_path / "kit")
    (tmp_path / "kit" / "0.wav").unlink()
    (tmp_path / "kit").rmdir()
    assert heard(instrument=Pseq([kit])) == [10] and not caplog.messages


def test_a_bank_follows_a_changed_file_but_never_shifts_an_index(tmp_path, caplog):
    write_bank(tmp_path, {"bd": [10, 20]})
    sb.sample(tmp_path)
    assert heard(instrument="bd", index=Pseq([0, 1])) == [10, 20]
    write_level(tmp_path / "bd" / "1.wav", 30, frames=900, channels=2)
    assert heard(instrument="bd", index=Pseq([0, 1])) == [10, 30] and not caplog.messages
    write_level(tmp_path / "bd" / "0b.wav", 40)
    os.utime(tmp_path / "bd", (1, 1))
    assert heard(instrument="bd", index=Pseq([0, 1])) == [10, 30]
    sb.sample(tmp_path)
    assert heard(instrument="bd", index=Pseq([0, 1])) == [10, 40]
    [message] = caplog.messages
    assert "bd has gained or lost sounds" in message
