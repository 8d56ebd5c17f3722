"""Redefining functions that run inside the server: the wait, and what each one keeps.

`make bench TOPICS=redefinitions` makes a thousand, which takes some minutes. A number after the
script's name makes that many.
"""

import math
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import soundfile
from harness import Row, show

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import *
from support.sound import RATE, level_at

COUNT = int(sys.argv[1]) if sys.argv[1:] else 1000
FREQ, AMP = 220, 0.2


def oscillator(version):
    @sb.oscillator(state=2)
    def voice(state, step, drive=0.0):
        state[0] = (state[0] + step) % 1.0
        state[1] = math.sin(math.tau * state[0] + drive * state[1] + version)
        return state[1]


def processor(version):
    @sb.processor
    def colour(state, x, pole=0.1):
        state[0] = pole * state[0] + (1 - pole) * x + 1e-9 * version
        return state[0]


def timed(define, version):
    began, cpu = time.perf_counter(), time.process_time()
    define(version)
    return time.perf_counter() - began, time.process_time() - cpu


def kilobytes(server, cache):
    files = sum(file.stat().st_size for file in cache.rglob("*") if file.is_file())
    return np.array([server.memory_info().rss, psutil.Process().memory_info().rss, files]) / 1024


def heard_level(bridge, folder):
    recording = bridge.record(folder / "heard.wav")
    bridge.wait(1.5)
    recording.stop()
    bridge.wait(2)  # until the recorder has left the server
    return level_at(soundfile.read(recording.path)[0][-RATE // 4 :, 0], FREQ)


def rows(cache):
    with sb.boot(driver="dummy") as bridge:
        server, kinds = psutil.Process(session_of(bridge).server.pid), (oscillator, processor)
        for define in kinds:
            define(-1)
        bridge.play(Pbind(instrument="voice", freq=FREQ, amp=AMP, dur=1e5), 0).effects = [
            Fx("colour")
        ]
        level, synths, before = (
            heard_level(bridge, cache),
            bridge.status().synths,
            kilobytes(server, cache),
        )
        seconds = np.array([timed(kinds[version % 2], version) for version in range(COUNT)])
        for first, define in enumerate(kinds):
            wall, cpu = np.median(seconds[first::2], axis=0)
            figures = f"{wall:.2f} s, of which Python's CPU time is {cpu:.2f} s"
            yield Row(f"Redefining a sounding `@sb.{define.__name__}`, before the latency", figures)
        assert abs(heard_level(bridge, cache) / level - 1) < 0.02, "the note no longer sounds right"
        assert bridge.status().synths == synths, "synths were left behind"
        each = (kilobytes(server, cache) - before) / COUNT
        figures = "{:.0f} KB in the server, {:.0f} KB in Python, {:.0f} KB on disk".format(*each)
        yield Row(f"What each of {COUNT} redefinitions keeps", figures)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        os.environ["XDG_CACHE_HOME"] = empty  # so that every version is really compiled
        show(rows(Path(empty)))
