"""The control buses that carry knobs to the synths that follow them.

A bus reaches the notes that sound and those that are still on their way alike, with one message.
"""

import math
import random
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Protocol

from scbridge.patterns.core.moving import Formula
from scbridge.sc import osc
from scbridge.sc.live import LiveServer
from scbridge.sc.monotonic import monotonic
from scbridge.sc.server import Server
from scbridge.sounds.base import Values
from scbridge.sounds.knobs import Follower, value_of

_LEAST_GAP = 0.002  # between messages; what comes sooner waits for the next tick
_REPEAT_GAP, _REPEAT_SECONDS = 0.015, 0.3  # after a change, on a link that may lose it
_REFRESH_GAP = 0.5
_LINGER_SECONDS = 0.2
_BUSES_A_MESSAGE = 60  # fits one packet of any network


class Listening(Protocol):
    @property
    def plan(self) -> object:
        """None once it has ended."""


@dataclass(eq=False)
class _BusPair:
    bus: int  # the value, and after it the token
    token: float
    value: float
    readers: set[tuple[Listening, str]] = field(default_factory=set)  # each with its control
    changed_at: float = -math.inf
    needed_until: float = math.inf


class KnobBuses:
    """One pair for each formula that a synth follows. `update` may be called from any thread."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._lock = threading.Lock()
        self._sources: dict[Formula, _BusPair] = {}
        self._tokens = count(random.SystemRandom().getrandbits(22))
        self._is_stale = False
        self.changed_at = self._sent_at = self._refreshed_at = -math.inf

    def __bool__(self) -> bool:
        return bool(self._sources)

    def values_for(self, reader: Listening, control: str, follower: Follower) -> Values:
        """Those of a `knob_reader`. Raises LimitError if the server has no buses left."""
        with self._lock:
            if not (source := self._sources.get(follower.formula)):
                token = -1e6 - next(self._tokens) % (1 << 22)  # unlike any value of a control
                source = _BusPair(self._server.control_buses.take(2), token, follower.value)
                self._sources[follower.formula] = source
            source.readers.add((reader, control))
            source.needed_until, self._is_stale = math.inf, True
            return {"source": source.bus, "token": source.token, "value": source.value}

    def leave(self, reader: Listening, control: str, follower: Follower) -> None:
        with self._lock:
            if source := self._sources.get(follower.formula):
                source.readers.discard((reader, control))

    def update(self) -> None:
        """A knob has moved."""
        with self._lock:
            self._is_stale = True
            if (now := monotonic()) > self._sent_at + _LEAST_GAP:
                self._send(list(self._changed(now)), now)

    def _changed(self, now: float) -> Iterator[_BusPair]:
        self._is_stale = False
        for formula, source in self._sources.items():
            if (value := value_of(formula)) is not None and value != source.value:
                source.value, source.changed_at, self.changed_at = value, now, now
                yield source

    def _send(self, sources: list[_BusPair], now: float) -> None:
        if sources and isinstance(server := self._server, LiveServer):
            self._sent_at = now
            for first in range(0, len(sources), _BUSES_A_MESSAGE):
                batch = sources[first : first + _BUSES_A_MESSAGE]
                parts = (part for one in batch for part in (one.bus, 2, one.value, one.token))
                server.send_untimed([osc.message("/c_setn", *parts)])

    def tick(self, horizon: float) -> None:
        """Send what is left over, repeat what may have been lost, and give back unused buses."""
        with self._lock:
            now = monotonic()
            due = set(self._changed(now) if self._is_stale else ())
            since = math.inf
            if now > self._refreshed_at + _REFRESH_GAP:
                self._refreshed_at, since = now, -math.inf
            elif now > self._sent_at + _REPEAT_GAP and getattr(self._server, "may_lose", False):
                since = now - _REPEAT_SECONDS
            for formula, source in list(self._sources.items()):
                if source.changed_at > since:
                    due.add(source)
                source.readers = {one for one in source.readers if one[0].plan is not None}
                if not source.readers:
                    source.needed_until = min(source.needed_until, horizon + _LINGER_SECONDS)
                if source.needed_until < now:
                    due.discard(self._sources.pop(formula))
                    self._server.control_buses.give_back(source.bus, 2)
            self._send(list(due), now)

    def forget(self) -> None:
        """The server has lost our nodes, and perhaps its buses."""
        with self._lock:
            while self._sources:
                self._server.control_buses.give_back(self._sources.popitem()[1].bus, 2)
