"""MIDI through real JACK ports. jack_midisine turns it into audio, to be timed by the sample."""

import math
import os
import signal
import sys
import time
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pytest

import scbridge as sb
from scbridge.devices.midi_ports import best_name
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.audio.jack import one_client_at_a_time
from scbridge.sc.processes.child import Child
from support.servers import Recording, wait_until
from support.sound import RATE, level_at, note_starts, rms, span
from support.tools import require

ON, OFF, CONTROL = 0x90, 0x80, 0xB0
PERIOD = 1024 / RATE


@pytest.fixture
def gear(bridge, rtmidi):
    """`gear(kind, name)` is another program's port on the bridge's JACK server."""
    clients = []

    def make(kind, name):
        with pytest.MonkeyPatch.context() as patch, one_client_at_a_time():
            patch.setenv("JACK_DEFAULT_SERVER", bridge._session.server.jack_server)
            clients.append(kind(rtmidi.API_UNIX_JACK, "gear"))
        clients[-1].open_virtual_port(name)
        return clients[-1]

    yield make
    for client in clients:
        client.close_port()
        client.delete()


@pytest.fixture
def synth(gear, rtmidi):
    """`synth(count)` waits for that many more messages to the port "Big Synth"."""
    port = gear(rtmidi.MidiIn, "Big Synth")
    port.ignore_types(sysex=False, timing=False)

    def received(count):
        messages = [tuple(wait_until(port.get_message)[0]) for _ in range(count)]
        time.sleep(0.1)
        assert port.get_message() is None
        return messages

    return received


@pytest.fixture
def send(gear, rtmidi):
    port = gear(rtmidi.MidiOut, "Keystation")
    return lambda *messages: [port.send_message(message) for message in messages]


@contextmanager
def midi_as_audio(jack_server):
    require("jack_midisine")
    with one_client_at_a_time():
        child = Child(["jack_midisine"], env={"JACK_DEFAULT_SERVER": jack_server})
    try:
        yield "midisine:audio_out"
    finally:
        child.stop()


def found(name):
    try:
        return sb.midi_out(name)
    except ValueError:
        return None


def held(bridge):
    with bridge._sequencer.editing():
        voices = [voice for voice in bridge._sequencer.voices.sounding if voice.released_at is None]
    return sorted(round(69 + 12 * math.log2(voice.freq / 440)) for voice in voices)


def test_notes_leave_in_time_with_the_audio(bridge, rtmidi):
    jack = bridge._session.server.jack_server
    with midi_as_audio(jack) as heard:
        out = wait_until(lambda: found("midisine"))
        beats = Pbind(midinote=Pn(93, 12), dur=0.13, legato=0.4, amp=0.5, attk=0, rel=0.005)
        both = Ppar([beats, Pbindf(beats, instrument=out)])
        bridge._sequencer.prepare(both)
        recording = Recording(jack, 3, ["SuperCollider:out_1", heard])
        sb.midi_out("midisine")  # its port is listed a moment before it can be connected
        both.play()
        samples = recording.samples()
        out.close()
    audio, midi = (note_starts(samples[:, side], gap_seconds=0.005) for side in (0, 1))
    assert len(audio) == 12 and len(midi) >= 10  # a stalled machine may run two together
    late = np.array([start - audio[np.abs(audio - start).argmin()] for start in midi])
    print(f"MIDI after audio, ms: {np.round(late * 1000, 1)}")
    assert abs(np.median(late)) < 0.75 * PERIOD  # scsynth's clock is still settling
    assert np.percentile(np.abs(late), 70) < PERIOD


def test_keys_channels_and_overlaps(bridge, synth, caplog):
    out = sb.midi_out("big syn")
    bridge.bpm = 600
    Pseq(
        [
            Pbind(instrument=out, midinote=Pseq([[60, 64]]), amp=1.0, chan=9, legato=1),
            Pbind(instrument=out, midinote=Pseq([61, Rest()]), amp=0),
            Pbind(instrument=out, midinote=Pseq([62, 62]), amp=0.5, legato=1.5),
            Pbind(instrument=out, midinote=Pseq([Rest(), [70.2, 70.3]]), amp=0.5),
        ]
    ).play()
    assert synth(10) == [
        (ON | 9, 60, 127),
        (ON | 9, 64, 127),
        (OFF | 9, 60, 64),
        (OFF | 9, 64, 64),
        *[(ON, 62, 63), (OFF, 62, 64)] * 2,
        (ON, 70, 63),
        (OFF, 70, 64),
    ]
    assert caplog.text.count("nearest MIDI note") == 1

    Pbind(instrument=out, chan=Pfunc(lambda: 16)).play(quant=0)
    wait_until(lambda: "chan must be a whole number from 0 to 15" in caplog.text)
    assert synth(0) == []


