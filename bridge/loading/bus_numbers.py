"""The numbers that one server has for the user's buses, and for players that are listened to."""

import threading
import weakref
from collections import deque
from collections.abc import Callable

from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import MixSource
from scbridge.sc import osc
from scbridge.sc.server import Numbers, Server


class OwnBus(int):
    """The number of a bus that the mixer has chosen, and not the user."""


def in_pairs(channels: int) -> int:
    """Instruments and effects are stereo, so sound is given whole pairs of buses."""
    return channels + channels % 2


class BusNumbers:
    """A bus gets its numbers when it is first used, and keeps them while anything refers to it."""

    def __init__(self, server: Server, now: Callable[[], float]) -> None:
        self._server, self._now = server, now
        self._lock = threading.Lock()
        self._numbers: weakref.WeakKeyDictionary[MixSource, int] = weakref.WeakKeyDictionary()
        self._unused: deque[tuple[Numbers, int, int]] = deque()

    def __contains__(self, bus: MixSource) -> bool:
        return bus.whole in self._numbers

    def number(self, bus: MixSource, time: float = 0.0) -> int:
        """Never waits. A new control bus has its values by `time`, or else as soon as can be."""
        with self._lock:
            if (first := self._numbers.get(bus.whole)) is None:
                first = self._numbers[bus.whole] = self._take(bus.whole, time)
        return first + (bus.offset if isinstance(bus, BusDefinition) else 0)

    def _take(self, bus: MixSource, time: float) -> int:
        while self._unused:
            pool, first, count = self._unused.popleft()
            pool.give_back(first, count)
        server, is_audio = self._server, bus.rate == "audio"
        pool = server.audio_buses if is_audio else server.control_buses
        first = pool.take(count := in_pairs(bus.channels) if is_audio else bus.channels)
        weakref.finalize(bus, self._unused.append, (pool, first, count))
        if isinstance(bus, BusDefinition) and not is_audio:
            if latency := getattr(server, "latency", 0.0):
                time = self._now() + latency
            server.send(time, [osc.message("/c_setn", first, count, *bus.values)], vital=True)
        return first

    def forget(self) -> None:
        """The server has started afresh."""
        with self._lock:
            self._numbers.clear()
