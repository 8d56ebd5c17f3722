"""Soft clipping, with a low-pass to take the edge off."""

from typing import Any

import scbridge as sb
from scbridge.ugens import LPF, SampleRate, Signal

_STEADY_LEVEL = 0.15  # a peak of this size comes out the same at any drive


@sb.effect(rates={"drive": 0.02, "tone": 0.02, "makeup": 0.02}, tail=0.05)
def distortion(source: Signal, drive: Any = 30, tone: Any = 6000, makeup: Any = 0) -> Signal:
    gain = drive.clip(0, 60).dbamp()
    clipped = (source * gain).tanh() * (_STEADY_LEVEL / (_STEADY_LEVEL * gain).tanh())
    return LPF.ar(clipped, tone.clip(100, 0.45 * SampleRate.ir()), makeup.dbamp())
