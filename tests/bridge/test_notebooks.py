"""What a notebook sees, through IPython's own shell and formatters."""

import base64
import io
import re
import subprocess
import sys

import soundfile
from IPython.core.formatters import DisplayFormatter

import scbridge as sb
from scbridge.patterns import *
from support.tools import require

INTERRUPTED_CELL = """
import signal
from IPython.core.interactiveshell import InteractiveShell

for cell in [
    "import scbridge as sb, signal, time; from scbridge.patterns import *",
    "b = sb.boot(driver='dummy'); player = Pbind().play(0)",
    "signal.raise_signal(signal.SIGINT)",
    "time.sleep(0.1); b.wait(0.1); print('the player is', player.state)",
]:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # as a kernel does
    InteractiveShell.instance().run_cell(cell)
"""


def shown(value):
    return DisplayFormatter().format(value)[0]


def test_a_render_shows_a_player_of_all_its_sound():
    audio = sb.render(Pbind(), seconds=0.2)
    wav = re.search(r'<audio controls src="data:audio/wav;base64,(.*?)"', shown(audio)["text/html"])
    heard, rate = soundfile.read(io.BytesIO(base64.b64decode(wav[1])))
    assert rate == audio.sample_rate
    assert abs(heard - audio.samples).max() < 1e-4


def test_tables_and_patterns_show_pictures_if_they_can(capsys):
    for value in (sb.instrument("fold"), Pbind(degree=Pwhite(0, 7))):
        assert "image/png" in shown(value)
    for value in (Pdef("not defined"), Pbind(degree=Pfunc(lambda: 1 / 0))):
        assert shown(value).keys() == {"text/plain"}
    assert capsys.readouterr() == ("", "")


def test_interrupting_any_cell_hushes(tmp_path, monkeypatch):
    require("jackd", "scsynth")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run([sys.executable, "-c", INTERRUPTED_CELL], capture_output=True, text=True)
    assert "the player is stopped" in done.stdout, done.stderr
