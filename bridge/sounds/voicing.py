"""The envelope and panning that the built-in instruments share."""

import math

import numpy as np

from scbridge.sounds.base import Floats, Values
from scbridge.synthdefs.graph import Controls, Signal, u

SUSTAINING = {
    "freq": 220.0,
    "amp": 0.1,
    "pan": 0.0,
    "out": 0.0,
    "attk": 0.01,
    "rel": 0.3,
    "sustain": 1.0,
}
TIMING = ("out", "attk", "rel")
LIVE = ("freq", "amp", "pan", "gate", "sustain")  # the tempo may change during a note
SHORTEST = 1e-4  # seconds of attack or release; keeps divisions finite
LONGEST_NOTE = 40_000.0  # seconds; Linen counts its blocks in 31 bits
GLIDE = 0.02  # seconds in which a running synth follows a change of level or timbre


def pan_gains(pan: Signal, amp: Signal) -> list[Signal]:
    """Both channels get `amp` in the middle, and neither ever gets more."""
    angle = (pan.clip2(1) + 1) * (math.pi / 4)
    return [(side * math.sqrt(2)).min(1) * amp for side in (angle.cos(), angle.sin())]


def pan_numbers(pan: Floats | float) -> tuple[Floats, Floats]:
    """`pan_gains` for numbers and arrays."""
    angle = (np.clip(pan, -1, 1) + 1) * (math.pi / 4)
    return np.minimum(np.cos(angle) * math.sqrt(2), 1), np.minimum(np.sin(angle) * math.sqrt(2), 1)


def elapsed() -> Signal:
    """Seconds from the onset to the end of this block; 0 as the synth is made.

    A signal multiplied by a function of this ramps up within its first block, not its second.
    Sweep, Line and EnvGen start a block later in scsynth 3.14 than in 3.13; Linen does not.
    """
    return u.Linen.kr(attack_time=LONGEST_NOTE, sustain_level=LONGEST_NOTE)


def release_share(c: Controls, time: Signal, seconds: Signal) -> Signal:
    """1 until the sustain is over or `gate` closes; then a line that passes 0 after `seconds`.

    The first block always sounds, however short the note.
    """
    releasing = (time > c.sustain.max(u.ControlDur.ir() * 1.5)).max(c.gate <= 0)
    return 1 - u.Sweep.kr(rate=releasing / seconds.max(SHORTEST))


def released(c: Controls, time: Signal) -> Signal:
    """The level during and after the sustain. Its end is the synth's."""
    left = release_share(c, time, c.rel)
    u.FreeSelf.kr(trigger=left <= 0)
    return left.max(0).squared()


def sustained(c: Controls, wave: Signal | float) -> None:
    """Send out a note that rises, holds and is released."""
    time = elapsed()
    envelope = (time / c.attk.max(SHORTEST)).min(1) * released(c, time)
    level = u.Lag.kr(source=c.amp, lag_time=GLIDE) * envelope
    gains = pan_gains(u.Lag.kr(source=c.pan, lag_time=GLIDE), level)
    u.OffsetOut.ar(bus=c.out, source=[wave * gain for gain in gains])


def sustained_seconds(values: Values) -> float:
    """Open the gate of such a note, and say how long it will last."""
    values["gate"] = 1.0
    return values["sustain"] + (values["rel"] if values["rel"] > 0.0 else 0.0)
