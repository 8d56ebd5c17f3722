"""The clock of an engine of ours whose driver never resets its time filter.

scsynth's time is the date, smoothed over about a minute. After a dropout it races to catch up, by
7.5% for each second lost, and timetags that are taken from the date crowd together. So we choose
the frame for each bundle ourselves, and keep measuring which timetag falls on which frame.
"""

import statistics
import threading
from bisect import bisect_left
from collections import deque
from collections.abc import Callable
from itertools import pairwise
from time import sleep
from typing import NamedTuple

from scbridge.sc import osc
from scbridge.sc.clocks.clock import timetag, wall_offset
from scbridge.sc.clocks.frame_counter import REPORTS_A_SECOND, FrameCounter
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection
from scbridge.sc.synthdefs.graph_writer import AUDIO, CONTROL, GraphWriter

_NAME, _REPLY = "scbridge_clock_probe", "/scbridge/probe"
_FILTER_GAIN = 0.0754  # how much faster scsynth's time runs for each second that it is behind
_PROBE_GAP = 0.1013  # no whole number of blocks, or each probe might begin one and say nothing
_PROBES_AHEAD = 10
_STALE_SECONDS = 2.0
_LOST_SECONDS, _LOST_PROBES = 3.0, 60
_SLOWEST, _FASTEST = 0.5, 2.0
_MOST_DELAY = 0.05  # a note that would be held back for longer is left out


class _Reading(NamedTuple):
    server_time: float
    played: float  # seconds of sound since the count began
    speed: float  # of the server's time, against the sound


class SampleClock:
    """A `Clock`. It works on the receiver's thread, and calls `on_lost` if only a new engine helps,
    as after a jump of the date or a night asleep."""

    def __init__(
        self,
        connection: Connection,
        counter: FrameCounter,
        new_node: Callable[[], int],
        on_lost: Callable[[], None],
    ) -> None:
        self._connection, self._counter = connection, counter
        self._new_node, self._on_lost = new_node, on_lost
        self._lock = threading.Lock()
        self.restart()
        connection.listen(_REPLY, self._hear)
        counter.on_report = self._check

    def restart(self) -> None:
        with self._lock:
            self._running = False
            self._reading: _Reading | None = None
            self._hits: deque[tuple[float, float]] = deque(maxlen=4)  # as in a reading
            self._probes: dict[int, float] = {}  # the server's time of each node
            self._issued: list[tuple[float, float]] = []  # our times, and the server's for them

    close = restart

    def start(self, latency: float, bus: int) -> None:
        """Once the counter runs. `bus` is an audio bus that nothing else uses."""
        graph = GraphWriter()
        pulse = graph.add("Impulse", AUDIO, 0, 0)
        graph.add("OffsetOut", AUDIO, bus, pulse, outputs=0)  # moves it to the timetag's frame
        count = graph.add("In", CONTROL, self._counter.bus)
        frame = graph.add("Phasor", AUDIO, 0, 1, 0, 1 << 20, 0)
        graph.reply(AUDIO, graph.add("In", AUDIO, bus), _REPLY, count, frame, pulse)
        graph.free_after(0.005)
        self._connection.do(
            [osc.message("/d_recv", graph.compile(_NAME)), osc.message("/status")],
        )
        nominal, smoothed = self._connection.status[-2:] or (1, 1)
        behind = (nominal / smoothed - 1) / _FILTER_GAIN if smoothed else 0.0
        with self._lock:
            self._running, self._next_probe, self._misses = True, 0.0, 0
            self._send_probes(monotonic() + wall_offset() + latency - behind)

    @property
    def locked(self) -> bool:
        origin, reading = self._counter.origin, self._reading
        if origin is None or reading is None:
            return False
        return monotonic() - origin - reading.played < _STALE_SECONDS

    def wait_until_locked(self, seconds: float) -> None:
        deadline = monotonic() + seconds
        while self._running and not self.locked and monotonic() < deadline:
            sleep(0.005)

    @property
    def difference(self) -> float | None:
        return 0.0 if self.locked else None

    def server_time(self, time: float, *, vital: bool) -> float | None:
        with self._lock:
            origin, reading, issued = self._counter.origin, self._reading, self._issued
            if origin is None or reading is None:
                return None
            wanted = given = reading.server_time + (time - origin - reading.played) * reading.speed
            # Bundles keep their order, whatever was learnt between them: a release that overtook
            # its note would leave it sounding. After a dropout this holds new notes back until the
            # engine has played those that it has, and so they are left out.
            del issued[: bisect_left(issued, (monotonic() - 2 * _STALE_SECONDS,))]
            place = bisect_left(issued, (time,))
            if place < len(issued) and issued[place][0] == time:
                given = issued[place][1]
            else:
                given = max(given, issued[place - 1][1]) if place else given
                given = min(given, issued[place][1]) if place < len(issued) else given
                issued.insert(place, (time, given))
            return given if vital or given - wanted < _MOST_DELAY else None

    def _send_probes(self, server_now: float) -> None:
        self._next_probe = max(self._next_probe, server_now + _PROBE_GAP)
        while self._next_probe < server_now + _PROBE_GAP * _PROBES_AHEAD:
            node = self._new_node()
            self._probes[node] = self._next_probe
            probe = osc.message("/s_new", _NAME, node, osc.AFTER, self._counter.node)
            self._connection.send([osc.QUIET, probe], timetag(self._next_probe))
            self._next_probe += _PROBE_GAP
        self._probed_at, self._reports = monotonic(), 0

    def _hear(self, reply: list[float]) -> None:
        node, _, count, frame, first_of_block = reply
        with self._lock:
            if (server_time := self._probes.pop(int(node), None)) is None:
                return
            played = (self._counter.frame_of(count) + frame) / self._counter.rate
            if first_of_block:  # where a late bundle runs too
                self._misses += 1
            else:
                self._misses = 0
                self._read(server_time, played)
            # This reply may have waited, while Python was busy or stopped.
            waited = monotonic() - (self._counter.origin or monotonic()) - played
            self._send_probes(server_time + (waited if waited > _STALE_SECONDS else 0.0))

    def _read(self, server_time: float, played: float) -> None:
        self._hits.append((server_time, played))
        speeds = [(b[0] - a[0]) / (b[1] - a[1]) for a, b in pairwise(self._hits) if b[1] > a[1]]
        if speeds:  # the median, since a driver that does reset the filter makes its time jump
            self._reading = _Reading(server_time, played, statistics.median(speeds))

    def _check(self) -> None:
        with self._lock:
            if not self._running:
                return
            self._reports += 1
            # Both, so that a stall of neither side is held against the clock.
            silent = min(self._reports / REPORTS_A_SECOND, monotonic() - self._probed_at)
            speed = self._reading.speed if self._reading else 1.0
            if (
                silent < _LOST_SECONDS
                and self._misses < _LOST_PROBES
                and _SLOWEST < speed < _FASTEST
            ):
                return
        self.restart()
        self._on_lost()
