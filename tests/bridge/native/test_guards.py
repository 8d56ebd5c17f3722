"""A function that goes wrong silences its own note, and nothing else."""

import math

import numba
import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.native.inputs import Feed
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from scbridge.sc import osc
from scbridge.sc.score import Score
from scbridge.sc.synthdefs.graph_writer import AUDIO, CONTROL, GraphWriter
from support.sound import *

TABLE = np.linspace(0, 1, 8)


@numba.njit
def poke(values, index):
    values[index] = 1.0


@numba.njit
def branches(depth):
    return 1.0 if depth < 1 else math.sin(branches(depth - 1)) + branches(depth - 1.1)


@numba.njit
def outer(depth):
    return 1.0 if depth < 1 else inner(depth)


@numba.njit
def inner(depth):
    return math.sin(outer(depth - 1))


def fragile(state, step, fault=0.0):
    state[0] += 1
    if state[0] <= 4800:
        return 0.25
    if fault == 1:
        return TABLE[int(state[0])]
    if fault == 2:
        poke(state, int(state[0]) << 24)
    if fault == 3:
        raise ValueError("out of tune")
    if fault == 4:
        return math.nan
    if fault == 5:
        return 10.5
    while fault == 6:
        state[0] += 1
    if fault == 7:
        return branches(1e9)
    if fault == 8:
        return branches(100.0)
    if fault == 9:
        return outer(1e9)
    return 0.25 + 0 * branches(3.0) * outer(20.0)


REASONS = [
    "raised IndexError('index is out of bounds')",
    "raised ValueError('out of tune')",
    "gave NaN or ran far beyond -1..1",
    "was caught in a loop that is endless, or too long for real time",
    "went too deep in recursion",
]


def test_each_fault_silences_its_own_note_and_is_told_once(side_by_side, native, caplog):
    made = sb.oscillator(fragile)
    notes = [{"instrument": made, "fault": fault} for fault in range(10)]
    healthy, *faulty = side_by_side(notes, native=native)
    assert np.all(healthy[10:] == 0.25)
    for samples in faulty:
        assert np.all(samples[10:4800] == 0.25) and not samples[4800:].any()
    told = [f"scbridge: fragile {reason}, so that note was silenced." for reason in REASONS]
    assert sorted(caplog.messages) == sorted(told)


def test_a_function_that_never_returns_can_be_defined_and_is_silent(side_by_side, caplog):
    def spin(state, step):
        while step > 0:
            state[0] = math.sin(state[0])
        return 0.5

    assert not side_by_side([{"instrument": sb.oscillator(spin)}])[0].any()
    assert "spin was caught in a loop" in caplog.text


def test_a_function_that_raises_with_its_defaults_is_refused():
    def broken(state, step):
        if step > 0:
            raise KeyError("up")
        return 0.0

    with pytest.raises(ValueError, match=r"broken raised KeyError\('up'\) when"):
        sb.oscillator(broken)


def test_a_synthdef_with_the_wrong_inputs_gets_silence(caplog):
    unit = unwrap(sb.oscillator(fragile)).algorithm.unit((Feed.AUDIO, Feed.CONTROL))
    score = Score(RATE, outputs=6)
    unit.load(score)
    graph = GraphWriter()
    signal = graph.add("DC", AUDIO, 440)
    cases = [
        graph.add(unit.name, AUDIO, signal, 0),
        graph.add(unit.name, AUDIO),
        graph.add(unit.name, AUDIO, signal, 0, 0),
        graph.add(unit.name, AUDIO, 440, 0),
        graph.add(unit.name, AUDIO, signal, 0, outputs=2),
        graph.add("K2A", AUDIO, graph.add(unit.name, CONTROL, signal, 0)),
    ]
    graph.add(unit.name, AUDIO, signal, 0, outputs=0)
    graph.add("Out", AUDIO, 0, *cases, outputs=0)
    score.load_synthdef("wrong", graph.compile("wrong"))
    score.send(0, [osc.message("/s_new", "wrong", 2000, 0, score.root)])
    samples = soundfile.read(score.render(0.05))[0]
    score.close()
    assert np.abs(samples).max(axis=0).tolist() == [0.25, 0, 0, 0, 0, 0]
    assert "fragile stood in a SynthDef with the wrong inputs" in caplog.text


def test_live_a_single_note_is_heard_as_soon_as_one_of_a_table(bridge, listen):
    keys = {"freq": 2000, "sustain": 0.02, "attk": 0, "rel": 0.01, "amp": 0.3}
    pair = [(sb.oscillator(fragile), -1), ("taylor", 1)]
    heard = listen(bridge)
    for _ in range(4):
        for instrument, pan in pair:
            bridge.note(instrument, pan=pan, **keys)
        bridge.wait(0.15)
    bridge.wait(0.4)
    computed, read = (note_starts(side)[-3:] for side in heard().T)  # the first had to load
    assert np.median(computed - read) < 0.01


def test_live_the_other_players_go_on(bridge, listen, caplog):
    made = sb.oscillator(fragile)
    heard = listen(bridge)
    bridge.play(Pbind(freq=300, dur=60, amp=0.2, pan=1), 0)
    faults = Pbind(instrument=made, fault=Pseq([2, 3, 4, 6, 7] * 2), dur=0.1, legato=2, pan=-1)
    bridge.play(faults, 0)
    bridge.wait(1.8)
    left, right = heard().T
    assert level_at(right[-RATE // 4 :], 300) == pytest.approx(0.2, rel=0.02)
    assert left.any() and np.abs(left[-RATE // 10 :]).max() < 1e-6
    told = [f"scbridge: fragile {reason}, so that note was silenced." for reason in REASONS]
    assert sorted(caplog.messages) == sorted(told)
