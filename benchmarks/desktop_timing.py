"""How evenly notes reach a desktop's sink, and how soon they do again after a mishap."""

import math
import os
import signal
import time
from unittest.mock import patch

import numpy as np
from harness import Row, show

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import *
from scbridge.sc.monotonic import monotonic
from support.desktop import BLIP, PipeWire, PulseAudio
from support.servers import wait_until
from support.sound import always_streamed, note_starts

SECONDS, STEP, EVEN = 50, 0.25, 0.002
DESKTOPS = {
    "Embedded engine, PipeWire": lambda: PipeWire(scsynth=False),
    "Embedded engine, PulseAudio": lambda: PulseAudio(scsynth=False),
    "scsynth, pipewire-jack": lambda: PipeWire(jack=True),
}


@always_streamed
@sb.oscillator
def cosine(state, step):
    state[0] = (state[0] + step) % 1.0
    return math.cos(math.tau * state[0])


def errors(recording, seconds):
    """When each note came from now on, and how far it was from a step after the one before."""
    first = recording.frames
    time.sleep(seconds)
    starts = [note_starts(side, 0.02)[1:] for side in recording.so_far()[first:].T]
    late = [np.abs(np.diff(one) - STEP) for one in starts]
    return np.concatenate([one[1:] for one in starts]), np.concatenate(late)


def seconds_until_sound(recording, since):
    first = recording.frames
    wait_until(lambda: recording.so_far()[first:].any())
    return monotonic() - since


def measure(name, desktop):
    recording = desktop.record()
    with sb.boot() as bridge:
        streamed = Pbind(instrument=cosine, dur=STEP, sustain=0.05, attk=0.001, rel=0.01, pan=1)
        Ppar([Pbind(**BLIP, pan=-1), streamed]).play()
        seconds_until_sound(recording, 0)
        _, late = errors(recording, SECONDS)
        figures = np.percentile(late, [50, 99, 100]) * 1000
        yield Row(f"{name}: onsets", "median {:.2f} ms, 99% {:.2f}, all {:.2f}".format(*figures))
        for stall in (0.2, 1.0):
            os.kill(session_of(bridge).server.pid, signal.SIGSTOP)
            time.sleep(stall)
            os.kill(session_of(bridge).server.pid, signal.SIGCONT)
            times, late = errors(recording, 8)
            even_from = times[late > EVEN].max(initial=0)
            yield Row(f"{name}: even after a stall of {stall} s", f"{even_from:.1f} s")
        unplug = desktop.plug_in("headphones")
        seconds_until_sound(desktop.record("headphones"), 0)
        speakers = desktop.record()
        time.sleep(1)
        unplug()
        yield Row(
            f"{name}: after unplugging", f"{seconds_until_sound(speakers, monotonic()):.1f} s"
        )
        desktop.stop()
        desktop.start()
        back = monotonic()
        yield Row(
            f"{name}: after a restart", f"{seconds_until_sound(desktop.record(), back):.1f} s"
        )


def rows():
    for name, make in DESKTOPS.items():
        with make() as desktop, patch.dict(os.environ, desktop.env):
            yield from measure(name, desktop)


if __name__ == "__main__":
    show(rows())
