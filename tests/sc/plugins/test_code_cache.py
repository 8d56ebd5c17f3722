import os
import shutil
import sys

import pytest

from scbridge.sc import osc
from scbridge.sc.plugins import cache
from scbridge.sc.score import Score
from support.tools import posix_only


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / name)
    return tmp_path / "scbridge" / "native"


def test_code_is_compiled_once_for_a_key_and_again_after_deletion(folder):
    assert cache.cached(("f", "a72"), lambda: b"first") == b"first"
    assert cache.cached(("f", "a72"), lambda: b"again") == b"first"
    assert cache.cached(("f", "zen"), lambda: b"other") == b"other"
    shutil.rmtree(folder.parent)
    assert cache.cached(("f", "a72"), lambda: b"again") == b"again"


def test_a_full_cache_drops_what_was_used_longest_ago(folder, monkeypatch):
    monkeypatch.setattr(cache, "_MAX_ENTRIES", 3)
    for key in "abc":
        cache.store(key, b"code")
    for entry in folder.iterdir():
        os.utime(entry, (0, 0))
    assert cache.stored("a") and cache.stored("c")
    cache.store("d", b"code")
    assert [key for key in "abcd" if cache.stored(key)] == ["a", "c", "d"]


def test_a_cache_that_cannot_be_written_only_costs_time(folder):
    folder.parent.write_text("a file where the folder should be")
    assert cache.cached("f", lambda: b"code") == b"code" and cache.stored("f") is None


@posix_only("Windows has no permission bits")
def test_a_folder_that_is_open_to_others_is_not_used(folder):
    cache.store("f", b"code")
    assert folder.stat().st_mode & 0o777 == 0o700
    folder.chmod(0o777)
    assert cache.stored("f") is None


@pytest.mark.skipif(sys.platform == "win32", reason="the engine cannot name these paths there")
def test_a_server_that_can_write_anywhere_cannot_forge_an_entry(folder, closing):
    cache.store("f", b"genuine")
    (entry,) = folder.glob("*/*/code")
    forged = cache.digest(bytes(32))
    score = closing(Score(48000))
    buffer = score.empty_buffer(8)
    for path in (entry, entry.parent.with_name(forged)):
        score.send(0, [osc.message("/b_write", buffer, str(path), "raw", "float", -1, 0, 0)])
    score.render(0.01)
    assert entry.read_bytes() == bytes(32)
    assert cache.stored("f") is None
    assert cache.cached("f", lambda: b"genuine") == cache.stored("f") == b"genuine"
