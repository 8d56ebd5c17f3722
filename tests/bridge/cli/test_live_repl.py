"""Both REPLs in tmux, which shows the screen as a user sees it."""

import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from support.sound import cents, level_at, note_starts, pitch, span


@pytest.mark.parametrize(
    "option", ["", pytest.param("--plain", marks=pytest.mark.long)], ids=["ipython", "plain"]
)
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


STATUS = r"\nbar \d+\.[1-4]  240 bpm  [^\n]*"


@pytest.mark.parametrize("option", ["", "--plain"], ids=["ipython", "plain"])
@pytest.mark.realtime
def test_tab_and_the_status_line(screen, option):
    command = f"'{sys.executable}' -m scbridge live --driver dummy --bpm 240 {option}"
    settings = "stty -g >> modes"
    script = f"{settings}; {command}; {settings}; echo left; cat"
    screen.tmux("new-session", "-d", "-x", "80", "-y", "14", script)
    screen.shows(r"\nbar 1\.1  240 bpm  \[ +\]  -- dB\Z")

    screen.press("p = Pbindef('low', instrument=Pmini('~ saw_a", "Tab")
    screen.shows("~ saw_approx")
    screen.press("'), amp=0, stiff", "Tab")
    screen.shows("stiffness=")
    screen.press("0).play()", "Enter")
    screen.prompts("stiffness=0")
    screen.enter("from scbridge.ugens import SinOsc")
    screen.enter("n = Ndef('hum', lambda: SinOsc.ar([100, 100]) * 0.25).play()")
    screen.shows(STATUS + r"#\s*\] -12 dB  low ~hum\Z")
    screen.enter("p = p.mute()")
    screen.shows(STATUS + r"\(low\) ~hum\Z")

    # A line that wraps is edited in its middle, while the line under it changes.
    typed = f"len('{'x' * 90}') + 1"
    screen.press(typed, "Left")
    seen = screen.shows(r"x'\) \+ 1\n*" + STATUS + r"\Z")
    screen.shows(rf"\nbar (?!{re.findall(r'bar (.*?) ', seen)[-1]} )")
    screen.press("2", "End", "Enter")
    screen.prompts(r"\+ 21\n.*111")
    screen.press(f"len('{'y' * 80}')", "Enter")  # pasted, and entered before any refresh
    screen.press("Scale.m", "Tab", "Tab")
    screen.shows("melodicMinor")
    screen.press("C-c")
    assert screen.prompts("Hushed").count("bpm  ") <= 1
    screen.shows(STATUS + r" -- dB\Z")

    screen.press("6 * ")
    screen.tmux("resize-window", "-x", "24", "-y", "10")
    screen.shows(r"6 \*\n+bar \d+\.\d  240 bpm [- d]*>\Z")
    screen.tmux("resize-window", "-x", "80", "-y", "14")
    screen.press("7", "Enter")
    screen.prompts(r"6 \* 7\n.*42")
    screen.shows(STATUS + r"\Z")
    screen.press("C-d")
    assert " dB" not in screen.shows("left")
    before, after = Path("modes").read_text().split()
    assert before == after


@pytest.mark.parametrize(
    "option", [pytest.param([], marks=pytest.mark.long), ["--plain"]], ids=["ipython", "plain"]
)
@pytest.mark.realtime
def test_a_dumb_terminal_and_a_pipe_get_no_status_line(terminal, environment, option):
    environment["TERM"] = "dumb"
    child = terminal("live", "--driver", "dummy", *option)
    child.sendline("wait(0.3); print(6 * 7)")
    child.expect("42")
    shown = child.before
    time.sleep(0.3)
    child.sendline("exit()")
    shown += child.read()
    command = [sys.executable, "-m", "scbridge", "live", "--driver", "dummy", *option]
    piped = subprocess.run(
        command, input=b"print(6 * 7)\n", env=environment | {"TERM": "xterm"}, capture_output=True
    )
    assert piped.returncode == 0
    assert b"42" in piped.stdout
    for text in (shown, piped.stdout.decode()):
        assert " dB" not in text
        assert "\x1b7" not in text
