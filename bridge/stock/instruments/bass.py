"""A bass: recursive phase modulation through a resonant filter that closes."""

import math
from typing import Any

import scbridge as sb
from scbridge import kernels
from scbridge.ugens import RLPF, Env, LeakDC, SampleRate, Signal

_PERIOD = 512
_waves = [kernels.rpm_wave(math.tau / _PERIOD, 1.5, 40 * _PERIOD, morph=one) for one in (0, 0.5, 1)]
_saw_to_square = sb.wavetable([wave[-_PERIOD:] for wave in _waves])  # by then each has settled


@sb.synth(rates={"cutoff": 0.02})
def bass(
    freq: Any = 55,
    cutoff: Any = 400,
    resonance: Any = 0.4,
    filterEnv: Any = 2.5,
    filterDecay: Any = 0.2,
    morph: Any = 0,
    attk: Any = 0.003,
    rel: Any = 0.08,
) -> Signal:
    sweep = Env([1, 0], [filterDecay], -4).kr()
    corner = (cutoff.max(freq) * 2 ** (filterEnv * sweep)).clip(20, SampleRate.ir() / 4)
    wave = _saw_to_square.ar(freq, morph=morph)
    filtered = RLPF.ar(wave, corner, 1 - 0.9 * resonance.clip(0, 1))
    return LeakDC.ar((1.2 * filtered).tanh(), 0.998)
