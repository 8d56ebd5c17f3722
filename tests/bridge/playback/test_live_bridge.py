"""Real scsynth in real time, on JACK's dummy driver."""

import signal
import socket
import threading
import time

import numpy as np
import pytest
import supriya

import scbridge as sb
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from scbridge.sc import osc
from support.servers import Recording, wait_until
from support.sound import *

SHORT = {"sustain": 0.1, "rel": 0.01}


def pitches_at(samples, starts, low=150, high=700):
    return [pitch(span(samples, t + 0.01, t + 0.09), low, high) for t in starts]


def test_a_melody_leaves_the_servers_outputs_at_its_pitches(bridge):
    melody = Pbind(
        instrument="saw_approx", degree=Pseq([0, 2, 5, 6, 8]), dur=0.25, rel=0.15, detune=0
    )
    sb.render(melody)  # compiles the kernels, so that the recording need not wait for that
    recording = Recording(bridge._session.server.jack_server, 4)
    melody.play()
    samples = recording.samples()
    starts = note_starts(samples)
    assert pitches_at(samples, starts) == pytest.approx(
        [note.freq for note in notes(melody)], rel=0.003
    )


def test_edits_and_tempo_changes_give_the_same_notes_live_and_offline(bridge, listen):
    def script(bridge):
        bridge.bpm = 240
        Pbindef("a", degree=Pseq([0, 1, 2], inf), **SHORT).play()
        bridge.wait(2)
        Pbindef("a", octave=6, instrument="taylor", terms1=5)
        bridge.wait(4)
        bridge.bpm = 180
        bridge.wait(2)
        bridge.hush()
        bridge.wait(1)

    sb.render(Pbind(instrument="taylor"), seconds=0.1)
    heard = listen(bridge)
    script(bridge)
    live = heard()
    Pbindef("a", octave=None, instrument=None)
    offline = scripted(script, 3)
    live_starts, starts = note_starts(live), note_starts(offline)
    assert len(starts) == 8
    assert live_starts - live_starts[0] == pytest.approx(starts, abs=0.05)
    assert pitches_at(live, live_starts) == pytest.approx(pitches_at(offline, starts), rel=0.003)


def test_an_error_stops_only_its_player_and_points_at_the_line(bridge, listen, caplog):
    heard = listen(bridge)
    good = Pbind(freq=Pn(300, 6), dur=0.2, pan=-1, **SHORT).play()
    bad = Pbind(freq=Pseq([400, Pfunc(lambda: 1 / 0)]), dur=0.2, pan=1, **SHORT).play()
    bridge.wait(1.5)
    samples = heard()
    assert [len(note_starts(samples[:, side])) for side in (0, 1)] == [6, 1]
    assert (good.state, bad.state) == ("finished", "failed")
    [record] = caplog.records
    assert "1 / 0" in record.message and "test_live_bridge.py" in record.message
    assert len(record.message.splitlines()) < 10


def test_a_bad_edit_leaves_the_last_good_version_playing(bridge, listen, caplog):
    bridge.bpm = 240
    heard = listen(bridge)
    Pbindef("a", freq=300, **SHORT).play()
    with pytest.raises(ValueError, match="Did you mean 'rpm'"):
        Pbindef("a", instrument="rmp")
    bridge.wait(1)
    Pbindef("a", freq=400, pan=Pseq([0, 0, Pfunc(lambda: np.nan)], inf))
    bridge.wait(7)
    samples = heard()
    assert (
        np.round(pitches_at(samples, note_starts(samples)[:8])).tolist()
        == [300] * 4 + [400] * 2 + [300] * 2
    )
    assert len(caplog.records) == 1


