"""What can only be tested on Windows. `make test-windows` runs it under Wine."""

import os
import sys
from contextlib import closing

import pytest

from support.windows import Speakers

collect_ignore_glob = [] if sys.platform == "win32" else ["*"]


@pytest.fixture
def foreign_folder(tmp_path, monkeypatch):
    """The folder for temporary files, named as no code page but UTF-8 could."""
    folder = tmp_path / "José Dvořák 音"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    return folder


@pytest.fixture
def speakers():
    """What reaches the default output from now on."""
    if not (port := os.environ.get("SCBRIDGE_TEST_SPEAKERS")):
        pytest.skip("only `make test-windows` can listen to the default output")
    with closing(Speakers(int(port))) as listening:
        yield listening
