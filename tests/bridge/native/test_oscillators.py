"""An oscillator sounds the same inside the server as when it is streamed."""

import math
import subprocess
import sys

import numba
import numpy as np
import pytest

import scbridge as sb
from scbridge import kernels
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.engines.programs import embedded_engine
from support.arm64 import arm64_scsynth
from support.sound import *

chaos_to_the_last_bit = pytest.mark.xfail(
    sys.platform == "win32", reason="inside the embedded engine, chaos takes another course there"
)
SHORT = np.array([0.1, -0.2, 0.3])
LONG = np.sin(np.arange(400_000) / 7.0)[::-2]  # numba points at an array like this one


@numba.njit("float64(float64, int64)")
def quantised(x, steps):
    return math.floor(x * steps) / steps


def chaotic(state, step, beta=2.9):
    state[0] += step
    state[1] = math.sin(math.tau * state[0] + 2 * beta * state[1])
    return state[1]


def varied(state, step, sample_rate, depth=0.3):
    """Arrays, a helper, a kernel, a delay line, special functions and two channels of two types."""
    at = int(state[0])
    state[0] += 1
    echo, state[1 + at % 3000] = state[1 + at % 3000], LONG[at] + SHORT[at % 3]
    special = math.erf(echo) * math.gamma(1 + depth) * math.ldexp(step, 3) + sample_rate * 1e-6
    special += 0.1 * state[1:7].reshape(2, 3)[1].max()
    return 0.5 * kernels.sine_fold(echo, depth) + quantised(special, 4.7 * 64), np.float32(at % 2)


def allocating(state, step):
    state[0] += step
    return np.sin(math.tau * state[0] * np.arange(1.0, 3.0)).mean()


