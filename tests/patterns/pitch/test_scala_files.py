import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scbridge.patterns import *
from scbridge.patterns.pitch.scala import MOST_BYTES

TEXT = "! five.scl\n!\nPentatonique à l'essai\n 5\n!\n 9/8\n 386.3 cents\n\t3/2 G\n 900.\n 2\n"
SEMITONES = [0, 12 * math.log2(9 / 8), 3.863, 12 * math.log2(3 / 2), 9]

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scala") / "ma gamme é.SCL"

    def read(data):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Scale.from_scala(path)

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_encoding_and_line_ending(read, encoding, newline):
    scale = read(TEXT.replace("\n", newline).encode(encoding))
    assert scale.semitones == pytest.approx(SEMITONES)
    assert (scale.name, scale.tuning.octaveRatio) == ("Pentatonique à l'essai", 2)


@pytest.mark.parametrize(
    ("text", "semitones"),
    [
        ("\n2\n100.0\n2/1", [0, 1]),
        ("\n\nblank lines first\n2\n\n100.0\n2/1\nand words after", [0, 1]),
        ("\n! comment\n\n2\n100.0\n2/1", [0, 1]),
        ("12\n2 ! notes\n-100.0\n2 / 1\n\x1a", [0, -1]),
        ("notes\n3\n100.0c\n2 //octave 2\n3/2G4", [0, 1, 12]),
        ("just the root\n0\n", [0]),
    ],
)
def test_unusual_but_readable(read, text, semitones):
    assert read(text).semitones == pytest.approx(semitones)


def test_pitches_beyond_the_count_are_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="line 5: the file counts 2 notes"):
        assert len(read("name\n2\n5/4\n3/2\n2/1")) == 2


def test_a_scale_that_repeats_at_the_twelfth(read):
    scale = read("tritave\n2\n5/3\n3/1\n")
    low, *rest = notes(Pbind(scale=scale, degree=Pseq([0, 1, 2, 3, -2])))
    assert [note.freq / low.freq for note in rest] == pytest.approx([5 / 3, 3, 5, 1 / 3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends before"),
        ("name\nmany\n", "line 2: 'many' is not the number"),
        ("2\n3/2\n2/1\n", "line 2: '3/2' is not the number"),
        ("name\n3\n3/2\n2/1\n", "line 4: the file ends after 2 of its 3"),
        ("name\n1\n!\n-3/2", "line 4: '-3/2' is not a ratio"),
        ("name\n1\n3/0", "line 3: '3/0' is not a ratio"),
        ("name\n1\n701,955", "line 3: '701,955' is not a pitch"),
        ("name\n1\n3/2/1", "line 3: '3/2/1' is not a pitch"),
        ("name\n1\n31/", "line 3: '31/' is not a pitch"),
        *(
            (f"name\n1\n{pitch}", "line 3: .* is not a pitch")
            for pitch in [
                "697//441",
                "3:2",
                "7\\12",
                "1O0.0",
                "2^(1/12)",
                "3 * 5/8",
                "700 cents",
                "1 200.0",
            ]
        ),
        ("name\n1\n9999999.0", "line 3: .* octaves"),
        pytest.param("!" * (MOST_BYTES + 1), "over 1 MB", id="large"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=f"gamme é.SCL.*{message}"):
        read(text)


ratios = st.tuples(st.integers(1, 2**31 - 1), st.integers(1, 2**31 - 1)).map(
    lambda pair: ("{}/{}".format(*pair), 12 * math.log2(pair[0] / pair[1]))
)
cents = st.integers(-(10**7), 10**7).map(lambda n: (f"{n / 1000:.3f}", n / 100_000))
trimmings = st.sampled_from(["{}", "  {}\t", "{} C#", "{}!x", "! 1/2\n{}", "\n{}"])


@seeded
@given(st.lists(st.tuples(ratios | cents, trimmings), min_size=1, max_size=20))
def test_what_is_written_is_read(read, pitches):
    lines = [form.format(text) for (text, _), form in pitches]
    scale = read("\n".join(["name", str(len(lines)), *lines]))
    found = [*scale.semitones[1:], scale.tuning.stepsPerOctave]
    assert found == pytest.approx([value for (_, value), _ in pitches], abs=1e-9)


@seeded
@given(st.integers(0, len(TEXT)), st.integers(0, 9), st.binary(max_size=9))
def test_a_damaged_file_gives_a_scale_or_a_message(read, at, cut, noise):
    data = TEXT.encode()
    try:
        scale = read(data[:at] + noise + data[at + cut :])
    except ValueError as error:
        assert ".SCL, line " in str(error)
    else:
        assert all(map(math.isfinite, scale.semitones))
