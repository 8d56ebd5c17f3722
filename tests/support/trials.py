"""Pieces to play over a bad network, and ways to judge their recordings."""

import glob
import math
import os
import pkgutil
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.patterns import *
from scbridge.sc.processes.child import Child
from scbridge.stock import RESERVED, effects
from scbridge.stock import instruments as stock
from scbridge.ugens import RLPF, Saw
from support.sound import RATE, note_starts
from support.tools import require

WIFI = {"loss": 0.05, "delay": 0.02, "jitter": 0.015}
LEFT, RIGHT = -1, 1
TICK_LEVEL = 0.25
_SHORT_TAILS = {"delay": {"time": 0.02, "feedback": 0.1}, "reverb": {"room": 0, "mix": 0.05}}


def streamed_sine():
    @sb.oscillator
    def sine(state, step):
        state[0] = (state[0] + step) % 1.0
        return math.sin(math.tau * state[0])

    return sine


def gated_tick():
    """A level that lasts until its gate closes: two at once are twice as high."""
    with SynthDefBuilder(gate=1, out=0) as builder:
        held = ugens.Linen.kr(
            gate=builder["gate"], attack_time=0.001, release_time=0.001, done_action=2
        )
        ugens.OffsetOut.ar(bus=builder["out"], source=ugens.DC.ar(source=TICK_LEVEL) * held)
    return builder.build(name="tick")


def ticks(dur, count=inf, out=0):
    return Pbind(instrument=gated_tick(), dur=Pseq([dur], count), sustain=0.005, out=out)


def tick_times(channel, rate=RATE):
    return note_starts(channel, TICK_LEVEL / 2, 0.001, rate)


def gaps_in(tone, rate=RATE):
    """The lengths in seconds of the silences between the start and the end of a steady tone."""
    steps = np.diff(np.flatnonzero(np.abs(tone) > 1e-4))
    return steps[steps > 32] / rate


def distances(times, others):
    """How far each of `times` is from the nearest of `others`."""
    return np.abs(times[:, None] - others[None, :]).min(axis=1)


def streamed_and_plain_notes():
    """Ten a second of each, at the same times: streamed on the left, and plain on the right."""
    note = {"dur": 0.1, "sustain": 0.02, "rel": 0.01, "attk": 0}
    return Ppar(
        [Pbind(instrument="rpm_stream", beta=0, pan=LEFT, **note), Pbind(pan=RIGHT, **note)]
    )


def medley():
    """One short note on every kind of sound and through every effect, and their names."""
    cycle = np.sin(np.linspace(0, math.tau, 256, endpoint=False))
    tone = np.sin(np.arange(6000) * 0.07) * np.hanning(6000)
    names = (one.name for one in pkgutil.iter_modules(stock.__path__))
    parts = {name: {"instrument": name} for name in names if name in RESERVED}
    parts |= {
        # It stands for the stock graphs, whose noise and long tails cannot be compared this way.
        "graph": {"instrument": sb.synth(lambda freq=440: RLPF.ar(Saw.ar(freq), 1500, 0.5))},
        "additive": {"instrument": sb.additive("hollow", [1, 3, 5])},
        "wavetable": {"instrument": sb.wavetable(np.array([cycle, cycle**3])), "morph": 0.5},
        "oscillator": {"instrument": streamed_sine()},
        "sample": {"instrument": sb.sample(tone)},
        "control": {"instrument": "rpm", "beta": sb.control([0.2, 2.0], 0.06)},
    }
    note = {"freq": Pseq([330]), "amp": 0.2, "dur": 0.22, "rel": 0.05}
    for name in parts.keys() - {"saw_approx", "sine_sum", "additive"}:  # those last for `rel`
        parts[name]["sustain"] = 0.06
    patterns = {name: Pbind(**note, **keys) for name, keys in parts.items()}
    for name in (one.name for one in pkgutil.iter_modules(effects.__path__)):
        settings = {"gain": 8, "mix": 0.5} if "fold" in name else _SHORT_TAILS.get(name, {})
        patterns[name] = Pfx(patterns["rpm"], name, **settings)
    return Pseq(list(patterns.values())), list(patterns)


def unlike_a_render(heard, pattern, names, rate=RATE):
    """The names of the medley's notes whose spectrum in `heard` is 10% off that in a render."""

    def spectra(samples):
        starts = (note_starts(samples, 0.01, 0.03, rate) * rate).astype(int)
        assert len(starts) == len(names), np.round(starts / rate, 2)
        notes = (samples[max(start - 200, 0) :, 0][: rate // 8] for start in starts)
        return [np.abs(np.fft.rfft(note, rate // 8)) for note in notes]

    pairs = zip(spectra(heard), spectra(sb.render(pattern, sample_rate=rate).samples), strict=True)
    errors = [np.linalg.norm(live - ideal) / np.linalg.norm(ideal) for live, ideal in pairs]
    return {name: error for name, error in zip(names, errors, strict=True) if error > 0.1}


def streaming_python(port, latency=None):
    """A Python that holds a streamed note on the left and a plain one on the right, until its
    input closes. It prints a line when they sound; its warnings follow on the same pipe."""
    script = f"""if True:
        import scbridge as sb
        bridge = sb.connect("127.0.0.1", {port}, latency={latency})
        sb.Ndef("left", "rpm_stream", beta=0, pan=-1).play()
        sb.Ndef("right", "default", pan=1).play()
        bridge.wait(bridge.status().latency + 0.1)
        print("sounding", flush=True)
        input()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen([sys.executable, "-c", script], text=True, **pipes)


@contextmanager
def fast_sound_card(speed):
    """A JACK server that starts in here makes `speed` times as many samples as it says."""
    require("jackd", "faketime")
    library = glob.glob("/usr/lib*/*/faketime/libfaketimeMT.so.1")[0]
    with tempfile.TemporaryDirectory() as folder:
        wrapper = Path(folder, "jackd")
        hasty = f'LD_PRELOAD={library} FAKETIME="+0 x{speed}" {shutil.which("jackd")}'
        wrapper.write_text(f'#!/bin/sh\nexec env {hasty} "$@"\n')
        wrapper.chmod(0o755)
        with mock.patch.dict(os.environ, PATH=f"{folder}:{os.environ['PATH']}"):
            yield


@contextmanager
def running_sclang(code, folder):
    """sclang runs `code`, and goes on running until the end of the block."""
    require("sclang")
    Path(folder, "code.scd").write_text(f"({code})")
    homes = dict.fromkeys(["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"], str(folder))
    child = Child(
        ["sclang", "-D", str(Path(folder, "code.scd"))],
        env={"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1", **homes},
    )
    try:
        yield child
    finally:
        child.stop()
