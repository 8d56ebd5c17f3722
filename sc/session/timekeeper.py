"""Chooses and runs the clock that suits a server, and says once when timing is uneven."""

import math
from collections.abc import Callable
from functools import partial

from scbridge.sc.clocks.date_clock import DateClock
from scbridge.sc.clocks.frame_counter import FrameCounter
from scbridge.sc.clocks.sample_clock import SampleClock
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection, call_safely
from scbridge.sc.session.client import Client

_LOCK_SECONDS = 3.0  # that connecting waits for the clock; the search then goes on behind
_DROPOUT_SECONDS = 4.0  # until all that a dropout has lost is known


class Timekeeper:
    def __init__(
        self, connection: Connection, client: Client, engine: LocalEngine | None, address: str
    ) -> None:
        self._client, self._engine, self._address = client, engine, address
        self.on_uneven: Callable[[str], None] | None = None  # called once at most
        self._dropped_out_at = -math.inf
        self.counter = FrameCounter(connection, self._dropped_out)
        self.clock: DateClock | SampleClock
        if engine and not engine.resets_its_clock:
            lost = partial(engine.give_up, "its clock has jumped")
            self.clock = SampleClock(connection, self.counter, client.scratch_node, lost)
        else:
            self.clock = DateClock(connection, address, engine)
            self.clock.on_unlocked = self._unlocked

    def start_search(self, replay: Callable[[float], None], drop_out: Callable[[], None]) -> None:
        if isinstance(self.clock, DateClock):
            self.clock.on_fallen_behind, self.clock.force_dropout = replay, drop_out
            self.clock.start()

    def count_frames(self) -> None:
        """After each login."""
        if (engine := self._engine) and engine.is_heard:
            client, latency = self._client, engine.log.output_latency or 0.0
            node, bus = client.nodes.take(), client.control_buses.take()
            self.counter.start(client.specs, latency, node, client.outer, bus)
            if isinstance(self.clock, SampleClock):
                self.clock.start(latency, client.audio_buses.take())

    def wait_until_locked(self) -> None:
        self.clock.wait_until_locked(_LOCK_SECONDS)

    @property
    def frame_lag(self) -> float:
        return self.counter.lag if isinstance(self.clock, SampleClock) else 0.0

    @property
    def output_latency(self) -> float:
        if self._engine is None:
            return 0.0
        said = self._engine.output_latency
        # CoreAudio does not say. But the dates agree, so what its clock is ahead by is latency.
        return max(self.clock.difference or 0.0, 0.0) if said is None else said

    @property
    def has_just_dropped_out(self) -> bool:
        return monotonic() < self._dropped_out_at + _DROPOUT_SECONDS

    def _dropped_out(self, seconds: float) -> None:
        self._dropped_out_at = monotonic()
        self._tell_once(
            f"The sound dropped out for {seconds * 1000:.0f} ms, so timing was uneven for a "
            "moment. If that goes on, close other programs or play fewer voices."
        )

    def _unlocked(self) -> None:
        self._tell_once(
            f"The clock of the server at {self._address} has jumped. Timing is uneven until it is "
            "found again, which `status()` shows."
        )

    def _tell_once(self, text: str) -> None:
        tell, self.on_uneven = self.on_uneven, None
        if tell:
            call_safely(tell, text)
