"""Connecting to a stock server that others use too."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from scbridge.sc import launch, osc
from scbridge.sc.errors import LimitError, ServerError
from support.servers import wait_until
from support.tools import require

ONES = np.ones(4, np.float32)


def test_two_clients_keep_apart(stock, join):
    pi = stock("-o", 4, "-z", 32, sample_rate=44100)
    first, second = join(pi), join(pi)
    specs = first.specs
    assert (specs.sample_rate, specs.block_size, specs.outputs) == (44100, 32, 4)
    assert specs.max_tables == 128
    with ThreadPoolExecutor(8) as pool:  # more than the shares that each has in hand
        buffers = [set(pool.map(server.load_buffer, [ONES] * 70)) for server in (first, second)]
    assert len(buffers[0] | buffers[1]) == 140
    assert min(buffers[0] | buffers[1]) >= 16  # client 0's share is left to sclang
    buses = [{server.audio_buses.take() for _ in range(24)} for server in (first, second)]
    assert len(buses[0] | buses[1]) == 48 and min(buses[0] | buses[1]) >= 12
    assert 0 < first.nodes.take() >> 26 != second.nodes.take() >> 26 > 0

    first.close()
    assert second.live_nodes() == {second.root}
    assert second.read_buffer(min(buffers[1]), 0, 4, 1).sum() == 4
    with pytest.raises(ServerError, match="0 frames"):
        second.read_buffer(min(buffers[0]), 0, 4, 1)
    wait_until(lambda: second.status().groups == 3)


def test_sclang_gets_numbers_apart_from_ours(stock, join, tmp_path):
    require("sclang")
    pi = stock("-l", 32)
    server = join(pi)
    script = tmp_path / "guest.scd"
    script.write_text(f"""
        s = Server.remote(\\pi, NetAddr("127.0.0.1", {pi.port}),
            ServerOptions().maxLogins_(32).numInputBusChannels_(8).numOutputBusChannels_(8));
        s.doWhenBooted {{
            var all = {{ |allocator| 99.collect {{ allocator.alloc(1) }}.reject(_.isNil) }};
            ("NUMBERS " ++ [all.(s.bufferAllocator), all.(s.audioBusAllocator), [s.nextNodeID]]
                .asCompileString).postln;
            0.exit
        }};
    """)
    env = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}
    said = subprocess.run(["sclang", script], env=env, capture_output=True, text=True, timeout=60)
    buffers, buses, (node,) = json.loads(said.stdout.split("NUMBERS ")[1].splitlines()[0])
    session = server._client
    assert buffers and not any(map(session.buffers.is_free, buffers))
    assert buses and not any(map(session.audio_buses.is_free, buses))
    assert len(buses) == session.audio_buses.spare / len(session._clients)
    assert node >> 26 != server.root >> 26
    assert server.live_nodes() == {server.root} and server.events == []


def test_limits_name_their_flags_and_logins_come_back(stock, join, synthdefs):
    pi = stock("-l", 2, "-b", 4)
    for _ in range(3):
        join(pi).close()
    first, _ = join(pi), join(pi)
    with pytest.raises(LimitError, match="-l"):
        join(pi)
    with pytest.raises(LimitError, match="-b"):
        for _ in range(3):
            first.empty_buffer(4)
    with pytest.raises(ServerError, match="-w 128"):
        first.load_synthdef("wide100", synthdefs.wide(100))
    assert first.events == []


def test_a_killed_clients_place_is_reclaimed(stock, join):
    # An address of its own, where no client of another test can take or free the ports it needs.
    pi = stock(host="127.0.0.2")
    script = f"""if True:
        from scbridge.sc import launch, osc
        server = launch.connect("{pi.host}", {pi.port})
        server.do([osc.message("/g_new", server.nodes.take(), osc.HEAD, server.root)])
        print(server.empty_buffer(4), server.root >> 26, flush=True)
        input()
        print(server.online, flush=True)
        input()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as python:
        buffer, client = map(int, python.stdout.readline().split())
        python.send_signal(signal.SIGSTOP)  # a stalled Python must not blame the server
        time.sleep(2.5)
        python.send_signal(signal.SIGCONT)
        print(file=python.stdin, flush=True)
        assert python.stdout.readline() == "True\n"
        python.kill()
    server = join(pi)
    assert server.root >> 26 == client
    assert server._client._clients[1:] == [63, 62]
    wait_until(lambda: server.status().groups == 3)
    with pytest.raises(ServerError, match="0 frames"):
        server.read_buffer(buffer, 0, 1, 1)


def test_heartbeats_arrive_and_a_freed_group_is_made_again(stock, join):
    pi = stock()
    server = join(pi)
    buffer = server.empty_buffer(1)
    server.heartbeat = [osc.message("/b_set", buffer, 0, 7.0)]
    wait_until(lambda: server.read_buffer(buffer, 0, 1, 1)[0, 0] == 7)
    with socket.socket(type=socket.SOCK_DGRAM) as sclang:  # at Cmd-period
        sclang.sendto(osc.message("/g_freeAll", 0), (pi.host, pi.port))
    wait_until(lambda: server.events == ["lost", "new"])
    assert server.live_nodes() == {server.root}


def test_tcp_works_with_a_warning_and_comes_back(stock, join):
    pi = stock(protocol="tcp")
    with pytest.warns(RuntimeWarning, match="TCP"):
        server = join(pi)
    samples = np.random.default_rng(3).standard_normal((200_000, 1), np.float32)
    assert np.array_equal(server.read_buffer(server.load_buffer(samples), 0, 200_000, 1), samples)
    pi.restart()
    wait_until(lambda: server.events == ["lost", "new"])
    assert server.live_nodes() == {server.root}
    server.close()
    assert pi.running


def test_silence_gives_the_likely_causes():
    with socket.socket(type=socket.SOCK_DGRAM) as mute:
        mute.bind(("127.0.0.1", 0))
        with pytest.raises(ServerError, match=r"(?s)not running.*-B.*firewall"):
            launch.connect("127.0.0.1", mute.getsockname()[1], protocol="udp")


@pytest.mark.parametrize("arguments", [("127.0.0.1:57110",), ("",), ("127.0.0.1", 0)])
def test_bad_addresses(arguments):
    with pytest.raises(ValueError):
        launch.connect(*arguments)
