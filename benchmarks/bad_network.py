"""Long runs against a stock scsynth, judged by recordings of its output. Takes about six minutes.

The link loses 5% each way and delays by 20 ± 15 ms, and the bridge chooses its own latency.
Name some trials on the command line to run only those.
"""

import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import soundfile
from harness import Row, show

import scbridge as sb
from scbridge.patterns import *

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import trials
from support.dates import shift_our_date
from support.relay import Relay
from support.servers import StockServer, wait_until
from support.sound import RATE, note_starts

YEAR = 365 * 86_400


@contextmanager
def over_wifi(pi, **link):
    with Relay(pi.port, **trials.WIFI, **link) as relay, sb.connect(pi.host, relay.port) as bridge:
        wait_until(lambda: bridge.status().clock_offset is not None, 30)
        yield bridge, relay


def milliseconds(errors):
    return f"median {np.median(errors) * 1000:.1f} ms, at most {np.max(errors) * 1000:.1f} ms"


def notes_and_stream():
    count, dur = 3000, 0.02
    array = np.random.default_rng(1).standard_normal(1 << 20, np.float32)
    with StockServer(date_offset=-3 * YEAR) as pi, over_wifi(pi, rate=1.5e6) as (bridge, _):
        sb.Ndef("tone", trials.streamed_sine(), pan=trials.RIGHT).play()
        recording = pi.record(count * dur + 4)
        bridge.play(trials.ticks(dur, count), quant=0)
        exact = np.array_equal(bridge.upload(array).read(), array)
        left, right = recording.samples().T
        status = bridge.status()
    times = trials.tick_times(left)
    twice = len(note_starts(left, 1.5 * trials.TICK_LEVEL, 0.001))
    stuck = int(abs(left[-RATE // 10 :]).max() > 0.01)
    uneven = np.abs(np.diff(times) - dur)
    yield Row("Gated notes that sounded", f"{len(times)} of {count}; {twice} twice, {stuck} stuck")
    yield Row("Error in the time between them", milliseconds(uneven))
    yield Row("Dropouts in a stream beside them", f"{len(trials.gaps_in(right))} in 64 s")
    yield Row("4 MB up and down meanwhile, on 1.5 MB/s", "bit-exact" if exact else "DAMAGED")
    yield Row("Latency chosen", f"{status.latency * 1000:.0f} ms; {status.late_bundles} late")


def recording():
    with StockServer() as pi, over_wifi(pi) as (bridge, _), tempfile.TemporaryDirectory() as folder:
        sb.Ndef("tone", "rpm", freq=101).play()
        bridge.wait(1)
        with bridge.record(Path(folder, "heard.wav")) as made:
            bridge.wait(30)
        left = soundfile.read(made.path)[0][:, 0]
    yield Row("`bridge.record`", f"{len(left) / RATE:.1f} s, {len(trials.gaps_in(left))} gaps")


def outages():
    with (
        StockServer() as steady,
        StockServer(beside=steady, date_offset=-YEAR) as pi,
        sb.connect(steady.host, steady.port) as reference,
        over_wifi(pi) as (bridge, relay),
    ):
        for one in (reference, bridge):
            one.play(trials.ticks(0.25), quant=1)
        sb.Ndef("stream", "rpm_stream", beta=0, pan=trials.RIGHT).play()
        bridge.wait(2)

        def compare(seconds):
            """The reference's ticks, how far ours are from them, and when the stream was mute."""
            ours, tone, theirs = pi.record(seconds, (*pi.outputs, steady.outputs[0])).samples().T
            ours, theirs = trials.tick_times(ours), trials.tick_times(theirs)[1:-1]
            mute = np.abs(tone[: seconds * RATE]).reshape(-1, RATE // 100).max(axis=1) < 0.01
            return theirs, trials.distances(theirs, np.append(ours, -9)), np.flatnonzero(mute) / 100

        def recovery(what):
            """Until the stream's last gap, and until the first of eight ticks in step."""
            ticks, errors, mute = compare(12)
            in_step = np.convolve(errors < 0.01, np.ones(8), "valid") == 8
            since = ticks[in_step.argmax()] if in_step.any() else np.inf
            wrong = max([since, *mute])
            return Row(f"All sound back within 10 ms of the beat, {what}", f"{wrong:.1f} s")

        yield Row("Between two servers whose dates are a year apart", milliseconds(compare(20)[1]))
        pi.restart()
        yield recovery("after a restart")
        relay.cut()
        time.sleep(6)
        relay.mend()
        yield recovery("after a cut of 6 s")
        pi.set_date_offset(0)
        yield recovery("after the server's date is set right")
        pi.set_date_offset(-YEAR)
        yield recovery("after the server's date falls a year back")
        with pytest.MonkeyPatch.context() as patch:
            shift_our_date(patch, 3600)
            yield recovery("after Python's date jumps an hour")
        sb.Ndef("stream").stop()


def killed_python():
    with (
        StockServer() as pi,
        Relay(pi.port, **trials.WIFI) as relay,
        trials.streaming_python(relay.port) as python,
    ):
        python.stdout.readline()
        recording = pi.record(6)
        python.kill()
        last = np.flatnonzero(np.abs(recording.samples()).max(axis=1) > 1e-6)[-1]
    yield Row("Silence after `kill -9` of Python", f"{last / RATE:.1f} s")


def drift():
    with trials.fast_sound_card(1.001):
        pi = StockServer()
    with pi, over_wifi(pi) as (bridge, _):
        bridge.play(trials.streamed_and_plain_notes(), quant=0)
        bridge.wait(30)
        left, right = (note_starts(side)[1:-1] for side in pi.record(10).samples().T)
    errors = trials.distances(left[1:-1], right)
    yield Row("Streamed notes from plain ones, after 30 s at 1000 ppm fast", milliseconds(errors))


def traffic():
    for name in ("rpm", "saw_approx"):
        with StockServer() as pi, over_wifi(pi) as (bridge, relay):
            bridge.play(Pbind(instrument=name, degree=Pwhite(0, 7), dur=0.1, rel=0.5), quant=0)
            bridge.wait(2)
            before = relay.counts()
            bridge.wait(5)
            after = relay.counts()
        up, down = after.bytes_up - before.bytes_up, after.bytes_down - before.bytes_down
        yield Row(f"A note of `{name}`, all told", f"{up / 50:.0f} bytes up, {down / 50:.0f} down")


def random_timbres():
    with StockServer() as pi, over_wifi(pi) as (bridge, _):
        keys = {"beta": Pwhite(0.5, 2.0), "midinote": Pwhite(24, 108), "dur": 0.05}
        bridge.play(Pbind(instrument="rpm", **keys), quant=0)
        most = 0
        for _ in range(30):
            bridge.wait(1)
            most = max(most, bridge.status().buffers)
        dropped = bridge.status().dropped_notes
    yield Row("600 notes of random `beta` and pitch", f"{most} buffers at most; {dropped} dropped")


def connections():
    with StockServer() as pi:
        for _ in range(200):
            with sb.connect(pi.host, pi.port) as bridge:
                bridge.upload([1.0])
        with sb.connect(pi.host, pi.port) as bridge:
            bridge.wait(1)
            synths = bridge.status().synths
    yield Row(
        "200 connections in a row, on a clean link", f"all work; the next sees {synths} synths"
    )


TRIALS = [
    *(notes_and_stream, recording, outages, killed_python),
    *(drift, traffic, random_timbres, connections),
]


def rows() -> Iterator[Row]:
    logging.basicConfig(format="%(message)s")
    chosen = [trial for trial in TRIALS if trial.__name__ in sys.argv[1:]] or TRIALS
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, XDG_CACHE_HOME=cache):
        for trial in chosen:
            yield from trial()


if __name__ == "__main__":
    show(rows())
