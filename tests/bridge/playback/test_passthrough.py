"""The user's own commands, replies and bus values."""

import gc
import sys
import threading
import time

import numpy as np
import pytest
import soundfile
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.live import session_of
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.packets import sent_to
from support.servers import wait_until
from support.sound import *


def built(name, graph, **controls):
    with SynthDefBuilder(**controls) as builder:
        graph(**{key: builder[key] for key in controls})
    return builder.build(name=name)


PAIR = built(
    "pair",
    lambda freqs, amp: ugens.Out.ar(
        bus=0, source=ugens.Mix.new(ugens.SinOsc.ar(frequency=freqs)) * amp
    ),
    freqs=(100, 200),
    amp=0.1,
)
TABLE = built(
    "table",
    lambda buf: ugens.OffsetOut.ar(bus=0, source=ugens.PlayBuf.ar(buffer_id=buf, loop=1)),
    buf=0,
)


def test_commands_run_at_their_times_in_a_render(caplog):
    def script(bridge):
        bridge.bpm = 120
        bridge.add(PAIR)
        bridge.send("/s_new", "pair", np.int64(1000), 0, 1, "freqs", np.array([300, 500]))
        bridge.send("n_set", 1000, "amp", np.float32(0.2), delay=0.25)
        bridge.send([["/n_set", 1000, "freqs", [700, 900]], ["/c_set", 0, 0.3]], beat=1)
        bridge.send("/n_map", 1000, "amp", 0, beat=1)
        bridge.send("/n_free", 1000, delay=100)
        bridge.note(freq=5000, sustain=1.5, rel=0.01)
        bridge.wait(1.5)
        bridge.hush()
        bridge.wait(0.5)
        bridge.send("/b_alloc", 0, 4, 1, ["/b_setn", 0, 0, 4, np.array([0, 0.5, 0, -0.5])])
        bridge.send("/d_recv", TABLE, ["/s_new", "table", -1, 0, 0])
        uploaded = bridge.upload(np.sin(np.arange(8) * np.pi / 4) / 4)
        bridge.send("/s_new", "table", -1, 0, 1, "buf", uploaded)

    samples = scripted(script, 1.25)
    for start, levels in {
        0: {300: 0.1, 500: 0.1, 5000: 0.1},
        0.25: {300: 0.2},
        0.5: {300: 0, 700: 0.3, 900: 0.3},
        0.77: {700: 0, 5000: 0},
        1: {12_000: 0.5, 6000: 0.25},
    }.items():
        heard = {freq: level_at(span(samples, start + 0.02, start + 0.22), freq) for freq in levels}
        assert heard == pytest.approx(levels, abs=0.002)
    assert not caplog.text


def test_a_render_has_no_replies_or_bus_values_and_says_so(caplog):
    def script(bridge):
        bridge.on("/tr")(pytest.fail)
        bridge.play(Pbind(freq=bridge.read(5, default=500)))

    assert pitch(span(scripted(script, 0.5), 0, 0.5)) == pytest.approx(500, abs=0.1)
    assert "no replies" in caplog.text and "cannot read control bus 5" in caplog.text


def test_mistakes_are_named():
    with OfflineBridge(seconds=0.1) as bridge:
        for command, message in [
            ((5,), "starts with its address"),
            (("/n_set", 1 << 40), "32-bit"),
            (("/n_set", 1, "x", float("nan")), "no number"),
            (("/n_set", 1, {}), "cannot take"),
            (([["/n_free", 1], 5],), "list of commands"),
            (("/s_new", sb.instrument("rpm"), -1), r"note\(\)"),
            (("/n_free", bridge.note()), r"set\(\)"),
        ]:
            with pytest.raises((TypeError, ValueError), match=message):
                bridge.send(*command)
        with pytest.raises(TypeError, match="control bus"):
            bridge.read("pitch")
        bridge.send("/s_new", "absent", -1)
        with pytest.raises(sb.BridgeError, match=r"absent|not found"):
            bridge.finish(None)


