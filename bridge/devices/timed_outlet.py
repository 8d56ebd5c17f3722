"""Outlets that keep each note until it is due, on a thread of their own."""

import threading
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real

from scbridge.bridge import Bridge
from scbridge.checks import number
from scbridge.devices.device import Device, audio_lag
from scbridge.live import LiveBridge, session_of
from scbridge.notices import tell_once
from scbridge.patterns.core.environment import environment
from scbridge.sc.monotonic import monotonic
from scbridge.sc.timer import Timer
from scbridge.sounds.base import NoteRequest, Outlet

_MOST_DELAY = 1.0
_LEAST_DELAY = -0.1  # notes are known only so far ahead
_CLOSING_SECONDS = 5.0


def checked_delay(delay: object) -> float:
    seconds = number(delay, "delay")
    if not _LEAST_DELAY <= seconds <= _MOST_DELAY:
        raise ValueError(f"delay is in seconds, from {_LEAST_DELAY} to {_MOST_DELAY}, not {delay}.")
    return seconds


class TimedOutlet(Device, Outlet):
    delay = 0.0

    def __init__(self, name: str, controls: Mapping[str, float]) -> None:
        Device.__init__(self, name)
        Outlet.__init__(self, name, controls)
        self._timer = Timer()
        self._lock = threading.Lock()
        self._due: dict[Callable[[], None], float] = {}  # what starts a note, and the note's time

    def _note(self, note: NoteRequest, freq: float, amp: float) -> Callable[[], None] | None:
        """Check a note, and return what starts it."""
        raise NotImplementedError

    def _silence(self, before: float) -> None:
        """End the notes that began `before` that time."""

    def _disconnect(self) -> None:
        raise NotImplementedError

    def lag(self) -> float:
        """Seconds from the time of a note until it must leave."""
        return audio_lag() + self.delay

    def _at(self, time: float, action: Callable[[], None]) -> None:
        self._timer.at(time + self.lag(), action)

    def _starter(self, note: NoteRequest) -> Callable[[], None] | None:
        return self._note(note, self._plain("freq", note.freq), self._plain("amp", note.amp))

    def check(self, note: NoteRequest) -> None:
        self._starter(note)

    def send(self, note: NoteRequest) -> None:
        if start := self._starter(note):
            self._keep_until(note.time, start)

    def _keep_until(self, time: float, start: Callable[[], None]) -> None:
        if self.closed:
            tell_once(f"{self.name} is closed, so its notes are left out. Open it again.")
            return
        with self._lock:
            self._due[start] = time
        self._at(time, partial(self._start, start))

    def _plain(self, key: str, value: object) -> float:
        if not isinstance(value, Real):
            raise ValueError(f"{key} is {value!r}, and {self.name} needs a plain number.")
        return float(value)

    def _start(self, start: Callable[[], None]) -> None:
        with self._lock:
            wanted = self._due.pop(start, None) is not None
        if wanted:
            start()

    def hush(self, time: float) -> None:
        with self._lock:
            self._due = {start: due for start, due in self._due.items() if due < time}
        self._at(time, partial(self._silence, time))

    def _release(self) -> None:
        # A wait() returns early, and the notes that it waited for must still go out.
        bridges = [*self._bridges, *environment.opened(Bridge)]
        live = (one for one in bridges if isinstance(one, LiveBridge))
        end = max([monotonic(), *(session_of(one).scheduler.waited_until() for one in live)])
        self.hush(end)
        done = threading.Event()
        self._timer.at(end + max(self.lag(), 0.0) + 0.005, done.set)
        try:
            done.wait(_CLOSING_SECONDS)
        finally:
            self._timer.close()
            self._disconnect()
