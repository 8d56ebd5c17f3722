"""A compressor. With a side chain, another sound turns this one down."""

from typing import Any

import scbridge as sb
from scbridge.ugens import Amplitude, Signal


@sb.effect(rates={"threshold": 0.02, "ratio": 0.02, "makeup": 0.02}, tail=0)
def compressor(
    source: Signal,
    sidechain: Signal,
    threshold: Any = -30,
    ratio: Any = 4,
    attack: Any = 0.01,
    release: Any = 0.2,
    makeup: Any = 0,
) -> Signal:
    # One level for both channels, or the sound would wander between them.
    peak = abs(sidechain[0]).max(abs(sidechain[1]))
    level = Amplitude.ar(peak, 0, release.max(0.001)).max(1e-6).ampdb()
    reduction = (level - threshold).max(0) * (1 - 1 / ratio.max(1))
    gain: Signal = makeup - reduction.lag(attack.max(0))
    return source * gain.dbamp()