@pytest.mark.realtime
def test_replies_reach_functions_that_stop_nothing(bridge, listen, caplog):
    def graph():
        beat = ugens.Impulse.kr(frequency=20)
        ugens.SendTrig.kr(trigger=beat, id_=7, value=0.5)
        ugens.SendReply.kr(trigger=beat, command_name="/pair", source=[1, 2])

    triggers, pairs, others, go_on = [], [], [], threading.Event()

    @bridge.on("/tr")
    def trigger(node, id, value):
        triggers.append((node, id, value))
        go_on.wait(5)
        sys.exit()

    bridge.on("/pair")(lambda *arguments: pairs.append(arguments))
    for address in ("/synced", "/c_set"):
        bridge.on(address)(lambda *arguments: others.append(arguments))
    heard = listen(bridge)
    bridge.send("/s_new", built("sender", graph), 1000, 0, 1)
    Pfin(8, Pbind(dur=0.1, legato=0.2, rel=0.01)).play(quant=0)
    time.sleep(1.5)
    assert triggers == [(1000, 7, 0.5)] and len(note_starts(heard())) == 8
    go_on.set()
    bridge.send([["/n_free", 1000], ["/c_set", 500, 0.25], ["/c_get", 500], ["/sync", 42]])
    wait_until(lambda: (42,) in others)
    assert others == [(500, 0.25), (42,)]
    assert len(triggers) == len(pairs) > 20 and set(pairs) == {(1000, -1, 1, 2)}
    assert len(caplog.messages) == 1 and "function for /tr failed" in caplog.text

    bridge.send("/n_set", 1000, "x", 1)
    wait_until(lambda: "1000 not found" in caplog.text)
    with sent_to(session_of(bridge).server) as sent:
        bridge.send("/c_set", 1, 1)
        bridge.send("/c_set", 1, 2, delay=0.1)
        bridge.send("/c_set", 1, 3, delay=0.6)
        bridge.send("/c_set", 1, 4, delay=1.5)
        time.sleep(0.7)
        bridge.hush()
        time.sleep(0.9)
    tags = sorted({one.timetag for one in sent.of("/c_set") if one.arguments[0] == 1})
    assert len(tags) == 3 and tags[0] == 1
    assert (tags[2] - tags[1]) / 2**32 == pytest.approx(0.5, abs=0.02)


@pytest.mark.long
@pytest.mark.realtime
def test_an_engine_of_ours_reads_the_files_that_commands_name(bridge, tmp_path, caplog):
    soundfile.write(tmp_path / "sound.wav", np.zeros(123), RATE)
    (tmp_path / "pair.scsyndef").write_bytes(PAIR.compile())
    replies = []
    for address in ("/b_info", "/n_go"):
        bridge.on(address)(lambda *arguments: replies.append(arguments))
    bridge.send("/b_allocRead", 0, tmp_path / "sound.wav", 0, 0, ["/b_query", 0])
    bridge.send("/d_load", tmp_path / "*.scsyndef", ["/s_new", "pair", 1000, 0, 1])
    wait_until(lambda: {(0, 123), (1000, 1)} <= {reply[:2] for reply in replies})
    with pytest.raises(FileNotFoundError):
        bridge.send("/b_read", 0, tmp_path / "absent.wav")
    with pytest.raises(ValueError, match="-P"):
        bridge.send("/b_write", 0, tmp_path / "new.wav")
    assert not caplog.text


@pytest.mark.realtime
def test_a_pattern_reads_a_measured_pitch(bridge, listen):
    def graph(freq, out):
        ugens.Out.kr(bus=out, source=ugens.Pitch.kr(source=ugens.SinOsc.ar(frequency=freq))[0])

    bus = sb.Bus.control(2).set(1, 2)
    assert next(iter(bridge.read(bus))) == bus.get() == [1, 2]
    bridge.send("/s_new", built("tracker", graph, freq=300, out=0), 1000, 0, 1, "out", bus)
    time.sleep(0.3)
    measured, server = bridge.read(bus.subBus(0), default=100), session_of(bridge).server
    assert next(iter(measured)) == pytest.approx(300, abs=1)
    heard = listen(bridge)
    player = Pbind(freq=measured * 2, dur=0.25, legato=0.6, rel=0.01).play(quant=0)
    time.sleep(0.6)
    bridge.send("/n_set", 1000, "freq", 450)
    time.sleep(1.1)
    samples = heard()
    pitches = [pitch(span(samples, at, at + 0.15)) for at in note_starts(samples)[:-1]]
    assert (pitches[0], pitches[-1]) == pytest.approx((600, 900), abs=3)
    with pytest.raises(sb.BridgeError):
        bridge.read(1 << 20)

    player.stop()
    del player, measured
    time.sleep(1)
    gc.collect()
    with sent_to(server) as sent:
        time.sleep(0.1)
    assert not sent.of("/c_getn")
