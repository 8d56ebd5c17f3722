"""Timed bundles on their way out: held until they are near, and repeated on a doubtful link."""

import heapq
import itertools
import math
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from scbridge.sc import osc
from scbridge.sc.clocks.clock import Clock, timetag
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import MAX_DATAGRAM, Connection
from scbridge.sc.timer import Timer

_HOLD_BEYOND = 0.4  # seconds past the latency; the server's queue is small and shared
_ROOM_FOR_COPIES = 0.05
_LEAST_LATENCY = 0.03
_COPY_GAP = 0.02  # at most; Wi-Fi loses packets in bursts
_QUEUE_SHARE = 1200  # of the server's 2048 bundles; beyond it only vital ones are repeated
_REPLAY_SECONDS = 4.0  # longer than it takes to notice an outage


class Outbox:
    def __init__(self, connection: Connection, clock: Clock, timer: Timer) -> None:
        self.late = 0
        self.crowded_until = 0.0  # an upload fills the link until then, so even loopback may drop
        self._connection, self._clock, self._timer = connection, clock, timer
        self._quality = connection.quality
        self._lock = threading.Lock()
        self._serial = itertools.count()
        self._held: list[tuple[float, int, Sequence[bytes], bool]] = []
        self._queued: list[float] = []  # the times of our bundles in the server's queue
        self._vital: deque[tuple[float, int, Sequence[bytes], bool]] = deque()
        self._alarm = math.inf
        self._at_once_until = -math.inf

    @property
    def latency(self) -> float:
        # A bundle is run by the callback before its time, hence a period beyond the transit.
        room = 0.0 if self._quality.near else _ROOM_FOR_COPIES
        return max(self._quality.transit + self._quality.period + room + 0.01, _LEAST_LATENCY)

    @property
    def may_lose(self) -> bool:
        is_clear = self._quality.clean and monotonic() > self.crowded_until
        return not (is_clear or self._connection.transport.reliable)

    @contextmanager
    def at_once(self) -> Iterator[float]:
        """Gives the soonest time for a bundle. Only one thread at a time may be inside.

        A near server gets those of that time with no timetag, and runs them in its next callback.
        Across a network only timetags keep bundles in order, and they leave room for copies.
        """
        if not self._quality.near:
            yield monotonic() + self.latency
            return
        before, self._at_once_until = self._at_once_until, monotonic()
        try:
            yield self._at_once_until
        finally:
            self._at_once_until = before

    def send(self, time: float, messages: Sequence[bytes], vital: bool) -> None:
        if not math.isfinite(time):
            raise ValueError(f"a bundle's time must be finite, not {time}")
        if sum(map(len, messages)) + 4 * len(messages) > MAX_DATAGRAM - 64:
            raise ValueError("these messages do not fit in one UDP packet; send them apart")
        kept = messages if isinstance(messages, tuple) else tuple(messages)
        entry = (time, next(self._serial), kept, vital)
        with self._lock:
            if time <= self._at_once_until and self._connection.usable:
                self._send_untimed(messages, vital)
                self._vital.extend([entry] * vital)
            else:
                heapq.heappush(self._held, entry)
            self._release()

    def clear(self) -> None:
        with self._lock:
            self._held.clear()
            self._vital.clear()

    def _wake(self, alarm: float) -> None:
        with self._lock:
            if alarm == self._alarm:
                self._alarm = math.inf
                self._release()

    def _release(self) -> None:
        quality, locked, now = self._quality, self._clock.locked, monotonic()
        if not locked:
            # Untimed and just in time: on average it then meets the callback nearest its time.
            lead = (quality.round_trip + quality.period) / 2 + quality.spread / 4
        else:
            lead = self.latency + _HOLD_BEYOND
        while self._held and self._held[0][0] - lead <= now:
            entry = heapq.heappop(self._held)
            time, _, messages, vital = entry
            if not self._connection.usable:
                self._vital.extend([entry] * vital)
            elif not locked or (due := self._clock.server_time(time, vital=vital)) is None:
                left_out = locked and not vital
                self.late += left_out or time < now - quality.period
                if not left_out:
                    self._send_untimed(messages, vital)
            else:
                self.late += time < now + quality.round_trip / 2 + quality.period
                self._send_timed(time, timetag(due), messages, vital, now)
                if vital:
                    self._vital.append(entry)
        while self._connection.usable and self._vital and self._vital[0][0] < now - _REPLAY_SECONDS:
            self._vital.popleft()
        # The lead changes with the lock, so never sleep long.
        if self._held and (alarm := min(self._held[0][0] - lead, now + 0.1)) < self._alarm:
            self._alarm = alarm
            self._timer.at(alarm, partial(self._wake, alarm))

    def _copies(self, messages: Sequence[bytes], vital: bool) -> int:
        """How many repeats follow. A duplicate node ID keeps a note from sounding twice."""
        quality = self._quality
        if not self.may_lose or isinstance(messages, osc.Unrepeatable):
            return 0
        if not vital and len(self._queued) > _QUEUE_SHARE:
            return 0
        return (4 if vital else 2) + 2 * (quality.loss > 0.2) + 2 * (quality.loss > 0.4)

    def _send_untimed(self, messages: Sequence[bytes], vital: bool) -> None:
        self._connection.send(messages)
        for _ in range(self._copies(messages, vital)):
            self._connection.send([osc.QUIET, *messages])

    def _send_timed(
        self, time: float, tag: int, messages: Sequence[bytes], vital: bool, now: float
    ) -> None:
        self._connection.send(messages, tag)
        while self._queued and self._queued[0] < now:
            heapq.heappop(self._queued)
        heapq.heappush(self._queued, time)
        copies = self._copies(messages, vital)
        # A copy that came after its time could start a short note anew.
        last_chance = time - self._quality.transit - self._quality.period
        if not copies or (last_chance <= now and not vital):
            return
        packet = osc.bundle(tag, [osc.QUIET, *messages])
        gap = min((last_chance - now) / (2 * copies), _COPY_GAP)  # half is left for a hiccup
        for index in range(1, copies + 1):
            heapq.heappush(self._queued, time)
            if gap < 0.002:
                self._connection.transport.send(packet)
            else:
                self._timer.at(now + index * gap, partial(self._repeat, packet, last_chance))

    def _repeat(self, packet: bytes, last_chance: float) -> None:
        if monotonic() <= last_chance and self._connection.usable:
            self._connection.transport.send(packet)

    def replay(self, since: float) -> None:
        """Repeat the vital bundles from `since` on, which an outage swallowed or a clock that went
        back left waiting. Notes can be missed, but without their releases others would stick."""
        with self._lock:
            while self._vital:
                time, serial, messages, vital = self._vital.pop()
                if time > since:
                    heapq.heappush(self._held, (time, serial, (osc.QUIET, *messages), vital))
            self._release()
