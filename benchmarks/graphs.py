"""From the definition of a graph to its first note, and what a wavetable in a graph costs."""

import math
import time
import warnings

import numpy as np
from harness import Row, show
from voices import chord_cost

import scbridge as sb
from scbridge.patterns import Pbind, Pseq
from scbridge.ugens import RLPF, Env, LFNoise1, Saw, SinOsc

TARGET_SECONDS = 0.3
ROUNDS = 7
NOTES, SECONDS = 64, 5
PHASES = np.arange(4096) / 4096


def glass(turn):
    morphs = np.linspace(0, 1, 41)[:, None]
    return sb.wavetable(
        np.sin(math.tau * PHASES + (3 + turn) * morphs * np.sin(3 * math.tau * PHASES))
    )


def bright(turn):
    return sb.wavetable([PHASES - np.roll(PHASES, 40 * row + turn + 1) for row in range(41)])


def pad(table, turn):
    """Each turn has another graph and other tables, so nothing is on the server yet."""

    def graph(freq=220, gate=1, cutoff=1200):
        env = Env.adsr(0.01, 0.3, 0.6, 0.01).kr(2, gate)
        pitches = freq * [1, 1.005 + turn / 1000]
        morph = LFNoise1.kr(0.3).range(0, 1)
        sound = table.ar(pitches, morph=morph) if table else Saw.ar(pitches)
        return RLPF.ar(sound, cutoff * (1 + 3 * env), 0.3) * env

    return graph


def until_sent(bridge, graph):
    """The note then sounds after the latency."""
    start = time.perf_counter()
    Pbind(instrument=sb.synth(graph, name="pad"), dur=Pseq([0.1])).play(quant=0)
    while not bridge.status().voices:
        time.sleep(0.001)
    seconds = time.perf_counter() - start
    while bridge.status().voices:
        time.sleep(0.01)
    return seconds


def voices_a_core(graph):
    synth = sb.synth(graph)
    empty, full = (
        min(chord_cost(synth, notes, SECONDS, sustain=SECONDS) for _ in range(3))
        for notes in (1, NOTES + 1)
    )
    return NOTES * SECONDS / (full - empty)


def rows():
    warnings.filterwarnings("ignore", "The render clips")
    kinds = {
        "stock unit generators": lambda turn: None,
        "a smooth table": glass,
        "a bright table": bright,
    }
    with sb.boot(driver="dummy") as bridge:
        until_sent(bridge, pad(glass(-1), -1))
        for kind, table in kinds.items():
            times = [until_sent(bridge, pad(table(turn), turn)) for turn in range(ROUNDS)]
            median = float(np.median(times))
            shown = f"{median:.3f} s, at worst {max(times):.3f} s"
            work = f"Definition to first note sent, a pad of {kind}"
            yield Row(work, shown, f"The aim, {TARGET_SECONDS} s", TARGET_SECONDS / median, 1)
    table = bright(0)
    peer = voices_a_core(lambda freq=220: Saw.ar(freq * SinOsc.kr(5).range(0.99, 1.01)))
    for work, morph in {"still": lambda: 0.5, "moving": lambda: LFNoise1.kr().range(0, 1)}.items():
        ours = voices_a_core(
            lambda freq=220: table.ar(freq * SinOsc.kr(5).range(0.99, 1.01), morph=morph())  # noqa: B023
        )
        shown, peer_text = f"{ours:.0f} voices a core", f"`Saw`, {peer:.0f}"
        yield Row(f"A table in a graph under vibrato, morph {work}", shown, peer_text, ours / peer)


if __name__ == "__main__":
    show(rows())
