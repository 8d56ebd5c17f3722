import pytest

from scbridge.patterns import *

JUST = "Just major\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2/1\n"
WHITE_KEYS = "12 0 127 60 69 440.0 7 0 x 1 x 2 3 X 4 x 5 x 6"


@pytest.fixture
def write(tmp_path):
    def written(words, name="keys.kbm", encoding="utf-8"):
        (tmp_path / name).write_text("! a map\n" + "\n".join(words.split()) + "\n", encoding)
        return tmp_path / name

    return written


@pytest.fixture
def just(tmp_path):
    (tmp_path / "just.scl").write_text(JUST)
    return Scale.from_scala(tmp_path / "just.scl")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scale_on_the_white_keys(just, write, encoding):
    keys = just.map_keys(write(WHITE_KEYS, encoding=encoding))
    tune = Pbind(midinote=Pseq([48, 61, 69, [60, 64, 66], 83]), freq=Pindex(keys, Pkey("midinote")))
    assert [note.beat for note in notes(tune)] == [0, 2, 3, 3, 4]
    assert [note.freq for note in notes(tune)] == pytest.approx([132, 440, 264, 330, 990])


@pytest.mark.parametrize(
    ("words", "freqs"),
    [
        ("0 0 127 60 60 200 0", {53: 100, 59: 187.5, 61: 225, 67: 400}),
        ("2 0 127 60 60 200 0 0 4", {58: 100, 61: 300, 62: 400}),
        ("2 0 127 60 62 300 4 0 1", {60: 200, 61: 225, 63: 337.5}),
        ("3 0 127 60 60 200 7 0 -3", {61: 150, 62: Rest(), 63: 400}),
        ("0 60 61 60 60 200 0", {57: 220, 61: 225, 69: 440}),
    ],
    ids=["linear", "the scale's own repeat", "repeats at a fifth", "short", "part retuned"],
)
def test_each_field_counts(just, write, words, freqs):
    keys = just.map_keys(write(words))
    assert len(keys) == 128
    for key, freq in freqs.items():
        assert keys[key] == (freq if freq == Rest() else pytest.approx(freq))


@pytest.mark.parametrize("name", ["keys.kbm", "keys.scl", "keys.txt"])
@pytest.mark.parametrize("words", [WHITE_KEYS, "0 0 127 60 69 440 0", "3 2 99 60 60 440 3 0 1 2"])
def test_a_map_is_never_taken_for_a_scale(write, name, words):
    with pytest.raises(ValueError, match=r"is a keyboard map, not a scale.*map_keys"):
        Scale.from_scala(write(words, name))


def test_a_scale_of_whole_numbers_is_not_taken_for_a_map(write):
    assert len(Scale.from_scala(write("8 7 2 3 4 5 6 7 8", "harmonics.scl"))) == 7


def test_a_scale_is_not_taken_for_a_map(just, tmp_path):
    with pytest.raises(ValueError, match=r"just\.scl is a scale, not a keyboard map"):
        just.map_keys(tmp_path / "just.scl")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("12 0 127 60 69 440", "line 7: the file ends before the degree at which"),
        ("0 0 127 C4 69 440 0", "line 5: 'C4' is not the middle key"),
        ("0 0 127 60 69 440,5 0", "line 7: '440,5' is not the reference frequency"),
        ("0 0 127 60 69 0.0 0", "line 7: .* above 0 Hz"),
        ("-1 0 127 60 69 440 0", "line 2: the size of the map is -1"),
        ("0 127 0 60 69 440 0", "line 4: the last key to retune"),
        ("2 0 127 60 60 440 0 0 1.5", "line 10: '1.5' is not a degree"),
        ("2 0 127 60 61 440 0 0 x", "line 6: the reference key, 61, is unmapped"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(just, write, words, message):
    with pytest.raises(ValueError, match=f"keys.kbm, {message}"):
        just.map_keys(write(words))


def test_keys_beyond_the_size_are_not_dropped_in_silence(just, write):
    with pytest.warns(UserWarning, match="line 11: the map's size is 2"):
        just.map_keys(write("2 0 127 60 60 440 0 0 1 2"))