@pytest.mark.parametrize("how", ["hush", "interrupt"])
def test_hush_and_ctrl_c_silence_notes_that_are_already_scheduled(bridge, listen, how):
    heard = listen(bridge)
    Pbind(dur=0.05, sustain=5, amp=0.01, lag=Pseq([0, 1], inf)).play().effects = Fx(
        "reverb", room=1
    )
    wait_until(lambda: bridge.status().beat > 0.3)
    if how == "hush":
        bridge.hush()
    else:
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    time.sleep(2)
    samples = heard()
    assert np.abs(samples).max() > 0.01
    assert np.abs(samples[-int(1.5 * RATE) :]).max() == 0
    assert (bridge.status().players, bridge.status().voices) == ((), 0)
    wait_until(lambda: len(bridge._session.server.live_nodes()) <= 7)


def test_the_limiter_is_on(bridge, listen):
    heard = listen(bridge)
    Pbind(amp=Pseq([50])).play()
    bridge.wait(0.5)
    signal = heard()[-4800:, 0]
    assert 0.9 < np.abs(signal).max() < 1
    assert non_harmonic_db(signal, 261.6256) < -40


def test_after_a_stall_missed_notes_are_dropped(bridge, listen):
    heard = listen(bridge)
    Pbind(dur=0.2, **SHORT).play()
    bridge.wait(0.5)
    with bridge._timeline.lock:
        time.sleep(1.5)
    time.sleep(1)
    samples = heard()
    steps = np.diff(note_starts(samples)) / 0.2
    assert steps.max() > 4
    assert bridge.status().dropped_notes == (np.round(steps) - 1).sum()
    assert steps == pytest.approx(np.round(steps), abs=0.3)
    assert np.abs(samples).max() < 0.101


def test_a_synthdef_that_does_not_load_raises(bridge):
    with pytest.raises(sb.BridgeError, match="VarZaw"):
        bridge.add(supriya.default.compile().replace(b"VarSaw", b"VarZaw"))


def test_a_note_that_starts_after_it_was_given_up_is_freed(bridge):
    """As a bundle does that a jump of the date has stranded in the server's queue."""
    server, voices = bridge._session.server, bridge._sequencer.voices
    gated = bridge.add(supriya.default)
    Pbind(instrument=gated, dur=Pseq([1000])).play(0)
    Pbind(instrument=gated, dur=Pseq([0.1])).play(0)
    wait_until(lambda: len(voices.open_ended) == 2)
    held, short = voices.open_ended
    wait_until(lambda: short not in voices.open_ended)
    definition = next(iter(unwrap(gated).definitions.values()))
    name, group = definition.compiled[0], bridge._sequencer.mixer.output.voices
    server.do([osc.message("/s_new", name, short, osc.HEAD, group)])
    others = server.live_nodes() - {short}
    assert short in server.live_nodes() and held in others
    wait_until(lambda: server.live_nodes() == others, 15)


def test_a_closed_bridge_says_so_and_the_one_before_is_current_again(bridge):
    with sb.connect("127.0.0.1", int(bridge.status().server.split(":")[1])) as second:
        assert sb.current() is second
    assert sb.current() is bridge
    with pytest.raises(sb.BridgeError, match="closed"):
        second.play(Pbind())
    assert bridge.upload([1]).read() == [1]
    bridge.close()
    with pytest.raises(sb.BridgeError, match=r"sb\.boot"):
        Pbind().play()
    wait_until(lambda: not [one for one in threading.enumerate() if "scbridge-sched" in one.name])


def test_connect_lists_the_likely_causes():
    with socket.socket(type=socket.SOCK_DGRAM) as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(sb.BridgeError, match="-B"):
            sb.connect(*deaf.getsockname())


def test_each_streamed_instrument_has_its_ring_before_its_first_note(bridge):
    for name in "abcd":
        hum = always_streamed(sb.oscillator(lambda state, step: 0.1, name=name))
        Pbind(instrument=hum, dur=Pseq([Rest(1), 100])).play(quant=1)
    ready = bridge.status().buffers
    wait_until(lambda: bridge.status().voices == 4)
    assert (bridge.status().buffers, bridge.status().dropped_notes) == (ready, 0)
