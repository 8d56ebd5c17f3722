"""CPU for whole notes, beside the additive instrument written by hand and compiled by sclang.

Both sides are complete renders: Python, the engine's start and the audio file all count, unless an
empty render is taken off.
"""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from harness import Row, cpu_so_far, show

import scbridge as sb
from scbridge.patterns import *
from support.reference import compile_by_hand

NOTES, RELEASE = 64, 5
HELD_NOTES, HELD_SECONDS = 256, 10
# Each lies between two tables, which is the dearer case.
TABLES = {"taylor": {"terms1": 1.5}, "rpm": {"beta": 1.23}, "fold": {"gain": 3.33}}
ROUNDS, TABLE_ROUNDS = 15, 5


def chord_cost(instrument, notes=NOTES, seconds=1.1 * RELEASE, native=True, **keys):
    chord = Pfin(1, Pbind(instrument=instrument, freq=np.linspace(110, 300, notes), **keys))
    start = cpu_so_far()
    sb.render(chord, seconds=seconds, native=native)
    return cpu_so_far() - start


def additive_round(by_hand):
    empty = chord_cost("default", notes=1, sustain=0)
    ways = (by_hand, True), ("saw_approx", True), ("saw_approx", False)
    keys = {"rel": RELEASE, "detune": 0.015}
    return [empty, *(chord_cost(one, native=native, **keys) for one, native in ways)]


def table_round():
    return [
        chord_cost(name, HELD_NOTES, HELD_SECONDS, sustain=HELD_SECONDS, **keys)
        for name, keys in TABLES.items()
    ]


def additive_rows(way, best, usual, target):
    """`best` and `usual` are the seconds of an empty render, of the peer and of ours."""
    for label, (empty, peer, ours), wanted in (
        (f"64 `saw_approx` notes {way}, less an empty render", best, target),
        ("The same, the mean of all rounds", usual, target),
        ("The same, whole renders", [0, *best[1:]], 6),
        ("The same, the mean of whole renders", [0, *usual[1:]], 6),
    ):
        costs = ours - empty, peer - empty
        shown = [f"{cost:.2f} s, {NOTES * RELEASE / cost:.0f} voices a core" for cost in costs]
        yield Row(label, shown[0], f"By hand, {shown[1]}", costs[1] / costs[0], wanted)


def rows():
    warnings.filterwarnings("ignore", "The render clips")  # every note has the default amp
    with tempfile.TemporaryDirectory() as folder:
        by_hand = compile_by_hand(Path(folder))["saw_approx"]
        additive_round(by_hand)  # warms the caches
        # In turns, so that a slow spell of the machine hits both sides.
        rounds = [additive_round(by_hand) for _ in range(ROUNDS)]
    best, usual = np.min(rounds, axis=0), np.mean(rounds, axis=0)
    for way, column, target in (("in the kernel", 2, 15), ("on tables", 3, 6)):
        yield from additive_rows(way, best[[0, 1, column]], usual[[0, 1, column]], target)
    tables = np.min([table_round() for _ in range(TABLE_ROUNDS)], axis=0)
    peer_voices = NOTES * RELEASE / best[1]
    peer_text = f"{peer_voices:.0f} voices a core"
    for name, cost in zip(TABLES, tables, strict=True):
        voices = HELD_NOTES * HELD_SECONDS / cost
        yield Row(f"`{name}`", f"{voices:.0f} voices a core", peer_text, voices / peer_voices, 20)


if __name__ == "__main__":
    show(rows())