def called(function, state, *arguments):
    return np.array([function(state, *arguments) for _ in range(RATE // 5)], dtype=float)


@chaos_to_the_last_bit
def test_it_gives_the_samples_of_its_function(side_by_side, native):
    start = np.r_[0, np.full(3000, 0.1)]
    notes = [
        {"instrument": sb.oscillator(chaotic, state=2, name="χάος"), "freq": 233.1, "beta": 2.9137},
        {"instrument": sb.oscillator(varied, state=start), "freq": 100, "depth": 0.7},
        {"instrument": sb.oscillator(allocating), "freq": 100},
    ]
    wanted = [
        called(chaotic, np.zeros(2), 233.1 / RATE, 2.9137)[:, None],
        called(numba.njit(varied), start.copy(), 100 / RATE, RATE, 0.7),
        called(allocating, np.zeros(1), 100 / RATE)[:, None],
    ]
    for heard, samples in zip(side_by_side(notes, native=native), wanted, strict=True):
        assert np.abs(heard - samples)[10:].max() < 1e-6
    assert [unwrap(note["instrument"]).fits_server for note in notes] == [True, True, False]


@pytest.mark.parametrize("engine", ["embedded", pytest.param("arm64", marks=pytest.mark.arm64)])
def test_other_engines_give_the_same_samples(side_by_side, engine):
    if engine == "embedded" and not embedded_engine():
        pytest.skip("the embedded engine has no wheel for this machine")
    notes = [
        {"instrument": sb.oscillator(varied, state=3001), "freq": 100},
        {"instrument": sb.oscillator(chaotic, state=2, oversample=2), "beta": 0.3, "amp": 0.5},
    ]
    heard = side_by_side(notes, engine=arm64_scsynth() if engine == "arm64" else engine)
    assert np.abs(np.array(heard) - side_by_side(notes, native=False)).max() < 1e-6


@chaos_to_the_last_bit
def test_envelopes_panning_and_the_stock_ones_are_the_same_both_ways():
    names = [sb.oscillator(chaotic, state=2), "rpm_stream", "rpm_stream", "phase_delay"]
    pattern = Pbind(instrument=Pseq(names, 2), degree=Pseries(0, 1), dur=0.1013, legato=1.3)
    settings = {"attk": Pseq([0.03, 0], inf), "rel": 0.07, "pan": Pseries(-1, 0.3), "amp": 0.3}
    own = {"beta": 2.95, "k": Pseq([0, 0, 0.01], inf), "damping": Pseq([0] * 4 + [1e-4] * 4)}
    inside, streamed = (
        sb.render(Pbindf(pattern, **settings, **own), native=native).samples
        for native in (True, False)
    )
    assert inside.shape == streamed.shape and np.abs(inside - streamed).max() < 1e-5


def test_a_note_costs_one_short_message_and_no_stream():
    with OfflineBridge() as bridge:
        bridge.play(Pbind(instrument=sb.oscillator(chaotic, state=2), dur=1), 0)
        bridge.wait(1.5)
        before = bridge._score._file.tell()
        bridge.wait(10)
        assert (bridge._score._file.tell() - before) / 10 < 200


def test_a_control_glides_to_a_new_value_and_follows_a_stream(native):
    level = sb.oscillator(lambda state, step, level=0.0: level)
    held = Pmono(level, level=Pseq([0.2, 0.6]), dur=0.2, amp=1, legato=1, pan=-1)
    moving = Pbind(instrument=level, level=sb.control([0, 0.4], 0.4), dur=1, amp=1, pan=1)
    left, right = sb.render(Ppar([held, moving]), seconds=0.39, native=native).samples.T
    at = [round(time * RATE) for time in (0.19, 0.21, 0.225)]
    assert left[at] == pytest.approx([0.2, 0.4, 0.6], abs=0.03) and left[-1] == np.float32(0.6)
    assert np.abs(right - np.arange(len(right)) / RATE)[RATE // 50 :].max() < 0.003


def test_oversampling_keeps_the_pitch_and_takes_aliases_away(side_by_side, native):
    def saw(state, step):
        state[0] = (state[0] + step) % 1.0
        return 0.5 * math.tanh(6 * math.sin(math.tau * state[0]))

    made = [sb.oscillator(saw, name=f"saw{n}", oversample=n) for n in (1, 4)]
    notes = side_by_side([{"instrument": one, "freq": 3100} for one in made], native=native)
    plain, smooth = (span(one, 0.02, 0.2) for one in notes)
    assert level_at(smooth, 9300) == pytest.approx(level_at(plain, 9300), rel=0.002)
    alias = RATE - 11 * 3100
    assert db(level_at(plain, alias)) > -45 and db(level_at(smooth, alias)) < -110


def test_what_cannot_be_played_says_why():
    with pytest.raises(ValueError, match="1, 2, 4 or 8"):
        sb.oscillator(chaotic, state=2, oversample=3)
    with pytest.raises(sb.BridgeError, match="return a tuple"):
        sb.oscillator(lambda state, step: [0.0, 0.0])
    with pytest.raises(ValueError, match="gives 3 channels"):
        one_note(sb.oscillator(lambda state, step: (0.0, 1, True)))


HUM = """
import numba, numpy as np, scbridge as sb

LEVELS = np.array([LEVEL])

@numba.njit
def look_up(index):
    return LEVELS[index]

@sb.oscillator
def hum(state, step):
    return look_up(int(state[0]))
"""
REPORT = """
import sys
from scbridge.patterns import *

peak = sb.render(Pbind(instrument=hum, dur=Pseq([0.1]), amp=1)).samples.max()
print(peak, "numba.np.arrayobj" in sys.modules, hum._inner.algorithm.function.key)
"""


def defined(level):
    exec(HUM, scope := {"LEVEL": level})
    return scope["hum"]


def test_a_second_process_compiles_nothing(tmp_path, monkeypatch):
    level = np.random.default_rng().uniform(0.1, 0.9)  # one that no earlier run has cached
    command = [sys.executable, "-c", f"LEVEL = {level}\n{HUM}{REPORT}"]
    first, again = (subprocess.check_output(command, text=True).split() for _ in range(2))
    assert float(first[0]) == pytest.approx(level, abs=1e-6)
    assert first[1] == "True" and again == [first[0], "False", first[2]]
    # numba counts the functions of a process in their names, and this one has compiled others.
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert unwrap(defined(level)).algorithm.function.key == first[2]


def test_the_cache_knows_what_a_function_reads(side_by_side):
    def with_ufunc(level):
        scaled = numba.vectorize(lambda x: level + 0 * x)
        return sb.oscillator(lambda state, step: scaled(step))

    peaks = [one_note(defined(level), amp=1, dur=0.1).max() for level in (0.5, 0.25)]
    notes = side_by_side([{"instrument": with_ufunc(level)} for level in (0.5, 0.25)])
    assert peaks == pytest.approx([0.5, 0.25]) == [samples.max() for samples in notes]
