"""A script that logs each time the machine withholds a processor for long enough to break sound.

It is a process of its own, so that a test that keeps its interpreter busy is not taken for a pause.
"""

import contextlib
import os
import sys
import threading
import time

JACKD_PRIORITY = 10
STEP_SECONDS = 0.01
# Two of the dummy driver's periods, which is all that a sound card holds.
LONG_SECONDS = 2 * 1024 / 48000


def watch(processor, log, prefix):
    if processor is not None:
        os.sched_setaffinity(0, {processor})  # a virtual machine loses them one at a time
        # As jackd does where it may. Then a wait behind ordinary work is no pause to either.
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(JACKD_PRIORITY))
    before = time.perf_counter()
    while True:
        time.sleep(STEP_SECONDS)
        now = time.perf_counter()
        if (pause := now - before - STEP_SECONDS) > LONG_SECONDS:
            with open(log, "a", encoding="utf-8") as file:
                print(f"{prefix} paused for {pause * 1000:.0f} ms", file=file)
        before = now


if __name__ == "__main__":
    # On a large machine a few stand for all.
    processors = sorted(os.sched_getaffinity(0))[:4] if sys.platform == "linux" else [None]
    for processor in processors:
        threading.Thread(target=watch, args=(processor, *sys.argv[1:]), daemon=True).start()
    print("watching", flush=True)
    sys.stdin.read()  # until the tests end, or are killed
