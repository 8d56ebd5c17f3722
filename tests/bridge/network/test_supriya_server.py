"""Playing beside a supriya Server that the user has booted."""

import time

import numpy as np
import pytest
import supriya
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import *
from scbridge.sc.audio.jack import Jack, dummy_backend, one_client_at_a_time
from scbridge.sc.engines.listing import free_port
from support.servers import Recording, wait_until
from support.sound import level_at, span
from support.tools import require

with SynthDefBuilder(gate=1) as builder:
    level = ugens.Linen.kr(gate=builder["gate"], release_time=0.01, done_action=2)
    ugens.Out.ar(bus=0, source=ugens.SinOsc.ar(frequency=3000) * level * 0.1)
    ugens.SendTrig.kr(trigger=ugens.Impulse.kr(frequency=10), id_=3)
TONE = builder.build(name="tone")


@pytest.fixture
def jack(monkeypatch):
    require("scsynth", "jackd")
    jack = Jack(dummy_backend())
    for name, value in jack.env.items():
        monkeypatch.setenv(name, value)
    yield jack
    jack.stop()


def numbers(pool):
    return {*pool.taken(), *pool._free}


@pytest.mark.realtime
@pytest.mark.parametrize("logins", [1, pytest.param(3, marks=pytest.mark.long)])
def test_both_play_with_numbers_of_their_own(jack, logins, caplog):
    with one_client_at_a_time():
        server = supriya.Server().boot(
            port=free_port(), maximum_logins=logins, zero_configuration=False
        )
    try:
        with server.at(), server.add_synthdefs(TONE):
            theirs = server.add_synth(TONE)
        early = server.add_buffer(frame_count=8, channel_count=1)
        bridge, triggers = sb.connect(server, latency=0.4), []
        bridge.on("/tr")(triggers.append)
        Pbind(instrument="rpm", beta=0, freq=500, dur=100).play(quant=0)
        bridge.note(TONE, sustain=0.1)
        bridge.upload(np.ones(8))
        wait_until(lambda: int(theirs) in triggers and bridge.status().voices == 1)
        signal = span(Recording(jack.name, 1).samples(), 0.6, 1)
        assert [level_at(signal, freq) for freq in (500, 3000)] == pytest.approx(
            [0.1, 0.1], abs=0.01
        )

        client = session_of(bridge).server._client
        (bus := server.add_bus()).set(0.25)
        server.sync()
        assert next(iter(bridge.read(bus))) == 0.25
        for pool, allocator in (
            (client.buffers, server._buffer_allocator),
            (client.audio_buses, server._audio_bus_allocator),
            (client.control_buses, server._control_bus_allocator),
        ):
            free_to_them = [*iter(allocator.allocate, None)]
            assert len(free_to_them) > 100 and len(numbers(pool)) > 100
            assert numbers(pool).isdisjoint([*free_to_them, int(early), int(bus)])
            for one in free_to_them:
                allocator.free(one)
        assert not caplog.text

        if logins == 1:
            server.reset()
            wait_until(lambda: "is back" in caplog.text and bridge.status().voices == 1)
            assert server._buffer_allocator.allocate(1024) is None
        bridge.close()
        time.sleep(0.1)
        assert server.query_status().synth_count == (logins > 1)
        assert logins > 1 or server._buffer_allocator.allocate(1024) == 0
    finally:
        server.quit()
    with pytest.raises(sb.BridgeError, match="offline"):
        sb.connect(server)
