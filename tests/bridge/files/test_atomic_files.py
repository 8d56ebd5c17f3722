import os
import stat
import sys
from pathlib import Path

import pytest

from scbridge.checks import import_extra
from scbridge.patterns.core.atomic import replacing
from support.tools import posix_only


def write(path, text):
    with replacing(path) as temporary:
        temporary.write_text(text)


def test_the_target_changes_only_at_the_end(tmp_path):
    target = tmp_path / "take.WAV"
    target.write_text("old")
    with replacing(target) as temporary:
        temporary.write_text("new")
        assert (temporary.parent, temporary.suffix) == (tmp_path, ".WAV")
        assert target.read_text() == "old"
    assert target.read_text() == "new"
    assert list(tmp_path.iterdir()) == [target]


def test_an_interrupt_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "take.wav"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(target) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_a_file_that_cannot_take_the_targets_place_is_kept_beside_it(tmp_path):
    target = tmp_path / "take.wav"
    (tmp_path / "take-1.wav").write_text("earlier")
    with pytest.raises(OSError, match=r"kept as .*take-2\.wav"), replacing(target) as temporary:
        temporary.write_text("new")
        target.mkdir()
    assert (tmp_path / "take-2.wav").read_text() == "new"
    assert (tmp_path / "take-1.wav").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 3


@posix_only("Windows has no umask or permission bits")
def test_permissions_come_from_the_umask_then_from_the_old_file(tmp_path):
    target = tmp_path / "take.wav"
    before = os.umask(0o027)
    try:
        write(target, "first")
    finally:
        os.umask(before)
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    target.chmod(0o604)
    write(target, "second")
    assert stat.S_IMODE(target.stat().st_mode) == 0o604


@posix_only("on Windows, making a link takes a privilege")
def test_a_link_in_the_home_folder_is_followed(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "latest.wav").symlink_to("take.wav")
    write("~/latest.wav", "new")
    assert (tmp_path / "latest.wav").is_symlink()
    assert (tmp_path / "take.wav").read_text() == "new"


@posix_only("by default Windows limits the whole path to 260 characters")
def test_the_longest_name_works(tmp_path):
    target = tmp_path / ("a" * 251 + ".wav")
    write(target, "new")
    assert target.read_text() == "new"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gone/a.wav", "no folder"),
        (".", "is a folder"),
        pytest.param("pipe", "a pipe", marks=posix_only("Windows has no pipes in folders")),
    ],
)
def test_a_bad_target_fails_before_any_work(tmp_path, name, cause):
    if name == "pipe":
        os.mkfifo(tmp_path / name)
    with pytest.raises(OSError, match=cause), replacing(tmp_path / name):
        pytest.fail("the block ran")


def test_an_unwritable_folder_is_named(tmp_path, monkeypatch):
    def refuse(*_, **__):  # a mode would not stop root, whom containers run as
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(PermissionError, match=r"a\.wav.*Permission denied.*Choose a folder"):
        write(tmp_path / "a.wav", "new")


def test_a_missing_extra_gives_the_install_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "mido", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[midi\]"'):
        import_extra("mido", "midi")
