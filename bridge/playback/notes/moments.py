"""When a thing that is done by hand, such as one note or one command, takes effect."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scbridge.patterns.players.queue import BeatQueue, Entry
from scbridge.sc.live import LiveServer
from scbridge.sc.server import Server
from scbridge.timing.scheduler import Scheduler
from scbridge.timing.timeline import Timeline


class Moments:
    """It is at once, unless the caller has a place in the music: in a pattern, or after a wait.

    Every method needs the timeline's lock.
    """

    def __init__(self, server: Server, timeline: Timeline, queue: BeatQueue) -> None:
        self._server, self._timeline, self._queue = server, timeline, queue
        self._waiting: dict[Callable[[float], None], Entry] = {}

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def run(self, beat: float, action: Callable[[float], None]) -> None:
        """Call `action` with its time. `beat` is the one that `editing` gave."""
        timeline, server = self._timeline, self._server
        if self._queue.is_advancing:
            action(max(timeline.tempo.time_of(self._queue.now), timeline.earliest()))
        elif not (isinstance(timeline, Scheduler) and isinstance(server, LiveServer)):
            action(timeline.tempo.time_of(beat))
            timeline.begin()
        elif timeline.cursor.keeps_its_beat and beat >= timeline.frontier:
            self.at(beat, action)
        elif (time := timeline.waited_until()) > timeline.now() + server.period:
            action(time)
        else:
            with server.at_once() as time:
                action(time)
            timeline.cursor.played_at = time

    def at(self, beat: float, action: Callable[[float], None]) -> None:
        """Call `action` when the time of `beat` is known, as the tempo may yet change."""

        def run() -> None:
            del self._waiting[action]
            action(max(self._timeline.tempo.time_of(beat), self._timeline.earliest()))

        self._waiting[action] = self._queue.at(beat, run)
        self._timeline.begin()

    @contextmanager
    def at_once(self) -> Iterator[float]:
        """Gives the soonest time. What is sent for that time goes ahead of all that is waiting."""
        if isinstance(self._server, LiveServer):
            with self._server.at_once() as time:
                yield time
        else:
            yield self._timeline.now()

    def after_start(self, started: float, time: float) -> float:
        """`time`, or later if a synth that was sent at once for `started` may not have run yet."""
        server, now = self._server, self._timeline.now()
        if isinstance(server, LiveServer) and started <= now < started + server.latency:
            return max(time, started + server.latency, now + 1.5 * server.period)
        return time

    def clear(self) -> None:
        for entry in self._waiting.values():
            entry[-1] = None
        self._waiting.clear()