def test_midi_events_send_controllers_programs_bend_and_clock(bridge, synth, caplog):
    events = [
        {"midicmd": "program", "progNum": 5, "chan": 1, "dur": 0},
        {"midinote": 60, "amp": 1},
        {"midicmd": "control", "ctlNum": [1, 2], "control": [64, 300]},
        {"midicmd": "bend", "val": 8192, "lag": 0.5},
        {"midinote": 61, "hasGate": False},
        {"midinote": 62, "hasGate": False},
        {"midicmd": "noteOff", "midinote": 61},
        {"midicmd": "start"},
        *[{"midicmd": "midiClock", "dur": 1 / 24}] * 2,
        {"midicmd": "sysex", "array": [0xF0, 1, 2, 0xF7]},
    ]
    bridge.bpm = 600
    Pbindf(Pseq(events), type="midi", midiout=sb.midi_out("Big")).play(quant=0)
    assert synth(13) == [
        *[(0xC1, 5), (ON, 60, 127), (OFF, 60, 64), (CONTROL, 1, 64), (CONTROL, 2, 127)],
        *[(0xE0, 0, 64), (ON, 61, 12), (ON, 62, 12), (OFF, 61, 12), (0xFA,)],
        *[(0xF8,), (0xF8,), (0xF0, 1, 2, 0xF7)],
    ]
    assert len(caplog.messages) == 1 and "goes from 0 to 127" in caplog.text
    bridge.hush()
    assert synth(1) == [(OFF, 62, 64)]

    note = bridge.note(sb.midi_out("Big"), midinote=[70, 74], sustain=math.inf)
    assert synth(2) == [(ON, 70, 12), (ON, 74, 12)]
    note.release()
    assert synth(2) == [(OFF, 70, 64), (OFF, 74, 64)]


def test_notes_end_on_their_beats_as_the_tempo_changes(bridge, synth):
    out = sb.midi_out("Big")
    conductor = Pbind(type="rest", tempo=Pseq([10, 4, 20, 5]), dur=Pseq([1, 2, 4, 1]))
    notes = Pbind(
        instrument=out,
        midinote=Pseq([60, 61, 62, 63, 64]),
        sustain=Pseq([2.5, 5.5, 3.5, 0.5, 2.5]),
        lag=Pseq([0, 0, 0, 0, 2]),
        dur=Pseq([0, 1, 2, 0, 1]),
    )
    Ppar([notes, conductor]).play()
    heard = [key if status == ON else -key for status, key, _ in synth(10)]
    assert heard == [60, 61, 62, -60, 63, -63, -62, 64, -61, -64]


def test_no_note_sticks_on_hush_or_close(bridge, synth, caplog):
    out = sb.midi_out("Big")
    chord = Pbind(instrument=out, midinote=[60, 67], dur=100)
    ons, offs = [(ON, 60, 12), (ON, 67, 12)], [(OFF, 60, 64), (OFF, 67, 64)]
    chord.play(quant=0)
    assert synth(2) == ons
    assert sb.midi_out("Synth") is out  # connected anew, while the chord sounds
    Pbind(instrument=out, midinote=90, lag=0.3, dur=100).play(quant=0)
    wait_until(lambda: unwrap(out)._due)
    bridge.hush()
    assert synth(2) == offs

    chord.play(quant=0)
    bridge.wait(0.8)
    out.close()  # as the wait returned early, this must first play it out
    assert synth(4) == ons + offs
    chord.play(quant=0)
    wait_until(lambda: "is closed" in caplog.text)


def test_virtual_ports_outlive_jack_and_close_with_the_bridge(bridge, rtmidi, caplog):
    def run_the_lines():
        out = sb.midi_out("for the DAW", virtual=True)
        return out, sb.midi_in("DAW").play("default")

    out, listener = run_the_lines()
    assert sb.midi_out("for the DAW", virtual=True) is out
    os.kill(bridge._session.server._engine.jack.child.pid, signal.SIGKILL)
    wait_until(lambda: "is back" in caplog.text and bridge._sequencer.voices.online, 40)
    for _ in range(3000):
        unwrap(out).write(OFF, 0, 0)
    assert caplog.text.count("JACK server has ended") == 1

    assert run_the_lines()[0] is out
    Pbind(instrument=out, midinote=72, dur=100).play(quant=0)
    wait_until(lambda: held(bridge) == [72])
    bridge.close()
    assert "closed" in repr(out) and "closed" in repr(listener)
    assert not unwrap(out)._sounding
    with pytest.raises(sb.BridgeError, match="closed"):
        listener.cc(1)


