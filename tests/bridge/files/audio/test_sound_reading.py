import io
import re
import struct

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from scbridge import notices
from scbridge.files.audio.folders import folder_contents, sound_files
from scbridge.files.audio.reader import SoundHeader, read_header, read_sound

RATE = 44100
TIME = np.arange(RATE // 2) / RATE
TONES = (0.5 * np.sin(2 * np.pi * np.outer(TIME, [440, 660]))).astype(np.float32)
FORMATS = ["WAV", "RF64", "AIFF", "FLAC", "OGG", "MP3", "CAF", "W64", "AU"]
ID3 = b"ID3\x03\0\0\0\0\x01\x00" + bytes(128)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def encode(container, subtype=None, samples=TONES, rate=RATE, **options):
    stream = io.BytesIO()
    soundfile.write(stream, samples, rate, subtype, format=container, **options)
    return stream.getvalue()


CLEAN = {container: encode(container) for container in FORMATS}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sounds") / "café noir.RAW"

    def read_bytes(data, **options):
        path.write_bytes(data)
        return read_sound(path, **options)[0]

    return read_bytes


def without_xing(data):
    """An MP3 file less its first frame, as an encoder that writes to a pipe leaves it."""
    return data[data.index(data[:2], 100) :]


@pytest.mark.parametrize("container", FORMATS)
def test_each_format_is_known_by_its_content(read, container):
    samples = read(CLEAN[container])
    assert (samples.dtype, samples.shape) == (np.float32, TONES.shape)
    assert np.std(samples - TONES) < (0.02 if container in ("OGG", "MP3") else 1e-4)


@pytest.mark.parametrize(
    ("subtype", "error"),
    [("PCM_U8", 2**-7), ("PCM_24", 2**-23), ("PCM_32", 2**-30), ("FLOAT", 0), ("DOUBLE", 0)],
)
@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (192000, 6)])
def test_any_depth_rate_and_channel_count(tmp_path, subtype, error, rate, channels):
    samples = np.tile(TONES[:501, :1], channels)
    (tmp_path / "a.wav").write_bytes(encode("WAVEX", subtype, samples, rate))
    found, found_rate = read_sound(tmp_path / "a.wav")
    assert (found.shape, found_rate) == (samples.shape, rate)
    assert np.abs(found - samples).max() <= error


WAV = CLEAN["WAV"]
UNTIDY = {
    "big-endian": encode("WAV", endian="BIG"),
    "odd chunk": WAV[:36] + b"bext\x03\0\0\0abc\0" + WAV[36:],
    "odd chunk, no pad": WAV[:36] + b"bext\x03\0\0\0abc" + WAV[36:],
    "format last": WAV[:12] + WAV[36:] + WAV[12:36],
    "chunk after": WAV + b"LIST\x04\0\0\0INFO",
    "ID3v1 after": WAV + b"TAG" + b"x" * 125,
    "zeros after": WAV + bytes(100_000),
    "ID3v2 before": ID3 + WAV,
    "piped": WAV[:4] + b"\xff" * 4 + WAV[8:40] + b"\xff" * 4 + WAV[44:],
    "never closed": WAV[:4] + bytes(4) + WAV[8:40] + bytes(4) + WAV[44:],
    "BW64": b"BW64" + CLEAN["RF64"][4:],
}


@pytest.mark.parametrize("name", UNTIDY)
def test_an_untidy_wav_reads_as_a_clean_one(read, name):
    assert np.array_equal(read(UNTIDY[name]), read(WAV))


@pytest.mark.parametrize("container", ["MP3", "FLAC", "OGG"])
def test_tags_around_a_compressed_file_change_nothing(read, container):
    tagged = ID3 + CLEAN[container] + b"TAG" + bytes(125)
    assert np.array_equal(read(tagged), read(CLEAN[container]))


def test_a_flac_file_that_does_not_state_its_length(read):
    flac = CLEAN["FLAC"]
    piped = flac[:22] + bytes(4) + flac[26:]
    assert np.array_equal(read(piped), read(flac))
    with pytest.raises(ValueError, match="limit is 1,000"):
        read(piped, max_samples=1000)


@pytest.mark.parametrize(("rate", "channels"), [(44100, 2), (48000, 1), (22050, 2), (8000, 1)])
def test_a_variable_rate_mp3_with_no_header_is_read_to_its_end(read, rate, channels):
    # Noise first makes the first frame large, and so a guess at the length far too short.
    samples = np.zeros((rate, channels))
    samples[:2000] = np.random.default_rng(0).uniform(-0.5, 0.5, (2000, channels))
    samples[-1000:] = TONES[:1000, :channels]
    found = read(without_xing(encode("MP3", None, samples, rate)))
    assert rate <= len(found) < rate + 3000
    assert np.abs(found[-3000:]).max() > 0.4


@seeded
@given(st.sampled_from(FORMATS), st.floats(0, 1))
def test_a_file_cut_anywhere_is_refused_by_name_where_all_of_it_is_needed(read, container, share):
    data = CLEAN[container]
    with pytest.raises(ValueError, match="café noir"):
        read(data[: int(share * (len(data) - 1))], allow_cut=False)


