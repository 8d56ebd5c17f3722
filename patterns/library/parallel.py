"""Event patterns side by side."""

import heapq
import itertools
from collections.abc import Callable, Generator, Iterator
from functools import partial

from scbridge.patterns.core.arguments import Count, Items, count
from scbridge.patterns.core.beats import EPSILON, BeatSum
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.lists import ListPattern
from scbridge.patterns.players.definitions import pdef_of
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import END, Context, ValueStream
from scbridge.patterns.streams.truncation import rescaled

_MOST_DRIFT = EPSILON / 16


class Ppar(ListPattern):
    """The patterns of the list at once, until the last has ended."""

    _ends_with_first = False

    def __init__(self, list: Items, repeats: Count = 1) -> None:
        super().__init__(list, repeats)
        for start, pattern in self.parts():
            count(start, "a start time", 0, finite=True)
            event_pattern(pattern, self)

    def parts(self) -> Iterator[tuple[Count, object]]:
        return ((0.0, pattern) for pattern in self.list)

    def embed(self, context: Context) -> Iterator[Event]:
        for _ in context.times(self.repeats):
            context.run.spin()
            merge = Interleaver(context)
            for start, pattern in self.parts():
                merge.add(float(context.number(start)), pattern)
            if not (yield from merge.events(self._ends_with_first)):
                return


class Ptpar(Ppar):
    """Like Ppar, from a list of start, pattern, start, pattern..."""

    def parts(self) -> Iterator[tuple[Count, object]]:
        if len(self.list) % 2:
            raise ValueError("Ptpar needs pairs: [start, pattern, start, pattern, ...]")
        return zip(self.list[::2], self.list[1::2], strict=True)


class Pfpar(Ppar):
    """The patterns of the list at once, until the first has ended."""

    _ends_with_first = True


class ParallelPart:
    """One pattern of a Ppar."""

    __slots__ = ("context", "delta", "due", "exact", "pattern", "stream")

    context: Context
    stream: ValueStream

    def __init__(self, pattern: object, start: float) -> None:
        self.pattern = pattern
        self.delta = 0.0  # of its last event
        self.move_to(start)

    def move_to(self, due: float) -> None:
        self.due, self.exact = due, BeatSum(due)

    def move_by(self, delta: float) -> None:
        """Sums plainly, as sclang does, so that events which coincide but for rounding come, and
        draw their random numbers, in the same order. A sum that has drifted is put right.
        """
        self.delta = delta
        self.due += delta
        if abs(self.exact.add(delta) - self.due) > _MOST_DRIFT:
            self.due = self.exact.total


class Interleaver:
    """Interleaves streams, and rewrites each delta as the time to the next event of any."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.now = 0.0  # when the next event is due
        self.gap = 0.0  # and how long that is after the last
        self.queue: list[tuple[float, int, ParallelPart]] = []
        self.arrivals = itertools.count()
        self.waiting = context.fork()  # holds the Pdefs that have finished

    def add(self, start: float, pattern: object) -> ParallelPart:
        part = ParallelPart(pattern, start)
        part.context = self.context.fork()
        part.stream = part.context.open(
            pattern, self.context.truncate and partial(self._truncate, part)
        )
        heapq.heappush(self.queue, (start, next(self.arrivals), part))
        return part

    def remove(self, is_unwanted: Callable[[ParallelPart], bool]) -> None:
        """Cut some parts off. The one that is being read stays."""
        first, *others = self.queue
        for *_, part in others:
            if is_unwanted(part):
                part.context.close()
        self.queue[:] = [first, *sorted(entry for entry in others if not is_unwanted(entry[2]))]

    def events(self, ends_with_first: bool = False) -> Generator[Event, None, bool]:
        """Returns whether every part was played to its end."""
        queue, run = self.queue, self.context.run
        if queue[0][0] > 0:
            yield silent(self._move_on(), run.event)
        while queue:
            part = queue[0][2]
            value = next(part.stream, END)
            if value is END:
                if ends_with_first:
                    self.remove(lambda part: True)
                    return False
                heapq.heappop(queue)
                if queue:
                    self._await_redefinition(part.pattern)
                    yield silent(self._move_on(), run.event)
                continue
            event = value if type(value) is dict else as_event(value)
            part.move_by(delta_of(event))
            heapq.heapreplace(queue, (part.due, next(self.arrivals), part))
            event["delta"] = self._move_on()
            yield event
        self.waiting.close()
        return True

    def _move_on(self) -> float:
        due = self.queue[0][0]
        if due <= self.now:
            self.gap = 0.0
        else:
            self.gap, self.now = due - self.now, due
        return self.gap

    def _cut_short(self) -> bool:
        """Bring the next event forward to the present, if the patterns around allow it."""
        cut = self.context.truncate(self.gap) if self.context.truncate else None
        self.now -= cut or 0.0
        return cut is not None

    def _truncate(self, part: ParallelPart, length: float) -> float | None:
        if not self._cut_short():
            return None
        cut = part.due - self.now
        part.move_to(self.now)
        self.queue[:] = sorted((each.due, arrival, each) for _, arrival, each in self.queue)
        return rescaled(cut, part.delta, length)

    def _await_redefinition(self, pattern: object) -> None:
        """A Pdef that has finished comes back when it is redefined, as it would on its own."""

        def restart() -> None:
            waiting.close()
            self._cut_short()
            self.add(self.now, pattern)

        run = self.context.run
        if isinstance(run, PlayerRun) and (definition := pdef_of(pattern)):
            waiting = self.waiting.fork()
            run.edits.history(definition).on_change(restart, waiting)
