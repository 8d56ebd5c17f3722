"""Numbers for nodes, buses and buffers."""

import itertools
import threading
from collections.abc import Callable

from scbridge.sc.errors import out_of


class NodeNumbers:
    """Cycles through a range and skips live numbers, so a late message never hits a new node."""

    def __init__(self, numbers: range) -> None:
        self._turns = itertools.count()  # each is handed out once, so threads need no lock
        self.reset(numbers)

    def reset(self, numbers: range) -> None:
        """Forget what is live. The cycle goes on, so numbers from before stay out of use."""
        self.range, self._first, self._size = numbers, numbers.start, len(numbers)
        self._live: set[int] = set()

    def take(self) -> int:
        live = self._live
        while len(live) < self._size:
            node = self._first + next(self._turns) % self._size
            if node not in live:
                live.add(node)
                return node
        raise out_of("nodes", "-n")

    def give_back(self, node: int) -> None:
        self._live.discard(node)

    def is_free(self, node: int) -> bool:
        """Whether it is one of our numbers that nobody holds."""
        return node in self.range and node not in self._live


class FreshNumbers:
    """Node numbers for a score, which ends long before they would run out."""

    def __init__(self, first: int) -> None:
        self.take: Callable[[], int] = itertools.count(first).__next__

    def give_back(self, node: int) -> None:
        pass


class _Lease(int):
    """A number that remembers which life of the server it was taken in."""

    life: int


class Pool:
    """Bus or buffer numbers from ranges that may be added to. Unused ones go out first."""

    def __init__(self, what: str, flag: str, numbers: range = range(0)) -> None:
        self.on_take: Callable[[], None] = lambda: None
        self.excluded = range(0)  # another client is known to use these
        self._what, self._flag = what, flag
        self._lock = threading.Lock()
        self._life = 0
        self._unlisted = numbers  # a score has tens of thousands, and needs a few
        self._free: dict[int, None] = {}  # ordered: the longest unused comes first
        self._taken: set[int] = set()

    @property
    def spare(self) -> int:
        return len(self._unlisted) + len(self._free)

    def taken(self) -> list[int]:
        with self._lock:
            return sorted(self._taken)

    def add(self, numbers: range) -> None:
        with self._lock:
            new = (n for n in numbers if n not in self._taken and n not in self.excluded)
            self._free.update(dict.fromkeys(new))

    def reset(self) -> None:
        with self._lock:
            self._life += 1
            self._unlisted = range(0)
            self._free.clear()
            self._taken.clear()

    def is_free(self, number: int) -> bool:
        return number in self._free or number in self._unlisted

    def holds(self, number: int) -> bool:
        """Whether `number` is taken, and not merely equal to one from before a reset."""
        return getattr(number, "life", self._life) == self._life and number in self._taken

    def take(self, count: int = 1, prefer: int | None = None) -> int:
        with self._lock:
            if prefer is None and len(self._unlisted) >= count:
                first, self._unlisted = self._unlisted.start, self._unlisted[count:]
            else:
                first = self._take_listed(count, prefer)
            self._taken.update(range(first, first + count))
            lease = _Lease(first)
            lease.life = self._life
        self.on_take()
        return lease

    def _take_listed(self, count: int, prefer: int | None) -> int:
        if self._unlisted:
            self._free, self._unlisted = dict.fromkeys([*self._unlisted, *self._free]), range(0)
        choices = itertools.chain(() if prefer is None else (prefer,), self._free)
        first = next((number for number in choices if self._fits(number, count)), None)
        if first is None:
            raise out_of(self._what, self._flag)
        for number in range(first, first + count):
            del self._free[number]
        return first

    def give_back(self, first: int, count: int = 1) -> None:
        with self._lock:
            if self.holds(first):
                numbers = self._taken.intersection(range(first, first + count))
                self._taken -= numbers
                self._free.update(dict.fromkeys(sorted(numbers)))

    def _fits(self, first: int, count: int) -> bool:
        return all(number in self._free for number in range(first, first + count))
