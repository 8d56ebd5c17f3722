import contextlib

import pytest
import supriya
from hypothesis import given, settings
from hypothesis import strategies as st

from scbridge.sounds.user_synthdef import from_synthdef
from scbridge.synthdefs import cache as synthdef_cache
from scbridge.synthdefs.scsyndef import read_synthdefs, renamed

DATA = supriya.default.compile()
seeded = settings(derandomize=True, max_examples=200, deadline=None)


def test_controls_are_read_as_supriya_wrote_them():
    [read] = read_synthdefs(renamed(DATA, "other"))
    assert read.name == "other"
    for name, (parameter, index) in supriya.default.parameters.items():
        assert read.controls[name] == (index, pytest.approx(parameter.value[0]))


@seeded
@given(st.integers(0, len(DATA) - 1))
def test_any_cut_is_noticed(length):
    with pytest.raises(ValueError, match=r"byte|SCgf"):
        read_synthdefs(DATA[:length])


@seeded
@given(st.integers(0, len(DATA) - 1), st.binary(min_size=1, max_size=4))
def test_damage_gives_a_value_error_or_a_synthdef_that_reads_again(place, junk):
    read = []
    with contextlib.suppress(ValueError):
        read = read_synthdefs(DATA[:place] + junk + DATA[place + len(junk) :])
    assert all(read_synthdefs(one.data)[0].name == one.name for one in read)


def test_a_wrong_file_is_named(tmp_path):
    (tmp_path / "piece.scd").write_text("SynthDef(\\a, { Out.ar(0, SinOsc.ar) })")
    with pytest.raises(ValueError, match=r"piece\.scd.*writeDefFile"):
        from_synthdef(tmp_path / "piece.scd")


def test_compiled_synthdefs_are_remembered_until_their_file_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(synthdef_cache, "_folder", lambda: tmp_path / "cache")
    assert synthdef_cache.cached("a", lambda: b"first") == b"first"
    assert synthdef_cache.cached("a", lambda: b"second") == b"first"
    [file] = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert synthdef_cache.cached("a", lambda: b"third") == b"third"
    monkeypatch.setattr(synthdef_cache, "_folder", lambda: file / "not a folder")
    assert synthdef_cache.cached("a", lambda: b"fourth") == b"fourth"
