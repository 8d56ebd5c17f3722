"""Python functions inside the embedded engine, with the mathematics of Windows' C library."""

import math

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Pbind
from scbridge.sc.score import Score
from support.sound import rms


def mathematics(state, step):
    state[0] = (state[0] + step) % 1.0
    x = state[0]
    circular = math.sin(6 * x) * math.cos(6 * x) + math.tan(x) + math.atan2(x, 1) + math.asin(x)
    growing = math.exp(x) + 2.0**x + x**1.5 + math.log(1 + x) + math.log2(1 + x) + math.tanh(x)
    return 0.05 * (circular + growing + math.floor(4 * x) + math.hypot(x, 1) + math.erf(x))


@pytest.mark.parametrize("name", ["mathematics", "phase_delay", "rpm_stream"])
def test_native_and_streamed_oscillators_sound_the_same(name, monkeypatch):
    loaded, load = [], Score.load_plugin
    monkeypatch.setattr(Score, "load_plugin", lambda *given: loaded.append(load(*given)))
    sb.oscillator(mathematics)
    notes = Pbind(instrument=name, freq=220)
    native, streamed = (sb.render(notes, seconds=0.3, native=way).samples for way in (True, False))
    assert loaded and rms(native) > 0.005 and np.abs(native - streamed).max() < 1e-3
