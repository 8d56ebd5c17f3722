"""Ten minutes at 200 notes a second, while the main thread compiles and works flat out.

`python benchmarks/steady.py 60` runs for a minute instead.
"""

import math
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

from harness import Row, show

import scbridge as sb
from scbridge.patterns import *

NOTES_A_SECOND = 200

# A virtual machine is sometimes paused whole. A process that only sleeps tells that from our fault.
WITNESS = """
import select, sys, time
longest, done = 0.0, False
while not done:
    start = time.monotonic()
    done = select.select([sys.stdin], [], [], 0.01)[0]
    longest = max(longest, time.monotonic() - start - 0.01)
print(longest)
"""

NUMBA_ALONE = """
import math, numba
for turn in range(60):
    numba.njit("f8(f8, f8)")(lambda phase, morph: math.sin(phase + turn * morph * math.sin(phase)))
    print(int(open("/proc/self/statm").read().split()[1]) * 4096 / 1e6)
"""


def resident_megabytes(process):
    return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * 4096 / 1e6


def define(turn):
    @sb.wavetable
    def glass(phase, morph):
        return math.sin(math.tau * phase + (1 + turn % 7) * morph * math.sin(math.tau * phase))


def busy(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        sorted({number: str(number) for number in range(20_000)}.values())


def megabytes_that_numba_keeps():
    used = list(map(float, subprocess.check_output([sys.executable, "-c", NUMBA_ALONE]).split()))
    return (used[59] - used[9]) / 50


def rows(seconds=600.0):
    with sb.boot(driver="dummy") as bridge:
        define(0)
        played = count()
        shared = {"degree": Pwhite(0, 14), "dur": 4 / NOTES_A_SECOND, "amp": 0.01, "rel": 0.2}
        for keys in (
            {"instrument": "saw_approx"},
            {"instrument": "rpm", "beta": Pwhite(0.5, 2.0)},
            {"instrument": "glass", "morph": Pwhite(0.0, 1.0)},
            {"instrument": "default", "pan": sb.control([-1, 1], 0.2)},
        ):
            Pbind(**keys, **shared, counted=Pfunc(lambda: next(played))).play(quant=0)
        server, samples, compiled = bridge._session.server, [], 0
        witness = subprocess.Popen(
            [sys.executable, "-c", WITNESS], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        start = time.monotonic()
        while (elapsed := time.monotonic() - start) < seconds:
            # The halves tell what compiling keeps from what playing keeps.
            if elapsed < seconds / 2:
                define(compiled := compiled + 1)
            busy(2)
            memory = map(resident_megabytes, ("self", server.pid))
            samples.append((elapsed, compiled, bridge.status(), *memory))
        late, paused = server.status(), float(witness.communicate()[0])
    statuses = [status for _, _, status, *_ in samples]
    yield Row(
        f"{seconds:.0f} s under load, with {compiled} compilations",
        f"{next(played):,} notes, {statuses[-1].dropped_notes} dropped; {late.late} sent late, "
        f"{late.late_in_log} late in the engine's log; least headroom "
        f"{min(status.headroom for status in statuses) * 1000:.0f} ms",
        f"an idle process was held up for at most {paused * 1000:.0f} ms",
    )
    early, middle, last = (samples[round(share * (len(samples) - 1))] for share in (0.1, 0.5, 1))
    for at, _, status, ours, engines in (early, middle, last):
        held = f"{status.synths} synths, {status.buffers} buffers"
        yield Row(f"At {at:.0f} s", f"{held}, Python {ours:.0f} MB, engine {engines:.0f} MB")
    kept = (middle[3] - early[3]) / (middle[1] - early[1])
    peer = f"numba alone, {megabytes_that_numba_keeps():.2f} MB"
    yield Row("Memory kept for each compilation", f"{kept:.2f} MB", peer)


if __name__ == "__main__":
    show(rows(*map(float, sys.argv[1:])))
