"""How long a note, a MIDI key and a knob take to come out of the engine, and what buffer holds."""

import os
import random
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import rtmidi
from harness import Row, show
from pythonosc.udp_client import SimpleUDPClient

import scbridge as sb
from scbridge.live import session_of
from support import onset_listener
from support.desktop import PipeWire

COUNT, GAP, TONE_SECONDS = 30, 0.2, 20
CLICK = {"freq": 2000, "amp": 0.5, "attk": 0, "rel": 0.005}


@contextmanager
def listening(port, env, wrapper=()):
    """Gives a list that has the time of each onset at `port` afterwards."""
    command = [*wrapper, sys.executable, "-I", "-S", onset_listener.__file__, port]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env={**os.environ, **env}, **pipes) as listener:
        assert listener.stdout.readline() == "ready\n"
        yield (onsets := [])
        onsets += map(float, listener.communicate()[0].split())


def delays(listen, begin, end=lambda: None):
    """Milliseconds from each call of `begin` to the next onset."""
    calls = []
    with listen() as onsets:
        time.sleep(0.5)
        for _ in range(COUNT):
            calls.append(time.monotonic())
            begin()
            time.sleep(0.05)
            end()
            time.sleep(GAP * random.uniform(0.9, 1.1))
    after = np.searchsorted(onsets, calls)
    return (np.array([*onsets, np.inf])[after] - calls) * 1000


def row(work, times, frames):
    period = frames / 48
    figures = "median {:.1f} ms, 90% {:.1f}, all {:.1f}".format(
        *np.percentile(times, [50, 90, 100])
    )
    bound = 2 * period + 10
    return Row(
        work, figures, f"two periods and 10 ms: {bound:.1f}", bound / np.percentile(times, 90), 1
    )


def note(name, bridge, listen, frames):
    bridge.note(**CLICK, sustain=0.01)
    time.sleep(0.5)
    yield row(f"{name}: note", delays(listen, lambda: bridge.note(**CLICK, sustain=0.01)), frames)


def on_jack(frames):
    with sb.boot(driver="dummy", buffer_size=frames) as bridge:
        name, env = (
            f"jackd, {frames} frames",
            {"JACK_DEFAULT_SERVER": session_of(bridge).server.jack_server},
        )

        def listen():
            return listening("SuperCollider:out_1", env)

        yield from note(name, bridge, listen, frames)
        with patch.dict(os.environ, env):
            keys = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, "gear").open_virtual_port("keys")
        sb.midi_in("gear").play("default", attk=0, rel=0.005, amp=0.5)
        press, lift = (lambda v=velocity: keys.send_message([0x90, 96, v]) for velocity in (127, 0))
        yield row(f"{name}: MIDI key", delays(listen, press, lift), frames)
        keys.delete()

        remote = sb.osc_in(0)
        send = SimpleUDPClient("127.0.0.1", remote.port).send_message
        bridge.note(freq=2000, amp=remote.value("/amp", 0.0), sustain=float("inf"))
        times = delays(listen, lambda: send("/amp", 0.5), lambda: send("/amp", 0.0))
        yield row(f"{name}: OSC value starts to move a note", times, frames)


def on_pipewire(frames, scsynth):
    name = f"{'scsynth' if scsynth else 'Embedded engine'}, PipeWire, {frames or 'usual'} frames"
    with (
        PipeWire(jack=True, scsynth=scsynth) as desktop,
        patch.dict(os.environ, desktop.env),
        sb.boot(buffer_size=frames) as bridge,
    ):
        wrapper = [Path(desktop.env["PATH"], "pw-jack")]
        yield from note(
            name,
            bridge,
            lambda: listening("Desk Speakers:monitor_FL", {}, wrapper),
            frames or (1024 if scsynth else 2048),
        )
        recording = desktop.record()
        bridge.note(freq=100, amp=0.5, sustain=float("inf"))
        time.sleep(TONE_SECONDS + 1)
        breaks = np.flatnonzero(np.abs(np.diff(recording.stop()[48_000:, 0], 2)) > 0.002)
        count = np.count_nonzero(np.diff(breaks, prepend=-4800) >= 4800)
        yield Row(f"{name}: dropouts in {TONE_SECONDS} s", str(count))


CASES = {
    **{f"jack-{frames}": (on_jack, frames) for frames in (1024, 256)},
    **{f"pipewire-{frames}": (on_pipewire, frames, True) for frames in (None, 256)},
    **{f"embedded-{frames}": (on_pipewire, frames, False) for frames in (None, 1024, 512)},
}

if __name__ == "__main__":
    for measure, *arguments in map(CASES.get, sys.argv[1:] or CASES):
        show(measure(*arguments))
