"""Other clients, a server's limits, TCP, and supernova."""

import numpy as np
import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.patterns import *
from scbridge.sc import osc
from support import trials
from support.servers import wait_until
from support.sound import level_at, span
from support.tools import require

# It logs in as a user's sclang would, and plays a buffer at the level of a bus.
SCLANG = """
var server = Server.remote(\\pi, NetAddr("127.0.0.1", PORT), ServerOptions());
Routine {
    var buffer, bus;
    while { server.serverRunning.not } { 0.05.wait };
    server.sync;
    buffer = Buffer.alloc(server, 512);
    bus = Bus.control(server).set(0.1);
    server.sync;
    buffer.sine1([1], asWavetable: false);
    SynthDef(\\default, { Out.ar(0, OscN.ar(buffer, 300) * bus.kr) }).play(server);

}.play(AppClock);
"""


def test_sclang_and_a_second_bridge_are_left_alone(stock, connect, tmp_path, said):
    pi = stock("-l", 32)  # sclang itself fails on a server with more
    with trials.running_sclang(SCLANG.replace("PORT", str(pi.port)), tmp_path):
        other = connect(pi)
        kept = other.upload(np.arange(100))
        sb.Ndef("other", "rpm", beta=0, freq=500, amp=sb.control([0.1, 0.1], 1)).play()
        bridge = connect(pi)
        bridge.effects = Fx("filter", cutoff=20)
        for _ in range(34):  # more than one login's share
            bridge.upload(np.ones(512))
        sweep = sb.control([0.1, 0.3], 1)
        bridge.play(Pbind(instrument="rpm", freq=4000, amp=sweep, dur=0.05), quant=0)

        def others_are_untouched():
            left = span(pi.record(1).samples(), 0.7, 0.9)
            levels = [level_at(left, freq) for freq in (300, 500)]
            return levels == pytest.approx([0.1, 0.1], rel=0.03)

        wait_until(others_are_untouched, 30)
        bridge.hush()
        bridge.close()
        assert others_are_untouched()
        assert np.array_equal(kept.read(), np.arange(100)) and not said()


def test_each_limit_names_its_flag_and_logins_come_back(stock, connect, said):
    pi = stock("-l", 2, "-b", 8, "-n", 32)
    for _ in range(2):
        connect(pi).close()
    _, bridge = connect(pi), connect(pi)
    with pytest.raises(sb.BridgeError, match="larger -l"):
        connect(pi)
    with pytest.raises(sb.BridgeError, match="larger -b"):
        for _ in range(5):
            bridge.upload([1.0])

    with SynthDefBuilder() as builder:
        sines = [ugens.SinOsc.ar(frequency=100 + index) for index in range(100)]
        total = ugens.Mix.new(sines)
        ugens.Out.ar(bus=0, source=ugens.Mix.new([total * sine for sine in sines]))
    with pytest.raises(sb.BridgeError, match="-w 128"):
        bridge.add(builder.build(name="wide"))

    bridge.play(Pbind(degree=Pseq([list(range(32))]), amp=0.01), quant=0)
    wait_until(lambda: said("larger -n"))


def test_running_out_of_memory_names_its_flag(stock, connect, said):
    bridge = connect(stock("-m", 512))
    bridge.play(Pbind(instrument="saw_approx", degree=Pseq([[0] * 100]), amp=0.001), quant=0)
    wait_until(lambda: said("larger -m"))


def test_a_server_that_listens_only_on_tcp(stock, connect, listen):
    with pytest.warns(RuntimeWarning, match="TCP"):
        bridge = connect(stock(protocol="tcp"))
    heard = listen(bridge)
    sb.Ndef("table", "rpm", beta=0, freq=700).play()
    sb.Ndef("stream", "rpm_stream", beta=0, freq=1100).play()
    bridge.wait(0.6)
    left = heard()[-9600:, 0]
    assert [level_at(left, freq) for freq in (700, 1100)] == pytest.approx([0.1, 0.1], rel=0.05)


@pytest.mark.realtime
@pytest.mark.long
def test_supernova_plays_everything_in_parallel_groups(listen, said, monkeypatch):
    require("supernova", "jackd")
    with sb.boot(engine="supernova", driver="dummy", latency=0.5) as bridge:
        sent, send = [], bridge._session.server.send
        monkeypatch.setattr(
            bridge._session.server,
            "send",
            lambda time, messages, **how: (sent.extend(messages), send(time, messages, **how)),
        )
        pattern, names = trials.medley()
        heard = listen(bridge)
        bridge.play(pattern, quant=0)
        wait_until(lambda: not bridge.status().players)
        bridge.wait(0.1)
        assert trials.unlike_a_render(heard(), pattern, names) == {}
    parallel = {osc.arguments_of(one)[0] for one in sent if one.startswith(b"/p_new")}
    synths = [osc.arguments_of(one) for one in sent if one.startswith(b"/s_new")]
    voices = [synth for synth in synths if synth[0].startswith(("default", "sample"))]
    assert len(voices) == 2 and all(voice[3] in parallel for voice in voices)
    assert not said()
