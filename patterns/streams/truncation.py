"""Cutting the last event short, so that a redefined Pdef can start on the bar line.

The request travels outwards, from the Pdef to the player. Any pattern on the way may refuse it,
and one that counts time takes back the beats that were cut.
"""

from __future__ import annotations

from collections.abc import Callable

# Asks for the next event to be read now. It is given the length of the last event as the caller
# saw it, since a pattern further out may have stretched it. The answer is how much of that length
# was cut, or None for a refusal.
Truncate = Callable[[float], float | None]


def only_if(truncate: Truncate | None, allowed: Callable[[], object]) -> Truncate | None:
    return truncate and (lambda length: truncate(length) if allowed() else None)


def rescaled(cut: float, own_length: float, length: float) -> float:
    """`cut` beats of an event, for a caller to whom the event is `length` long."""
    return cut * (length / own_length) if own_length else 0.0
