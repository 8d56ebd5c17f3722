"""Which pattern an event's timing belongs to. A redefinition may cut only its own events short."""

from __future__ import annotations

from types import FunctionType
from typing import Any

from scbridge.patterns.core.arguments import strings_in
from scbridge.patterns.core.operands import Event
from scbridge.patterns.pattern import Pattern, walk

TIME_KEYS = ("dur", "stretch", "delta")


def time_key(event: Event) -> str:
    return "delta" if "delta" in event else "dur"


def own_timing(keys: dict[str, Any]) -> frozenset[str]:
    """Those of `dur` and `delta` that `keys` set outright, rather than from the incoming `dur`."""
    return frozenset(key for key in ("dur", "delta") if key in keys and not _reads_dur(keys[key]))


def overrides(timing: frozenset[str], event: Event) -> bool:
    """Whether setting the keys in `timing` gives `event` another rhythm."""
    return "delta" in timing or time_key(event) in timing


def _reads_dur(value: Any) -> bool:
    """As Pkey("dur") does, or a function that names the key."""
    if not isinstance(value, Pattern):
        return False
    parts = (part for part in walk(value) if isinstance(part, Pattern))
    arguments = (one for part in parts for one in vars(part).values())
    return any("dur" in strings_in(one) for one in arguments if type(one) in (str, FunctionType))
