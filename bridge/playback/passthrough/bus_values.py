"""The values on control buses, asked for again and again so that no pattern waits for one."""

import math
import threading
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any
from weakref import WeakSet, ref

from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.library.filters import Pn
from scbridge.patterns.streams.context import Context
from scbridge.playback.controls.stepping import is_live
from scbridge.playback.sequencer import Sequencer
from scbridge.sc import osc
from scbridge.sc.errors import BridgeError
from scbridge.sc.live import LiveServer
from scbridge.sc.monotonic import monotonic

_POLL_SECONDS = 0.02
_BUSES_A_MESSAGE = 32


class BusWatch:
    """`first()` is the number of its first channel, which a restart may change."""

    def __init__(self, name: str, first: Callable[[], int], channels: int) -> None:
        self.name, self.first, self.channels = name, first, channels
        self.values: list[float] | None = None

    def _identity_(self) -> object:
        return self.name, self.first()


def watch_of(sequencer: Sequencer, bus: BusDefinition) -> BusWatch:
    buses, whole = sequencer.assets.buses, bus.whole
    with sequencer.editing(), sequencer.moments.at_once() as time:
        if bus not in buses and sequencer.timeline.live and sequencer.voices.online:
            # Or its first values would wait for a timetag, and the question overtake them.
            values = osc.message("/c_setn", buses.number(whole), whole.channels, *whole.values)
            sequencer.server.send(time, [values], vital=True)
    return BusWatch(repr(bus), lambda: int(sequencer.assets.buses.number(bus)), bus.channels)


def values_now(sequencer: Sequencer, bus: BusDefinition) -> list[float]:
    """From the server, if there is one to ask. Else they are the values that were last set."""
    server = sequencer.server
    with sequencer.timeline.preparing() as may_wait:
        if not may_wait:
            raise BridgeError(
                "get() would make the music wait. In a pattern, use bridge.read(bus)."
            )
        if isinstance(server, LiveServer) and bus in sequencer.assets.buses:
            return server.read_controls(sequencer.assets.buses.number(bus), bus.channels)
    if bus in sequencer.assets.buses:
        sequencer.remark(f"A render cannot read {bus}, so get() gives what set() last gave it.")
    return bus.whole.values[bus.offset : bus.offset + bus.channels]


class BusValue(Pn):
    """To a render, and to whatever analyses a pattern, it is its default repeated for ever."""

    def __init__(self, watch: BusWatch, default: float) -> None:
        super().__init__(default if watch.channels == 1 else [default] * watch.channels)
        self.watch = watch

    def embed(self, context: Context) -> Iterator[object]:
        if is_live(context.run) is False:
            context.run.remark(f"A render cannot read {self.watch.name}, so it takes the default.")
            return repeat(self.pattern)
        return iter(self._value, None)

    def _value(self) -> object:
        if (values := self.watch.values) is None:
            return self.pattern
        return values[0] if len(values) == 1 else [*values]

    def __repr__(self) -> str:
        return f"<{self.watch.name}: {self._value()!r}>"


class BusValues:
    """A bus is watched for as long as a pattern refers to it."""

    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._lock = threading.Lock()
        self._watches: WeakSet[BusWatch] = WeakSet()
        self._asked: dict[tuple[int, ...], list[ref[BusWatch]]] = {}
        self._asked_at = -math.inf
        self._is_listening = False

    def pattern(self, watch: BusWatch, default: float) -> BusValue:
        """Waits for the first value, except on the scheduler's thread."""
        sequencer, server = self._sequencer, self._sequencer.server
        if isinstance(server, LiveServer):
            with sequencer.timeline.preparing() as may_wait:
                if may_wait and server.online:
                    _keep(watch, server.read_controls(watch.first(), watch.channels))
            with sequencer.editing(), self._lock:
                self._watches.add(watch)
                if not self._is_listening:
                    self._is_listening = True
                    server.listen("/c_setn", self._hear)
                    sequencer.on_tick.append(self._poll)
        return BusValue(watch, default)

    def _poll(self) -> None:
        server = self._sequencer.server
        if (
            now := monotonic()
        ) < self._asked_at + _POLL_SECONDS or not self._sequencer.voices.online:
            return
        assert isinstance(server, LiveServer)
        with self._lock:
            self._asked_at, self._asked = now, {}
            for watch in self._watches:
                self._asked.setdefault((watch.first(), watch.channels), []).append(ref(watch))
            spans = [*self._asked]
        for start in range(0, len(spans), _BUSES_A_MESSAGE):
            batch = spans[start : start + _BUSES_A_MESSAGE]
            server.send_untimed([osc.message("/c_getn", *span) for span in batch])

    def _hear(self, reply: list[Any]) -> None:
        with self._lock:
            watches = [one() for one in self._asked.get(tuple(reply[:2]), ())]
        for watch in filter(None, watches):
            _keep(watch, reply[2 : 2 + watch.channels])


def _keep(watch: BusWatch, values: list[float]) -> None:
    """A NaN on the bus would end the player, so the value before it stands."""
    if all(map(math.isfinite, values)):
        watch.values = values
