"""A hand clap: three quick bursts of noise, and a fourth that rings in the room."""

from typing import Any

import scbridge as sb
from scbridge.ugens import BPF, HPF, Done, Env, SampleRate, Signal, WhiteNoise


@sb.synth
def clap(decay: Any = 0.25, tone: Any = 1200) -> Signal:
    levels = [0, 1, 0.1, 0.9, 0.1, 1, 0.1, 0.8, 0]
    times = [0.0005, 0.009, 0.0005, 0.011, 0.0005, 0.009, 0.0005, decay]
    hands = BPF.ar(HPF.ar(WhiteNoise.ar(), 500), tone.clip(300, SampleRate.ir() / 6), 0.9)
    return (5 * hands * Env(levels, times, -5).ar(Done.freeSelf)).tanh() * 1.9
