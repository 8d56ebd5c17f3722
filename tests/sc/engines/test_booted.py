"""Engines that we start ourselves."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from scbridge.sc import launch, osc
from scbridge.sc.engines.programs import embedded_engine
from scbridge.sc.errors import LimitError, NoSoundDevice, ServerError
from scbridge.sc.monotonic import monotonic
from support.servers import Recording, onsets, wait_until
from support.tools import require


@pytest.fixture
def boot(closing):
    def boot(engine="scsynth", **options):
        require(engine, "jackd")
        return closing(launch.boot(engine=engine, driver="dummy", **options))

    return boot


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("engine", ["scsynth", "supernova"])
def test_notes_sound_in_time_and_buffers_are_exact(boot, engine, synthdefs, play_clicks):
    server, ended = boot(engine, sample_rate=44100), []
    assert (server.specs.sample_rate, server.specs.outputs) == (44100, 2)
    assert server.specs.parallel == (engine == "supernova")
    server.listen("/n_end", ended.append)
    server.load_synthdef("click", synthdefs.click)
    port = {"scsynth": "SuperCollider:out_1", "supernova": "supernova:output_1"}[engine]
    recording = Recording(server.jack_server, 2, [port])
    play_clicks([server], 20, 0.05)
    gaps = np.diff(onsets(recording.samples()[:, 0]))
    assert len(gaps) == 19
    assert np.median(abs(gaps - 2205)) < 44
    assert len(ended) == 20

    chance = np.random.default_rng(1)
    arrays = [
        chance.standard_normal(shape, np.float32) for shape in [(1, 1), (9000, 1), (70000, 3)]
    ]
    with ThreadPoolExecutor() as pool:
        buffers = list(pool.map(server.load_buffer, arrays))
    for buffer, array in zip(buffers, arrays, strict=True):
        assert server.read_buffer(buffer, 0, *array.shape).tobytes() == array.tobytes()
    assert np.array_equal(server.read_buffer(buffers[2], 5, 2, 3), arrays[2][5:7])
    with pytest.raises(ServerError, match="9000 frames"):
        server.read_buffer(buffers[1], 8999, 2, 1)


@pytest.mark.parametrize("engine", ["scsynth", "supernova"])
def test_a_vacant_buffer_holds_nothing_whatever_was_left_there(boot, engine):
    server = boot(engine)
    expected = server.empty_buffer(1) + 1
    server.do([osc.message("/b_alloc", expected, 8)])
    assert server.vacant_buffer() == expected
    with pytest.raises(ServerError, match="0 frames"):
        server.read_buffer(expected, 0, 1, 1)
    assert server.empty_buffer(1) != expected


def test_guests_on_supernova_keep_apart(boot, closing):
    owner = boot("supernova")
    port = int(owner.address.rpartition(":")[2])
    first, second = (closing(launch.connect("127.0.0.1", port)) for _ in range(2))
    first.close()  # supernova now gives the second's ID to the next
    clients = [owner, second, closing(launch.connect("127.0.0.1", port))]
    assert len({client.empty_buffer(1) for client in clients}) == 3
    assert all(client.live_nodes() == {client.root} for client in clients)


def test_failures_surface(boot, synthdefs, play):
    server, failures = boot(options=["-n", "16", "-w", "32"]), []
    server.on_failure = failures.append
    with pytest.raises(ServerError, match="Node 5 not found"):
        server.do([osc.message("/n_set", 5, 0, 1.0)])
    with pytest.raises(ServerError, match="Impalse"):
        server.load_synthdef("click", synthdefs.click.replace(b"Impulse", b"Impalse"))
    with pytest.raises(LimitError, match="-w"):
        server.load_synthdef("wide40", synthdefs.wide(40))
    server.load_synthdef("hum", synthdefs.hum)
    assert not failures

    nodes = {play(server, monotonic() + 0.1, "hum") for _ in range(20)}
    error = wait_until(lambda: failures)[0]
    assert isinstance(error, LimitError) and "-n" in str(error)
    assert (error.command, error.reason) == ("/s_new", "too many nodes")
    assert 10 < len(server.live_nodes() & nodes) < 16


def test_a_definition_beyond_one_datagram(boot, synthdefs):
    server, data = boot(), synthdefs.wide(900)
    assert len(data) > 65536
    server.load_synthdef("wide900", data)
    node = server.nodes.take()
    server.do([osc.message("/s_new", "wide900", node, osc.HEAD, server.root)])
    assert server.live_nodes() == {server.root, node}


@pytest.mark.parametrize("victim", ["engine", "jackd"])
def test_a_crashed_engine_is_rebooted(boot, victim):
    server, events = boot(), []
    server.on_lost = lambda reason: events.append("lost")
    server.on_restored = events.append
    old, pid = server.load_buffer(np.ones(4, np.float32)), server.pid
    os.kill(pid if victim == "engine" else server._engine.jack.child.pid, signal.SIGKILL)
    wait_until(lambda: len(events) == 2, 30)
    assert events == ["lost", False] and server.pid != pid
    new = server.load_buffer(np.full(4, 2, np.float32), prefer=old)
    server.free_buffer(old)  # from before the crash, so it must not free its namesake
    assert new == old and server.read_buffer(new, 0, 4, 1).sum() == 8


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.realtime
def test_the_engine_survives_ctrl_c_but_not_its_python():
    require("scsynth", "jackd")
    script = """if True:
        import signal, sys, time
        from scbridge.sc import launch
        signal.signal(signal.SIGINT, lambda *_: None)
        server = launch.boot(engine="scsynth", driver="dummy")
        print(server.pid, server._engine.jack.child.pid, server._engine.folder, flush=True)
        input()
        print(server.live_nodes() == {server.root}, server.pid, flush=True)
        input()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", script], start_new_session=True, **pipes
    ) as python:
        engine, jackd, folder = python.stdout.readline().split()
        os.killpg(python.pid, signal.SIGINT)
        print(file=python.stdin, flush=True)
        assert python.stdout.readline().split() == ["True", engine]
        python.kill()
    wait_until(lambda: not (is_running(engine) or is_running(jackd) or Path(folder).exists()))


def test_close_stops_everything_and_can_be_repeated(boot):
    server = boot()
    pids = server.pid, server._engine.jack.child.pid
    server.close()
    server.close()
    assert not any(map(is_running, pids))
    server.send(0.0, [osc.QUIET])
    with pytest.raises(ServerError, match="closed"):
        server.do([])


@pytest.mark.realtime
def test_a_null_device_is_refused(tmp_path, monkeypatch):
    if sys.platform != "linux" or embedded_engine() is None:
        pytest.skip("needs the embedded engine on ALSA")
    (tmp_path / ".asoundrc").write_text('pcm.!default { type plug slave.pcm "null" }')
    monkeypatch.setenv("HOME", str(tmp_path))
    with pytest.raises(NoSoundDevice, match="does not keep time"):
        launch.boot(engine="embedded", device="default")


@pytest.mark.parametrize("options", [{"driver": "oss"}, {"outputs": 0}, {"port": 70000}])
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        launch.boot(**options)
