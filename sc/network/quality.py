"""How good the link is, from the pings that go over it."""

import statistics
import threading
from collections import deque
from dataclasses import dataclass

from scbridge.sc.monotonic import monotonic

MTU_PACKET = 1400
LARGE_PACKET = 32000  # supernova reads no more than 32768 bytes
_WINDOW = 64  # pings


@dataclass
class Ping:
    """A /c_get and a /sync in one bundle. The first is answered in the audio callback that runs
    it and the second one callback later, so together they give the server's period too."""

    sent: float
    read: float | None = None
    synced: float | None = None


class Quality:
    """All figures are seconds, and are plain attributes so that reading them costs nothing."""

    def __init__(self, loopback: bool, ours: bool) -> None:
        self._loopback, self._ours = loopback, ours
        self._pings: deque[Ping] = deque(maxlen=4 * _WINDOW)
        self._lock = threading.Lock()
        self.period = 0.02  # between the server's audio callbacks
        self.round_trip = 0.0  # of the network alone, at best
        self.spread = 0.0 if ours else 0.1  # how much longer than that a reply may take
        self.usual_reply = 0.03  # the median wait for the answer to a /sync
        self.loss = 0.0  # of round trips
        self.near = loopback  # nothing suggests a network between us and the server
        self.clean = ours  # near, and for long enough to send each bundle just once

    @property
    def transit(self) -> float:
        """The longest that a packet should take to reach the server's audio thread."""
        return self.round_trip / 2 + self.period + self.spread

    @property
    def reply_time(self) -> float:
        """The longest that the answer to a /sync should take."""
        return self.round_trip + 2 * self.period + self.spread + 0.005

    @property
    def packet_size(self) -> int:
        return LARGE_PACKET if self.near else MTU_PACKET

    def record(self, ping: Ping) -> None:
        with self._lock:
            self._pings.append(ping)

    def forget_unanswered(self) -> None:
        """Keep an outage from counting as loss."""
        with self._lock:
            while self._pings and self._pings[-1].synced is None:
                self._pings.pop()

    def update(self) -> None:
        with self._lock:
            pings = list(self._pings)
        whole = [
            (ping.read - ping.sent, ping.synced - ping.read, ping.synced - ping.sent)
            for ping in pings
            if ping.read and ping.synced
        ][-_WINDOW:]
        if not whole:
            return
        self.period = max(statistics.median(gap for _, gap, _ in whole), 0.001)
        self.round_trip = max(min(first for first, _, _ in whole), 0.0)
        totals = sorted(total for _, _, total in whole)
        self.usual_reply = statistics.median(totals)
        slow = totals[int(0.9 * len(totals))]
        self.spread = max(slow - self.round_trip - 2 * self.period, 0.0)

        horizon = monotonic() - 2 * self.reply_time - 0.1
        settled = [ping for ping in pings if ping.sent < horizon]
        self.loss = sum(ping.synced is None for ping in settled) / max(len(settled), 1)
        self.near = self._ours or (self._loopback and not self.loss and self.round_trip < 0.008)
        self.clean = self.near and not self.loss and (self._ours or len(settled) >= _WINDOW // 2)
