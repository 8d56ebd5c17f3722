"""Object code becomes a unit generator on each engine, offline and live."""

import ctypes
import math
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from textwrap import dedent

import numpy as np
import psutil
import pytest
import soundfile

import scbridge as sb
from scbridge.sc import launch, osc
from scbridge.sc.engines.programs import embedded_engine
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins import protocol
from scbridge.sc.score import Score
from scbridge.sc.synthdefs.graph_writer import CONTROL, GraphWriter
from support.arm64 import arm64_scsynth
from support.plugins import FAULT, large_synthdef, live_answer, sine_unit, start
from support.servers import wait_until
from support.tools import require, unavailable

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="libraries are linked for Linux")


def engine_called(name):
    if name == "embedded" and not embedded_engine():
        pytest.skip("the embedded engine has no wheel for this machine")
    if name == "scsynth":
        require(name)
    return arm64_scsynth() if name == "arm64" else name


def script(folder, text):
    (path := folder / "engine").write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    "engine",
    [
        "embedded",
        pytest.param("scsynth", marks=linux_only),
        pytest.param("arm64", marks=pytest.mark.arm64),
    ],
)
def test_a_render_runs_units_and_tells_of_each_fault_once(engine, closing):
    score, faults = closing(Score(48000, 1, engine_called(engine))), []
    score.on_fault = lambda *fault: faults.append(fault)
    assert score.why_not_native == ""
    assert engine != "arm64" or score.native_target.machine == "aarch64"
    for name, gain in (("half", 0.5), ("quarter", 0.25), ("half", 0.5)):
        score.load_plugin(name, sine_unit(name, score.native_target, gain))
    notes = [("half", 1.0), ("quarter", 1.0), ("quarter", -1.0), ("quarter", -1.0)]
    for index, note in enumerate(notes):
        score.send(index / 10, [start(score, *note)])
    samples = soundfile.read(score.render(0.4))[0][200:19200:4800]
    assert samples / math.sin(1) == pytest.approx([0.5, 0.25, -0.25, -0.25])
    assert faults == [("quarter", FAULT)]


def test_the_native_way_can_be_turned_off(closing, monkeypatch):
    score = closing(Score(48000, native=False))
    assert score.native_target is None and "native=False" in score.why_not_native
    with pytest.raises(ServerError, match="turned off"):
        score.load_plugin("any", b"")
    monkeypatch.setenv("SCBRIDGE_NATIVE", "0")
    assert "SCBRIDGE_NATIVE" in closing(Score(48000)).why_not_native


@linux_only
def test_an_engine_that_takes_no_plugins_says_which_would(tmp_path, closing):
    require("scsynth")
    deaf = script(tmp_path, 'SC_PLUGIN_PATH= exec scsynth "$@"')
    score = closing(Score(48000, 1, deaf))
    assert score.native_target is None and "would serve" in score.why_not_native
    assert score.render(0.01).exists()


@linux_only
@pytest.mark.parametrize("spare_folder", [True, False])
def test_folders_that_are_noexec_or_read_only(tmp_path, spare_folder):
    require("unshare", "scsynth")
    engine_called("embedded")
    mounts = {"tmp": "noexec", "cache": "ro", "run": "exec" if spare_folder else "noexec"}
    for name in mounts:
        (tmp_path / name).mkdir()
    setup = "".join(f"mount -t tmpfs -o {how} none {where}; " for where, how in mounts.items())
    program = """
        from scbridge.sc.score import Score
        from support.plugins import sine_unit, start
        import soundfile
        score = Score(48000, 1, "scsynth")
        if not score.native_target:
            print(score.why_not_native)
            score = Score(48000, 1, "embedded")
        score.load_plugin("unit", sine_unit("unit", score.native_target))
        score.send(0, [start(score, "unit", 1.0)])
        print(soundfile.read(score.render(0.01))[0][200])
    """
    places = {"TMPDIR": "tmp", "XDG_CACHE_HOME": "cache", "XDG_RUNTIME_DIR": "run"}
    env = os.environ | {name: str(tmp_path / place) for name, place in places.items()}
    env["PYTHONPATH"] = str(Path(__file__).parents[2])
    command = ["unshare", "-rm", "sh", "-ec", f'{setup} "$@"', "sh", sys.executable, "-c"]
    printed = subprocess.check_output([*command, dedent(program)], cwd=tmp_path, env=env, text=True)
    assert float(printed.split()[-1]) == pytest.approx(math.sin(1))
    assert ("noexec" in printed and "engine='embedded'" in printed) != spare_folder


def plugin_folder(server):
    return Path(psutil.Process(server.pid).environ()[protocol.FOLDER_VARIABLE])


