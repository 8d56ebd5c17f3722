"""Letting the scheduler go first. Python shares its interpreter evenly among busy threads.

On a busy machine half of it is too little for dense music. So compiling and loading, which can
wait, stand back between their steps for as long as the scheduler works.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

# The scheduler may itself be waiting for the thread that stands back, in a function of the user's.
_LONGEST_WAIT = 0.25


class _Priority:
    def __init__(self) -> None:
        self._turn = threading.RLock()

    @contextmanager
    def going_first(self) -> Iterator[None]:
        # A new lock each time, so that Ctrl-C in `give_way` cannot leave the scheduler locked out.
        with (turn := threading.RLock()):
            self._turn = turn
            yield

    def give_way(self) -> None:
        """Wait until no other thread is `going_first`. Hold no lock that it could need."""
        if (turn := self._turn).acquire(timeout=_LONGEST_WAIT):
            turn.release()
        elif self._turn is turn:
            self._turn = threading.RLock()


_priority = _Priority()
going_first, give_way = _priority.going_first, _priority.give_way
