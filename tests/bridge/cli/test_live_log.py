"""A performance at the prompt, beside the render of its log."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from scbridge.cli.repl.log_script import TypedEntry
from support.servers import wait_until
from support.sound import first_sound, rms

# The command itself, but it also writes down each note that it starts.
SPY = """\
import json, os, sys
from scbridge.cli.main import main
from scbridge.voices.polyphony import Voices

notes, start = open(sys.argv.pop(1), "w", buffering=1), Voices.start
open("pid", "w").write(str(os.getpid()))

def spy(self, voice, *arguments):
    beat = self._timeline.tempo.beat_at(voice.time)
    note = [beat, voice.freq or voice.event["freq"], voice.amp or 0, voice.random]
    print(json.dumps(note), file=notes)
    return start(self, voice, *arguments)

Voices.start = spy
main()
"""


def start(screen, option):
    Path("spy.py").write_text(SPY)
    options = f"--driver dummy --bpm 240 --latency 0.5 --log set.py {option}"
    command = f"'{sys.executable}' spy.py live.json live {options}; echo left; cat"
    screen.tmux("new-session", "-d", "-x", "200", "-y", "100", command)
    screen.prompts("Ctrl-D leaves")


def render():
    command = [sys.executable, "spy.py", "render.json", "render", "set.py", "-o", "set.wav"]
    done = subprocess.run([*command, "--limiter"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "unlike then" not in done.stderr
    return notes("render.json")


def notes(path):
    found = [json.loads(line) for line in Path(path).read_text().splitlines()]
    return np.array(sorted(found, key=lambda note: (round(note[0], 5), note[1:])))


@pytest.mark.parametrize(
    "option", ["", pytest.param("--plain", marks=pytest.mark.long)], ids=["ipython", "plain"]
)
@pytest.mark.realtime
def test_the_log_renders_the_notes_and_the_sound_of_the_performance(screen, option):
    start(screen, option)
    screen.enter("import random, time; shift = 0")
    screen.enter(
        "@sb.synth",
        "def blip(freq=440):",
        "    from scbridge.ugens import Env, SinOsc",
        "    return SinOsc.ar(freq) * Env.perc(0.005, 0.05).ar(2)",
    )
    screen.enter("b.note(blip, amp=0); wait(1); take = b.record('take.wav')")
    screen.enter("Pbindef('a', instrument=blip, degree=Pwhite(0, 7), dur=0.25).play(); wait(5)")
    screen.enter(
        "Pbind(instrument=blip, note=Pfunc(lambda: shift + rrand(12, 14)), dur=1/3).play(0)"
    )
    screen.enter("shift = random.randrange(1, 5) + np.random.randint(5)")
    screen.enter("_.mute(); wait(0.5); _.unmute(); b.bpm = 300")
    screen.enter("b.note(blip, midinote=rrand(40, 50)); misspelt; b.note(blip, midinote=99)")
    screen.enter("this is (not) Python!")
    screen.enter("Pdef('a').quant = 0; Pbindef('a', octave=4, scale='minor')")
    screen.enter("for i in range(3):", "    b.note(blip, degree=rrand(0, 9)); time.sleep(0.15)")
    screen.enter("Pbindef('a', amp=Pfunc(lambda: 1 / 0)); wait(1.5)")
    screen.shows("last good version")
    screen.enter("d = Ndef('d', blip, freq=exprand(900, 990)).play(); b.bpm = 200; wait(1)")
    screen.press("while True: n = b.note(blip, degree=rrand(20, 22)); wait(0.4)", "Enter", "Enter")
    wait_until(lambda: "still running" in Path("set.py").read_text())
    screen.press("C-c")
    screen.prompts("Hushed")
    screen.enter("p = Pdef('a').play(0); wait(2)")
    screen.press("C-c")
    screen.prompts("Hushed.*Hushed")
    screen.enter("wait(2.5)")
    screen.press("C-d")
    screen.shows("left")
    recorded = Path("take.wav").read_bytes()

    played, rendered = notes("live.json"), render()
    assert "\n# this is (not) Python!\n" in Path("set.py").read_text()
    assert len(played) > 60
    np.testing.assert_allclose(rendered, played, atol=1e-6)
    assert Path("take.wav").read_bytes() == recorded

    heard, made = (soundfile.read(name)[0][:, 0] for name in ("take.wav", "set.wav"))
    heard, made = (one[first_sound(one, 0.003) :] for one in (heard, made))
    length = min(len(heard), len(made)) // 4800 * 4800
    assert length > 3 * 48_000
    # By tenths of a second, as a live note may start a fraction of a sample apart.
    window = np.hanning(4800)
    heard, made = (
        abs(np.fft.rfft(one[:length].reshape(-1, 4800) * window)) for one in (heard, made)
    )
    assert rms(heard - made) < 0.1 * rms(made)


@pytest.mark.realtime
@pytest.mark.long
def test_the_log_of_a_killed_prompt_renders_and_is_never_replaced(screen, scbridge):
    start(screen, "--plain --seed 7")
    screen.enter("Pbind(degree=Pwhite(0, 20), dur=0.5).play(0)")
    screen.press("while True: n = b.note(freq=rrand(50, 99)); wait(1)", "Enter", "Enter")
    wait_until(lambda: "still running" in Path("set.py").read_text())
    os.kill(int(Path("pid").read_text()), signal.SIGKILL)
    screen.shows("left")
    log, played, rendered = Path("set.py").read_text(), notes("live.json"), render()
    assert "seed=7" in log
    rendered = rendered[rendered[:, 0] < rendered[-1, 0] - 1]  # the loop's last turn is in doubt
    assert len(rendered) > 8
    np.testing.assert_allclose(rendered, played[: len(rendered)], atol=1e-6)

    code, said = scbridge("live", "--driver", "dummy", "--log", "set.py")
    assert (code, Path("set.py").read_text()) == (1, log)
    assert "set.py exists" in said


@pytest.mark.parametrize(
    ("code", "x"),
    [
        ("x = '''a\n b'''", "a\n b"),
        ("x = 1 + \\\n2  # a comment", 3),
        ("if True:\n\tx = 4\n", 4),
        ("get_ipython().system('ls')\nx = 5", 5),
        ("for x in [6]: help(x)", 6),
        ("global x; x = 7", 7),
        ("from __future__ import annotations", 0),
        ("# only a comment", 0),
        ("x = 8; await x", 0),
        ("x = (\n9\rx = 9", 0),
        ("x = '\0'", 0),
    ],
)
def test_whatever_is_typed_leaves_a_script_that_runs(code, x):
    entry = TypedEntry(code, code, 1.0, outcome=None, is_interrupted=False)
    names = {}
    stand_in = "import contextlib\nclass _log: at = contextlib.nullcontext\nx = 0\n"
    exec(stand_in + entry.text(), names)
    assert names["x"] == x


LOG = """\
from scbridge.replay import Replay
_log = Replay(b, seed=1)
with _log.at(0, 0, 0.25, 1.5, cut_after=3):
    take = b.record("take.wav")
    while True:
        b.note(**BLIP, midinote=60, sustain=0.05)
        time.sleep(999)
        b.wait(0.25)
with _log.at(2):
    b.note(**BLIP, midinote=72, sustain=0.05)
_log.hush(2.5)
"""


@pytest.mark.parametrize(
    "command",
    [
        ["render", "-o"],
        pytest.param(
            ["play", "--driver", "dummy", "--record"],
            marks=[pytest.mark.realtime, pytest.mark.long],
        ),
    ],
    ids=["render", "play"],
)
def test_a_log_neither_sleeps_nor_records_again(scbridge, save, notes_in, command):
    assert scbridge(command[0], save(LOG), *command[1:], "out.wav")[0] == 0
    times, pitches = notes_in("out.wav")
    assert pitches == [60, 60, 72]
    slip = 0.06 if command[0] == "play" else 0.002  # a busy machine makes the dummy driver slip
    np.testing.assert_allclose(times, [0, 1.5, 2], atol=slip)
    assert not Path("take.wav").exists()
