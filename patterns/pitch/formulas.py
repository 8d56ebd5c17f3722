"""From degree to note to midinote to frequency. Any key may be a number, a Rest or a Chord."""

import math
from collections.abc import Sequence
from typing import TypedDict

from scbridge.patterns.core.arguments import NUMBERS, plain
from scbridge.patterns.core.operands import Chord, Operand, Rest, combine, listed
from scbridge.patterns.pitch.scales import Scale, ScaleWalk

MAJOR = (0, 2, 4, 5, 7, 9, 11)


class PitchKeys(TypedDict, total=False):
    degree: Operand
    mtranspose: Operand
    scale: Scale | Sequence[float]
    stepsPerOctave: Operand
    note: Operand
    gtranspose: Operand
    root: Operand
    octave: Operand
    octaveRatio: float
    midinote: Operand
    ctranspose: Operand
    harmonic: Operand


def key_of(degree: Operand, scale: Sequence[float] | ScaleWalk, steps: Operand) -> Operand:
    """A degree in steps above the root. Each tenth of a degree is a sharp or a flat."""
    if type(degree) is int:
        if isinstance(scale, ScaleWalk):
            scale = scale.to(degree)
        return steps * (degree // len(scale)) + scale[degree % len(scale)]
    if isinstance(degree, (int, float)):
        whole = math.floor(degree + 0.5)
        return key_of(whole, scale, steps) + (degree - whole) * 10.0 * (steps / 12.0)
    if type(degree) not in (Chord, Rest):
        raise TypeError(f"not a degree: {degree!r}")
    keys = combine(lambda one: listed(key_of(one, scale, steps)), listed(degree))
    return Chord(keys) if isinstance(keys, list) else keys


def steps_of(scale: object) -> tuple[float, ...]:
    """Those of a Scale, or of a list that stands for one."""
    if isinstance(scale, Scale | ScaleWalk):
        return scale.semitones if isinstance(scale, Scale) else scale.up
    steps = plain(scale)
    if not (isinstance(steps, list) and steps and NUMBERS.issuperset(map(type, steps))):
        raise TypeError(f"scale must be a list of numbers or a Scale, not {scale!r}")
    return tuple(steps)


def degree_to_key(scale: Sequence[float], degree: float, steps: float) -> Operand:
    return key_of(int(degree) if degree == int(degree) else degree, scale, steps)


def note_of(event: PitchKeys) -> Operand:
    degree = event.get("degree", 0) + event.get("mtranspose", 0)
    scale = event.get("scale", MAJOR)
    if isinstance(scale, Scale):
        return key_of(degree, scale.semitones, scale.tuning.stepsPerOctave)
    return key_of(degree, scale, event.get("stepsPerOctave", 12.0))


def midinote_of(event: PitchKeys) -> Operand:
    note = event["note"] if "note" in event else note_of(event)
    note = note + event.get("gtranspose", 0.0) + event.get("root", 0.0)
    scale = event.get("scale")
    if isinstance(scale, Scale):
        period = scale.tuning.stepsPerOctave
    else:
        period = 12.0 * math.log2(event["octaveRatio"]) if "octaveRatio" in event else 12.0
        note = note * (period / event.get("stepsPerOctave", 12.0))
    return note + (event.get("octave", 5.0) - 5.0) * period + 60.0


def freq_of(event: PitchKeys) -> Operand:
    midinote = event["midinote"] if "midinote" in event else midinote_of(event)
    semitones = midinote + event.get("ctranspose", 0.0) - 69.0
    return 440.0 * 2.0 ** (semitones / 12.0) * event.get("harmonic", 1.0)
