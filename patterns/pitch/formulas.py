"""From degree to note to midinote to frequency. Any key may be a number, a Rest or a Chord."""

from __future__ import annotations

import math
from typing import Any

from scbridge.patterns.core.operands import Chord, Event, Rest, combine, listed
from scbridge.patterns.pitch.scales import Scale, ScaleWalk

MAJOR = (0, 2, 4, 5, 7, 9, 11)

PITCH_KEYS = frozenset(
    {"degree", "mtranspose", "scale", "stepsPerOctave", "note", "gtranspose", "root", "octave"}
    | {"octaveRatio", "midinote", "ctranspose", "harmonic"}
)


def key_of(degree: Any, scale: Any, steps: Any) -> Any:
    """A degree in steps above the root. Each tenth of a degree is a sharp or a flat."""
    if type(degree) is int:
        if type(scale) is ScaleWalk:
            scale = scale.to(degree)
        return steps * (degree // len(scale)) + scale[degree % len(scale)]
    if isinstance(degree, (int, float)):
        whole = math.floor(degree + 0.5)
        return key_of(whole, scale, steps) + (degree - whole) * 10.0 * (steps / 12.0)
    if type(degree) not in (Chord, Rest):
        raise TypeError(f"not a degree: {degree!r}")
    keys = combine(lambda one: listed(key_of(one, scale, steps)), listed(degree))
    return Chord(keys) if isinstance(keys, list) else keys


def note_of(event: Event) -> Any:
    get = event.get
    degree = get("degree", 0) + get("mtranspose", 0)
    scale = get("scale", MAJOR)
    if isinstance(scale, Scale):
        return key_of(degree, scale.semitones, scale.tuning.stepsPerOctave)
    return key_of(degree, scale, get("stepsPerOctave", 12.0))


def midinote_of(event: Event) -> Any:
    get = event.get
    note = event["note"] if "note" in event else note_of(event)
    note = note + get("gtranspose", 0.0) + get("root", 0.0)
    scale = get("scale")
    if scale is not None and isinstance(scale, Scale):
        period = scale.tuning.stepsPerOctave
    else:
        period = 12.0 * math.log2(event["octaveRatio"]) if "octaveRatio" in event else 12.0
        note = note * (period / get("stepsPerOctave", 12.0))
    return note + (get("octave", 5.0) - 5.0) * period + 60.0


def freq_of(event: Event) -> Any:
    midinote = event["midinote"] if "midinote" in event else midinote_of(event)
    semitones = midinote + event.get("ctranspose", 0.0) - 69.0
    return 440.0 * 2.0 ** (semitones / 12.0) * event.get("harmonic", 1.0)
