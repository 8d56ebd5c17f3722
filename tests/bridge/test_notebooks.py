"""What a notebook sees, through IPython's formatters and a real kernel."""

import base64
import io
import re

import pytest
import soundfile
from IPython.core.formatters import DisplayFormatter
from jupyter_client.manager import run_kernel

import scbridge as sb
from scbridge.patterns import *
from support.servers import wait_until
from support.tools import require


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


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    require("jackd", "scsynth")
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    with run_kernel() as client:  # on loopback
        yield client


def result_of(kernel, cell):
    messages = []
    kernel.execute_interactive(cell, output_hook=messages.append, timeout=60)
    results = [one["content"]["data"] for one in messages if one["msg_type"] == "execute_result"]
    return results[0] if results else {}


@pytest.mark.realtime
def test_a_live_kernel_shows_results_and_hushes_at_an_interrupt(kernel):
    def is_stopped():
        return result_of(kernel, "player.state").get("text/plain") == "'stopped'"

    result_of(kernel, "import scbridge as sb, signal; from scbridge.patterns import *")
    assert "<audio" in result_of(kernel, "sb.render(Pbind(), seconds=0.2)")["text/html"]
    assert "image/png" in result_of(kernel, "Pbind(degree=Pwhite(0, 7))")

    result_of(kernel, "b = sb.boot(driver='dummy'); player = Pbind().play(0)")
    assert not is_stopped()
    result_of(kernel, "signal.raise_signal(signal.SIGINT)")  # in a cell
    wait_until(is_stopped)

    result_of(kernel, "player = Pbind().play(0)")
    assert not is_stopped()
    kernel.parent.interrupt_kernel()  # and between cells
    wait_until(is_stopped)
    result_of(kernel, "b.close()")
