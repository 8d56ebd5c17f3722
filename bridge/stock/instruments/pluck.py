"""A plucked string: one cycle of a table goes round a delay line that dulls it."""

import math
from typing import Any

import numpy as np

import scbridge as sb
from scbridge.ugens import Done, Env, LeakDC, Pluck, SampleRate, Signal

_harmonics = np.arange(1, 65)[:, None]
# The force on the bridge from a string that is pulled aside at a seventh of its length.
_levels = np.sin(np.pi * _harmonics / 7.3) / _harmonics
_string = sb.wavetable((_levels * np.sin(_harmonics * np.arange(512) * math.tau / 512)).sum(axis=0))
_LOWEST = 20


@sb.synth
def pluck(freq: Any = 220, decay: Any = 2, damping: Any = 0.4) -> Signal:
    freq = freq.clip(_LOWEST, SampleRate.ir() / 6)
    # High notes go round more often, so they must lose less each time.
    pole = damping.clip(0, 0.95) * (200 / freq).min(1) ** 1.2
    # The one-pole filter in the loop adds to its length, and would make the string flat.
    radians = freq * math.tau / SampleRate.ir()
    lateness = (pole * radians.sin()).atan2(1 - pole * radians.cos()) / math.tau
    period = (1 - lateness) / freq
    string = Pluck.ar(_string.ar(freq), 1, 1 / _LOWEST, period, decay, pole)
    ending = Env([1, 1, 0], [decay, 0.05]).kr(Done.freeSelf)
    return LeakDC.ar(string, 0.999) * ending * 1.35
