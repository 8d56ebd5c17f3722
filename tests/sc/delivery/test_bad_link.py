"""A stock server behind a relay that loses and delays packets."""

import threading
import time

import numpy as np
import pytest

from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from support.relay import Relay
from support.servers import wait_until

WIFI = {"loss": 0.05, "delay": 0.02, "jitter": 0.015}


def test_everything_gets_through_loss(stock, closing, join, synthdefs, play_clicks):
    pi = stock("-w", 256)
    server = join(closing(Relay(pi.port, **WIFI)))
    server.load_synthdef("click", synthdefs.click)
    server.load_synthdef("wide100", synthdefs.wide(100))
    wait_until(lambda: server.status().clock_offset is not None)

    samples, buffers = np.random.default_rng(2).standard_normal((60_000, 2), np.float32), []
    upload = threading.Thread(target=lambda: buffers.append(server.load_buffer(samples)))
    started = []
    join(pi).listen("/n_go", lambda reply: started.append(reply[0]))  # a witness on a clean link
    upload.start()
    play_clicks([server], 200, 0.01)
    upload.join()
    assert server.read_buffer(buffers[0], 0, 60_000, 2).tobytes() == samples.tobytes()

    ring = server.empty_buffer(257 * 60)
    data = samples.reshape(-1)[: 257 * 60]
    for start in range(0, data.size, 257 * 3):
        server.stream(monotonic() + 0.4, ring, start, data[start : start + 257 * 3], 257)
        time.sleep(0.01)
    time.sleep(0.4)
    assert server.read_buffer(ring, 0, data.size, 1).tobytes() == data.tobytes()
    assert len(started) == len(set(started)) >= 199
    assert server.live_nodes() == {server.root}
    assert server.events == []
    assert 0.01 < server.status().loss < 0.3


def test_a_hiccup_neither_floods_the_link_nor_leaves_losses_unrepaired(stock, closing, join):
    """Answers that are only late were once taken for lost, which used up all the repeats."""
    relay = closing(Relay(stock().port, **WIFI, rate=1.5e6))
    server = join(relay)
    server.measure_link()
    batches = np.random.default_rng(3).standard_normal((250, 4 * 257), np.float32)
    ring = server.empty_buffer(batches.size)
    before, start = relay.counts().packets_up, monotonic()
    for index, batch in enumerate(batches):  # as fast as a stream at 48 kHz
        time.sleep(max(start + index * 512 / 48_000 - monotonic(), 0))
        if index in (30, 130):
            relay.hold(0.3)
        server.stream(monotonic() + 0.6, ring, index * batch.size, batch, 257)
    time.sleep(0.6)
    sent = relay.counts().packets_up - before
    chunks = server.read_buffer(ring, 0, batches.size, 1).reshape(1000, 257)
    lost = np.sum((chunks != batches.reshape(1000, 257)).any(axis=1))
    assert lost == 0 and sent < 1750


def test_a_cut_link_and_a_quick_restart(stock, closing, join, synthdefs, play):
    pi = stock()
    relay = closing(Relay(pi.port))
    server = join(relay)
    server.load_synthdef("hum", synthdefs.hum)
    buffer = server.load_buffer(np.ones(4, np.float32))
    node = play(server, monotonic(), "hum")
    wait_until(lambda: node in server.live_nodes())

    relay.cut()
    server.send(monotonic() + 0.2, [osc.message("/n_free", node)], vital=True)
    wait_until(lambda: not server.online)
    with pytest.raises(ServerError):
        server.empty_buffer(4)
    relay.mend()
    wait_until(lambda: server.events == ["lost", "kept"])
    assert server.read_buffer(buffer, 0, 4, 1).sum() == 4
    wait_until(lambda: node not in server.live_nodes())  # the release outlasted the outage

    pi.restart()
    wait_until(lambda: server.events == ["lost", "kept", "lost", "new"])
    assert server.live_nodes() == {server.root}
    assert server.load_buffer(np.ones(4, np.float32), prefer=buffer) == buffer


def test_a_stream_that_cannot_arrive_is_reported(stock, closing, join):
    relay = closing(Relay(stock().port, delay=0.01))
    server = join(relay)
    buffer = server.empty_buffer(13000)
    relay.set(loss=0.2)  # a unit this large is 45 network packets, and any one loses it
    while not server.events:
        server.stream(monotonic() + 0.05, buffer, 0, np.ones(13000, np.float32), 13000)
        time.sleep(0.1)
    assert "stream data" in server.events[0]


def test_refused_copies_of_notes_are_not_held_against_a_synthdef(stock, join, synthdefs):
    """A note is sent several times, and whichever copy comes later is refused as a duplicate."""
    server, loaded = join(stock()), threading.Event()
    server.load_synthdef("hum", synthdefs.hum)
    note = osc.message("/s_new", "hum", server.nodes.take(), osc.HEAD, server.root)

    def repeat():
        while not loaded.wait(0.005):
            server._connection.send([note])

    threading.Thread(target=repeat).start()
    try:
        server.load_synthdef("click", synthdefs.click)
        with pytest.raises(ServerError):
            server.load_synthdef("wide100", synthdefs.wide(100))
    finally:
        loaded.set()


def test_a_command_is_not_blamed_for_the_copy_of_a_note(stock, closing, join, synthdefs):
    server = join(closing(Relay(stock().port, delay=0.03)))
    server.load_synthdef("hum", synthdefs.hum)
    note, other = server.nodes.take(), server.nodes.take()
    start = osc.synth_encoder("hum", 1)
    for _ in range(2):  # the refusal of the second is still on its way as the command leaves
        server.send_untimed([start(note, osc.HEAD, server.root, 0.0)])
    server.do([start(other, osc.HEAD, server.root, 0.0)])
    assert server.live_nodes() == {server.root, note, other}
