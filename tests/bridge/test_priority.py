"""Compiling and loading stand back while the scheduler works, but never for ever."""

import itertools
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

import scbridge as sb
from scbridge import priority
from scbridge.patterns import Pbind, Pseq
from scbridge.priority import give_way, going_first
from scbridge.ugens import SinOsc

turns = itertools.count(1)


def compile_a_function():
    depth = next(turns)
    sb.wavetable(lambda phase: phase**depth)


def build_a_graph():
    sb.synth(lambda freq=440: SinOsc.ar(freq), name="stands_back")


def load_a_note():
    sb.render(Pbind(dur=Pseq([0.01])))


@pytest.mark.parametrize("work", [compile_a_function, build_a_graph, load_a_note])
def test_slow_work_waits_for_the_scheduler(work, monkeypatch):
    work()
    monkeypatch.setattr(priority, "_LONGEST_WAIT", 60)
    with ThreadPoolExecutor() as pool:
        with going_first():
            waiting = pool.submit(work)
            assert wait([waiting], 0.5).not_done
            give_way()  # which the scheduler's own thread passes
        waiting.result()


def test_work_that_the_scheduler_waits_for_goes_on():
    def many_steps():
        return len([give_way() for _ in range(10_000)])

    with ThreadPoolExecutor() as pool, going_first():
        assert pool.submit(many_steps).result(60) == 10_000
