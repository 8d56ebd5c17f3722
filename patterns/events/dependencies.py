"""Which keys go into which, and so which of an event's keys make no difference to its notes."""

from collections.abc import Container

from scbridge.patterns.events.groups import GROUP_KEYS
from scbridge.patterns.events.keys import EVENT_KEYS

# Each key, and those that are worked out from it unless they are set.
_GOES_INTO = {
    **dict.fromkeys(("degree", "mtranspose"), ("note",)),
    **dict.fromkeys(("scale", "stepsPerOctave"), ("note", "midinote")),
    **dict.fromkeys(("note", "gtranspose", "root", "octave", "octaveRatio"), ("midinote",)),
    **dict.fromkeys(("midinote", "ctranspose", "harmonic"), ("freq",)),
    "db": ("amp",),
    "legato": ("sustain",),
}
OUTCOMES = ("freq", "amp", "sustain")
# Players read these, whatever the instrument.
PLAYER_KEYS = EVENT_KEYS - {*_GOES_INTO, *OUTCOMES, "detune"} | GROUP_KEYS


def outcome_of(key: str) -> str:
    """What `key` ends up in: the pitch, the level, the sustain, or else itself."""
    while key in _GOES_INTO:
        key = _GOES_INTO[key][0]
    return "freq" if key == "detune" else key


def reaches(key: str, wanted: Container[str], event: Container[str] = ()) -> bool:
    """Whether `key` is wanted, or goes into one that is, by way of keys that `event` lacks."""
    if key in wanted or (key == "detune" and "freq" in wanted):
        return True
    return any(one not in event and reaches(one, wanted, event) for one in _GOES_INTO.get(key, ()))


def is_read_through(key: str, read: Container[str], event: Container[str]) -> bool:
    """Like `reaches`, for what a pattern reads: it may set a key after it has read it."""
    return key in read or any(
        one in read or (one not in event and is_read_through(one, read, event))
        for one in _GOES_INTO.get(key, ())
    )


def overrider_of(key: str, event: Container[str]) -> str | None:
    """The key that is set, and so is not worked out from `key`."""
    while key in _GOES_INTO:
        key = _GOES_INTO[key][-1]
        if key in event:
            return key
    return None
