"""A pad: four band-limited saws that drift against each other, two on each side."""

from typing import Any

import numpy as np

import scbridge as sb
from scbridge import kernels
from scbridge.ugens import LPF, LFNoise2, SampleRate, Signal

_saw = sb.wavetable(kernels.fourier_saw(np.arange(1024) / 1024, 256))


@sb.synth(rates={"cutoff": 0.02})
def pad(
    freq: Any = 220,
    cutoff: Any = 1800,
    spread: Any = 0.1,
    attk: Any = 0.5,
    rel: Any = 1.5,
) -> list[Signal]:
    semitones = spread * (LFNoise2.kr([0.31, 0.43, 0.37, 0.53], 0.3) + [-1, 0.4, -0.4, 1])  # noqa: RUF005
    saws = _saw.ar(freq * semitones.midiratio())
    corner = (cutoff * LFNoise2.kr([0.2, 0.25]).exprange(0.8, 1.25)).clip(20, SampleRate.ir() / 3)
    return list(LPF.ar([saws[0] + saws[1], saws[2] + saws[3]], corner) * 1.5)
