"""Finds a server's date by probing, and follows it."""

import contextlib
import random
import sys
import threading
from collections import deque
from collections.abc import Callable

from scbridge.sc.clocks import offset_cache
from scbridge.sc.clocks.clock import wall_offset
from scbridge.sc.clocks.probes import Probe, Prober
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection

_TICK = 0.2
_ROUNDS_KEPT = 15
_ROUNDS_TO_DOUBT = 4
_MAX_DROPOUTS = 3
_GLIDING = 0.001  # of the sample rate; the filter is then some 13 ms off
_PORTAUDIO_FRAMES = 96
# Timetags count from when a sound leaves the card, which puts the server ahead by its latency.
_USUAL_LATENCY, _GUESS_DOUBT = 0.04, 0.07
_MAX_STRANDED = 256  # of the 2048 bundles that the server queues for all its clients


class DateClock:
    """A `Clock`. `offset` is the server's time less ours, or None while that is not known."""

    def __init__(self, connection: Connection, address: str, engine: LocalEngine | None) -> None:
        self.offset: float | None = None
        self._settled = threading.Event()  # the first attempt to lock is over
        self.on_fallen_behind: Callable[[float], None] = lambda since: None
        self.on_unlocked: Callable[[], None] = lambda: None
        self.force_dropout: Callable[[], None] = lambda: None
        self._connection, self._address, self._engine = connection, address, engine
        self._quality = connection.quality
        self._closed = threading.Event()
        self._random = random.Random()
        self._rounds: deque[tuple[Probe, list[Probe]]] = deque(maxlen=_ROUNDS_KEPT)
        self._history: deque[float] = deque(maxlen=_ROUNDS_KEPT)
        self._restarted = True

    def start(self) -> None:
        threading.Thread(target=self._run, name="scbridge clock", daemon=True).start()

    def wait_until_locked(self, seconds: float) -> None:
        self._settled.wait(seconds)

    def restart(self) -> None:
        self._restarted = True
        self.offset = None

    def close(self) -> None:
        self._closed.set()

    @property
    def locked(self) -> bool:
        return self.offset is not None

    def server_time(self, time: float, *, vital: bool) -> float | None:
        offset = self.offset
        return None if offset is None else time + offset

    @property
    def difference(self) -> float | None:
        offset = self.offset
        latency = self._engine.output_latency if self._engine else None
        return None if offset is None else offset - wall_offset() - (latency or 0.0)

    def _run(self) -> None:
        while not self._closed.is_set():
            if self._restarted:
                self._begin()
            with contextlib.suppress(ServerError):
                self._connection.require_usable()
                if (offset := self.offset) is not None:
                    self._track(offset)
                elif monotonic() >= self._next_try:
                    self._acquire()
            if self.offset is not None or self._failures:
                self._settled.set()
            self._closed.wait(_TICK if self.offset is not None else 0.05)

    def _begin(self) -> None:
        self._restarted = False
        self._prober = Prober(self._connection)
        self._rounds.clear()
        self._history.clear()
        self._lost: tuple[float, float] | None = None  # the last offset, and that less our date's
        self._failures, self._dropouts, self._next_try = 0, 0, 0.0
        self._wall, self._in_vain = wall_offset(), False
        latency = self._engine.output_latency if self._engine else None
        self.offset = None if latency is None else self._wall + latency

    def _acquire(self) -> None:
        offset = None
        if self._prober.stranded < 2 * _MAX_STRANDED:
            offset = self._guess()
            # A clock that we lost, or that a search could not pin down, is gliding after a jump.
            if offset is None and (self._lost or self._failures) and self._dropout_helps():
                self._dropouts += 1
                with contextlib.suppress(LimitError):
                    self.force_dropout()
                offset = self._guess(only_ours=True)
        if offset is None and self._prober.stranded < _MAX_STRANDED:
            near = self._lost[0] if self._lost else wall_offset()
            offset = self._steady(self._prober.search(near))
        if offset is None:
            self._next_try = monotonic() + min(0.25 * 2**self._failures, 60.0)
            self._failures = min(self._failures + 1, 10)
        elif not self._restarted:
            self._lock(offset)

    def _dropout_helps(self) -> bool:
        """Only JACK's driver resets the filter. CoreAudio's has none, so the sample rate that it
        reports is never far off; and PortAudio's computes one block in each callback."""
        nominal, smoothed = self._connection.status[-2:] or (1.0, 1.0)
        glides = not abs(smoothed / nominal - 1) < _GLIDING
        if self._engine:
            on_jack = self._engine.route.on_jack
        elif self._connection.transport.endpoint.loopback and sys.platform != "linux":
            on_jack = False
        else:
            on_jack = self._quality.period * nominal > _PORTAUDIO_FRAMES
        # A busy machine can hide PortAudio's short period. Then the tries show it, for good.
        self._in_vain |= glides and self._dropouts == _MAX_DROPOUTS
        return glides and on_jack and not self._in_vain and self._dropouts < _MAX_DROPOUTS

    def _guess(self, *, only_ours: bool = False) -> float | None:
        """Try where it was, by either of our clocks, and then that the dates agree."""
        wall, guesses = wall_offset(), []
        if self._lost and not only_ours:
            guesses += [self._lost[0], wall + self._lost[1]]  # the second, if we were suspended
        elif not only_ours and (cached := offset_cache.recall(self._address)):
            guesses.append(wall + cached)
        guesses.append(wall + _USUAL_LATENCY)
        for index, guess in enumerate(guesses):
            tried = any(abs(guess - other) < _GUESS_DOUBT * 0.7 for other in guesses[:index])
            if not tried and (offset := self._steady(self._prober.check(guess, _GUESS_DOUBT))):
                return offset
        return None

    def _steady(self, offset: float | None) -> float | None:
        """After a jump, an offset counts only if it is the same a little later."""
        if offset is None or not (self._lost or self._failures):
            return offset
        self._closed.wait(0.4)
        again = self._prober.refine(offset)
        allowed = 0.003 + self._quality.spread / 4
        return again if again is not None and abs(again - offset) < allowed else None

    def _lock(self, offset: float) -> None:
        self._rounds.clear()
        self._history.clear()
        self._failures, self._dropouts, self._wall = 0, 0, wall_offset()
        difference = offset - self._wall
        if not self._engine:
            agrees = abs(difference - _USUAL_LATENCY) < _GUESS_DOUBT
            offset_cache.remember(self._address, None if agrees else difference)
        self.offset = offset

    def _track(self, offset: float) -> None:
        quality, prober = self._quality, self._prober
        # A server that goes by this machine's date jumps with it.
        shares_date = quality.near and abs(offset - self._wall) < 1.0
        if shares_date and abs(wall_offset() - self._wall) > 0.05:
            return self._unlock(offset, behind=wall_offset() < self._wall)
        lead = quality.reply_time + 0.03
        phase = self._random.random()
        probes = [prober.send(offset + lead + quality.period * (n + phase) / 3) for n in range(3)]
        self._rounds.append((prober.send(None), probes))

        # A round says nothing unless its untimed probe shows that link and server were well.
        over = monotonic() - lead - 2 * quality.reply_time
        estimates = [
            prober.estimate(probes)
            for witness, probes in self._rounds
            if witness.sent < over
            and witness.arrival
            and witness.arrival - witness.sent < 2 * quality.reply_time
        ]
        if not estimates:
            return None
        error = max(estimates) - offset
        tolerance = quality.period + quality.spread + 0.01
        if error > tolerance:
            return self._unlock(offset, behind=False)
        if len(estimates) >= _ROUNDS_TO_DOUBT:
            if max(estimates[-_ROUNDS_TO_DOUBT:]) < offset - 2 * tolerance:
                return self._unlock(offset, behind=True)
            prober.stranded = min(prober.stranded, _MAX_STRANDED // 2)  # the rest were just lost
        self._history.append(offset)
        if abs(offset - self._history[0]) > tolerance:  # more than drift or a dropout explain
            return self._unlock(offset, behind=False)
        # Small errors are noise, and following them would make the beat uneven.
        slack = tolerance if self._engine else 0.001 + quality.spread / 16
        if error > slack or (error < -slack and len(estimates) > _ROUNDS_KEPT // 2):
            offset += 0.25 * (error - max(-slack, min(slack, error)))
            self.offset = None if self._restarted else offset
        return None

    def _unlock(self, offset: float, *, behind: bool) -> None:
        self.offset, self._lost = None, (offset, offset - self._wall)
        self._failures, self._next_try = 0, 0.0
        self.on_unlocked()
        if behind:
            self.on_fallen_behind(monotonic() - (_ROUNDS_TO_DOUBT + 3) * _TICK)
