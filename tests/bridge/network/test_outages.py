"""Servers that die, links that drop, dates that jump, and a Python that stalls or is killed."""

import os
import signal
import time

import numpy as np
import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.patterns import *
from support import trials
from support.dates import shift_our_date
from support.servers import wait_until
from support.sound import RATE, level_at, note_starts
from support.trials import RIGHT, WIFI

BACK = r"\d is back"


def buffer_player():
    with SynthDefBuilder(buffer=0) as builder:
        sound = ugens.PlayBuf.ar(buffer_id=builder["buffer"], loop=1)
        ugens.Out.ar(bus=1, source=sound)
    return builder.build(name="loop")


def play_drones(bridge):
    """On the right: a buffer at 480 Hz, a table at 700, a stream at 1100, and a filtered 5000."""
    cycle = 0.1 * np.sin(np.arange(100) * np.pi / 50)
    sb.Ndef("buffer", buffer_player(), buffer=bridge.upload(cycle)).play()
    sb.Ndef("table", "rpm", beta=0, freq=700, pan=RIGHT).play()
    sb.Ndef("stream", "rpm_stream", beta=0, freq=1100, pan=RIGHT).play()
    sb.Ndef("dull", "default", freq=5000, pan=RIGHT).effects = Fx("filter", cutoff=5000)
    sb.Ndef("dull").play()


def drones_sound(right):
    levels = [level_at(right[-RATE // 10 :], freq) for freq in (480, 700, 1100, 5000)]
    return levels == pytest.approx([0.1, 0.1, 0.1, 0.0707], rel=0.1)


@pytest.mark.realtime(causes_xruns=True)
def test_all_comes_back_on_the_beat_after_a_restart_a_cut_and_a_jump(
    stock, link, connect, said, monkeypatch
):
    steady = stock()
    pi = stock(beside=steady, date_offset=-3e7)
    relay = link(pi, **WIFI)
    connect(steady).play(trials.ticks(0.2), quant=1)
    bridge = connect(relay)
    spare = bridge.upload([1.0])
    bridge.play(trials.ticks(0.2), quant=1)
    play_drones(bridge)

    def in_step():
        ours, right, theirs = pi.record(1, (*pi.outputs, steady.outputs[0])).samples().T
        ours, theirs = trials.tick_times(ours), trials.tick_times(theirs)
        whole = min(len(ours), len(theirs)) >= 4 and drones_sound(right)
        return whole and np.median(trials.distances(ours, theirs)) < 0.01

    wait_until(lambda: bridge.status().clock_offset is not None, 30)
    pi.restart()
    wait_until(lambda: said(BACK) == 1)
    wait_until(in_step)
    relay.cut()
    wait_until(lambda: said("Lost") == 2)
    spare.free()
    relay.mend()
    wait_until(lambda: said(BACK) == 2)
    wait_until(in_step)
    pi.set_date_offset(86_400)
    shift_our_date(monkeypatch, 86_400)
    wait_until(lambda: abs(bridge.status().clock_offset or 9) < 1, 30)
    wait_until(in_step)
    assert said("Lost") == said(BACK) == 2


def test_our_own_engine_is_rebooted_and_the_recording_goes_on(bridge, listen, said):
    play_drones(bridge)
    heard = listen(bridge)
    bridge.wait(0.6)
    os.kill(bridge._session.server.pid, signal.SIGKILL)
    wait_until(lambda: said(BACK))
    bridge.wait(1)
    right = heard()[:, 1]
    assert drones_sound(right) and len(trials.gaps_in(right)) == 1
    assert said("Lost") == 1


def test_a_stalled_python_leaves_a_gap_and_a_killed_one_silence(stock):
    pi = stock()
    with trials.streaming_python(pi.port, latency=0.4) as python:
        try:
            assert python.stdout.readline() == "sounding\n"
            recording = pi.record(2)
            python.send_signal(signal.SIGSTOP)
            time.sleep(1)
            python.send_signal(signal.SIGCONT)
            assert "underrun" in python.stdout.readline()
            left, right = recording.samples().T
        finally:
            python.kill()
    assert 0.3 < trials.gaps_in(left).sum() < 1.5 and len(trials.gaps_in(right)) == 0
    left, right = pi.record(4).samples().T
    assert abs(left[RATE:]).max() < 1e-6  # the ring is 2.7 s long, and is not played a second time
    assert right[:RATE].any() and not right[-RATE // 4 :].any()


def test_a_stream_follows_a_sound_card_that_runs_fast(stock, connect, said):
    with trials.fast_sound_card(1.01):
        pi = stock()
    bridge = connect(pi)
    bridge.play(trials.streamed_and_plain_notes(), quant=0)
    bridge.wait(2.5)
    left, right = (note_starts(side) for side in pi.record(1).samples().T)
    assert len(left) >= 9 and np.median(np.diff(right)) > 0.1001  # the card does run fast
    assert np.median(trials.distances(left, right)) < 0.015  # it would be 30 ms out by now
    assert not said()
