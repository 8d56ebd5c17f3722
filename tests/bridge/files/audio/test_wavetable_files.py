import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import wavfile

from scbridge.files.audio.wavetables import read_wavetable, write_wavetable

NOISE = np.random.default_rng(0).uniform(-1, 1, 40960).astype("<f4")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def words(name, *values):
    return chunk(name, struct.pack(f"<{len(values)}I", *values))


def loop(first, last):
    return words(b"smpl", *[0] * 7, 1, 0, 0, 0, first, last, 0, 0)


def cues(*offsets):
    return words(b"cue ", len(offsets), *[word for at in offsets for word in (0, 0, 0, 0, 0, at)])


def wav(length, before=b"", after=b"", layout=(3, 1, 44100, 176400, 4, 32)):
    form = b"WAVE" + chunk(b"fmt ", struct.pack("<HHIIHH", *layout)) + before
    return chunk(b"RIFF", form + chunk(b"data", NOISE[:length].tobytes()) + after)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.WAV"

    def read_bytes(data, frame_size=None):
        path.write_bytes(data)
        return read_wavetable(path, frame_size)

    return read_bytes


TAGS = {
    "Serum": (chunk(b"clm ", b"<!>2048 01000000 wavetable (www.xferrecords.com)"), 2048),
    "Vital": (chunk(b"clm ", b"<!>2048 20000000 wavetable (vital.audio)"), 2048),
    "clm of 256": (chunk(b"clm ", b"<!>256 10000000 wavetable"), 256),
    "Surge": (words(b"srge", 1, 512), 512),
    "Surge one-shot": (words(b"srgo", 1, 1024), 1024),
    "Hive": (chunk(b"uhWT", b"x") + loop(0, 8191), 2048),
    "cues": (cues(0, 1024, 2048), 1024),
    "uneven cues": (cues(0, 1024, 1500), 2048),
    "loop": (loop(0, 127), 128),
    "loop with an exclusive end": (loop(0, 4096), 4096),
    "loop that does not fit": (loop(10, 3000), 2048),
    "no loop": (words(b"smpl", *[0] * 9), 2048),
    "tag over loop": (loop(0, 8191) + words(b"srge", 1, 64), 64),
    "none": (b"", 2048),
}


@pytest.mark.parametrize("name", TAGS)
@pytest.mark.parametrize("place", ["before", "after"])
def test_a_tag_gives_the_frame_size(read, name, place):
    tag, size = TAGS[name]
    table = read(wav(8192, **{place: tag}))
    assert table.dtype == np.float64
    assert np.array_equal(table, NOISE[:8192].reshape(-1, size))


def test_the_header_that_surge_writes(read):
    # Its rates count bits for bytes, and a tag of odd length has no pad byte.
    tags = words(b"srge", 1, 512) + chunk(b"clm ", b"<!>512 10000000 wavetable Surge-XT\0")[:-1]
    table = read(wav(2048, tags, layout=(3, 1, 44100, 44100 * 32, 32, 32)))
    assert np.array_equal(table, NOISE[:2048].reshape(4, 512))


@pytest.mark.parametrize("length", [2, 600, 601, 2048, 5000])
@pytest.mark.parametrize("looped", [False, True])
def test_a_single_cycle_of_any_length(read, length, looped):
    assert read(wav(length, loop(0, length - 1) * looped)).shape == (1, length)


def test_a_loop_over_a_whole_table_is_not_one_cycle(read):
    assert read(wav(40960, loop(0, 40959))).shape == (20, 2048)


def test_frame_size_overrides_a_tag(read):
    assert read(wav(8192, words(b"srge", 1, 512)), np.int64(256)).shape == (32, 256)


def test_stereo_gives_its_left_channel(read):
    assert np.array_equal(read(wav(1200, layout=(3, 2, 44100, 352800, 8, 32)))[0], NOISE[:1200:2])


@pytest.mark.parametrize(
    ("data", "frame_size", "cause"),
    [
        (wav(5000, TAGS["Serum"][0]), None, "5,000 samples.*frames of 2,048 as its 'clm '"),
        (wav(5000), 2048, "as frame_size asks"),
        (wav(4096, words(b"srge", 1, 0)), None, "frames of 0"),
        (wav(4096, words(b"srge", 1)), None, "damaged at byte 44"),
        (wav(4096, after=words(b"srge", 1, 512))[:-2], None, "truncated at byte"),
        (wav(8192)[:-8192], None, "truncated at byte"),
        (wav(30000), None, "no wavetable tag"),
        (wav(40960), 2, "limit is 4,096"),
        (wav(1), None, "one sample"),
    ],
    ids=range(9),
)
def test_a_bad_table_is_explained(read, data, frame_size, cause):
    with pytest.raises(ValueError, match=rf"table\.WAV .*{cause}"):
        read(data, frame_size)


others = st.lists(
    st.builds(chunk, st.sampled_from([b"JUNK", b"bext", b"wtmd", b"iXML"]), st.binary(max_size=30)),
    max_size=3,
).map(b"".join)


@seeded
@given(st.integers(2, 600), st.integers(1, 8), others, others, others)
def test_other_chunks_change_nothing(read, size, frames, first, second, last):
    table = read(wav(size * frames, first + words(b"srge", 1, size) + second, last))
    assert np.array_equal(table, NOISE[: size * frames].reshape(frames, size))


@seeded
@given(st.sampled_from([b"clm ", b"srge", b"cue ", b"smpl"]), st.binary(max_size=80))
def test_any_tag_gives_all_the_samples_or_a_named_error(read, name, body):
    try:
        assert np.array_equal(read(wav(4096, after=chunk(name, body))).ravel(), NOISE[:4096])
    except ValueError as error:
        assert "table.WAV" in str(error)


@pytest.mark.filterwarnings("ignore:Chunk")
def test_a_written_table_is_tagged_float_with_no_pad_bytes(tmp_path):
    cycles, path = NOISE.reshape(-1, 2048), tmp_path / "out.wav"
    write_wavetable(path, cycles)
    data, position, found = path.read_bytes(), 12, {}
    while position < len(data):
        name, size = struct.unpack_from("<4sI", data, position)
        found[name] = data[position + 8 : position + 8 + size]
        position += 8 + size
    assert struct.unpack_from("<I", data, 4) == (len(data) - 8,)
    assert found[b"clm "].startswith(b"<!>2048 10000000 ")
    assert struct.unpack("<II", found[b"srge"]) == (1, 2048)
    assert np.array_equal(wavfile.read(path)[1], NOISE)
    assert np.array_equal(read_wavetable(path), cycles)


@pytest.mark.parametrize(
    ("name", "cycles", "cause"),
    [
        ("a.wav", np.zeros((2, 1024)), r"shape \(2, 1024\)"),
        ("a.wav", np.zeros((257, 2048)), "1 to 256 frames"),
        ("a.wav", np.full((1, 2048), np.nan), "not finite"),
        ("a.flac", np.zeros((1, 2048)), r"End the name in \.wav"),
    ],
)
def test_a_table_that_other_synths_cannot_load_is_refused(tmp_path, name, cycles, cause):
    with pytest.raises(ValueError, match=cause):
        write_wavetable(tmp_path / name, cycles)
    assert not list(tmp_path.iterdir())
