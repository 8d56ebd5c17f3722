"""How soon a folder of sounds, and a library of such folders, can be played live."""

import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from harness import Row, show

import scbridge as sb
from scbridge.patterns import Pbind, Prand, Pseq, Pwhite

RATE = 44_100
NOTES, NOTES_A_SECOND = 600, 40
chance = np.random.default_rng(0)


def write_folder(folder, lengths):
    """16-bit noise, in mono and stereo by turns."""
    folder.mkdir(parents=True)
    for index, seconds in enumerate(lengths):
        noise = chance.uniform(-0.1, 0.1, (int(seconds * RATE), 1 + index % 2))
        soundfile.write(folder / f"{index}.wav", noise, RATE)


def seconds_to_play(bridge, make_pattern):
    """From asking for the sounds until `play` returns."""
    began = time.perf_counter()
    bridge.play(make_pattern(), quant=0)
    return time.perf_counter() - began


def rows(root):
    write_folder(root / "kit", [0.25] * 64)
    names = [f"folder{number}" for number in range(200)]
    for number, name in enumerate(names):
        lengths = chance.uniform(0.05, 0.8, 10)
        lengths[-1] = 12 if number % 10 == 0 else lengths[-1]
        write_folder(root / "bank" / name, lengths)

    def kit():
        return Pbind(instrument=sb.sample(root / "kit"), index=Pseq(range(64)), dur=0.02)

    def bank():
        sb.sample(root / "bank")
        return Pbind(instrument=Prand(names, NOTES), index=Pwhite(0, 9), dur=1 / NOTES_A_SECOND)

    with sb.boot(driver="dummy") as bridge:
        for channels in (1, 2):  # the SynthDefs are compiled once on a machine, so not counted
            bridge.play(Pbind(instrument=sb.sample(np.zeros((9, channels))), dur=Pseq([0.1])))
        seconds = seconds_to_play(bridge, kit)
        yield Row("A folder of 64 short sounds", f"{seconds:.2f} s", "0.5 s", 0.5 / seconds, 1)
        bridge.wait(2)
        seconds = seconds_to_play(bridge, bank)
        yield Row("A bank of 2,000 in 200 folders", f"{seconds:.2f} s", "2 s", 2 / seconds, 1)
        bridge.wait(NOTES / NOTES_A_SECOND + 1)
        dropped = bridge.status().dropped_notes
        work = f"Random picks from that bank, {NOTES_A_SECOND} a second"
        yield Row(work, f"{dropped} of {NOTES} dropped", "none", (NOTES - dropped) / NOTES, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        show(rows(Path(folder)))
