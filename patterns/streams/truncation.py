"""Cutting the last event short, so that a redefined Pdef can start on the bar line.

The request travels outwards, from the Pdef to the player. Any pattern on the way may refuse it,
and one that counts time takes back the beats that were cut. A pattern that has put its own
rhythm on the event refuses.
"""

from collections.abc import Callable

from scbridge.patterns.core.operands import Event

TIME_KEYS = ("dur", "stretch", "delta")

# Asks for the next event to be read now. It is given the length of the last event as the caller
# saw it, since a pattern further out may have stretched it. The answer is how much of that length
# was cut, or None for a refusal.
Truncate = Callable[[float], float | None]


def only_if(truncate: Truncate | None, allowed: Callable[[], object]) -> Truncate | None:
    return truncate and (lambda length: truncate(length) if allowed() else None)


def rescaled(cut: float, own_length: float, length: float) -> float:
    """`cut` beats of an event, for a caller to whom the event is `length` long."""
    return cut * (length / own_length) if own_length else 0.0


def time_key(event: Event) -> str:
    return "delta" if "delta" in event else "dur"


class Timing(dict[str, set[str]]):
    """For `dur` and `delta`, if a pattern sets them: the keys that their values have read."""

    def is_own(self, key: str) -> bool:
        """Whether `key` is set outright, rather than from the incoming `dur`."""
        return key in self and "dur" not in self[key]

    def overrides(self, incoming: str) -> bool:
        """Whether it gives another rhythm to an event that was timed by the key `incoming`."""
        return self.is_own("delta") or self.is_own(incoming)
