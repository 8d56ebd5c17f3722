"""A tom: the lowest modes of a round head, which go flat as it slackens."""

from typing import Any

import scbridge as sb
from scbridge.ugens import BPF, Done, Env, Mix, Signal, SinOsc, WhiteNoise


@sb.synth
def tom(pitch: Any = 110, decay: Any = 0.45) -> Signal:
    freq = pitch * Env([1.5, 1], [0.12], -5).ar()
    fundamental = SinOsc.ar(freq) * Env.perc(0.001, decay).ar(Done.freeSelf)
    overtones = Mix(SinOsc.ar(freq * [1.59, 2.14], mul=[0.3, 0.15]))
    stick = BPF.ar(WhiteNoise.ar(), 1800, 1) * Env.perc(0.0005, 0.02, 0.8).ar()
    return (fundamental + overtones * Env.perc(0.001, 0.4 * decay).ar() + stick) * 1.5
