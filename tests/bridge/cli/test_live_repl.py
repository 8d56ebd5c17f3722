"""Both REPLs in tmux, which shows the screen as a user sees it."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from scbridge.sc.monotonic import monotonic
from support.sound import cents, level_at, note_starts, pitch, span
from support.tools import require


class Screen:
    def __init__(self, socket, environment):
        self._socket, self._environment = socket, environment

    def tmux(self, *arguments):
        command = ["tmux", "-f", "/dev/null", "-S", self._socket, *arguments]
        done = subprocess.run(command, env=self._environment, capture_output=True, text=True)
        return done.stdout

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def shows(self, pattern):
        deadline = monotonic() + 30
        while True:
            lines = self.tmux("capture-pane", "-p", "-J", "-S", "-").rstrip().splitlines()
            text = "\n".join(line.rstrip() for line in lines)
            if re.search(pattern, text):
                return text
            assert monotonic() < deadline, f"no {pattern!r} in:\n{text}"
            time.sleep(0.03)

    def prompts(self, after=""):
        return self.shows(rf"(?s){after}.*\n(>>>|In \[\d+\]:)\Z")

    def enter(self, *lines):
        """Paste and run one statement."""
        self.tmux("set-buffer", "\n".join(lines))
        self.tmux("paste-buffer", "-p")
        self.press(*["Enter"] * min(len(lines), 2))
        return self.prompts(re.escape(lines[-1].strip()))


@pytest.fixture
def screen(environment):
    require("tmux", "jackd", "scsynth")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        opened = Screen(f"{folder}/tmux", environment)
        yield opened
        opened.tmux("kill-server")


@pytest.mark.parametrize("option", ["", "--plain"], ids=["ipython", "plain"])
@pytest.mark.realtime
def test_a_first_session(screen, option):
    command = f"'{sys.executable}' -m scbridge live --driver dummy --latency 0.3 --bpm 240 {option}"
    screen.tmux("new-session", "-d", "-x", "100", "-y", "50", f"{command}; echo left with $?; cat")
    assert ("In [1]" in screen.prompts("Ctrl-D leaves")) == (option == "")

    screen.enter("@sb.wavetable", "def pure(phase):", "    return math.sin(math.tau * phase)")
    screen.enter(
        "@sb.oscillator(state=1)",
        "def ramp(state, step):",
        "    state[0] = (state[0] + step) % 1.0",
        "    return 2 * state[0] - 1",
    )
    mistake = screen.enter("Pbind(instrument='pur').play()")
    assert "Did you mean 'pure'?" in mistake
    assert "registry.py" not in mistake

    screen.enter("take = b.record('take.wav')")
    screen.enter("Ndef('a', pure, freq=440).play(); wait(3)")
    screen.press("C-c")
    screen.prompts("Hushed")
    screen.enter("wait(3); p = Pbind(instrument=ramp, freq=660, dur=9).play(0); wait(3)")
    screen.press("print(6 * 7); wait(999)", "Enter")
    screen.shows("\n42")
    screen.press("C-c")
    screen.prompts("\n42.*Hushed")
    assert "stopped" in screen.enter("wait(2); p.state")

    # A pattern fails while a line, long enough to wrap, is half typed with the cursor inside it.
    screen.enter("from os.path import exists")
    screen.enter("q = Pbind(amp=0, dur=Pfunc(lambda: 0.1 / (not exists('now')))).play(0)")
    typed = f"len('{'x' * 110}') + 1"
    screen.press(typed, "Left")
    screen.shows(r"x'\) \+ 1")
    Path("now").touch()
    text = screen.shows(r"(?s)ZeroDivisionError.*x'\) \+ 1")
    assert text.count("len('x") == 1
    assert re.search(r"\nscbridge: .*\n.*File .*\n.*q = Pbind", text)
    screen.press("2", "End", "Enter")
    screen.prompts(r"\+ 21\n.*131")

    screen.press("C-d")
    screen.shows("left with 0")
    samples = soundfile.read("take.wav")[0]  # it is only there because leaving closed the bridge
    starts = note_starts(samples, gap_seconds=0.2)
    assert len(starts) == 2
    first, second = (span(samples, start + 0.1, start + 0.4) for start in starts)
    assert abs(cents(pitch(first), 440)) < 5
    assert abs(cents(pitch(second), 660)) < 5
    assert level_at(second, 1320) > level_at(second, 660) / 4
    assert np.abs(samples[-4800:]).max() < 1e-4
    if option:
        assert "def pure" in Path("state/scbridge/history").read_text()