@seeded
@given(st.sampled_from(FORMATS), st.floats(0, 1))
def test_a_file_cut_anywhere_gives_its_start_or_a_named_error(read, container, share):
    data = CLEAN[container]
    try:
        found = read(data[: int(share * (len(data) - 1))])
    except ValueError as error:
        assert "café noir" in str(error)
        assert share < 0.3 or container == "OGG"  # whose one page of sound is all or nothing
    else:
        assert len(found)
        assert np.allclose(found, read(data)[: len(found)], atol=1e-6)


@pytest.mark.parametrize("container", FORMATS)
@pytest.mark.parametrize("tag", [b"", ID3], ids=["plain", "tagged"])
def test_a_cut_file_plays_with_a_warning_that_has_its_place(
    tmp_path, caplog, capfd, container, tag
):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, (2 * RATE, 2))
    data, path = tag + encode(container, samples=noise), tmp_path / "cut.snd"
    path.write_bytes(data)
    assert read_header(path) == SoundHeader(2 * RATE, 2, RATE)
    whole = read_sound(path)[0]
    path.write_bytes(data[: len(data) * 3 // 4])
    header = read_header(path)
    assert not caplog.messages

    notices.forget()
    found = read_sound(path)[0]
    assert 0.6 < len(found) / len(whole) < 0.76
    assert np.allclose(found, whole[: len(found)], atol=1e-6)
    assert header.frames == (len(whole) if container == "FLAC" else len(found))
    assert not capfd.readouterr().err  # from a decoder
    (warning,) = caplog.messages
    assert re.search(
        rf"cut.snd is truncated at (byte|frame) \d.*{len(found) / RATE:.3f} s", warning
    )


def test_a_header_that_does_not_state_the_length_is_made_up_for(tmp_path):
    (tmp_path / "piped.flac").write_bytes(CLEAN["FLAC"][:22] + bytes(4) + CLEAN["FLAC"][26:])
    assert read_header(tmp_path / "piped.flac") == SoundHeader(len(TONES), 2, RATE)


@pytest.mark.parametrize("container", ["FLAC", "OGG", "MP3"])
def test_a_hole_in_a_compressed_file_is_refused(read, container):
    data = CLEAN[container]
    with pytest.raises(ValueError, match=r"damaged (at|after)"):
        read(data[:-2000] + bytes(700) + data[-1300:])


@seeded
@given(
    st.sampled_from(FORMATS),
    st.lists(st.tuples(st.integers(0, 500), st.integers(0, 255)), min_size=1, max_size=4),
)
def test_a_mangled_header_gives_sound_or_a_named_error(read, container, changes):
    data = bytearray(CLEAN[container])
    for offset, byte in changes:
        data[offset] = byte
    try:
        assert np.isfinite(read(data)).all()
    except ValueError as error:
        assert "café noir" in str(error)


@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (-np.inf, "infinity")])
def test_a_sample_that_is_not_finite_is_located(read, value, word):
    samples = TONES.copy()
    samples[20000, 1] = value
    with pytest.raises(ValueError, match=rf"{word} at frame 20,000 \(0.454 s\) of channel 2"):
        read(encode("WAV", "FLOAT", samples))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html>", "is not a WAV.*<!DOCTYPE"),
        ("notes".encode("utf-16"), "is not a WAV"),
        (encode("WAV", samples=TONES[:0]), "no samples"),
        (CLEAN["OGG"] * 2, "second sound"),
    ],
    ids=range(5),
)
def test_a_wrong_file_is_explained(read, data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"gone\.wav"):
        read_sound(tmp_path / "gone.wav")


def test_the_limit_is_checked_from_the_header(tmp_path):
    size = 2 * 115_200_002
    with (tmp_path / "long.wav").open("wb") as file:
        file.write(WAV[:40] + struct.pack("<I", size))
        file.truncate(44 + size)
    with pytest.raises(ValueError, match=r"115,200,002 samples.*limit is 115,200,000"):
        read_sound(tmp_path / "long.wav")


def test_a_folder_is_listed_in_natural_order_with_damaged_sounds_in_place(tmp_path):
    names = ["1.wav", "école.aif", "hat", "kick.wav", "kick2.WAV", "kick3.wav", "Kick10.mp3"]
    for name in [*names, ".hidden.wav", "._kick.wav"]:
        (tmp_path / name).write_bytes(b"" if name == "kick3.wav" else WAV)
    (tmp_path / "notes.txt").write_text("120 bpm", "utf-16")
    (tmp_path / "kick.wav.asd").write_bytes(b"\x06I" + CLEAN["MP3"])
    (tmp_path / "empty").touch()
    (tmp_path / "more.wav").mkdir()
    assert [file.name for file in sound_files(tmp_path)] == names


def test_a_folder_whose_sounds_lie_too_deep_points_at_a_bank(tmp_path):
    (tmp_path / "kicks" / "soft").mkdir(parents=True)
    with pytest.raises(ValueError, match=r"has no WAV.*such as .*kicks"):
        folder_contents(tmp_path)
