"""A bass drum: a sine that drops onto its pitch, with the click of the beater."""

from typing import Any

import scbridge as sb
from scbridge.ugens import BPF, Done, Env, Signal, SinOsc, WhiteNoise


@sb.synth
def kick(pitch: Any = 50, decay: Any = 0.4, punch: Any = 0.5) -> Signal:
    drop = Env([1, 0], [0.07], -6).ar()
    body = SinOsc.ar(pitch * (1 + 9 * punch * drop)) * Env.perc(0.001, decay, 1, -3).ar(
        Done.freeSelf
    )
    click = BPF.ar(WhiteNoise.ar(), 2500, 1) * Env.perc(0.0005, 0.012, punch).ar()
    # Saturation adds the harmonics by which small loudspeakers let one hear it.
    return (1.6 * body + click).tanh() * 1.8