@linux_only
def test_units_load_live_and_come_back_after_a_restart(running):
    server, faults, events = running, [], []
    server.on_fault = lambda *fault: faults.append(fault)
    server.on_restored = server.on_failure = events.append
    target = server.native_target
    for name, gain in (("half", 0.5), ("quarter", 0.25), ("half", 0.5)):
        server.load_plugin(name, sine_unit(name, target, gain))
        assert live_answer(server, name, 1.0) == pytest.approx(gain * math.sin(1))
    assert not faults
    live_answer(server, "quarter", -1.0)
    assert wait_until(lambda: faults)[0] == ("quarter", FAULT)

    with pytest.raises(ServerError, match="could not load a plugin"):
        server.load_plugin("lacking", sine_unit("lacking", target, function="no_such_function"))
    for arguments in [(), (1,), (1, 2), (-1, -1), ("../../x",), (b"12345678",)]:
        server.do([osc.message("/cmd", protocol.LOAD, *arguments)])

    folder = plugin_folder(server).parent
    assert folder.stat().st_mode & 0o777 == 0o700
    shutil.rmtree(folder)
    server.load_plugin("later", sine_unit("later", target))
    assert live_answer(server, "later", 1.0) == pytest.approx(math.sin(1))

    assert not events
    os.kill(server.pid, signal.SIGKILL)
    assert wait_until(lambda: events, 30) == [False] and not folder.exists()
    assert live_answer(server, "half", 0.5) == pytest.approx(0.5 * math.sin(0.5))


def save_features(server, path):
    """This unit of sc3-plugins, which the embedded engine has, opens any path in spite of -P."""
    graph, node = GraphWriter(), server.nodes.take()
    graph.add("FeatureSave", CONTROL, 0, 0)
    server.load_synthdef("save", graph.compile("save"))
    server.do([osc.message("/s_new", "save", node, osc.HEAD, server.root)])
    with suppress(ServerError):  # it crashes on a file that it is refused
        server.do([osc.message("/u_cmd", node, 0, "createfile", str(path))])


@linux_only
def test_no_message_writes_a_file_outside_the_engines_own_folder(running, tmp_path):
    server, files = running, running._engine.folder
    if ctypes.CDLL(None).syscall(444, None, ctypes.c_size_t(0), 1) < 1:
        unavailable("needs a kernel with Landlock")
    server.load_plugin("unit", sine_unit("unit", server.native_target))
    (lookalike := Path(f"{files}-2")).mkdir()
    (existing := tmp_path / "existing").write_bytes(b"untouched")
    folders = plugin_folder(server), tmp_path, files.parent, lookalike
    new = [folder / f"{'0' * 16}.so" for folder in folders]
    buffer = server.empty_buffer(8)

    def write(path):
        message = osc.message("/b_write", buffer, str(path), "raw", "float", -1, 0, 0)
        server._connection.send([osc.QUIET, message])

    for path in (*new, existing):
        for spelling in (path, f"{files}/{os.path.relpath(path, files)}"):
            write(spelling)
    write(files / "allowed.raw")
    wait_until((files / "allowed.raw").exists)
    assert not any(path.exists() for path in new) and existing.read_bytes() == b"untouched"

    # What goes by file still does.
    server.load_synthdef("large", large := large_synthdef("large"))
    assert len(large) > 65536
    assert server._buffers._load_file(buffer, np.ones((4, 1), "float32"))

    if server._engine.route.engine.name == "embedded":
        for path in (files / "features", existing):
            save_features(server, path)
        assert (files / "features").exists() and existing.read_bytes() == b"untouched"


@pytest.mark.realtime
@linux_only
def test_a_search_path_of_the_users_keeps_the_loader(closing):
    require("scsynth", "jackd")
    options = ["-U", "/usr/lib/SuperCollider/plugins"]
    assert closing(launch.boot(engine="scsynth", driver="dummy", options=options)).native_target


@pytest.mark.realtime
@linux_only
def test_an_engine_that_cannot_open_the_loader_boots_without_it(tmp_path, monkeypatch):
    require("scsynth", "jackd")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    spoil = 'if [ -n "$SCBRIDGE_PLUGINS" ]; then echo spoilt >"$SC_PLUGIN_PATH/loader.so"; fi'
    engine = script(tmp_path, f'{spoil}; exec scsynth "$@"')
    with sb.boot(engine=engine, driver="dummy") as bridge:
        status = bridge.status()
    assert not status.native and "would serve" in status.why_not_native
    assert "streamed from Python" in repr(status)
    assert not any(path.is_dir() for path in tmp_path.glob("scbridge-*"))
