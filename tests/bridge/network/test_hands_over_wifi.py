"""Knobs, single notes and commands, on a link that loses packets."""

import math
import time

import pytest
from pythonosc.udp_client import SimpleUDPClient

import scbridge as sb
from scbridge.live import session_of
from support.packets import sent_to
from support.servers import wait_until
from support.sound import level_at, note_starts, span

pytestmark = [pytest.mark.realtime, pytest.mark.long]


def test_each_value_arrives_ahead_of_the_latency(stock, link, connect):
    server = stock()
    relay = link(server, delay=0.005, jitter=0.004)
    bridge = connect(relay, latency=1.0)
    with sb.osc_in(0) as remote:
        send = SimpleUDPClient("127.0.0.1", remote.port).send_message
        bridge.note(freq=1000, amp=remote.value("/amp", 0.01), sustain=math.inf)
        relay.set(loss=0.3)
        session_of(bridge).server.measure_link()
        recording = server.record(4)
        for step in range(2, 10):
            time.sleep(0.4)
            send("/amp", step / 100)
        samples = recording.samples()
        levels = [level_at(span(samples, at / 20, (at + 1) / 20), 1000) for at in range(78)]
        for step in range(1, 10):
            assert sum(level == pytest.approx(step / 100, rel=0.02) for level in levels) >= 2

        relay.set(loss=0)
        server.restart()
        wait_until(lambda: server.record(1).samples().any(), 30)
        send("/amp", 0.2)
        assert level_at(span(server.record(1).samples(), 0.6, 1), 1000) == pytest.approx(
            0.2, rel=0.02
        )


def test_notes_and_commands_cross_a_lossy_link_once_each(stock, link, connect):
    server = stock()
    relay = link(server, delay=0.005, jitter=0.004)
    bridge = connect(relay, latency=1.0)
    bridge.note(amp=0, sustain=0.01)
    wait_until(lambda: bridge.status().clock_offset is not None)
    relay.set(loss=0.1)
    session_of(bridge).server.measure_link()
    recording = server.record(3)
    with sent_to(session_of(bridge).server) as sent:
        bridge.send("/b_zero", 0)
        bridge.send("/c_set", 0, 0.5)
        for _ in range(8):
            note = bridge.note(sustain=math.inf, attk=0.001, rel=0.01)
            time.sleep(0.12)
            note.release()
            time.sleep(0.18)
    samples = recording.samples()
    assert len(note_starts(samples)) == 8 and not samples[-2400:].any()
    assert (
        len(sent.of("/b_zero")) == 1 < [one.arguments for one in sent.of("/c_set")].count([0, 0.5])
    )
