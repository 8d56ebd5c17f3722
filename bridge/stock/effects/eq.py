"""An equaliser of three bands: a low shelf, a bell and a high shelf."""

from typing import Any

import scbridge as sb
from scbridge.ugens import BHiShelf, BLowShelf, BPeakEQ, SampleRate, Signal

_SMOOTHED = ("low", "mid", "high", "lowFreq", "midFreq", "highFreq", "q")


@sb.effect(rates=dict.fromkeys(_SMOOTHED, 0.05), tail=0.2)
def eq(
    source: Signal,
    low: Any = 0,
    mid: Any = 0,
    high: Any = 0,
    lowFreq: Any = 200,
    midFreq: Any = 1000,
    highFreq: Any = 5000,
    q: Any = 0.7,
) -> Signal:
    top = 0.45 * SampleRate.ir()
    sound = BLowShelf.ar(source, lowFreq.clip(20, top), 1, low.clip(-60, 24))
    sound = BPeakEQ.ar(sound, midFreq.clip(20, top), 1 / q.clip(0.1, 30), mid.clip(-60, 24))
    return BHiShelf.ar(sound, highFreq.clip(20, top), 1, high.clip(-60, 24))
