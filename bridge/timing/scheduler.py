"""The clock of all live bridges, and the threads that keep a little ahead of it."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Protocol

from scbridge.notices import tell_once
from scbridge.priority import going_first
from scbridge.sc.errors import BridgeError
from scbridge.sc.monotonic import monotonic
from scbridge.timing.cursor import Cursor
from scbridge.timing.interpreter import responsive
from scbridge.timing.tempo import Tempo
from scbridge.timing.timeline import WAIT_IN_PATTERN, Timeline

_TICK_SECONDS = 0.01
_START_SECONDS = 0.05  # players started this close together share the first beat
_ROUNDING_SECONDS = 1e-6
_HEADROOM_TICKS = 500


class SchedulerClient(Protocol):
    """One bridge, as the scheduler sees it."""

    @property
    def least_lead(self) -> float: ...

    @property
    def lookahead(self) -> float: ...

    def advance(self, until: float, drop_before: float) -> None: ...

    def tick(self, horizon: float) -> None: ...

    def feed(self, horizon: float) -> None:
        """Render streams. The lock is not held."""


class _Thread(threading.local):
    def __init__(self) -> None:
        self.cursor = Cursor()


class Scheduler(Timeline):
    """It runs on monotonic time. Beat 0 waits for the first thing that is played."""

    live = True

    def __init__(self) -> None:
        self.tempo = Tempo()
        self.lock = threading.RLock()
        self.clients: list[SchedulerClient] = []
        self.frontier = 0.0  # every note before this beat has been sent
        self.horizon = monotonic()
        self.running = False
        self.before_tick: list[Callable[[], None]] = []
        self.seconds = math.inf  # no note is sent from this long after beat 0 on
        self.started_at = math.inf
        self.marks: dict[Cursor, float] = {}  # the notes from there on are kept back for a moment
        self.is_logged = False  # so even a hush waits for the notes that have been sent
        self.preparations = 0  # under way
        self._moved = threading.Condition(self.lock)
        self._active_at = 0.0
        self._thread = _Thread()
        self._headroom: deque[float] = deque(maxlen=_HEADROOM_TICKS)
        self._stopped = threading.Event()
        self._ticked = threading.Event()
        self._threads = [
            threading.Thread(target=run, name=f"scbridge-{name}", daemon=True)
            for name, run in (("scheduler", self._schedule), ("streams", self._feed))
        ]
        self._settings = ExitStack()
        self._settings.enter_context(responsive())
        self.tempo.place(0.0, self.horizon)
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self._ticked.set()
        self._settings.close()
        with self.lock:
            self._moved.notify_all()

    def now(self) -> float:
        return monotonic()

    def earliest(self) -> float:
        return monotonic() + max((client.least_lead for client in self.clients), default=0.0)

    @property
    def lookahead(self) -> float:
        return max((client.lookahead for client in self.clients), default=0.0)

    def not_yet_streamed(self, time: float) -> float:
        return max(time, self.horizon, self.earliest())

    @property
    def headroom(self) -> float:
        """The least time to spare that any note of the last five seconds could have had."""
        return min(self._headroom, default=self.lookahead)

    @property
    def on_own_thread(self) -> bool:
        return threading.current_thread() is self._threads[0]

    @property
    def ends_at(self) -> float:
        """The time at which `seconds` are over."""
        return self.started_at + self.seconds

    @property
    def is_over(self) -> bool:
        return self.now() >= self.ends_at

    @property
    def cursor(self) -> Cursor:
        """This thread's."""
        return self._thread.cursor

    @contextmanager
    def paced_by(self, cursor: Cursor) -> Iterator[None]:
        """Have `cursor` place this thread's changes and waits, for a while."""
        usual, self._thread.cursor = self._thread.cursor, cursor
        try:
            yield
        finally:
            self._thread.cursor = usual
            with self.lock:
                self.marks.pop(cursor, None)

    @contextmanager
    def editing(self) -> Iterator[float]:
        with self.lock:
            if not self.running:
                self.tempo.place(self.frontier, self.now() + self.lookahead)
            yield self._thread.cursor.beat_for_changes(self.frontier)

    @contextmanager
    def preparing(self) -> Iterator[bool]:
        with self.lock:
            self.preparations += 1
        cursor = self.cursor
        began, lapses_at = self.now(), cursor.lapses_at
        try:
            yield not self.on_own_thread
        finally:
            with self.lock:
                self.preparations -= 1
                self._active_at = self.now()
            cursor.lapses_at = lapses_at + self.now() - began

    def waited_until(self) -> float:
        """When this thread's last wait ends. It returns early, so that is ahead for a moment."""
        mark = self.marks.get(self.cursor)
        return 0.0 if mark is None else self.tempo.time_of(mark)

    def wait(self, beats: float) -> None:
        if self.on_own_thread:
            raise BridgeError(WAIT_IN_PATTERN)
        cursor = self.cursor
        cursor.before_wait()
        with self.editing():
            if cursor.has_just_played:  # so the wait counts from that note, and not a latency later
                if self.running:
                    cursor.go_on_from(self.tempo.beat_at(cursor.played_at))
                elif not self.wanted:
                    # What is played after the wait must still have time to arrive.
                    least = self.earliest() + _START_SECONDS - beats * self.tempo.seconds_a_beat
                    self.tempo.place(self.frontier, max(cursor.played_at, least))
            self.running = True
            target = self.marks[cursor] = cursor.move_on(beats, self.frontier)
            try:
                while not self._stopped.is_set():
                    cursor.check()
                    if self.frontier >= target:
                        cursor.arrive()
                        break
                    self._moved.wait(0.5)
            except BaseException:
                self.marks.pop(cursor, None)
                raise

    def _schedule(self) -> None:
        while not self._stopped.wait(_TICK_SECONDS):
            with self.lock, going_first():
                self._guarded(self._tick)
                self._moved.notify_all()
            self._ticked.set()

    def _feed(self) -> None:
        while self._ticked.wait() and not self._stopped.wait(_TICK_SECONDS):
            self._ticked.clear()
            for client in list(self.clients):
                self._guarded(client.feed, self.horizon)

    def _guarded(self, work: Callable[..., None], *arguments: float) -> None:
        try:
            work(*arguments)
        except BaseException as error:  # whatever it is, the other music goes on
            tell_once(f"{type(error).__name__}: {error}")

    def _tick(self) -> None:
        for hook in list(self.before_tick):
            self._guarded(hook)
        now = self.now()
        if not self.running:
            self.tempo.place(self.frontier, now + self.lookahead)
            is_quiet = not self.preparations and now > self._active_at + _START_SECONDS
            self.running = self.wanted and is_quiet
        if self.running:
            self._advance(now)
        horizon = max(self.tempo.time_of(self.frontier), self.earliest())
        for client in self.clients:
            self._guarded(client.tick, horizon)
        self.horizon = horizon  # only now, or streams would be computed past ends that have moved

    def _advance(self, now: float) -> None:
        tempo, horizon = self.tempo, now + self.lookahead
        tempo.forget_before(tempo.beat_at(now))
        self._headroom.append(tempo.time_of(self.frontier) - now)
        if self.started_at == math.inf:
            self.started_at = tempo.time_of(0.0)
        until = tempo.beat_at(horizon)
        if horizon >= self.ends_at:
            until = tempo.beat_at(self.ends_at - _ROUNDING_SECONDS)
        for cursor, mark in list(self.marks.items()):
            due = tempo.time_of(mark)
            is_held = mark == self.frontier and due > cursor.holds_after(horizon)
            if is_held or mark > self.frontier:
                until = min(until, mark)
            elif due < now:
                del self.marks[cursor]
        # After a stall the missed notes are left out, rather than played all at once.
        drop_before = tempo.beat_at((now + self.earliest()) / 2)
        if until > self.frontier:
            for client in self.clients:
                self._guarded(client.advance, until, drop_before)
            self.frontier = until


_shared: Scheduler | None = None
_joining = threading.Lock()


def shared() -> Scheduler:
    """Live bridges share one clock, as sclang's servers do, so that they play in step."""
    global _shared
    with _joining:
        if _shared is None:
            _shared = Scheduler()
        return _shared


def leave(client: SchedulerClient) -> None:
    global _shared
    with _joining:
        if _shared is not None:
            with _shared.lock:
                _shared.clients = [other for other in _shared.clients if other is not client]
            if not _shared.clients:
                _shared.stop()
                _shared = None
