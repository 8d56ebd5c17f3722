"""Samples that must reach a buffer by a given time: confirmed, and resent while there is time.

An answer that is overdue may be lost or merely late. After a hiccup of the link or the server a
hundred are late at once, and to repeat them all would fill the link and leave no repeats for real
losses. So a packet counts as lost only once one that left after it has been answered.
"""

import math
import threading
from collections.abc import Callable
from functools import partial

from scbridge.sc import osc
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import MAX_DATAGRAM, Connection
from scbridge.sc.server import Samples
from scbridge.sc.timer import Timer

# A burst must fit the server's socket buffer. What is beyond it follows at a steady rate.
_BURST_BYTES = 64_000
_BYTES_PER_SECOND = 16e6
_WARNING_GAP = 10.0
_VERDICT_SECONDS = 1.5  # long enough to notice a restart, which gets a report of its own
# Repeats are earned by new packets. Unbounded, they would keep a full link full for good.
_REPEATS_A_PACKET, _REPEATS_SAVED = 0.8, 300.0
# How many must be left in store for a further copy of a lost packet, and for a mere guess.
_KEPT_FROM_COPIES, _KEPT_FROM_GUESSES = 180.0, 270.0
_MOST_REORDERING = 0.04  # seconds by which a packet may overtake another
_LEAST_WAIT = 0.015


class _Piece:
    def __init__(self, time: float, message: bytes, life: int) -> None:
        self.time, self.message, self.life = time, message, life
        self.confirmed = self.repeated = False
        self.sent_at = math.inf  # the first time


class StreamSender:
    def __init__(self, connection: Connection, timer: Timer, warn: Callable[[str], None]) -> None:
        self._connection, self._timer, self._warn = connection, timer, warn
        self._quality = connection.quality
        self._lock = threading.Lock()
        self._busy_until = 0.0
        self._quiet_until = 0.0
        self._life = 0
        self._repeats = _REPEATS_SAVED
        self._last_sent = -math.inf  # when a new packet last left
        self._last_answered = -math.inf  # when the latest that has been answered left
        self._heard_at = -math.inf

    def send(self, time: float, buffer: int, start: int, samples: Samples, unit: int) -> None:
        if not 1 <= unit <= osc.floats_in(MAX_DATAGRAM):
            raise ValueError(f"a unit of {unit} samples does not fit in one UDP packet")
        flat = samples.reshape(-1)
        step = max(osc.floats_in(self._quality.packet_size) // unit, 1) * unit
        for at in range(0, flat.size, step):
            message = osc.set_samples(buffer, start + at, flat[at : at + step])
            piece, now = _Piece(time, message, self._life), monotonic()
            with self._lock:
                self._repeats = min(self._repeats + _REPEATS_A_PACKET, _REPEATS_SAVED)
                turn = max(self._busy_until, now - _BURST_BYTES / _BYTES_PER_SECOND)
                self._busy_until = turn + len(message) / _BYTES_PER_SECOND
            if turn <= now:
                self._transmit(piece)
            else:
                self._timer.at(turn, partial(self._transmit, piece))

    def clear(self) -> None:
        self._life += 1

    def _transmit(self, piece: _Piece) -> None:
        if piece.life != self._life:
            return
        quality, now = self._quality, monotonic()
        piece.sent_at = self._last_sent = now
        self._send(piece, now)
        wait = quality.reply_time
        if not quality.clean:  # when time is short, look before the answer is even due
            wait = max(min(1.25 * wait, (piece.time - quality.transit - now) / 2), _LEAST_WAIT)
        self._timer.at(now + wait, partial(self._follow_up, piece))

    def _send(self, piece: _Piece, now: float) -> None:
        def confirm(arrival: float) -> None:
            piece.confirmed = True
            self._last_answered, self._heard_at = max(self._last_answered, now), arrival

        self._connection.send([piece.message, self._connection.sync(confirm)])

    def _follow_up(self, piece: _Piece) -> None:
        if piece.confirmed or piece.life != self._life:
            return
        quality, now = self._quality, monotonic()
        if now >= piece.time - quality.round_trip / 2 or self._connection.transport.reliable:
            self._timer.at(max(now, piece.time) + _VERDICT_SECONDS, partial(self._judge, piece))
            return
        wait = _LEAST_WAIT
        if self._take_repeat(self._kept_from(piece, now)):
            piece.repeated = True
            self._send(piece, now)
            wait = quality.reply_time
            if not quality.clean:
                wait = max(min(wait, (piece.time - quality.transit - now) / 3), _LEAST_WAIT)
        self._timer.at(now + wait, partial(self._follow_up, piece))

    def _kept_from(self, piece: _Piece, now: float) -> float:
        """How many repeats are saved for packets that are more surely in need than this one."""
        quality = self._quality
        clearly_later = piece.sent_at + min(quality.spread, _MOST_REORDERING)
        is_among_last = self._last_sent <= clearly_later  # so nothing can overtake it
        if self._last_answered > clearly_later or is_among_last:
            return _KEPT_FROM_COPIES if piece.repeated else 0.0
        # While older packets are still being answered, this one is in a queue behind them.
        return _KEPT_FROM_GUESSES if now > self._heard_at + 2 * quality.period else math.inf

    def _take_repeat(self, kept: float) -> bool:
        with self._lock:
            allowed = self._repeats >= kept + 1
            self._repeats -= allowed
        return allowed

    def _judge(self, piece: _Piece) -> None:
        silent = self._connection.unanswered > 1  # an outage gets a report of its own
        if piece.confirmed or piece.life != self._life or silent:
            return
        if monotonic() > self._quiet_until:
            self._quiet_until = monotonic() + _WARNING_GAP
            self._warn(
                "The server did not confirm stream data in time, so a sound may have dropped out. "
                "The link may be too slow for this many streams."
            )
