"""Moving many packets, each confirmed, no faster than the link can take without delaying notes."""

import math
import statistics
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence

from scbridge.sc.delivery.outbox import Outbox
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection
from scbridge.sc.network.quality import LARGE_PACKET, MTU_PACKET, Quality

# Bytes that may be unconfirmed, at first and at most: off loopback, and on it.
_FAR_WINDOWS = (6 * MTU_PACKET, 400_000)
_NEAR_WINDOWS = (400_000, 3_000_000)
_QUEUE_ALLOWED = 0.012  # seconds that our packets may make others wait
_IDLE_SECONDS = 5.0
_MAX_TRIES = 60

# Sends one piece; it is handed the function to call with the time at which the answer came.
Sender = Callable[[int, Callable[[float], None]], None]


class _Window:
    """How many bytes the link holds without a queue forming.

    Wi-Fi loses packets at any rate, so it is growing delay, or heavy loss, that shrinks it.
    """

    def __init__(self, quality: Quality) -> None:
        self.near = quality.near
        self.size: float
        self.size, self._most = _NEAR_WINDOWS if self.near else _FAR_WINDOWS
        # Taken before we load the link, which would raise them and so hide the queue. A packet that
        # follows an answer has just missed an audio callback, and waits longer than a ping does.
        self.reply_time, self._loss = quality.reply_time, quality.loss
        self._usual = quality.usual_reply + quality.period / 2
        self._growth = 1.6 if self.near else 1.25
        self._began, self._lost = monotonic(), 0
        self._delays: list[float] = []

    def note(self, delay: float | None) -> None:
        """Count an answer that took `delay`, or a loss, and adjust once a round trip."""
        if delay is None:
            self._lost += 1
        else:
            self._delays.append(delay)
        now, count = monotonic(), len(self._delays) + self._lost
        if now - self._began < self.reply_time or count < 6:
            return
        queue = statistics.median(self._delays or [math.inf]) - self._usual
        tolerated = 0.02 if self.near else 0.3 + self._loss / 2
        if queue > _QUEUE_ALLOWED or self._lost > max(count * tolerated, 3):
            self.size, self._growth = max(self.size * 0.75, 2 * MTU_PACKET), 1.08
        elif queue < _QUEUE_ALLOWED / 3:
            in_use = count * (LARGE_PACKET if self.near else MTU_PACKET) > self.size / 2
            self.size = min(self.size * (self._growth if in_use else 1), self._most)
        self._began, self._lost, self._delays = now, 0, []


class Pacer:
    """Transfers share one window equally, so a small one never waits behind a large one."""

    def __init__(self, connection: Connection, outbox: Outbox) -> None:
        self._connection, self._outbox = connection, outbox
        self._quality = connection.quality
        self._lock = threading.Lock()
        self._window = _Window(self._quality)
        self._transfers = 0
        self._free_at = -math.inf

    def run(
        self,
        pieces: Sequence[int],
        size: int,
        send: Sender,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        """Send each of `pieces`, of about `size` bytes, until it is answered."""
        with self._lock:
            idle = monotonic() - self._free_at > _IDLE_SECONDS
            if idle or self._window.near != self._quality.near:
                self._window = _Window(self._quality)
            self._transfers += 1
        try:
            self._run(pieces, size, send, progress)
        finally:
            with self._lock:
                self._transfers -= 1

    def _run(
        self,
        pieces: Sequence[int],
        size: int,
        send: Sender,
        progress: Callable[[float], None] | None,
    ) -> None:
        unanswered: set[int] = set()
        flying: deque[tuple[float, int, int]] = deque()  # when each was sent, and its tries
        news = threading.Event()
        started, reported = 0, 0.0

        def launch(piece: int, tries: int) -> None:
            self._take_turn(size)
            sent = monotonic()

            def answered(arrival: float) -> None:
                self._note(arrival - sent)
                unanswered.discard(piece)
                news.set()

            flying.append((sent, piece, tries))
            send(piece, answered)

        while unanswered or started < len(pieces):
            self._connection.require_usable()
            news.clear()
            while flying and flying[0][1] not in unanswered:
                flying.popleft()
            now, patience = monotonic(), 1.5 * self._quality.reply_time + 0.02
            room = self._window.size / self._transfers - len(unanswered) * size
            if flying and now - flying[0][0] > patience and not self._connection.transport.reliable:
                _, piece, tries = flying.popleft()
                if tries >= _MAX_TRIES:
                    raise ServerError("A transfer kept failing: the link loses too many packets.")
                self._note(None)
                launch(piece, tries + 1)
            elif room > 0 and started < len(pieces):
                unanswered.add(pieces[started])
                launch(pieces[started], 1)
                started += 1
            else:
                news.wait(0.01)
            if progress and now - reported > 0.1:
                reported = now
                progress((started - len(unanswered)) / len(pieces))

    def _take_turn(self, size: int) -> None:
        """Spread a window over a round trip, as a burst would overflow the server's socket."""
        with self._lock:
            now, window = monotonic(), self._window
            # A little credit makes up for sleeps that last longer than asked.
            turn = max(self._free_at, now - (0.001 if window.near else 0.004))
            self._free_at = turn + 0.7 * window.reply_time * min(size / window.size, 1.0)
        if turn > now:
            self._outbox.crowded_until = turn + 0.2
            time.sleep(turn - now)

    def _note(self, delay: float | None) -> None:
        with self._lock:
            self._window.note(delay)
