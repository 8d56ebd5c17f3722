"""CPU time and peak memory of reading and playing files near the stated limits."""

import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from harness import Row, show

PROGRAM = """
import resource, sys, time
import scbridge as sb
from scbridge.patterns import *

path = sys.argv[1]
start = time.process_time()
assert sb.render({pattern}, seconds=1).samples.any()
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def write_midi(path):
    notes = b"".join(bytes([120, key, 12, 120, key, 0]) for key in range(40, 80))
    track = b"\0\x90\x3c\0" + notes * 40_000
    path.write_bytes(struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 480, b"MTrk", len(track)) + track)


def write_wav(path, minutes, rate, channels):
    second = 0.5 * np.sin(2 * np.pi * 440 * np.arange(rate) / rate)
    with soundfile.SoundFile(path, "w", rate, channels, "PCM_16", format="WAVEX") as file:
        for _ in range(60 * minutes):
            file.write(np.tile(second[:, None], channels))


SAMPLE = "Pbind(instrument=sb.sample(path), start=Pseq([0.9]))"
FILES = {
    "A 9.6 MB MIDI file of 1,600,000 notes": (write_midi, "sb.read_midi(path)"),
    "Three hours of mono at 8 kHz": (lambda path: write_wav(path, 180, 8000, 1), SAMPLE),
    "Six minutes of 5.1 at 48 kHz": (lambda path: write_wav(path, 6, 48_000, 6), SAMPLE),
}


def rows():
    for work, (write, pattern) in FILES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "large"))
            command = [sys.executable, "-c", PROGRAM.format(pattern=pattern), path]
            seconds, megabytes = map(float, subprocess.check_output(command).split())
        yield Row(work, f"{seconds:.1f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    show(rows())
