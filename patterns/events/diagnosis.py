"""Why no note could be made of an event."""

from math import inf

from scbridge.patterns.core.arguments import NUMBERS
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Chord, Event, Rest
from scbridge.patterns.events.keys import NUMERIC_KEYS
from scbridge.patterns.pitch.scales import Scale
from scbridge.patterns.streams.tree import BasePattern


def is_opaque(value: object) -> bool:
    """Whether this is something for the output to make sense of, such as a control stream."""
    ours = (int, float, str, Chord, Rest, BasePattern)
    return not (value is None or type(value) is list or isinstance(value, ours))


def diagnosis(event: Event, error: Exception) -> PatternError:
    """Find the key that made the arithmetic fail."""
    for key, value in event.items():
        if key == "scale":
            steps = value if type(value) is list else []
            if not (isinstance(value, Scale) or (steps and {*map(type, steps)} <= NUMBERS)):
                return PatternError(
                    f"scale must be a list of numbers or a Scale such as Scale.minor, "
                    f"not {value!r}",
                    key,
                )
        elif key in NUMERIC_KEYS and (problem := _problem(key, value)):
            return PatternError(f"{key} {problem}, not {value!r}", key)
    shown = {key: value for key, value in event.items() if key in NUMERIC_KEYS}
    return PatternError(f"no note can be made of {shown}: {error}")


def _problem(key: str, value: object) -> str | None:
    for item in value if type(value) is list and key not in ("strum", "octaveRatio") else [value]:
        if type(item) is Rest or (key in ("freq", "amp", "detune") and is_opaque(item)):
            continue
        if isinstance(item, BasePattern):
            return "must be numbers (Ptuple makes chords from patterns)"
        if not isinstance(item, (int, float)):
            return "must be a number" + " or a list of numbers" * (type(value) is list)
        if item != item or item == inf or (item == -inf and key != "db"):
            return "must be finite"
        if item < 0 and key in ("dur", "legato", "stretch", "sustain"):
            return "must be zero or more"
        if item <= 0 and key in ("stepsPerOctave", "octaveRatio"):
            return "must be above zero"
    return None
