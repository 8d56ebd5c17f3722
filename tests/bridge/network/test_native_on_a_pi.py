"""Python functions, compiled here, play in Debian's arm64 scsynth."""

import math

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Pbind, Pbindef
from support.arm64 import arm64_scsynth
from support.pi import Pi
from support.relay import Relay
from support.servers import wait_until
from support.sound import RATE, pitch, rms

pytestmark = pytest.mark.arm64


def define_sine(ratio):
    @sb.oscillator(state=1)
    def on_the_pi(state, step):
        state[0] += ratio * step
        return math.sin(math.tau * state[0])


@pytest.mark.parametrize("name", ["rpm_stream", "phase_delay"])
def test_stock_oscillators_sound_the_same_on_arm64(name):
    notes = Pbind(instrument=name, freq=220)
    here, there = (
        sb.render(notes, seconds=0.3, seed=1, engine=engine).samples
        for engine in ("scsynth", arm64_scsynth())
    )
    assert rms(here) > 0.01 and np.abs(here - there).max() < 1e-4


@pytest.mark.realtime
def test_an_oscillator_costs_a_bad_link_what_a_table_does_and_outlasts_a_restart(tmp_path, listen):
    def bytes_a_note(instrument):
        Pbindef("line", instrument=instrument, freq=330, dur=0.1, legato=1).play(quant=0)
        bridge.wait(5)  # past the bar line at which an edit takes over
        before = relay.counts().bytes_up
        bridge.wait(3)
        return (relay.counts().bytes_up - before) / 30

    def pitch_now():
        heard = listen(bridge)
        bridge.wait(1)
        return pitch(heard()[-RATE // 2 :, 0])

    with (
        Pi(tmp_path) as pi,
        Relay(pi.port, loss=0.05, delay=0.02, jitter=0.015) as relay,
        sb.connect("127.0.0.1", relay.port, ssh=pi.sshd.arguments) as bridge,
    ):
        assert bridge.status().native
        define_sine(1)
        table, native = bytes_a_note("rpm"), bytes_a_note("on_the_pi")
        print(f"bytes a note: {table:.0f} for a table, {native:.0f} for an oscillator")
        assert native < 1.25 * table
        assert pitch_now() == pytest.approx(330, abs=6)

        define_sine(2)
        bridge.wait(1.5)
        assert pitch_now() == pytest.approx(660, abs=6)

        pi.kill()
        wait_until(lambda: not bridge.status().online)
        pi.start()
        wait_until(lambda: bridge.status().online and bridge.status().voices, 30)
        bridge.wait(2)
        assert pitch_now() == pytest.approx(660, abs=6)
