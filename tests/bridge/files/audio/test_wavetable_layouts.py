"""Tables whose layout no WAV tag states: WaveEdit's, SuperCollider's and Surge's."""

import struct

import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.files.audio.wavetables import read_wavetable, write_wavetable
from support.sclang import run_sclang
from support.sound import *


def morphing(frames, size):
    sine = np.sin(2 * np.pi * np.arange(size) / size)
    return 0.9 * np.tanh(np.outer(np.linspace(1, 9, frames), sine))


def unrelated(frames, size):
    return np.random.default_rng(0).uniform(-0.9, 0.9, (frames, size))


def for_osc(cycles):
    following = np.roll(cycles, -1, axis=-1)
    return np.stack([2 * cycles - following, following - cycles], axis=-1).ravel()


@pytest.fixture
def read(tmp_path):
    def written(samples, subtype="FLOAT", frame_size=None):
        soundfile.write(tmp_path / "table.wav", np.ravel(samples), 44100, subtype)
        return read_wavetable(tmp_path / "table.wav", frame_size)

    return written


def test_a_waveedit_bank_plays_at_its_pitch(tmp_path, caplog):
    soundfile.write(tmp_path / "BANK.WAV", morphing(64, 256).ravel(), 44100, "PCM_16")
    sound = one_note(sb.wavetable(tmp_path / "BANK.WAV"), freq=200)
    assert level_at(span(sound, 0.2, 0.8), 200) > 0.3
    assert not caplog.messages


@pytest.mark.parametrize(
    ("cycles", "subtype", "taken", "other"),
    [
        (unrelated(64, 256), "PCM_16", 256, 2048),
        (morphing(8, 2048), "PCM_16", 2048, 256),
        (morphing(64, 256), "FLOAT", 2048, 256),
        (morphing(64, 512), "FLOAT", 2048, 512),
        (morphing(33, 256), "PCM_16", 8448, 256),
    ],
    ids=range(5),
)
def test_a_doubtful_layout_is_named_with_the_way_to_choose(
    read, caplog, cycles, subtype, taken, other
):
    assert read(cycles, subtype, cycles.shape[1]) == pytest.approx(cycles, abs=1e-4)
    assert not caplog.messages
    assert read(cycles, subtype).shape[1] == taken
    (warning,) = caplog.messages
    assert f"frame_size={taken} if that is right, or frame_size={other} if" in warning


@pytest.mark.parametrize("shape", [(8, 2048), (1, 2048), (1, 600), (1, 256), (64, 2048)])
def test_a_plain_table_is_read_without_a_word(read, caplog, shape):
    assert read(morphing(*shape)) == pytest.approx(morphing(*shape), abs=1e-6)
    assert not caplog.messages


def test_a_saved_table_as_long_as_a_bank_keeps_its_frames(tmp_path, caplog):
    write_wavetable(tmp_path / "saved.wav", morphing(64, 256).reshape(8, 2048))
    assert read_wavetable(tmp_path / "saved.wav").shape == (8, 2048)
    assert not caplog.messages


def test_what_sclang_makes_a_wavetable_of_is_what_is_read(tmp_path, caplog):
    signals = {
        "sine": "Signal.sineFill(1024, [1])",
        "saw": "Signal.sineFill(8192, 1 / (1..60))",
        "square": "Signal.fill(2048, { |i| if(i < 1024, 1, -1) })",
        "click": "Signal.fill(256, { |i| (i == 9).asInteger })",
    }
    run_sclang(
        """var write = { |name, data|
            var file = SoundFile.new.headerFormat_("AIFF").sampleFormat_("float").numChannels_(1);
            file.openWrite(name); file.writeData(data); file.close
        };"""
        + "".join(
            f'write.("{tmp_path / name}", {code});'
            f'write.("{tmp_path / name}.osc", {code}.asWavetable);'
            for name, code in signals.items()
        )
    )
    for name in signals:
        plain = soundfile.read(tmp_path / name)[0]
        assert read_wavetable(tmp_path / f"{name}.osc") == pytest.approx(plain[None], abs=1e-6)
        assert np.array_equal(read_wavetable(tmp_path / name, len(plain))[0], plain)
    assert not caplog.messages


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24"])
def test_points_that_an_integer_file_clipped_are_restored(read, subtype):
    ramp = np.arange(1024) / 512 - 1
    assert read(for_osc(ramp).clip(-1, 1), subtype) == pytest.approx(ramp[None], abs=3e-4)


def test_supercollider_tables_end_to_end(read, caplog):
    seamed, seamless = unrelated(5, 512) / 3, morphing(6, 256)
    assert read(for_osc(seamed)) == pytest.approx(seamed, abs=1e-6)
    assert read(for_osc(seamless), frame_size=512) == pytest.approx(seamless, abs=1e-6)
    assert not caplog.messages
    assert read(for_osc(seamless)) == pytest.approx(seamless, abs=1e-6)
    assert "read as 6 frames of 512" in caplog.text


def test_an_array_in_supercolliders_layout_sounds_as_its_cycle_does():
    cycle = morphing(1, 512)
    assert one_note(sb.wavetable(for_osc(cycle))) == pytest.approx(
        one_note(sb.wavetable(cycle)), abs=1e-5
    )


def wt(cycles, flags=0):
    return b"vawt" + struct.pack("<IHH", cycles.shape[1], len(cycles), flags) + cycles.tobytes()


TABLE = morphing(3, 128)
FLOATS = TABLE.astype("<f4")


@pytest.mark.parametrize(
    "data",
    [
        wt(FLOATS),
        wt((TABLE * 2**14).astype("<i2"), 4),
        wt((TABLE * 2**15).astype("<i2"), 12),
        wt(FLOATS, 16) + b"<wtmeta/>\0",
    ],
    ids=["float", "15 bits", "16 bits", "with text"],
)
def test_a_wt_file(tmp_path, caplog, data):
    (tmp_path / "a.wt").write_bytes(data)
    assert read_wavetable(tmp_path / "a.wt") == pytest.approx(TABLE, abs=1e-4)
    assert not caplog.messages


def test_a_wt_file_that_holds_a_recording_says_so(tmp_path, caplog):
    (tmp_path / "a.wt").write_bytes(wt(FLOATS, 1))
    assert read_wavetable(tmp_path / "a.wt").shape == (3, 128)
    assert "is marked as a recording" in caplog.text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (wt(FLOATS)[:9], "header is cut short"),
        (wt(FLOATS)[:-4], "1,532 of 1,536 bytes"),
        (wt(FLOATS[:0]), "claims 0 frames"),
        (b"vawt" + b"\xff" * 8, "claims 65,535 frames"),
        (wt(np.where(FLOATS > 0.1, np.nan, FLOATS)), "NaN or infinity at point 3 of frame 0"),
    ],
    ids=range(5),
)
def test_a_bad_wt_file_is_explained(tmp_path, data, cause):
    (tmp_path / "a.wt").write_bytes(data)
    with pytest.raises(ValueError, match=rf"a\.wt .*{cause}"):
        read_wavetable(tmp_path / "a.wt")
