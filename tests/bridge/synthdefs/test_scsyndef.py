import contextlib
import re
import struct
import subprocess
import sys

import numpy as np
import pytest
import supriya
from hypothesis import given, settings
from hypothesis import strategies as st

import scbridge as sb
from scbridge.patterns import Pbind, Pseq
from scbridge.sc.engines.programs import embedded_engine
from scbridge.sounds.user_synthdef import from_synthdef
from scbridge.synthdefs import cache as synthdef_cache
from scbridge.synthdefs.scsyndef import read_synthdefs, renamed
from support.tools import require

DATA = supriya.default.compile()
seeded = settings(derandomize=True, max_examples=200, deadline=None)


def format_3(*names, block_size=0, resampling=1.0, later_fields=b""):
    """supriya's default SynthDef under each name, as SuperCollider 3.15 lays a file out."""
    rates = struct.pack(">iifi", block_size, 0, resampling, 0)
    bodies = [renamed(DATA, name)[10:] + rates + later_fields for name in names]
    sized = [struct.pack(">i", 4 + len(body)) + body for body in bodies]
    return b"SCgf" + struct.pack(">ih", 3, len(names)) + b"".join(sized)


either_format = pytest.mark.parametrize("data", [DATA, format_3("a", block_size=1)], ids=["2", "3"])


def test_controls_are_read_as_supriya_wrote_them():
    [read] = read_synthdefs(renamed(DATA, "other"))
    assert read.name == "other"
    for name, (parameter, index) in supriya.default.parameters.items():
        assert read.controls[name] == (index, pytest.approx(parameter.value[0]))


@either_format
def test_any_cut_is_noticed(data):
    for length in range(len(data)):
        with pytest.raises(ValueError, match=r"byte|SCgf"):
            read_synthdefs(data[:length])


@either_format
@seeded
@given(st.integers(0, len(DATA) - 1), st.binary(min_size=1, max_size=4))
def test_damage_gives_a_value_error_or_a_synthdef_that_reads_again(data, place, junk):
    read = []
    with contextlib.suppress(ValueError):
        read = read_synthdefs(data[:place] + junk + data[place + len(junk) :])
    assert all(read_synthdefs(one.data)[0].name == one.name for one in read)


@pytest.mark.parametrize("later_fields", [b"", b"unknown"])
def test_format_3_becomes_format_2_where_that_says_the_same(later_fields):
    read = read_synthdefs(format_3("a", "other", later_fields=later_fields))
    assert [one.data for one in read] == [renamed(DATA, "a"), renamed(DATA, "other")]


@pytest.mark.parametrize(
    "rates", [{"block_size": 1}, {"block_size": -1}, {"resampling": 4}, {"resampling": -1}]
)
def test_reblocking_and_resampling_are_kept_for_a_server_that_has_them(rates):
    _, second = read_synthdefs(format_3("a", "b", **rates))
    assert renamed(second.data, "longer") == format_3("longer", **rates)


def test_a_size_that_is_too_small_is_noticed():
    data = format_3("a")
    with pytest.raises(ValueError, match="size"):
        read_synthdefs(data[:10] + struct.pack(">i", 20) + data[14:])


def skip_if_it_has_format_3(engine):
    require(engine)
    said = subprocess.run([engine, "-v"], capture_output=True, text=True).stdout
    if int(re.search(r" 3\.(\d+)", said)[1]) >= 15:
        pytest.skip(f"{engine} has Reblock and Resample")


@pytest.mark.parametrize("engine", ["scsynth", "embedded"])
def test_an_older_engine_renders_format_3_or_says_why_not(engine, tmp_path, monkeypatch):
    if engine == "scsynth":
        skip_if_it_has_format_3(engine)
    elif embedded_engine() is None:
        pytest.skip("there is no embedded engine for this machine")
    monkeypatch.setenv("SCBRIDGE_ENGINE", engine)

    def render(data):
        (tmp_path / "a.scsyndef").write_bytes(data)
        [instrument] = from_synthdef(tmp_path / "a.scsyndef")
        return sb.render(Pbind(instrument=instrument, degree=Pseq([0]))).samples

    sound = render(format_3("a"))
    assert sound.any() and np.array_equal(sound, render(renamed(DATA, "a")))
    with pytest.raises(sb.BridgeError, match=r"Reblock or Resample.*3\.15"):
        render(format_3("a", resampling=2))


@pytest.mark.realtime
@pytest.mark.parametrize("engine", ["scsynth", "supernova"])
def test_an_older_server_loads_format_3_or_says_why_not(engine):
    require("jackd")
    skip_if_it_has_format_3(engine)
    with sb.boot(engine=engine, driver="dummy") as bridge:
        with pytest.raises(sb.BridgeError, match=rf"Reblock.*3\.15.*is {engine} 3\.1"):
            bridge.add(format_3("a", block_size=1))
        assert bridge.add(format_3("a")).name == "a"


def test_a_wrong_file_is_named(tmp_path):
    (tmp_path / "piece.scsyndef").write_text("SynthDef(\\a, { Out.ar(0, SinOsc.ar) })")
    with pytest.raises(ValueError, match=r"piece\.scsyndef.*writeDefFile"):
        from_synthdef(tmp_path / "piece.scsyndef")


def test_compiled_synthdefs_are_remembered_until_their_file_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(synthdef_cache, "_folder", lambda: tmp_path / "cache")
    assert synthdef_cache.cached("a", lambda: b"first") == b"first"
    assert synthdef_cache.cached("a", lambda: b"second") == b"first"
    [file] = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert synthdef_cache.cached("a", lambda: b"third") == b"third"
    monkeypatch.setattr(synthdef_cache, "_folder", lambda: file / "not a folder")
    assert synthdef_cache.cached("a", lambda: b"fourth") == b"fourth"


def test_a_warm_start_does_not_import_supriya(tmp_path):
    script = f"""
import sys, pathlib, platformdirs
platformdirs.user_cache_path = lambda name: pathlib.Path({str(tmp_path)!r})
import scbridge as sb
from scbridge.patterns import *
sb.render(Pfx(Pbind(instrument=Pseq(["default", "saw_approx", "rpm"]), rel=0.1), "reverb"))
print("supriya" in sys.modules)
"""
    runs = [subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(2)]
    assert [run.strip() for run in runs] == ["True", "False"]
