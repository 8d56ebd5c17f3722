"""Onset jitter beside sclang's on one server, and the wait for a redefined sound."""

import math
import tempfile

import numpy as np
from harness import Row, show

import scbridge as sb
from scbridge.patterns import *
from scbridge.sc.monotonic import monotonic
from support.servers import StockServer, wait_until
from support.sound import RATE, level_at, note_starts, span
from support.trials import running_sclang

STEP, SECONDS = 0.1, 30

_SCLANG = r"""
var server = Server.remote(\peer, NetAddr("127.0.0.1", PORT), ServerOptions());
Routine {
    while { server.serverRunning.not } { 0.05.wait };
    SynthDef(\tick, {
        OffsetOut.ar(1, SinOsc.ar(1000) * Env.linen(0.001, 0.01, 0.001, 0.2).ar(2))
    }).add;
    server.sync;
    Pbind(\server, server, \instrument, \tick, \dur, STEP).play;
}.play(AppClock);
"""


def jitter(starts):
    """Microseconds by which the time from note to note is off: the median and 99th percentile."""
    return np.percentile(np.abs(np.diff(starts) - STEP), [50, 99]) * 1e6


def jitter_row():
    with StockServer("-l", 8) as server, tempfile.TemporaryDirectory() as folder:
        code = _SCLANG.replace("PORT", str(server.port)).replace("STEP", str(STEP))
        with running_sclang(code, folder), sb.connect(server.host, server.port):
            Pbind(freq=1000, amp=0.2, pan=-1, dur=STEP, sustain=0.01, attk=0.001, rel=0.001).play()
            wait_until(lambda: np.abs(server.record(1).samples()).max(axis=0).min() > 0.1, 30)
            heard = server.record(SECONDS).samples()
    ours, peer = (jitter(note_starts(side)[1:]) for side in heard.T)
    shown = "{:.0f} µs, 99% within {:.0f}".format
    return Row("Live onset jitter", shown(*ours), f"sclang, {shown(*peer)}")


def wavetable(harmonic):
    sb.wavetable(lambda phase, morph: math.sin(math.tau * harmonic * phase), name="swapped")


def oscillator(harmonic):
    @sb.oscillator(name="swapped")
    def sine(state, step):
        state[0] += step * harmonic
        return math.sin(math.tau * state[0])


def swap_seconds(define, bridge, server):
    """From the call until the new pitch leaves the server, timed against a note of known time."""
    define(1)
    Pbind(instrument="swapped", freq=500, dur=1000, pan=1).play(quant=0)
    recording = server.record(4)
    mark = Pbind(dur=Pseq([0.1]), pan=-1).play(quant=0)
    called_at = monotonic()
    define(2)
    left, right = recording.samples().T
    bridge.hush()
    mark_at = bridge._timeline.tempo.time_of(mark.end_beat - 0.1)
    times = np.arange(0, len(right) / RATE - 0.02, 0.005)
    swapped = next(t for t in times if level_at(span(right, t, t + 0.02), 1000) > 0.05) + 0.01
    return mark_at + swapped - note_starts(left)[0] - called_at


def rows():
    yield jitter_row()
    with StockServer("-l", 8) as server, sb.connect(server.host, server.port) as bridge:
        for define in (wavetable, oscillator):
            seconds = np.median([swap_seconds(define, bridge, server) for _ in range(3)])
            yield Row(
                f"From redefining a `@sb.{define.__name__}` to hearing it", f"{seconds:.2f} s"
            )


if __name__ == "__main__":
    show(rows())
