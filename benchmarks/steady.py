"""An hour at 1,000 notes a second on stock, graph and native instruments, with an edit every 3 s.

`python benchmarks/steady.py 60` runs for a minute instead, and `60 2` beside two busy processes.
"""

import math
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from itertools import count, cycle, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from harness import Row, show

import scbridge as sb
from scbridge.patterns import *
from scbridge.ugens import LPF, Env

NOTES_A_SECOND = 1000
EDIT_SECONDS = 3
PAUSE_SECONDS = 0.05

# A virtual machine is sometimes paused whole. A process that only sleeps tells that from our fault.
WITNESS = f"""
import select, sys, time
done = False
while not done:
    start = time.monotonic()
    done = select.select([sys.stdin], [], [], 0.01)[0]
    if (pause := time.monotonic() - start - 0.01) > {PAUSE_SECONDS}:
        print(start, pause)
"""
# It ends with its parent, however that ends.
BUSY = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(100_000))"


class Reading(NamedTuple):
    time: float
    compiled: int
    faults: int  # notes dropped, and bundles late by our count or in the engine's log
    status: object
    python: float
    engine: float


def resident_megabytes(process):
    return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * 4096 / 1e6


def define_wavetable(depth):
    @sb.wavetable
    def glass(phase, morph):
        return math.sin(math.tau * phase + depth * morph * math.sin(math.tau * phase))


def define_oscillator(depth):
    @sb.oscillator
    def growl(state, step):
        state[0] = (state[0] + step) % 1
        return math.tanh(depth * math.sin(math.tau * state[0]))


def define_processor(depth):
    @sb.processor
    def warm(state, x):
        state[0] += 0.5 * (math.tanh(depth * x) - state[0])
        return state[0]


def define_graph(depth):
    @sb.synth
    def blip(freq=440):
        wave = sb.instrument("glass").ar(freq, morph=0.5)
        return LPF.ar(wave, 1000 * depth) * Env.perc(0.005, 0.08).kr(2)


COMPILING = [define_wavetable, define_oscillator, define_processor]


def start_players(played):
    tone = {"degree": Pwhite(0, 14), "rel": 0.05}
    players = {
        "sine": {"instrument": "default", "pan": sb.control([-1, 1], 0.1), **tone},
        "table": {"instrument": "rpm", "beta": Pwhite(0.5, 2.0), "cutoff": 2000, **tone},
        "own table": {"instrument": "glass", "morph": Pwhite(0.0, 1.0), **tone},
        "sample": {"instrument": sb.sample(np.hanning(2400) * np.sin(np.arange(2400) / 9))},
        "drums": {"instrument": Prand(["kick", "snare", "hat"], inf), "decay": 0.06},
        "keys": {"instrument": "keys", **tone},
        "graph": {"instrument": "blip", "degree": Pwhite(0, 14)},
        "additive": {"instrument": "saw_approx", **tone},
        "oscillator": {"instrument": "growl", **tone},
        "chaos": {"instrument": "rpm_stream", "beta": 2.6, **tone},
    }
    shared = {"dur": len(players) / NOTES_A_SECOND, "amp": 0.01}
    for name, keys in players.items():
        Pbindef(name, **keys, **shared, _counted=Pfunc(lambda: next(played))).play(quant=0)
    sb.Bus("hall").effects = Fx("reverb", mix=1)
    Pdef("graph").effects = Fx("compressor", sidechain=Pdef("drums"))
    Pdef("oscillator").effects = Fx("warm")


def edit_without_numba(turn):
    share = turn * 0.618 % 1
    match turn % 5:
        case 0:
            Pbindef("keys", degree=Pmini(f"0 [2 {turn % 11}] <5 7>*3 1"))
        case 1:
            define_graph(1 + share)
        case 2:
            Pdef("keys").sends, Pdef("table").level = {"hall": share}, 0.5 + share / 2
        case 3:
            Pdef("table").effects = [Fx("delay", time=share), Fx("chorus")][: turn % 3]
        case 4:
            Pbindef("additive", partials=4 + turn % 17, cutoff=500 + 3000 * share)


