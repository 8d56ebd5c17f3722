"""An electric piano by FM: a round tone that mellows, and the short ping of the tine."""

from typing import Any

import scbridge as sb
from scbridge.ugens import Env, SampleRate, Signal, SinOsc


@sb.synth
def keys(
    freq: Any = 220,
    brightness: Any = 0.5,
    decay: Any = 4,
    attk: Any = 0.002,
    rel: Any = 0.25,
) -> Signal:
    # High notes get less modulation, as their sidebands would fold over.
    room = SampleRate.ir() / 2 / freq.max(1)
    depth = brightness.clip(0, 1) * room.linlin(3, 24, 0, 1)
    body = SinOsc.ar(freq, mul=3.5 * depth * Env([1, 0.2], [0.4 * decay], -4).kr())
    tine = SinOsc.ar(
        14 * freq, mul=depth * room.linlin(16, 45, 0, 0.7) * Env([1, 0], [0.12], -5).kr()
    )
    # The sides beat slowly against each other.
    sound = SinOsc.ar(freq + [-0.3, 0.3], body + tine)  # noqa: RUF005
    return sound * Env([1.4, 0], [decay], -4).kr()
