"""Buses, side chains, stems and inputs on a server that runs in real time."""

import os
import re
import signal
import subprocess
import time
from itertools import groupby

import numpy as np
import pytest

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import *
from support.mixing import gains, ring, sine, stems_in, through, tone
from support.servers import StockServer, wait_until
from support.sound import RATE
from support.tools import require

pytestmark = pytest.mark.realtime
FREQS = (100, 500, 900, 1100, 2000, 3000)
HEARD = pytest.approx([0, 0.25, 0.25, 0.25, 0.25, 0.5], abs=0.02)


def play_a_mix(bridge):
    """A send, a side chain, a synth that reads a bus, a mapped pitch, and levels."""
    verb, private = sb.Bus("verb"), sb.Bus.audio(2)
    verb.effects, verb.level, bridge.level = Fx("filter", mix=0), 0.5, 0.5
    Pdef("bass", tone(1000)).effects = Fx(ring, sidechain=Pdef("key", tone(100)))
    Pdef("key").out, Pdef("lead", tone(500)).sends = None, {verb: 1}
    Pdef("lead").out = None
    sb.Ndef("reader", through, source=private, gain=0.5).play()
    sb.Ndef("writer", sine, freq=2000, out=private).play()
    sb.Ndef("mapped", sine, freq=sb.Bus.control().set(3000)).play()
    for name in ("bass", "key", "lead"):
        Pdef(name).play(quant=0)


def last_gains(samples, freqs=FREQS):
    return gains(samples[-RATE // 4 :], 0, freqs)


@pytest.mark.realtime(causes_xruns=True)
def test_a_mix_and_its_stems_go_on_after_a_restart(bridge, tmp_path, caplog):
    server = session_of(bridge).server
    sb.Ndef("early", sine, freq=5000).play()
    bridge.wait(0.5)
    with bridge.record(tmp_path / "mix.wav", stems=tmp_path / "stems"):
        play_a_mix(bridge)
        time.sleep(3)  # a wait would count from the last one, before the loading
        os.kill(server.pid, signal.SIGKILL)
        wait_until(lambda: re.search(r"\d is back", caplog.text), 30)
        time.sleep(2)
        assert not (tmp_path / "mix.wav").exists() and not [*tmp_path.glob("stems/[!.]*")]
    mix, stems = stems_in(tmp_path)["mix"], stems_in(tmp_path / "stems")
    other = stems.pop("other", np.zeros_like(mix))
    assert sorted(stems) == ["bass", "early", "mapped", "reader", "verb"]
    assert np.abs(sum(stems.values()) + other - mix).max() < 1e-5
    assert np.abs(other[:RATE]).max() < 1e-5 > np.abs(other[-RATE // 2 :]).max()
    whole = [gains(mix, at, FREQS) == HEARD for at in np.arange(0, len(mix) / RATE - 0.2, 0.2)]
    assert [is_heard for is_heard, _ in groupby(whole)] == [False, True, False, True]
    assert last_gains(stems["verb"]) == pytest.approx([0, 0.25, 0, 0, 0, 0], abs=0.01)
    assert gains(stems["early"], 0, [5000], seconds=0.02) == pytest.approx([1], abs=0.01)
    bridge.hush()
    resting = {session_of(bridge).sequencer.mixer.root.outputs_group}
    wait_until(lambda: len(server.live_nodes() - resting) < 8)


def test_two_clients_keep_their_buses_levels_and_hush_to_themselves():
    with StockServer("-l", 8) as stock:
        connect = lambda: sb.connect("127.0.0.1", stock.port, latency=0.4)  # noqa: E731
        with connect() as first:
            first.play(tone(700, out=sb.Bus("verb")), quant=0)
            with connect() as second:
                play_a_mix(second)
                time.sleep(1)
                heard = stock.record(0.3, stock.outputs).samples()
                assert last_gains(heard) == HEARD
                assert last_gains(heard, [700]) == pytest.approx([0.5], abs=0.02)
                second.hush()
                time.sleep(0.5)
                heard = stock.record(0.3, stock.outputs).samples()
                assert last_gains(heard, [500, 700]) == pytest.approx([0, 0.5], abs=0.02)


def test_the_inputs_are_connected_on_jack(listen):
    require("jackd", "scsynth", "jack_lsp", "jack_connect")
    with sb.boot(driver="dummy", inputs=2, outputs=4, latency=0.4) as bridge:
        env = os.environ | session_of(bridge).server._engine.jack.env
        links = subprocess.run(["jack_lsp", "-c"], env=env, capture_output=True, text=True).stdout
        for channel in (1, 2):
            assert f"SuperCollider:in_{channel}\n   system:capture_{channel}" in links
        subprocess.run(["jack_connect", "SuperCollider:out_3", "SuperCollider:in_2"], env=env)
        bridge.play(tone([100, 4000], out=2), quant=0)
        sb.Ndef("mic", "input").play().effects = Fx("filter", cutoff=4000)
        heard = listen(bridge)
        bridge.wait(1)
        samples = heard()[-RATE // 4 :]
    assert gains(samples, 0, (100, 4000), channel=1) == pytest.approx([1, 0.707], abs=0.02)
    assert not samples[:, 0].any()
