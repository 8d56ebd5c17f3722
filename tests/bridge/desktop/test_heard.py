"""With no options, sound reaches a desktop's speakers, in tune and in time."""

import math
import os
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pexpect
import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.cli.commands.demo_melody import MELODY
from scbridge.live import session_of
from scbridge.patterns import *
from scbridge.sc import launch
from scbridge.sc.audio.jack import Jack, dummy_backend
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.monotonic import monotonic
from support import dropouts
from support.dates import shift_our_date
from support.desktop import BLIP, RATE, on
from support.servers import Recording, faketime, remove_faketime_files, wait_until
from support.sound import always_streamed, cents, db, level_at, note_starts, pitch, span
from support.tools import require

pytestmark = pytest.mark.realtime
EVERY_DRIVER = ("pipewire", "pulseaudio", "scsynth and pipewire-jack")


def cosine(state, step):
    state[0] = (state[0] + step) % 1.0
    return math.cos(math.tau * state[0])


class Dropouts:
    """Reports those that the test has not caused."""

    def __init__(self, bridge):
        self.server, self._excused_until = session_of(bridge).server, 0.0
        counter = self.server.timekeeper.counter
        self._tell, counter._on_dropout = counter._on_dropout, self._seen

    def _seen(self, seconds):
        if monotonic() > self._excused_until:
            dropouts.report(f"engine: {seconds * 1000:.0f} ms of frames were not computed")
        self._tell(seconds)

    def cause(self, seconds):
        self._excused_until = monotonic() + seconds + 1.5
        os.kill(self.server.pid, signal.SIGSTOP)
        time.sleep(seconds)
        os.kill(self.server.pid, signal.SIGCONT)


def play_plain_and_streamed():
    """On the left and on the right."""
    instrument = always_streamed(sb.oscillator(cosine))
    streamed = {"instrument": instrument, "sustain": 0.05, "attk": 0.001, "rel": 0.01}
    Ppar([Pbind(**BLIP, pan=-1), Pbind(**streamed, dur=0.25, freq=1500, amp=0.3, pan=1)]).play()


def hear_notes(recording, count):
    """From now on."""
    first = recording.frames
    wait_until(lambda: len(note_starts(recording.so_far()[first:], 0.02)) > count + 1, 30)
    samples = recording.so_far()[first:]
    starts = note_starts(samples, 0.02)
    # From one silence to another.
    return samples[round((starts[1] - 0.05) * RATE) : round((starts[count + 1] - 0.05) * RATE)]


def assert_even(samples):
    plain, streamed = (note_starts(channel, 0.02) for channel in samples.T)
    assert len(plain) == len(streamed)
    assert np.abs(np.diff(plain) - 0.25).max() < 0.002
    assert np.abs(np.diff(streamed) - 0.25).max() < 0.002
    assert np.abs(plain - streamed).max() < 0.002


@pytest.mark.parametrize(
    ("desktop", "route"),
    [
        ("pipewire-pulse", "the embedded engine on PipeWire"),
        ("scsynth and pipewire", "the embedded engine on PipeWire"),
        ("scsynth and pulseaudio", "the embedded engine on PulseAudio"),
        ("scsynth and pipewire-jack", "scsynth on PipeWire"),
    ],
    indirect=["desktop"],
)
def test_a_bridge_is_heard(desktop, route):
    recording, bridge = desktop.record(), sb.boot()
    Dropouts(bridge)
    play_plain_and_streamed()
    samples = hear_notes(recording, 8)
    assert_even(samples)
    for channel, freq in enumerate([1000, 1500]):
        assert abs(cents(pitch(span(samples[:, channel], 0.05, 0.1)), freq)) < 2
    assert bridge.status().output == f"Desk Speakers (speakers) from {route}"
    assert "Desk Speakers" in repr(bridge.status())


