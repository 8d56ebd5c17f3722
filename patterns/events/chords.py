"""Which of an event's lists make a chord: those in keys that its instrument reads."""

from collections.abc import Callable, Mapping
from typing import Protocol, runtime_checkable

from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.core.operands import Event, Rest, listed
from scbridge.patterns.events.keys import FORMULAS

# Each key with its default, which is a tuple where it sets an array. None stands for every key.
KeysRead = Mapping[str, object] | None
KeyFinder = Callable[[Event], KeysRead]

WHOLE_LIST = object()  # in place of a default: the key's list is one value, and makes no chord

DEFAULT_INSTRUMENT_KEYS = dict.fromkeys(("freq", "amp", "pan", "out", "attk", "rel", "sustain"), 0)


@runtime_checkable
class KeyReader(Protocol):
    def keys_read(self, event: Event) -> KeysRead:
        """`freq` stands for all the keys that make the pitch; likewise `amp` and `sustain`."""


def keys_without_lookup(instrument: object, event: Event) -> KeysRead:
    """Only a bridge can look a name up, so any key may be a control of what a name stands for."""
    if isinstance(instrument, Handle) and isinstance(reader := unwrap(instrument), KeyReader):
        return reader.keys_read(event)
    return DEFAULT_INSTRUMENT_KEYS if instrument == "default" else None


def keys_read_by(
    event: Event, keys_of: Callable[[object, Event], KeysRead] = keys_without_lookup
) -> KeysRead:
    """By the event's instrument, or by any in a list of them."""
    instrument = event.get("instrument", "default")
    if type(instrument) is not list:
        return keys_of(instrument, event)
    keys: dict[str, object] = {}
    for one in instrument:
        if type(one) is Rest or one == "rest":
            continue
        if (read := keys_of(one, event)) is None:
            return None
        keys.update(read)
    return keys


def pitch_stages(chords: Event, read: Mapping[str, object]) -> dict[str, list[object]]:
    """The `note` and `midinote` of a chord, for an instrument that reads them.

    Lists wrap at each stage of the arithmetic, so one note's own keys could give another pitch.
    """
    unset = (key for key in ("note", "midinote") if key in read and key not in chords)
    stages = {key: listed(FORMULAS[key](chords)) for key in unset}
    return {key: stage for key, stage in stages.items() if type(stage) is list}


def with_arrays(chord: object) -> object:
    """A list within a chord is for an array control. As a tuple, a Note lets it through."""
    if type(chord) is not list:
        return chord
    return [tuple(item) if type(item) is list else item for item in chord]
