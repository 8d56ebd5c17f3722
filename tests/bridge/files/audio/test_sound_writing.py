import numpy as np
import pytest
import soundfile
from scipy.io import wavfile

from scbridge.files.audio import writer as sound_writer
from scbridge.files.audio.reader import read_sound
from scbridge.files.audio.writer import open_writer

LOUD = np.random.default_rng(0).uniform(-2, 2, (20000, 2)).astype(np.float32)


def write(path, samples, rate=48000, frames=None):
    with open_writer(path, rate, samples.shape[1], frames) as sound:
        sound.write(samples)
    return path


@pytest.mark.parametrize("name", ["a.wav", "é b.WAV", "a.aiff", "a.Aif"])
@pytest.mark.parametrize("shape", [(1, 1), (20000, 2), (100, 16)])
def test_float_formats_are_bit_exact(tmp_path, name, shape):
    samples = np.resize(LOUD, shape)
    found, rate = read_sound(write(tmp_path / name, samples, 44100))
    assert np.array_equal(found, samples) and rate == 44100


@pytest.mark.filterwarnings("error")
def test_a_wav_file_is_plain_and_depends_on_its_samples_alone(tmp_path):
    whole = write(tmp_path / "whole.wav", LOUD, frames=len(LOUD))
    with open_writer(tmp_path / "blocks.wav", 48000, 2) as sound:
        for block in np.array_split(LOUD, 7):
            sound.write(block)
    assert whole.read_bytes() == (tmp_path / "blocks.wav").read_bytes()
    assert b"PEAK" not in whole.read_bytes()
    assert soundfile.info(whole).format == "WAV"
    assert np.array_equal(wavfile.read(whole)[1], LOUD)


def test_an_aiff_file_has_no_timestamp(tmp_path):
    data = write(tmp_path / "a.aiff", LOUD).read_bytes()
    assert data[data.index(b"PEAK") + 12 :][:4] == bytes(4)


def test_a_wav_file_that_outgrows_its_header_is_rf64(tmp_path, monkeypatch):
    monkeypatch.setattr(sound_writer, "_MAX_CHUNKED_BYTES", 100_000)
    path = write(tmp_path / "long.wav", LOUD)
    assert soundfile.info(path).format == "RF64"
    assert np.array_equal(read_sound(path)[0], LOUD)


def test_flac_clips_at_24_bits(tmp_path):
    found, _ = read_sound(write(tmp_path / "a.FLAC", LOUD))
    assert np.abs(found - LOUD.clip(-1, 1)).max() <= 2**-23


@pytest.mark.parametrize("name", ["a.ogg", "a.mp3"])
def test_lossy_formats_keep_length_and_wave_and_survive_nan(tmp_path, name):
    tone = 0.5 * np.sin(2 * np.pi * 440 / 48000 * np.arange(48000))[:, None]
    spoilt = tone.copy()
    spoilt[0] = np.nan
    found, _ = read_sound(write(tmp_path / name, spoilt))
    assert found.shape == tone.shape
    assert np.std(found - tone) < 0.02


def test_a_minute_of_ogg_in_one_call(tmp_path):
    path = write(tmp_path / "a.ogg", np.zeros((60 * 48000, 1), np.float32))
    assert soundfile.info(path).duration == 60


@pytest.mark.parametrize(
    ("name", "rate", "channels", "frames", "cause"),
    [
        ("a.m4a", 48000, 2, None, r"\.m4a is not a sound format"),
        ("a", 48000, 2, None, "no extension"),
        ("a.mp3", 96000, 2, None, "no sample rate of 96000"),
        ("a.ogg", 384000, 2, None, "no sample rate of 384000"),
        ("a.mp3", 48000, 4, None, "up to 2 channels"),
        ("a.aiff", 48000, 2, 2**29, "4 GB"),
        ("a.wav", 44100.5, 2, None, "sample_rate must be a whole number"),
    ],
)
def test_what_cannot_be_written_is_refused_at_once(tmp_path, name, rate, channels, frames, cause):
    with (
        pytest.raises(ValueError, match=cause),
        open_writer(tmp_path / name, rate, channels, frames),
    ):
        pytest.fail("the block ran")
    assert not list(tmp_path.iterdir())


def test_a_failure_keeps_the_old_file(tmp_path):
    path = write(tmp_path / "a.wav", LOUD)
    with pytest.raises(RuntimeError), open_writer(path, 48000, 2) as sound:
        sound.write(LOUD[:10])
        raise RuntimeError
    assert np.array_equal(read_sound(path)[0], LOUD)
