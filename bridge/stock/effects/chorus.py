"""A chorus: on each side, two copies whose delays sway."""

import math
from typing import Any

import scbridge as sb
from scbridge.ugens import DelayC, Signal, SinOsc

_DELAYS = (0.012, 0.019)
_WIDEST_SWAY = 0.005


@sb.effect(rates={"depth": 0.1})
def chorus(source: Signal, rate: Any = 0.6, depth: Any = 0.5, mix: Any = 0.5) -> Signal:
    sway = SinOsc.ar(rate, [0, math.pi / 2], _WIDEST_SWAY * depth.clip(0, 1))
    early, late = _DELAYS
    # They sway in opposite ways, so the pitch as a whole stays where it is.
    return DelayC.ar(source, 0.03, early + sway) + DelayC.ar(source, 0.03, late - sway)
