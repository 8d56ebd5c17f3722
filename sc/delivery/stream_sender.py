"""Samples that must reach a buffer by a given time: confirmed, and resent while there is time."""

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


class _Piece:
    def __init__(self, time: float, message: bytes, life: int) -> None:
        self.time, self.message, self.life = time, message, life
        self.confirmed = self.tried = False

    def confirm(self, arrival: float) -> None:
        self.confirmed = True


class StreamSender:
    def __init__(self, connection: Connection, timer: Timer, warn: Callable[[str], None]) -> None:
        self._connection, self._timer, self._warn = connection, timer, warn
        self._quality = connection.quality
        self._lock = threading.Lock()
        self._busy_until = 0.0
        self._quiet_until = 0.0
        self._life = 0
        self._repeats = _REPEATS_SAVED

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
        if not piece.tried or self._may_repeat():
            self._connection.send([piece.message, self._connection.sync(piece.confirm)])
        quality, now = self._quality, monotonic()
        wait = quality.reply_time
        if not quality.clean:  # when time is short, repeat before the answer is even due
            left = piece.time - quality.transit - now
            if piece.tried:
                wait = max(min(wait, left / 3), 0.015)
            elif self._repeats > 0.9 * _REPEATS_SAVED:
                wait = max(min(1.25 * wait, left / 2), 0.015)
            else:  # so many repeats mean a queue, where answers are late rather than lost
                wait = max(min(2 * wait, left * 0.7), 0.015)
        piece.tried = True
        self._timer.at(now + wait, partial(self._follow_up, piece))

    def _may_repeat(self) -> bool:
        with self._lock:
            allowed = self._repeats >= 1
            self._repeats -= allowed
        return allowed

    def _follow_up(self, piece: _Piece) -> None:
        if piece.confirmed:
            return
        quality, now = self._quality, monotonic()
        if now < piece.time - quality.round_trip / 2 and not self._connection.transport.reliable:
            self._transmit(piece)
        else:
            self._timer.at(max(now, piece.time) + _VERDICT_SECONDS, partial(self._judge, piece))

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