@pytest.mark.parametrize(
    ("desktop", "engine"),
    [
        *(
            pytest.param(name, None, marks=[pytest.mark.long] * (name != "pipewire"))
            for name in EVERY_DRIVER
        ),
        pytest.param("scsynth and pipewire-jack", "supernova", marks=pytest.mark.long),
    ],
    indirect=["desktop"],
)
def test_time_holds_again_after_a_stall_and_the_user_is_told_once(desktop, engine, caplog):
    recording, bridge = desktop.record(), sb.boot(engine=engine)
    stalls = Dropouts(bridge)
    play_plain_and_streamed()
    assert_even(hear_notes(recording, 6))
    assert not caplog.messages
    pid = stalls.server.pid
    for seconds in (0.2, 1.0):
        stalls.cause(seconds)
        resumed = recording.frames
        wait_until(lambda: recording.frames > resumed + 2.5 * RATE)  # noqa: B023
        assert_even(hear_notes(recording, 8))
        # Notes that were due during the stall are not heard all at once.
        assert np.abs(recording.so_far()[resumed:]).max() < 2.1 * BLIP["amp"]
    (message,) = caplog.messages
    assert "dropped out" in message and stalls.server.pid == pid


@pytest.mark.realtime(causes_xruns=True)
@pytest.mark.parametrize("by_frames", [False, True])
def test_time_holds_after_a_stall_on_a_running_jack(by_frames, monkeypatch, request, caplog):
    """With `by_frames`, jackd stands for a PipeWire that tells its JACK clients of dropouts."""
    require("scsynth", "jackd")
    request.addfinalizer((jack := Jack(dummy_backend())).stop)
    monkeypatch.setenv("JACK_DEFAULT_SERVER", jack.name)
    if by_frames:
        monkeypatch.setattr(LocalEngine, "resets_its_clock", False)
    with sb.boot() as bridge:
        assert bridge.status().output == "the default output from scsynth on JACK"
        stalls = Dropouts(bridge)
        play_plain_and_streamed()
        bridge.wait(1)
        stalls.cause(1.0)
        time.sleep(2.7)
        samples = Recording(jack.name, 2).samples()
    starts = note_starts(samples, 0.02)
    assert_even(samples[round((starts[1] - 0.05) * RATE) : round((starts[-1] - 0.05) * RATE)])
    assert len(caplog.messages) == 1 and re.search("dropped out|uneven", caplog.text)


@on("pipewire")
def test_no_dropout_is_caused_on_portaudio(desktop, caplog):
    """Even by a client that has only connected, and so must look for the clock."""
    with closing(launch.boot()) as owner:
        bridge = sb.connect("127.0.0.1", int(owner.address.split(":")[1]))
        guest = session_of(bridge).server
        # As it reads on a quiet machine, where the engine's threads keep up with each other.
        guest._connection.quality.update = lambda: None
        guest._connection.quality.period = 0.001
        os.kill(owner.pid, signal.SIGSTOP)
        time.sleep(1.0)
        os.kill(owner.pid, signal.SIGCONT)
        wait_until(lambda: guest._clock._failures or guest._clock._dropouts, 40)
        assert guest._clock._dropouts == 0 and caplog.text.count("Timing is uneven") == 1
        bridge.close()


@on("scsynth and pipewire-jack")
def test_a_jump_of_the_date_gets_a_new_engine(desktop, monkeypatch, tmp_path, caplog):
    """As after a night asleep. The engine's own filter would need minutes."""
    date, recording = tmp_path / "date", desktop.record()
    date.write_text("+0")
    settings = " ".join(f"{name}={value}" for name, value in faketime(date).items())
    (engine := tmp_path / "scsynth").write_text(f'#!/bin/sh\nexec env {settings} scsynth "$@"')
    engine.chmod(0o755)
    first_pid = Dropouts(sb.boot(engine=engine)).server.pid
    play_plain_and_streamed()
    hear_notes(recording, 1)
    (tmp_path / "draft").write_text("+30000")
    (tmp_path / "draft").replace(date)
    shift_our_date(monkeypatch, 30000)
    wait_until(lambda: "is back" in caplog.text)
    hear_notes(recording, 8)
    assert_even(hear_notes(recording, 8))
    remove_faketime_files(first_pid)
    assert caplog.text.count("its clock has jumped") == 1


