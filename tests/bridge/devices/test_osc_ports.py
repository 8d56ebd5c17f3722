import socket
import struct
import sys
import threading
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

import scbridge as sb
from scbridge.devices.device import audio_lag
from scbridge.devices.osc_packets import messages_of
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.proxies.equality import same
from scbridge.sc.monotonic import monotonic
from scbridge.sc.osc import bundle, message
from support.servers import wait_until
from support.sound import note_starts, pitch, span

LOOPBACK = "127.0.0.1"
MALFORMED = [
    b"",
    b"hello",
    b"/a\0\0,f\0\0",
    b"/a\0\0,sf\0long enough\0",
    b"/a\0\0,i\0\0\0\0",
    b"/a\0\0,Q\0\0\0\0\0\0",
    b"/a\0\0,[f\0\0\0\0\0",
    b"/\xff\0\0,\0\0\0",
    b"/a\0\0,b\0\0\x7f\0\0\0",
    b"#bundle\0",
    bundle(1, []) + struct.pack(">i", -4),
    bundle(1, [message("/a", 1.0), b"junk"]),
]


@pytest.fixture
def other():
    """Another program's socket."""
    with socket.socket(type=socket.SOCK_DGRAM) as one:
        one.bind((LOOPBACK, 0))
        one.settimeout(15)
        yield one


@pytest.fixture
def inlet():
    with sb.osc_in(0) as one:
        yield one


@pytest.fixture
def send(inlet, other):
    """Sends packets, and returns when they have been dealt with."""

    def send(*packets):
        done = threading.Event()
        sb.osc_in(inlet.port).on("/done")(done.set)
        for packet in [*packets, message("/done")]:
            other.sendto(packet, (LOOPBACK, inlet.port))
        assert done.wait(15)

    return send


def now(value):
    return next(iter(value))


def test_values_keep_their_kind(inlet, send):
    x, y = inlet.value("/xy", 0.5), inlet.value("/xy", np.float32(2), index=1)
    word = inlet.value("/xy", "none")
    assert (now(x), now(y), now(word)) == (0.5, 2, "none")
    send(bundle(1, [bundle(1, [message("/xy", 0.25, 7)])]), message("/early", 3))
    send(message("/xy", "text", float("nan")), message("/xy"), message("/xy", b"blob"))
    assert (now(x), now(y), now(word), now(inlet.value("/early"))) == (0.25, 7, "text", 3)
    send(build_msg("/xy", False).dgram)
    assert now(x) == 0 and type(now(x)) is int


def test_functions_get_the_arguments_that_they_take(inlet, send):
    calls = []
    inlet.on("/all")(lambda *arguments: calls.append(arguments))
    inlet.on("/none")(lambda: calls.append("pressed"))
    inlet.on("/one")(calls.append)
    send(message("/all", 1, "b", 0.5), message("/none", 1.0), message("/one", 4, 5))
    send(b"/all\0\0\0\0,IS\0sym\0", b"/all\0\0\0\0")
    assert calls == [(1, "b", 0.5), "pressed", 4, (True, "sym"), ()]


def test_errors_are_shown_once_and_stop_nothing(inlet, send, caplog):
    inlet.on("/divide")(lambda by: 1 / by)
    inlet.on("/quit")(sys.exit)
    send(*[message("/divide", 0)] * 3, message("/quit"), message("/divide", 2))
    assert caplog.text.count("ZeroDivisionError") == 1
    assert "test_osc_ports.py" in caplog.text and "/quit failed" in caplog.text


def test_a_slow_function_holds_up_no_value(inlet, other):
    go_on = threading.Event()
    inlet.on("/slow")(lambda: go_on.wait(15))
    for packet in (message("/slow"), message("/level", 1)):
        other.sendto(packet, (LOOPBACK, inlet.port))
    wait_until(lambda: now(inlet.value("/level")) == 1, 10)
    go_on.set()


def test_running_a_file_again_doubles_nothing(inlet, send):
    calls, values = [], []
    for run in range(3):
        again = sb.osc_in(inlet.port, "localhost" if run else LOOPBACK)
        again.on("/hit")(partial(calls.append, run))
        values.append(Pbind(amp=again.value("/amp", 0.1)))
    send(message("/hit"))
    assert calls == [2] and same(values[0], values[2])


@pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")
def test_it_listens_on_loopback_until_told_otherwise(inlet):
    assert unwrap(inlet).listener.getsockname()[0] == LOOPBACK
    moved = unwrap(sb.osc_in(inlet.port, "127.0.0.2"))
    assert moved.listener.getsockname() == ("127.0.0.2", inlet.port)


