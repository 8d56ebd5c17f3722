"""CPU for whole notes, beside the additive instrument written by hand and compiled by sclang.

Both sides are complete renders: Python, the engine's start and the audio file all count.
"""

import resource
import tempfile
import warnings
from pathlib import Path

import numpy as np
from harness import Row, show

import scbridge as sb
from scbridge.patterns import *
from support.reference import compile_by_hand

NOTES, RELEASE = 64, 5
HELD_NOTES, HELD_SECONDS = 256, 10
# Each lies between two tables, which is the dearer case.
TABLES = {"taylor": {"terms1": 1.5}, "rpm": {"beta": 1.23}, "fold": {"gain": 3.33}}
ROUNDS, TABLE_ROUNDS = 15, 5


def cpu_so_far():
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in both)


def chord_cost(instrument, notes=NOTES, seconds=1.1 * RELEASE, **keys):
    chord = Pfin(1, Pbind(instrument=instrument, freq=np.linspace(110, 300, notes), **keys))
    start = cpu_so_far()
    sb.render(chord, seconds=seconds)
    return cpu_so_far() - start


def additive_round(by_hand):
    empty = chord_cost("default", notes=1, sustain=0)
    return [empty, *(chord_cost(one, rel=RELEASE, detune=0.015) for one in (by_hand, "saw_approx"))]


def table_round():
    return [
        chord_cost(name, HELD_NOTES, HELD_SECONDS, sustain=HELD_SECONDS, **keys)
        for name, keys in TABLES.items()
    ]


def rows():
    warnings.filterwarnings("ignore", "The render clips")  # every note has the default amp
    with tempfile.TemporaryDirectory() as folder:
        by_hand = compile_by_hand(Path(folder))["saw_approx"]
        additive_round(by_hand)  # warms the caches
        # In turns, so that a slow spell of the machine hits both sides.
        rounds = [additive_round(by_hand) for _ in range(ROUNDS)]
    empty, peer, ours = np.min(rounds, axis=0)
    tables = np.min([table_round() for _ in range(TABLE_ROUNDS)], axis=0)
    voices, peer_voices = NOTES * RELEASE / ours, NOTES * RELEASE / peer
    peer_text = f"{peer_voices:.0f} voices a core"
    shown = f"{ours:.2f} s, {voices:.0f} voices a core", f"By hand, {peer:.2f} s, {peer_text}"
    yield Row("64 whole `saw_approx` notes", *shown, peer / ours, 6)
    usual_empty, usual_peer, usual_ours = np.mean(rounds, axis=0)
    for label, one, other in (
        ("less an empty render", ours - empty, peer - empty),
        ("the mean of all rounds", usual_ours, usual_peer),
        ("the mean, less an empty render", usual_ours - usual_empty, usual_peer - usual_empty),
    ):
        yield Row(f"The same, {label}", f"{one:.2f} s", f"{other:.2f} s", other / one, 6)
    for name, cost in zip(TABLES, tables, strict=True):
        voices = HELD_NOTES * HELD_SECONDS / cost
        yield Row(f"`{name}`", f"{voices:.0f} voices a core", peer_text, voices / peer_voices, 20)


if __name__ == "__main__":
    show(rows())