@on(*EVERY_DRIVER)
def test_osc_leaves_as_its_note_is_heard(desktop):
    recording, bridge = desktop.record(), sb.boot(options=["-Z", "4096"])
    Dropouts(bridge)
    with socket.socket(type=socket.SOCK_DGRAM) as listener, ThreadPoolExecutor(1) as pool:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(60)
        arrivals = pool.submit(lambda: [listener.recv(999) and monotonic() for _ in range(8)])
        outlet = sb.osc_out(listener.getsockname()[1])
        Ppar([Pbind(**BLIP), Pbind(instrument=outlet, dur=0.25)]).play()
        sent = np.array(arrivals.result())
    hear_notes(recording, 1)
    first_frame_at = min(when - frames / RATE for when, frames in recording.arrivals[-50:])
    heard = first_frame_at + note_starts(recording.so_far(), 0.02)[:8]
    # The recorder takes up to a period of its own. The embedded engine's buffer is four.
    assert -0.01 < np.median(heard - sent) < 0.035
    assert (bridge.status().output_latency > 0.08) == ("embedded" in bridge.status().output)


@pytest.mark.parametrize(
    ("desktop", "engine"),
    [("pipewire", None), ("scsynth and pipewire-jack", "supernova")],
    indirect=["desktop"],
)
def test_only_finite_samples_within_full_scale_reach_the_speakers(desktop, engine):
    with SynthDefBuilder(level=1.0) as builder:
        loud = ugens.SinOsc.ar(frequency=3000) * builder["level"]
        ugens.Line.kr(duration=0.0495, done_action=2)
        half = loud.max(0) * 1e38 * 1e38  # infinite for half of each cycle
        ugens.OffsetOut.ar(bus=0, source=[half + loud * 50, half * loud.min(0) + loud * 1e37])
    recording, bridge = desktop.record(), sb.boot(engine=engine)
    Pbind(instrument=builder.build(name="wild"), dur=0.0501).play()
    wait_until(lambda: np.count_nonzero(recording.so_far()) > RATE // 2)
    bridge.close()
    closed = recording.frames
    wait_until(lambda: recording.frames > closed + RATE // 4)
    assert np.isfinite(samples := recording.stop()).all() and np.abs(samples).max() <= 1


def command(*arguments):
    line = [sys.executable, "-m", "scbridge", *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    if "dropped out" in done.stderr:
        dropouts.report(f"engine: {done.stderr}")
    return done.stdout + done.stderr


@on("pipewire")
def test_the_demo_is_heard_as_it_renders(desktop, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recording = desktop.record()
    assert "Desk Speakers" in command("demo") and not list(tmp_path.iterdir())
    heard, rendered = recording.stop(), sb.render(Pfindur(10, MELODY), seed=0).samples
    heard, rendered = (one[round(note_starts(one)[0] * RATE) :] for one in (heard, rendered))
    errors = []
    for second in range(10):
        ours, offline = (span(one, second, second + 1) for one in (heard, rendered))
        freq = pitch(offline)
        errors.append(abs(db(level_at(ours, freq) / level_at(offline, freq))))
    # Where two notes share a partial, a millisecond between them changes its level.
    assert np.median(errors) < 1 and max(errors) < 12


@on("pulseaudio")
def test_play_is_heard_on_the_device_that_it_names(desktop, tmp_path):
    desktop.plug_in("headphones", default=False)
    script = tmp_path / "piece.py"
    script.write_text(f"from scbridge.patterns import *\nPfin(6, Pbind(**{BLIP})).play()")
    speakers, headphones = desktop.record(), desktop.record("headphones")
    command("play", script, "--device", "PHONES")
    starts = note_starts(headphones.stop(), 0.02)
    assert len(starts) == 6 and np.abs(np.diff(starts) - 0.25).max() < 0.002
    assert not speakers.stop().any()


@on("pipewire")
def test_the_repl_is_heard(desktop):
    recording = desktop.record()
    with pexpect.spawn(sys.executable, ["-m", "scbridge", "live", "--plain"]) as repl:
        repl.expect(">>> ")
        repl.sendline(f"Pbind(**{BLIP}).play()")
        assert abs(cents(pitch(span(hear_notes(recording, 2), 0.05, 0.1)), 1000)) < 2
        repl.sendeof()
        repl.expect(pexpect.EOF)
