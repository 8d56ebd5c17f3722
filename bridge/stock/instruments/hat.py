"""A hi-hat: the top of six clashing square waves, with some noise. A long decay opens it."""

from typing import Any

import numpy as np

import scbridge as sb
from scbridge.ugens import HPF, LPF, Done, Env, LFPulse, Mix, SampleRate, Signal, WhiteNoise

# No two of these share a low harmonic, so together they have no pitch.
_SQUARES = np.array([205.3, 304.4, 369.6, 522.7, 540.0, 800.0])


@sb.synth
def hat(decay: Any = 0.07, tone: Any = 7000) -> Signal:
    metal = Mix(LFPulse.ar(_SQUARES * 2)) - 3
    sound = 0.7 * metal + WhiteNoise.ar(0.5)
    corner = tone.clip(1000, SampleRate.ir() / 4)
    sound = LPF.ar(HPF.ar(HPF.ar(sound, corner), corner), SampleRate.ir() / 3)
    return (2 * sound).tanh() * Env.perc(0.0005, decay, 2).ar(Done.freeSelf)