def test_a_keyboard_plays_with_velocity_and_pedal(bridge, send, listen):
    keys = sb.midi_in("keyst").play("default", amp=0.4, rel=0.02)
    assert sb.midi_in("Keystation").play("default", amp=0.4, rel=0.02) is keys
    heard = listen(bridge)

    def step(expected, *messages):
        send(*messages)
        wait_until(lambda: held(bridge) == expected)
        time.sleep(0.35)

    step([69, 76], (ON, 69, 127), (ON | 3, 76, 32))
    step([69, 81], (CONTROL, 64, 127), (OFF, 69, 0), (ON | 3, 76, 0), (ON, 81, 64))
    step([81], (CONTROL, 64, 0))
    step([], (OFF, 81, 0))
    time.sleep(0.3)
    samples = heard()
    start = note_starts(samples)[0]
    times = np.arange(start + 0.02, len(samples) / RATE - 0.1, 0.02)
    levels = [
        [level_at(span(samples, at, at + 0.1), f) for f in (440, 659.26, 880)] for at in times
    ]
    stages = [(0.4, 0.4 * 32 / 127, 0), (0.4, 0, 0.4 * 64 / 127), (0, 0, 0.4 * 64 / 127), (0, 0, 0)]
    reached = [np.flatnonzero(np.abs(np.subtract(levels, one)).max(1) < 0.004) for one in stages]
    assert all(map(len, reached))
    assert [one[0] for one in reached] == sorted(one[0] for one in reached)


def test_a_keyboard_follows_edits_and_survives_mistakes(bridge, send, synth, caplog):
    sb.additive("organ", [1], [1.0])
    keys = sb.midi_in("Keystation").play("organ", ctranspose=[0, 12])
    with pytest.raises(ValueError, match="no control 'pann'"):
        keys.play("organ", pann=1)
    with pytest.raises(ValueError, match="no instrument"):
        keys.play("orgen")
    with pytest.raises(TypeError, match="ctranspose"):
        keys.play("organ", degree=2)
    newer = sb.additive("organ", [1, 2], [1.0, 0.5])
    send((ON, 40, 90), (0xE0, 0, 64), (0xC0, 5), (ON, 40, 90))
    wait_until(lambda: len(bridge._sequencer.voices.sounding) == 4 and held(bridge) == [40, 52])
    assert {voice.sound for voice in list(bridge._sequencer.voices.sounding)} == {unwrap(newer)}

    broken = False
    keys.play("default", pan=Pfunc(lambda: 1 / 0 if broken else 0), channel=1)
    broken = True
    send((ON | 1, 50, 90), (CONTROL, 123, 0))
    wait_until(lambda: "ZeroDivisionError" in caplog.text and held(bridge) == [])

    keys.play(sb.midi_out("Big"), chan=2)
    send((ON, 55, 99), (ON, 57, 1), (OFF, 55, 0))
    assert synth(3) == [(ON | 2, 55, 99), (ON | 2, 57, 1), (OFF | 2, 55, 64)]
    keys.stop()
    send((ON, 55, 99))
    assert synth(1) == [(OFF | 2, 57, 64)]


def test_a_keyboard_plays_streams_tables_and_samples(bridge, send, listen, caplog):
    @sb.oscillator(state=1)
    def sine(state, step):
        state[0] = (state[0] + step) % 1.0
        return math.sin(math.tau * state[0])

    keys = sb.midi_in("Keystation")
    tone = sb.sample(np.sin(np.arange(5 * RATE) * math.tau * 261.6256 / RATE))
    for channel, instrument in enumerate([sine, "rpm", tone]):
        keys.play(instrument, channel=channel, rel=0.02)
    heard = listen(bridge)
    send((ON | 1, 106, 127), (ON | 2, 69, 127), (ON, 57, 127))
    wait_until(lambda: len(held(bridge)) == 3)
    time.sleep(0.9)
    send((OFF, 57, 0), (OFF | 1, 106, 0), (OFF | 2, 69, 0))
    wait_until(lambda: not held(bridge))
    time.sleep(0.7)
    samples = heard()
    start = note_starts(samples)[0]
    together = span(samples, start + 0.55, start + 0.8)
    levels = [level_at(together, freq) for freq in (220, 440, 3729.3)]
    assert levels == pytest.approx([0.3] * 3, abs=0.08)
    assert rms(samples[-2000:]) < 1e-4
    assert bridge.status().dropped_notes == 0


