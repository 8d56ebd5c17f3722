"""Things to do when their time comes near."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeVar

Subject = TypeVar("Subject")


class ActionQueue:
    """Releases wait here, not in the server's queue, which is short and cannot be edited."""

    def __init__(self) -> None:
        self._entries: list[tuple[float, int, Callable[[Any, float], object], Any]] = []
        self._order = count()

    def add(
        self, time: float, action: Callable[[Subject, float], object], subject: Subject
    ) -> None:
        heappush(self._entries, (time, next(self._order), action, subject))

    def run(self, until: float, earliest: float) -> None:
        """Call `action(subject, time)` for all that is due; what is overdue gets `earliest`."""
        entries = self._entries
        while entries and entries[0][0] <= until:
            time, _, action, subject = heappop(entries)
            action(subject, time if time > earliest else earliest)
