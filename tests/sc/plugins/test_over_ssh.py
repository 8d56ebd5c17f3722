"""Code reaches a Pi by ssh alone."""

import math
import os
import subprocess
import sys
import time
from contextlib import closing

import pytest

import scbridge as sb
from scbridge.sc import launch, osc
from scbridge.sc.errors import ServerError
from scbridge.sc.plugins.ssh import ssh_arguments
from support.pi import Pi, Sshd
from support.plugins import FAULT, live_answer, sine_unit
from support.servers import wait_until

HOST = "127.0.0.1"


def on_a_pi(test):
    return pytest.mark.arm64(pytest.mark.realtime(test))


@pytest.fixture
def pi(tmp_path):
    with Pi(tmp_path) as started:
        yield started


@pytest.mark.parametrize(
    ("option", "words"),
    [
        (True, [HOST]),
        ("pi@there", ["pi@there"]),
        ("-p 2222 pi@there", ["-p", "2222", "pi@there"]),
        (["-p", 2222, "there"], ["-p", "2222", "there"]),
    ],
)
def test_the_ways_to_name_a_login(option, words):
    assert ssh_arguments(option, HOST) == words


@pytest.mark.parametrize("option", ["", "-v", "ssh pi@there", [], 22])
def test_a_login_that_makes_no_sense_is_named(option):
    with pytest.raises((TypeError, ValueError), match="ssh must be"):
        ssh_arguments(option, HOST)


@on_a_pi
def test_units_are_copied_by_one_login_and_outlast_a_power_cut(pi, monkeypatch):
    (stale := pi.plugins / f"{'0' * 16}.so").touch()
    os.utime(stale, (time.time() - 40 * 86400,) * 2)
    with closing(launch.connect(HOST, pi.port, ssh=pi.sshd.arguments)) as server:
        faults, restored, packets = [], [], []
        server.on_fault, server.on_restored = lambda *fault: faults.append(fault), restored.append
        transport = server._connection.transport
        send = transport.send
        monkeypatch.setattr(
            transport, "send", lambda packet: packets.append(packet) or send(packet)
        )
        target = server.native_target
        assert target.machine == "aarch64" and not stale.exists()
        for name, gain in (("half", 0.5), ("quarter", 0.25)):
            server.load_plugin(name, sine_unit(name, target, gain))
        assert max(map(len, packets)) < 200 and str(pi.plugins).encode() not in b"".join(packets)
        assert live_answer(server, "half", 1.0) == pytest.approx(0.5 * math.sin(1))
        live_answer(server, "quarter", -1.0)
        assert wait_until(lambda: faults)[0] == ("quarter", FAULT)
        assert pi.sshd.logins == 1

        before = {path: path.read_bytes() for path in pi.plugins.iterdir()}
        buffer = server.empty_buffer(8)
        for path in (*before, stale, pi.files / "allowed.raw"):
            for spelling in (path, f"{pi.files}/{os.path.relpath(path, pi.files)}"):
                write = osc.message("/b_write", buffer, str(spelling), "raw", "float", -1, 0, 0)
                server._connection.send([osc.QUIET, write])
        wait_until((pi.files / "allowed.raw").exists)
        assert len(before) == 2 and before == {
            one: one.read_bytes() for one in pi.plugins.iterdir()
        }

        pi.sshd.close()
        pi.kill()
        pi.start()
        assert wait_until(lambda: restored, 30) == [False]
        assert live_answer(server, "half", 0.5) == pytest.approx(0.5 * math.sin(0.5))
        with pytest.raises(ServerError, match=r"ssh to .* failed"):
            server.load_plugin("new", sine_unit("new", target))
        pi.sshd.start()
        server.load_plugin("new", sine_unit("new", target))
        assert live_answer(server, "new", 1.0) == pytest.approx(math.sin(1))


@on_a_pi
def test_what_is_amiss_is_said_when_connecting(pi, stock, tmp_path):
    with sb.connect(HOST, pi.port) as bridge:
        assert not bridge.status().native and "ssh=True" in bridge.status().why_not_native
    doctor = [sys.executable, "-m", "scbridge", "doctor", HOST, "--quick", f"--port={pi.port}"]
    report = subprocess.check_output([*doctor, f"--ssh={' '.join(pi.sshd.arguments)}"], text=True)
    assert "compiled for aarch64" in report

    with pytest.raises(sb.BridgeError, match="no loader"):
        sb.connect(HOST, stock().port, ssh=pi.sshd.arguments)
    other = Sshd(tmp_path / "other", f"SCBRIDGE_PLUGINS={tmp_path}/absent")
    with closing(other), pytest.raises(sb.BridgeError, match="no folder for plugins"):
        sb.connect(HOST, pi.port, ssh=other.arguments)
    pi.kill()
    pi.start(sandboxed=False)
    with pytest.raises(sb.BridgeError, match="could write to their folder"):
        sb.connect(HOST, pi.port, ssh=pi.sshd.arguments)
    with pytest.raises(ValueError, match="turned off"):
        sb.connect(HOST, pi.port, ssh=pi.sshd.arguments, native=False)