def test_a_controller_is_a_live_value(bridge, send, synth):
    keys = sb.midi_in("Keystation")
    knob = keys.cc(74, 40, 80, default=50)
    other_channel = keys.cc(74, channel=5)
    tune = Pbind(instrument=sb.midi_out("Big"), midinote=Pfin(1, knob), dur=0.05)
    tune.play(quant=0)
    assert synth(2)[0] == (ON, 50, 12)
    send((CONTROL | 2, 74, 127))
    wait_until(lambda: next(iter(knob)) == 80)
    tune.play(quant=0)
    assert synth(2)[0] == (ON, 80, 12)
    assert list(islice(other_channel + 1, 2)) == [1, 1]

    rendered = sb.render(Pbind(midinote=knob), seconds=0.3).samples
    assert np.array_equal(rendered, sb.render(Pbind(midinote=50.0), seconds=0.3).samples)
    assert not sb.render(tune).samples.any()
    assert synth(0) == []

    with pytest.raises(ValueError, match=r"No MIDI input has 'Moog'.*'gear.*:Keystation'"):
        sb.midi_in("Moog")
    with pytest.raises(ValueError, match="0 to 127"):
        keys.cc(128)


def test_bend_aftertouch_and_controllers_move_the_notes_of_keys(bridge, send, synth, listen):
    keys = sb.midi_in("Keystation")
    keys.play("rpm", beta=0, amp=keys.aftertouch(0.1, 0.3), pan=keys.cc(10, 0, 1))
    keys.play("default", channel=1, amp=0.1, bendRange=12)
    heard, marks = listen(bridge), []
    for messages in (
        [(ON, 69, 127), (ON, 81, 127), (ON | 1, 93, 127)],
        [(0xA0, 81, 127), (0xE1, 127, 127)],
        [(0xE0, 0, 0), (0xD0, 64)],
        [(CONTROL, 10, 127)],
    ):
        send(*messages)
        time.sleep(0.6)
        marks.append(time.monotonic())
    end, samples = time.monotonic(), heard()
    stages = [
        {440: 0.1, 880: 0.1, 1760: 0.1},
        {440: 0.1, 880: 0.3, 1760: 0, 3520: 0.1},
        {440: 0, 392: 0.2, 783.99: 0.3, 3520: 0.1},
        {392: 0, 783.99: 0, 3520: 0.1},
    ]
    for mark, expected in zip(marks, stages, strict=True):
        at = len(samples) / RATE - end + mark
        levels = {freq: level_at(span(samples, at - 0.35, at - 0.15), freq) for freq in expected}
        assert levels == pytest.approx(expected, abs=0.005)
    assert next(iter(keys.bend(0, 10, channel=1))) == 10 and next(iter(keys.aftertouch())) == 1

    keys.play(sb.midi_out("Big"), chan=2)
    send((0xE0, 1, 2), (0xD0, 3))
    assert synth(2) == [(0xE2, 1, 2), (0xD2, 3)]


def test_which_port_a_name_means():
    names = ["Midi Through:Port-0 14:0", "scbridge:input 128:0", "Korg:MIDI 10", "Korg:MIDI 1"]
    assert best_name(None, names, "output") == "Korg:MIDI 10"
    assert best_name("Korg:MIDI 1", names, "output") == "Korg:MIDI 1"
    assert best_name("through", names, "output") == names[0]
    with pytest.raises(sb.BridgeError, match="virtual=True"):
        best_name(None, names[:2], "output")
    with pytest.raises(ValueError, match="There are none"):
        best_name("input", names[1:2], "output")


def test_what_is_missing_is_named(rtmidi, monkeypatch, capfd):
    with pytest.raises(TypeError, match="port's name"):
        sb.midi_out(0)
    with pytest.raises(ValueError, match="seconds"):
        sb.midi_out(delay=20)
    if sys.platform == "linux" and not os.path.exists("/dev/snd/seq"):
        monkeypatch.setenv("JACK_DEFAULT_SERVER", f"absent-{os.getpid()}")
        with pytest.raises(sb.BridgeError, match="no MIDI system"):
            sb.midi_out(virtual=True)
        assert capfd.readouterr().err == ""
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    with pytest.raises(ImportError, match=r"pip install .*\[midi\]"):
        sb.midi_in()
