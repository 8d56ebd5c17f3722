"""The values that get their meaning only as an event is played: functions, and short rests."""

from types import FunctionType
from typing import Any

from scbridge.patterns.core.errors import FAILURES, note_key
from scbridge.patterns.core.operands import SHORT_RESTS, Event, is_function
from scbridge.patterns.events.chords import KeyFinder
from scbridge.patterns.events.keys import DEFAULTS, EVENT_KEYS, NUMERIC_KEYS, call_with_event


def is_deferred(value: object) -> bool:
    return type(value) is FunctionType or (type(value) is str and value in SHORT_RESTS)


def settled(event: Event, keys_read: KeyFinder) -> Event | None:
    """A copy in which they have their meaning, or None if none of them has any.

    Only keys that are read count: elsewhere a function or an "r" may be the user's own data.
    That goes for all but the player's keys if the instrument's are not known.
    """
    read = keys_read(event) or {}
    result, changed = event.copy(), False

    def meaning(key: str, value: Any) -> Any:
        nonlocal changed
        if type(value) is list:
            return [meaning(key, item) for item in value]
        if is_function(value) and (key in read or key in DEFAULTS or key in EVENT_KEYS):
            changed = True
            return meaning(key, _call(key, value, result))
        is_control = not isinstance(read.get(key, ""), str)
        takes_numbers = key in NUMERIC_KEYS or is_control
        if type(value) is str and value in SHORT_RESTS and takes_numbers:
            changed = True
            return "rest"
        return value

    for key in [key for key in result if key != "instrument"]:
        result[key] = meaning(key, result[key])
    return result if changed else None


def _call(key: str, function: FunctionType, event: Event) -> Any:
    try:
        return call_with_event(key, function, event)
    except FAILURES as error:
        note_key(error, key)
        raise
