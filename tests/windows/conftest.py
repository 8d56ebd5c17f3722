"""What can only be tested on Windows. `make test-windows` runs it under Wine."""

import sys

import pytest

collect_ignore_glob = [] if sys.platform == "win32" else ["*"]


@pytest.fixture
def foreign_folder(tmp_path, monkeypatch):
    """The folder for temporary files, named as no code page but UTF-8 could."""
    folder = tmp_path / "José Dvořák 音"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    return folder
