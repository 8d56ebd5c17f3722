"""One thread that calls functions at given times."""

import heapq
import itertools
import threading
from collections.abc import Callable

from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import call_safely


class Timer:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._due: list[tuple[float, int, Callable[[], None]]] = []
        self._serial = itertools.count()
        self._closed = False
        threading.Thread(target=self._run, name="scbridge timer", daemon=True).start()

    def at(self, when: float, action: Callable[[], None]) -> None:
        entry = (when, next(self._serial), action)
        with self._changed:
            heapq.heappush(self._due, entry)
            if self._due[0] is entry:
                self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    def _run(self) -> None:
        while True:
            with self._changed:
                if self._closed:
                    return
                wait = self._due[0][0] - monotonic() if self._due else 60.0
                if wait > 0:
                    self._changed.wait(min(wait, 60.0))
                    continue
                action = heapq.heappop(self._due)[2]
            call_safely(action)
