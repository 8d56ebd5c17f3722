import os
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import closing
from pathlib import Path

import nanosynth
import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.patterns import Pbind, Pseq
from scbridge.patterns.core.atomic import replacing
from scbridge.sc import osc, score
from scbridge.sc.errors import ServerError
from support.sound import pitch, span
from support.windows import engine_like_scsynth_exe

TONE = np.sin(2 * np.pi * 1000 * np.arange(48_000) / 48_000).astype(np.float32) / 2


def tone():
    """Its sample is large enough to reach the engine as a file."""
    return Pbind(instrument=sb.sample(TONE), dur=Pseq([1]))


def assert_is_the_tone(samples):
    assert pitch(span(samples, 0.1, 0.6)) == pytest.approx(1000, abs=0.5)


def test_the_embedded_engine_renders_in_any_folder(foreign_folder):
    sb.render(tone(), foreign_folder / "Été.wav", engine="embedded")
    assert_is_the_tone(soundfile.read(foreign_folder / "Été.wav")[0])
    assert [path.name for path in foreign_folder.iterdir()] == ["Été.wav"]


def test_an_engine_that_opens_files_by_code_page_renders_in_any_folder(foreign_folder, monkeypatch):
    with engine_like_scsynth_exe() as engine:
        monkeypatch.setattr(score, "find_engine", lambda name: engine)
        assert_is_the_tone(sb.render(tone()).samples)


def test_a_broken_extension_spoils_no_render(monkeypatch):
    # Not under tmp_path: a message that has "plugin" in it passes for harmless.
    with tempfile.TemporaryDirectory(dir=os.environ["PUBLIC"]) as folder:
        Path(folder, "Broken.scx").write_bytes(b"not a library")
        shutil.copy(Path(os.environ["SYSTEMROOT"], "system32/version.dll"), f"{folder}/Other.scx")
        stock = Path(nanosynth.__file__).with_name("plugins")
        monkeypatch.setitem(score._FLAGS, "-U", f"{stock};{folder}")
        assert_is_the_tone(sb.render(tone(), engine="embedded").samples)


def test_what_the_engine_says_arrives_in_any_language():
    with closing(score.Score(48_000, engine="embedded")) as made:
        made.send(0.0, [osc.message("/s_new", "Dvořák", 1000, 0, 1)])
        with pytest.raises(ServerError, match="Dvořák not found"):
            made.render(0.1)


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path):
    target = tmp_path / "take.wav"
    target.write_text("old")
    with target.open() as held, replacing(target) as temporary:
        temporary.write_text("new")
        threading.Timer(0.1, held.close).start()
    assert (target.read_text(), list(tmp_path.iterdir())) == ("new", [target])


def test_a_render_over_a_file_that_is_open_elsewhere_is_kept_beside_it(tmp_path):
    target = tmp_path / "take.wav"
    target.write_bytes(b"old")
    advice = r"another program has it open.*take-1\.wav.*[Cc]lose"
    with target.open("rb"), pytest.raises(PermissionError, match=advice):
        sb.render(tone(), target)
    assert target.read_bytes() == b"old"
    assert_is_the_tone(soundfile.read(tmp_path / "take-1.wav")[0])
    assert len(list(tmp_path.iterdir())) == 2


def test_a_name_that_a_pipes_code_page_lacks_does_not_fail_the_command(tmp_path):
    command = [sys.executable, "-m", "scbridge", "demo", "-o", "音.wav"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"Wrote" in done.stdout
    assert np.abs(soundfile.read(tmp_path / "音.wav")[0]).max() > 0.1
