"""CPU for users' functions inside scsynth, beside the same in C at -O3 as scsynth plugins.

Both sides stand in the same small graph, and must make the same sound.
"""

import math
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import Row, cpu_so_far, show

import scbridge as sb
from scbridge.patterns import *
from scbridge.ugens import LFSaw, Line, Out, ugen

VOICES, SECONDS, RATE, ROUNDS = 64, 5, 48_000, 9
HEADERS = [f"-I/usr/include/SuperCollider/{folder}" for folder in ("plugin_interface", "common")]
PeerRpm = ugen("PeerRpm", "ar", freq=440, beta=0, morph=0, k=0)
PeerLadder, PeerLinearLadder = (
    ugen(name, "ar", in_=0, cutoff=1000, resonance=0) for name in ("PeerLadder", "PeerLinearLadder")
)


@sb.oscillator(state=[0, 0.5, 0.01, 0, 0, 0])
def feedback_sine(state, step, beta=1.5, morph=0.0, k=0.0):
    phase, power, curvature, last, second, third = state
    bend = last - 2 * second + third
    curvature += 0.001 * (bend * bend - curvature)
    bend /= math.sqrt(max(curvature, 1e-6))
    phase += math.tau * step * (1 + k * bend * bend)

    mean_square = 0.5 * (last * last + second * second)
    power += 0.001 * (mean_square - power)
    level = max(power, 0.01)
    saw = 0.25 * (last + second) / math.sqrt(level)
    square = 0.5 - 0.5 * mean_square / level

    out = math.sin(phase + beta * ((1 - morph) * saw + morph * square))
    state[0], state[1], state[2] = phase, power, curvature
    state[3], state[4], state[5] = out, last, second
    return out


@sb.processor(state=4)
def ladder(state, x, sample_rate, cutoff=1000.0, resonance=0.5):
    gain = 1 - math.exp(-math.tau * cutoff / sample_rate)
    signal = math.tanh(x - 4 * resonance * state[3])
    for stage in range(4):
        state[stage] += gain * (signal - state[stage])
        signal = state[stage]
    return signal


@sb.processor(state=4)
def linear_ladder(state, x, sample_rate, cutoff=1000.0, resonance=0.5):
    """With no call to the C library to hide behind, this shows what our loop and guards cost."""
    gain = 1 - math.exp(-math.tau * cutoff / sample_rate)
    signal = x - 4 * resonance * state[3]
    for stage in range(4):
        state[stage] += gain * (signal - state[stage])
        signal = state[stage]
    return signal


def send_out(sound):
    """A graph that frees itself is given no envelope."""
    Line.kr(dur=SECONDS, doneAction=2)
    Out.ar(0, sound * 0.01)


def rpm_voice(oscillator):
    def voice(freq=220, beta=1.25, morph=0.25, k=2**-7):
        send_out(oscillator.ar(freq, beta=beta, morph=morph, k=k))

    return voice


def ladder_voice(filter_, sweep):
    def voice(freq=220, cutoff=1200, resonance=0.75):
        moved = Line.kr(cutoff, 4 * cutoff, SECONDS) if sweep else cutoff
        send_out(filter_.ar(LFSaw.ar(freq), cutoff=moved, resonance=resonance))

    return voice


def render(instrument, voices=VOICES):
    chord = Pbind(instrument=instrument, freq=np.linspace(110, 300, voices))
    start = cpu_so_far()
    samples = sb.render(Pfin(1, chord), seconds=SECONDS, sample_rate=RATE).samples
    return cpu_so_far() - start, samples


def compare(work, graphs):
    ours, peer = (sb.synth(graph, name=f"{work} {side}") for side, graph in enumerate(graphs))
    heard, wanted = (render(one, voices=1)[1] for one in (ours, peer))
    if np.std(heard - wanted) > 1e-3 * np.std(wanted) or not wanted.any():
        raise AssertionError(f"{work}: the two sides do not make the same sound")
    # In turns, so that a slow spell of the machine hits both sides.
    rounds = [[render("default", 1)[0], render(ours)[0], render(peer)[0]] for _ in range(ROUNDS)]
    empty, *costs = np.min(rounds, axis=0)
    ours, peer = (np.array(costs) - empty) / (VOICES * SECONDS * RATE) * 1e9
    shown = f"{ours:.1f} ns a sample", f"C, {peer:.1f} ns"
    return Row(f"{work} as a user's function, {VOICES} voices", *shown, peer / ours, 1 / 1.25)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        source, plugin = Path(__file__).with_name("function_peers.cpp"), Path(folder) / "peers.so"
        flags = ["-O3", "-march=native", "-shared", "-fPIC", *HEADERS]
        subprocess.run(["g++", *flags, source, "-o", plugin], check=True)
        os.environ["SC_PLUGIN_PATH"] = folder
        yield compare("RPM", map(rpm_voice, (feedback_sine, PeerRpm)))
        for work, filters, sweep in (
            ("A ladder filter", (ladder, PeerLadder), False),
            ("A swept ladder filter", (ladder, PeerLadder), True),
            ("A linear ladder filter", (linear_ladder, PeerLinearLadder), False),
        ):
            yield compare(work, (ladder_voice(one, sweep) for one in filters))


if __name__ == "__main__":
    show(rows())
