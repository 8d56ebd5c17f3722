import os
import sys
import tempfile
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest
import soundfile

from scbridge.cli.main import app
from scbridge.sc.audio.alsa_cards import card_devices
from support.screen import Screen
from support.sound import note_starts, pitch, span
from support.tools import require

# Short sines with silence between them, so that a recording can be read back as notes.
PRELUDE = """\
import math, random, sys, time
import numpy as np
import scbridge as sb
from scbridge.patterns import *
b = sb.current()
BLIP = dict(instrument="saw_approx", partials=1, detune=0, attk=0.002, rel=0.07, curve=0, amp=0.5)
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_sound_device(monkeypatch, tmp_path):
    if sys.platform != "linux" or card_devices().outputs:
        pytest.skip("this machine may have a sound device")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "no-such-server")
    for name in ("XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR", "PULSE_SERVER"):
        monkeypatch.setenv(name, str(tmp_path / "nothing"))


@pytest.fixture
def save():
    """Write a piece. Its own first line is line 7."""

    def write(text, name="piece.py"):
        Path(name).write_text(PRELUDE + dedent(text).lstrip("\n"))
        return name

    return write


@pytest.fixture
def scbridge(capsys, monkeypatch):
    """Run a command in this process. Gives its exit code and all that it printed."""
    monkeypatch.setattr("signal.signal", lambda number, handler: None)

    def run(*arguments):
        with pytest.raises(SystemExit) as leaving:
            app([str(argument) for argument in arguments], prog_name="scbridge")
        return leaving.value.code or 0, "".join(capsys.readouterr())

    return run


@pytest.fixture
def environment(tmp_path):
    """For a command in a process of its own, which keeps its history to itself."""
    return {
        **os.environ,
        "TERM": "xterm",
        "IPYTHONDIR": str(tmp_path / "ipython"),
        "XDG_STATE_HOME": str(tmp_path / "state"),
    }


@pytest.fixture
def terminal(environment):
    """Start a command in a real terminal."""
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminal that pexpect can drive")
    import pexpect

    children = []

    def start(*arguments):
        if "dummy" in arguments:
            require("jackd", "scsynth")
        command = ["-m", "scbridge", *map(str, arguments)]
        children.append(
            pexpect.spawn(sys.executable, command, env=environment, encoding="utf-8", timeout=30)
        )
        return children[-1]

    yield start
    for child in children:
        child.close(force=True)


@pytest.fixture
def screen(environment):
    require("tmux", "jackd", "scsynth")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        opened = Screen(f"{folder}/tmux", environment)
        yield opened
        opened.tmux("kill-server")


@pytest.fixture
def notes_in():
    """The times, from the first, and the MIDI numbers of the blips in one channel of a file."""

    def read(path, channel=0):
        samples = soundfile.read(path, dtype="float32")[0][:, channel]
        starts = note_starts(samples)
        freqs = np.array([pitch(span(samples, start, start + 0.05)) for start in starts])
        return starts - starts[0], np.rint(69 + 12 * np.log2(freqs / 440)).astype(int).tolist()

    return read
