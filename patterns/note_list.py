"""`notes`: what a pattern would play, as a list."""

from collections.abc import Iterable
from itertools import islice

from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.events.notes import Note, notes_in_order
from scbridge.patterns.pattern import Pattern

_MOST_EVENTS = 1_000_000
_ADVICE = "take a part of it, as in notes(Pfindur(8, pattern)) or notes(islice(pattern, 16))"


def notes(events: Iterable[object]) -> list[Note]:
    """The notes of some events, or of a pattern that ends, by beat and then by frequency."""
    if not isinstance(events, Pattern):
        return notes_in_order(events)
    if analyse(events).endless:
        raise PatternError(f"the pattern never ends; {_ADVICE}")
    stream = iter(events)
    result = notes_in_order(islice(stream, _MOST_EVENTS))
    if next(stream, None) is not None:
        raise PatternError(f"the pattern has not ended after {_MOST_EVENTS:,} events; {_ADVICE}")
    return result
