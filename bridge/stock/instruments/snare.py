"""A snare drum: two modes of the head, and noise for the wires."""

from typing import Any

import scbridge as sb
from scbridge.ugens import HPF, LPF, Done, Env, Mix, SampleRate, Signal, SinOsc, WhiteNoise


@sb.synth
def snare(pitch: Any = 185, decay: Any = 0.22, snap: Any = 0.6) -> Signal:
    drop = Env([1.5, 1], [0.02], -4).ar()
    modes = SinOsc.ar(pitch * drop * [1, 1.78], mul=[1, 0.45])
    head = Mix(modes) * Env.perc(0.001, 0.65 * decay).ar()
    noise = LPF.ar(HPF.ar(WhiteNoise.ar(), 1200), (SampleRate.ir() / 3).min(9000))
    wires = noise * Env.perc(0.001, decay).ar(Done.freeSelf)
    sound: Signal = head * (1.4 - snap) + wires * 2 * snap
    return sound.tanh() * 1.8