def unexplained(readings, pauses, latency):
    """The faults that did not come with a pause of at least half the latency."""
    long = [start for start, seconds in pauses if seconds > latency / 2]
    return sum(
        after.faults - before.faults
        for before, after in pairwise(readings)
        if not any(before.time - EDIT_SECONDS < start < after.time for start in long)
    )


@contextmanager
def busy_processes(count):
    """Each in a session of its own, as Linux shares the CPU among sessions, like other programs."""
    with ExitStack() as stack:
        for _ in range(count):
            command = [sys.executable, "-c", BUSY]
            stack.callback(subprocess.Popen(command, start_new_session=True).kill)
        yield


def stem_levels(bridge):
    """In dB, by the name of each player and bus."""
    with tempfile.TemporaryDirectory() as folder:
        with bridge.record(Path(folder, "mix.wav"), stems=Path(folder, "stems")):
            time.sleep(2)
        stems = {path.stem: soundfile.read(path)[0] for path in Path(folder, "stems").iterdir()}
    return {name: 20 * np.log10(max(sound.std(), 1e-10)) for name, sound in sorted(stems.items())}


def rows(seconds=3600.0, busy=0):
    with sb.boot(driver="dummy") as bridge, busy_processes(int(busy)):
        assert bridge.status().native, bridge.status().why_not_native
        for define in (*COMPILING, define_graph):
            define(1.0)
        start_players(played := count())
        server, compiling, compiled = bridge._session.server, cycle(COMPILING), 0

        def reading():
            status, link = bridge.status(), server.status()
            faults = status.dropped_notes + link.late + link.late_in_log
            memory = map(resident_megabytes, ("self", server.pid))
            return Reading(time.monotonic(), compiled, faults, status, *memory)

        witness = subprocess.Popen(
            [sys.executable, "-c", WITNESS], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        readings, first = [reading()], next(played)
        for turn in range(1, int(seconds / EDIT_SECONDS) + 1):
            # The halves tell what compiling keeps from what playing keeps.
            if turn % 2 and turn * EDIT_SECONDS < seconds / 2:
                next(compiling)(1 + (compiled := compiled + 1) * 0.618 % 1)
            else:
                edit_without_numba(turn)
            time.sleep(max(readings[0].time + turn * EDIT_SECONDS - time.monotonic(), 0))
            readings.append(reading())
        notes, link = next(played) - first, server.status()
        pauses = [[*map(float, line.split())] for line in witness.communicate()[0].splitlines()]
        levels = stem_levels(bridge)
    last, longest = readings[-1].status, max((pause for _, pause in pauses), default=0)
    headroom = min(one.status.headroom for one in readings)
    yield Row(
        f"{seconds:.0f} s, with {len(readings) - 1} edits, of which {compiled} ran numba",
        f"{notes:,} notes, {last.dropped_notes} dropped; {link.late} sent late, "
        f"{link.late_in_log} late in the engine's log; least headroom "
        f"{headroom * 1000:.0f} of {last.latency * 1000:.0f} ms",
        f"an idle process had {len(pauses)} pauses over {PAUSE_SECONDS * 1000:.0f} ms, "
        f"of {longest * 1000:.0f} ms at most",
    )
    faults = unexplained(readings, pauses, last.latency)
    yield Row("Dropped or late, with no pause to explain it", f"{faults + readings[0].faults}")
    for share in (0.1, 0.25, 0.5, 0.75, 1):
        at = round(share * (len(readings) - 1))
        one, synths = readings[at], [one.status.synths for one in readings[max(at - 9, 0) : at + 1]]
        yield Row(
            f"At {one.time - readings[0].time:.0f} s, after {one.compiled} runs of numba",
            f"{np.median(synths):.0f} synths, {one.status.buffers} buffers, CPU "
            f"{one.status.cpu:.0f}%, Python {one.python:.0f} MB, engine {one.engine:.0f} MB",
        )
    yield Row(
        "Levels at the end", ", ".join(f"{name} {level:.0f} dB" for name, level in levels.items())
    )


if __name__ == "__main__":
    show(rows(*map(float, sys.argv[1:])))
