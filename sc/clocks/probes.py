"""Reading a server's clock with no helper on it.

A bundle that holds /sync is answered when its timetag comes due, and at once if that is past. An
offset here is the server's time, in seconds from 1900, less our monotonic time.
"""

import math
import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass

from scbridge.sc import osc
from scbridge.sc.clocks.clock import timetag
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection

# scsynth orders timetags as signed numbers, which spans the years 1968 to 2104.
_FIRST_TIME, _LAST_TIME = 2.0**31 + 1, 3 * 2.0**31 - 1
_PROBES_PER_ROUND = 5
_MAX_ROUNDS = 30
_DAY = 86400.0


@dataclass
class Probe:
    sent: float
    due: float  # on the server's clock
    arrival: float | None = None

    @property
    def bound(self) -> float:
        """What the answer proves the offset to be at least."""
        return -math.inf if self.arrival is None else self.due - self.arrival


class Prober:
    """Methods that wait raise ServerError when the server goes away."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._quality = connection.quality
        self.stranded = 0  # probes of ours that may still sit in the server's queue

    def send(self, offset: float | None) -> Probe:
        """A probe that would be due now if `offset` were right; with None, one that is untimed."""
        now = monotonic()
        probe = Probe(now, now + (offset or 0.0))

        def answered(arrival: float) -> None:
            probe.arrival = arrival
            self.stranded -= offset is not None

        self.stranded += offset is not None
        tag = osc.IMMEDIATELY if offset is None else timetag(probe.due)
        self._connection.send([self._connection.sync(answered)], tag)
        return probe

    def estimate(self, probes: Sequence[Probe]) -> float:
        """The best bound comes from a probe due at the very end of an audio callback. Its answer
        leaves one callback later, so the period cancels and only the way back remains."""
        return max(probe.bound for probe in probes) + self._quality.round_trip / 2

    def check(self, guess: float, doubt: float) -> float | None:
        """The exact offset if it is within `doubt` of `guess`. A wrong guess costs few probes."""
        rough = self._measure(guess, doubt, 1 if self._quality.near else 3)
        return None if rough is None else self.refine(rough)

    def refine(self, rough: float) -> float | None:
        doubt = self._quality.period + self._quality.spread
        return self._measure(rough, doubt, 16 if self._quality.near else 32)

    def search(self, guess: float) -> float | None:
        """The offset, whatever it is. Looks near `guess` first, where stranded probes expire."""
        now = monotonic()
        low, highs = _FIRST_TIME - now, [_LAST_TIME - now]
        points = [guess + step for step in (-_DAY, -30, 30, _DAY) if low < guess + step < highs[0]]
        resolution = 2 * self._quality.reply_time + 0.1
        for _ in range(_MAX_ROUNDS):
            probes = [self.send(point) for point in points]
            self._connection.do([], seconds=5.0)
            self._wait(probes, self._quality.spread + 0.003)
            low = max(low, *(probe.bound for probe in probes)) if probes else low
            answered = [p for p, probe in zip(points, probes, strict=True) if probe.arrival]
            top = max([low, *answered])
            highs = sorted(p for p in {*highs, *points} if p > top)
            if not highs:
                return None  # everything is past for it: its clock stands still
            # Silence may have been loss, so a limit that no later round undercut is asked again.
            doubtful = bool(points) and highs[0] > points[-1]
            if highs[0] - low < resolution and not doubtful:
                return self.check((low + highs[0]) / 2, resolution)
            step = (highs[0] - low) / (_PROBES_PER_ROUND + 1)
            points = [low + step * (index + 1) for index in range(_PROBES_PER_ROUND)]
            if highs[0] - low < resolution:
                points = []
            if doubtful:
                points.append(highs[0])
        return None

    def _measure(self, guess: float, doubt: float, count: int) -> float | None:
        quality = self._quality
        lead = quality.reply_time + doubt + 0.01
        span = quality.period * 17 / 16 * (count // 16)
        probes = [self.send(guess + lead + span * index / count) for index in range(count)]
        untimed = self.send(None)
        self._wait(probes, lead + span + doubt + quality.reply_time)
        arrivals = [probe.arrival for probe in probes if probe.arrival]
        # Answers that did not have to wait only show that the server is ahead of the guess.
        at_once = max(untimed.sent + quality.reply_time, (untimed.arrival or 0) + 0.002)
        if not arrivals or statistics.median(arrivals) < at_once:
            return None
        return self.estimate(probes)

    def _wait(self, probes: Sequence[Probe], seconds: float) -> None:
        for _ in range(math.ceil(seconds / 0.005)):
            if all(probe.arrival for probe in probes):
                return
            self._connection.require_usable()
            time.sleep(0.005)
