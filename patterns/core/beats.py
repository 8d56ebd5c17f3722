"""Counting beats without drift, and finding the next line of a grid."""

import math

from scbridge.patterns.core.arguments import number, plain

Quant = float | tuple[float, float]

BAR = 4
# Beats closer than this differ only by rounding.
EPSILON = 1e-9
# Every usual subdivision of a beat is a whole number of these.
_TICKS = float(2**7 * 3**2 * 5**3 * 7)


class BeatSum:
    """A running sum that carries its rounding error forward (Kahan's summation)."""

    __slots__ = ("_excess", "total")

    def __init__(self, total: float = 0.0) -> None:
        self.total = total
        self._excess = 0.0

    def add(self, beats: float) -> float:
        beats -= self._excess
        total = self.total + beats
        self._excess = (total - self.total) - beats
        self.total = total
        return total


def snap(beat: float) -> float:
    """Remove rounding error, so that three triplets and ten tenths reach the very same beat."""
    if (beat * 128.0).is_integer():  # most beats have none, and this is quicker to see
        return beat
    clean = (beat * _TICKS + 0.5) // 1.0 / _TICKS
    return clean if -EPSILON < clean - beat < EPSILON else beat


def checked_quant(quant: object) -> Quant:
    pair = plain(quant)
    if not isinstance(pair, list):
        return number(pair, "quant", 0)
    if len(pair) != 2:
        raise ValueError(f"quant must be a number of beats or (beats, phase), not {quant!r}")
    return number(pair[0], "quant", 0), number(pair[1], "the phase of quant")


def next_line(beat: float, quant: Quant) -> float:
    """The first line of the grid at or after `beat`."""
    spacing, phase = quant if isinstance(quant, tuple) else (quant, 0)
    if not spacing:
        return snap(float(beat + max(phase, 0)))
    return snap(float(math.ceil((beat - phase - EPSILON) / spacing) * spacing + phase))


def since_line(beat: float, quant: Quant) -> float:
    spacing = quant[0] if isinstance(quant, tuple) else quant
    ahead = next_line(beat, quant) - beat
    return spacing - ahead if spacing and ahead > EPSILON else 0.0