def test_malformed_packets_give_one_warning(inlet, send, caplog):
    for packet in MALFORMED:
        with pytest.raises(ValueError):
            messages_of(packet)
    send(*MALFORMED)
    assert now(inlet.value("/a", 9)) == 9
    assert len(caplog.records) == 1 and "malformed packet from 127.0.0.1" in caplog.text


scalars = (
    st.integers(-(2**62), 2**62)
    | st.floats(width=32, allow_nan=False)
    | st.text("a/,é♪", max_size=9)
    | st.binary(min_size=1, max_size=9)
    | st.booleans()
)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.lists(scalars, max_size=5), st.integers(0, 200), st.binary(max_size=4))
def test_packets_are_read_or_refused(arguments, place, damage):
    whole = build_msg("/some/where", arguments).dgram
    packet = bundle(1, [whole, bundle(1, [whole])])
    assert messages_of(packet) == [("/some/where", arguments)] * 2
    for length in range(13, len(whole)):
        with pytest.raises(ValueError):
            messages_of(whole[:length])
    try:
        assert len(messages_of(packet[:place] + damage + packet[place + len(damage) :])) <= 2
    except ValueError as error:
        assert str(error)


def test_mistakes_are_named(inlet, other):
    with pytest.raises(sb.BridgeError, match=f"port {other.getsockname()[1]}.*in use"):
        sb.osc_in(other.getsockname()[1])
    with pytest.raises(ValueError, match="65535"):
        sb.osc_out(70000)
    with pytest.raises(TypeError, match="port must be a number"):
        sb.osc_out(LOOPBACK, 9000)
    with pytest.raises(ValueError, match="starts with /"):
        inlet.value("cutoff")
    with pytest.raises(TypeError, match="address is a string"):
        inlet.on(print)
    with pytest.raises(TypeError, match="default"):
        inlet.value("/cutoff", None)
    inlet.close()
    with pytest.raises(sb.BridgeError, match="closed"):
        inlet.on("/late")


def test_a_value_is_heard_live_and_not_in_a_render(bridge, inlet, send, listen):
    tone = Pbind(freq=inlet.value("/freq", 300), dur=0.3, rel=0.01)
    send(message("/freq", 500))
    heard = listen(bridge)
    tone.play()
    bridge.wait(0.6)
    samples = heard()
    start = note_starts(samples)[0]
    assert pitch(span(samples, start, start + 0.2)) == pytest.approx(500, abs=1)
    assert pitch(span(sb.render(tone, seconds=0.3).samples, 0, 0.2)) == pytest.approx(300, abs=1)
    with pytest.raises(ValueError, match="never ends"):
        sb.render(tone)
    bridge.close()
    with socket.socket(type=socket.SOCK_DGRAM) as successor:
        successor.bind((LOOPBACK, inlet.port))


def test_notes_are_sent_when_they_are_due(bridge, other):
    port = other.getsockname()[1]
    out = sb.osc_out(port, address="/flash")
    assert sb.osc_out(port, address="/flash") is out
    bridge.bpm = 120
    keys = {"midinote": 69, "amp": 0.5, "dur": 0.25, "legato": 0.5, "scale": Scale.minor}
    Pbind(instrument=out, colour="red", step=Pseries(0, 1), **keys).play()
    arrivals = [(OscMessage(other.recv(999)), monotonic()) for _ in range(8)]
    first = arrivals[0][0]
    assert first.address == "/flash"
    assert first.params[:6] == ["freq", 440, "amp", 0.5, "sustain", 0.0625]
    assert first.params[6::2] == ["colour", "step", "midinote", "dur", "legato"]
    assert [one.params[9] for one, _ in arrivals] == list(range(8))
    due = [bridge._timeline.tempo.time_of(step / 4) + audio_lag() for step in range(8)]
    late = np.subtract([when for _, when in arrivals], due)
    print(f"OSC after its time, ms: {np.round(late * 1000, 2)}")
    assert late.min() > -0.001 and np.median(late) < 0.05

    bridge.hush()
    hushed = bridge._timeline.tempo.beat_at(bridge._timeline.earliest())
    other.settimeout(0.6)
    with pytest.raises(TimeoutError):
        while True:
            assert OscMessage(other.recv(999)).params[9] / 4 < hushed


def test_sustain_counts_the_tempo_changes_that_are_known_as_a_note_leaves(bridge, other):
    note = Pbind(instrument=sb.osc_out(other.getsockname()[1]), sustain=Pseq([3]))
    Ppar([note, Pbind(type="rest", tempo=Pseq([20, 2]))]).play(quant=0)
    sent = OscMessage(other.recv(1024)).params
    assert sent[sent.index("sustain") + 1] == pytest.approx(0.05 + 1)
