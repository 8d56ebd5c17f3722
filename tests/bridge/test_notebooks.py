"""What a notebook sees, through IPython's formatters and a real kernel."""

import base64
import io
import re

import psutil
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


def run_cell(kernel, code, cell_id):
    """As JupyterLab and VS Code do, which say which cell it is."""
    request = kernel.session.msg("execute_request", {"code": code, "silent": False})
    request["metadata"]["cellId"] = cell_id
    kernel.shell_channel.send(request)
    reply = kernel.get_shell_msg(timeout=60)
    while reply["parent_header"]["msg_id"] != request["header"]["msg_id"]:
        reply = kernel.get_shell_msg(timeout=60)
    assert reply["content"]["status"] == "ok", reply["content"]


def engines_of(kernel):
    children = psutil.Process(kernel.parent.provisioner.pid).children(recursive=True)
    return {one for one in children if is_alive(one) and one.name() == "scsynth"}


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.realtime
def test_a_boot_cell_that_is_run_again_leaves_no_engine_behind(kernel):
    boot = "sb.boot(driver='dummy')"
    run_cell(kernel, f"import scbridge as sb; b = {boot}; b", "first")
    (old,) = engines_of(kernel)
    run_cell(kernel, f"b = {boot}; c = {boot}", "first")  # edited, and two on purpose
    assert not is_alive(old)
    assert len(engines_of(kernel)) == 2

    run_cell(kernel, f"kept = [c]; d = {boot}", "second")
    assert len(engines_of(kernel)) == 3
    run_cell(kernel, f"b = c = {boot}", "first")  # only b's goes
    assert len(engines_of(kernel)) == 3
    result_of(kernel, f"d = {boot}")  # from a console, which has no cells
    engines = engines_of(kernel)
    assert len(engines) == 3
    assert "closed" not in result_of(kernel, "b, d, kept")["text/plain"]

    for typed, whole in [("Pbind(leg", "legato="), ("Pbind(instrument=Pmini('~ sna", "~ snare")]:
        reply = kernel.complete(typed, reply=True, timeout=60)["content"]
        (match,) = reply["matches"]
        assert (typed[: reply["cursor_start"]] + match).endswith(whole)

    kernel.parent.restart_kernel(now=True)
    wait_until(lambda: not any(map(is_alive, engines)))
    kernel.wait_for_ready(60)
    run_cell(kernel, f"import scbridge as sb; b = {boot}", "first")
    (engine,) = engines_of(kernel)
    kernel.parent.restart_kernel()
    wait_until(lambda: not is_alive(engine))
