"""A lead: a folded sine that is brightest as it starts, with a vibrato that comes in late."""

from typing import Any

import numpy as np

import scbridge as sb
from scbridge import kernels
from scbridge.ugens import Env, Signal, SinOsc

# Off centre, so that the folds add even harmonics too.
_sine = np.sin(np.linspace(0, 2 * np.pi, 2048, endpoint=False)) + 0.2
_folds = sb.wavetable([kernels.triangle_fold(gain * _sine) for gain in np.linspace(1, 4.5, 15)])


@sb.synth(rates={"morph": 0.02})
def lead(
    freq: Any = 440,
    morph: Any = 0.35,
    vibrato: Any = 0.15,
    glide: Any = 0.04,
    attk: Any = 0.005,
    rel: Any = 0.15,
) -> Signal:
    depth = Env([0, 0, 1], [0.2, 0.4]).kr() * vibrato
    pitch = freq.lag(glide) * SinOsc.kr(5.5, mul=depth).midiratio()
    return _folds.ar(pitch, morph=morph + Env([0.3, 0], [0.25], -4).kr()) * 1.2
