"""Talking with a server: replies go to listeners, and commands are repeated until confirmed."""

import contextlib
import itertools
import logging
import random
import re
import struct
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from scbridge.sc import osc
from scbridge.sc.errors import ServerError, refusal
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.quality import Ping, Quality
from scbridge.sc.network.transport import Transport

Listener = Callable[[list[Any]], None]
MAX_DATAGRAM = 65507
_SYNC = osc.message("/sync", 0)[:-4]
_FORGET_AFTER = 60.0  # seconds until a /sync is given up for lost
_log = logging.getLogger("scbridge")


def call_safely(callback: Callable[..., None], *arguments: object) -> None:
    """A listener's bug must not end the thread that calls it."""
    try:
        callback(*arguments)
    except Exception:
        _log.exception("A server callback failed")


@dataclass(eq=False)
class _Request:
    messages: Sequence[bytes]
    failures: list[ServerError] = field(default_factory=list)

    def caused(self, error: ServerError) -> bool:
        """A /fail names only its command, and at best a node."""
        node = re.search(r"(\d+) not found", error.reason)
        mark = struct.pack(">I", int(node[1])) if node else b""
        command = error.command.encode() + b"\0"
        return any(command in message and mark in message for message in self.messages)


class Connection:
    """Owns the receiver thread. `usable` is false while the server is known to be away."""

    def __init__(self, transport: Transport, ours: bool) -> None:
        self.transport = transport
        self.quality = Quality(transport.endpoint.loopback, ours)
        self.usable = True
        self.unanswered = 0  # pings since the server last said anything
        self.busy_until = 0.0  # long work of ours may keep the server from answering till then
        self.arrival = 0.0  # of the packet that listeners are being told of
        self.status: list[Any] = []  # the last /status.reply
        self.on_failure: Callable[[ServerError], None] = lambda error: None
        self.on_listen: Callable[[str], None] = lambda address: None
        self._closed = False
        self._lock = threading.Lock()
        self._listeners: dict[str, tuple[Listener, ...]] = {}
        self._requests: list[_Request] = []
        # A random start, since answers to an earlier client at this address may still come.
        self._tokens = itertools.count(random.SystemRandom().getrandbits(30))
        self._expected: dict[int, tuple[float, Callable[[float], None]]] = {}
        self._ping_buses = itertools.cycle(range(128))  # the bus that a ping reads is its token
        self._pings: dict[int, Ping] = {}
        threading.Thread(target=self._receive, name="scbridge receiver", daemon=True).start()

    def send(self, messages: Sequence[bytes], timetag: int = osc.IMMEDIATELY) -> None:
        self.transport.send(osc.bundle(timetag, messages))

    def sync(self, callback: Callable[[float], None]) -> bytes:
        """A /sync message, whose first answer calls `callback` with its time of arrival."""
        token = next(self._tokens) & 0x7FFF_FFFF
        self._expected[token] = (monotonic(), callback)
        return _SYNC + token.to_bytes(4)

    def sync_event(self, event: threading.Event) -> bytes:
        return self.sync(lambda arrival: event.set())

    def listen(self, address: str, listener: Listener) -> None:
        with self._lock:
            self._listeners[address] = (*self._listeners.get(address, ()), listener)
        self.on_listen(address)

    @property
    def addresses(self) -> list[str]:
        """Those that have been listened to."""
        return list(self._listeners)

    def tell_listeners(self, address: str, arguments: list[Any]) -> None:
        for listener in self._listeners.get(address, ()):
            call_safely(listener, arguments)

    @contextlib.contextmanager
    def listening(self, address: str, listener: Listener) -> Iterator[None]:
        self.listen(address, listener)
        try:
            yield
        finally:
            with self._lock:
                others = (other for other in self._listeners[address] if other is not listener)
                self._listeners[address] = tuple(others)

    def ping(self, extras: Sequence[bytes] = (), *, in_burst: bool = False) -> None:
        """A burst is over before any answer is due, so its pings are no sign of silence."""
        ping = Ping(0.0)
        bus = next(self._ping_buses)
        self._pings[bus] = ping
        sync = self.sync(lambda arrival: setattr(ping, "synced", arrival))
        messages = [osc.message("/c_get", bus), sync, *extras]
        self.unanswered += not in_burst
        ping.sent = monotonic()
        self.send(messages)
        self.quality.record(ping)
        for token, (sent, _) in self._expected.copy().items():
            if ping.sent - sent < _FORGET_AFTER:
                break
            self._expected.pop(token, None)

    def require_usable(self) -> None:
        if self._closed:
            raise ServerError("The connection to the server is closed.")
        if not self.usable:
            raise ServerError("The server is not answering. It is picked up again when it is back.")

    def do(self, messages: Sequence[bytes], *, seconds: float = 30.0, work: float = 0.0) -> None:
        """Run `messages` now, wait until the server has finished them, and raise its refusal.

        `work` is how long the server may need for them, before silence is taken for loss.
        """
        request = _Request(messages)
        self.busy_until = max(self.busy_until, monotonic() + 10 * work)
        with self._lock:
            self._requests.append(request)
        try:
            tries = self._confirm(messages, monotonic() + seconds, work)
        finally:
            with self._lock:
                self._requests.remove(request)
        for error in request.failures:
            is_duplicate = "duplicate" in error.reason
            done_before = tries > 1 and (is_duplicate or error.command == "/n_free")
            # It names no node, so it may be about a note that its own copy has overtaken.
            may_be_anothers = is_duplicate and not self.quality.clean
            if not (done_before or may_be_anothers):
                raise error

    def ask(
        self,
        messages: Sequence[bytes],
        address: str,
        fits: Callable[[list[Any]], bool] = lambda reply: True,
        *,
        tries: int = 12,
        seconds: float = 30.0,
        work: float = 0.0,
    ) -> list[Any] | None:
        """Like `do`, for a reply at `address` that `fits`. None if the server never gives one."""
        replies: list[list[Any]] = []
        came = threading.Event()

        def hear(reply: list[Any]) -> None:
            if fits(reply):
                replies.append(reply)
                came.set()

        with self.listening(address, hear):
            for _ in range(tries):
                self.do(messages, seconds=seconds, work=work)
                if came.wait(self.quality.spread + self.quality.period):
                    return replies[0]
        return None

    def _confirm(self, messages: Sequence[bytes], deadline: float, work: float) -> int:
        # Only the answer to the latest try counts, so that no repeat is still on its way when the
        # caller goes on: a late /b_alloc would wipe the samples sent after it.
        for tries in itertools.count(1):
            self.require_usable()
            done = threading.Event()
            packet = osc.bundle(osc.IMMEDIATELY, [*messages, self.sync_event(done)])
            if len(packet) > MAX_DATAGRAM and not self.transport.reliable:
                raise ValueError(f"{len(packet)} bytes of commands do not fit in one UDP packet")
            self.transport.send(packet)
            timeout = 1.5 * self.quality.reply_time * min(1.2**tries, 4) + work * tries
            if self.transport.reliable or self.quality.clean:
                timeout += deadline if self.transport.reliable else 0.5
            # Counted in slices, so that a stall of this process uses up only one of them.
            for _ in range(int(timeout / 0.02) + 1):
                if done.wait(0.02):
                    return tries
                self.require_usable()
                if monotonic() > deadline and not done.wait(0.05):
                    what = osc.address_of(messages[0]) if messages else "/sync"
                    raise ServerError(f"The server did not confirm {what} in time.")
        raise AssertionError

    def close(self) -> None:
        self._closed = True
        self.transport.close()

    def _receive(self) -> None:
        while not self._closed:
            for packet, arrival in self.transport.receive(0.25):
                self.unanswered, self.arrival = 0, arrival
                call_safely(self._dispatch, packet, arrival)

    def _dispatch(self, packet: bytes, arrival: float) -> None:
        address = osc.address_of(packet)
        if address == "/synced":
            if expected := self._expected.pop(int.from_bytes(packet[-4:]), None):
                expected[1](arrival)
                return
        elif address == "/status.reply":
            self.status = osc.arguments_of(packet)
        elif address == "/c_set":
            bus, *rest = osc.arguments_of(packet) or [None]
            if len(rest) == 1 and (ping := self._pings.pop(bus, None)):
                ping.read = arrival
                return
        elif address == "/fail":
            command, reason, *_ = (*osc.arguments_of(packet), "", "")
            self._fail(refusal(str(command), str(reason)))
        if self._listeners.get(address):
            self.tell_listeners(address, osc.arguments_of(packet))

    def _fail(self, error: ServerError) -> None:
        with self._lock:
            causes = [request for request in self._requests if request.caused(error)]
        for request in causes:
            request.failures.append(error)
        if not causes:
            self.on_failure(error)
