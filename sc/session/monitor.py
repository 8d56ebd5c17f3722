"""Notices when the server goes away, and takes our place on it again when it is back."""

import contextlib
import random
import threading
import time
from collections.abc import Callable, Sequence

from scbridge.sc import osc
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.errors import NoSoundDevice, ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection, call_safely
from scbridge.sc.network.transport import Endpoint, Transport, resolve
from scbridge.sc.session.client import Client

_TICK = 0.25
_BURST = 24
# Pings are counted, not seconds, so that a stall of this process is not held against the server.
_SILENT_PINGS = 8
_SILENT_PINGS_OF_OURS = 40  # its death is seen at once; silence may be a long file read
_SILENT_PINGS_ON_A_DEVICE = 6  # PortAudio just stops calling back when its device is unplugged
_RECONNECT_SECONDS = 3.0
_WAKING_SECONDS = 5.0  # that a device may take to call a new engine back
_STATUS = osc.message("/status")


def measure(connection: Connection) -> None:
    """A burst of pings that meets every phase of the server's audio callback."""
    quality, span = connection.quality, 0.0
    if quality.clean:  # our own engine, whose device may take seconds to wake
        connection.do([], seconds=10.0)
    while span < min(quality.period, 0.2):
        span = 1.2 * quality.period
        for _ in range(_BURST):
            connection.ping(in_burst=True)
            time.sleep(span / _BURST)
        connection.do([_STATUS], seconds=3.0)
        quality.update()
        if not quality.near:
            time.sleep(2 * quality.spread + 0.02)  # for the slow answers
            quality.update()
            span *= 1.5  # jitter blurs the period, and spreads the pings by itself


class Monitor:
    """One thread pings. Another does what has to wait for the server, and tells the owner."""

    def __init__(
        self,
        connection: Connection,
        client: Client,
        engine: LocalEngine | None,
        host: str,
        *,
        heartbeat: Callable[[], Sequence[bytes]],
        lost: Callable[[str], None],
        restored: Callable[[bool], None],
        warn: Callable[[str], None],
    ) -> None:
        self.online = True
        self.last_heard = 0.0  # before the latest outage
        self._connection, self._client = connection, client
        self._engine, self._host = engine, host
        self._heartbeat, self._lost, self._restored, self._warn = heartbeat, lost, restored, warn
        self._reason = ""
        self._closed = threading.Event()
        self._work = threading.Event()
        self._recovery = threading.Thread(
            target=self._maintain, name="scbridge recovery", daemon=True
        )
        client.audio_buses.on_take = client.control_buses.on_take = self._top_up_if_short

    def start(self) -> None:
        threading.Thread(target=self._ping, name="scbridge pings", daemon=True).start()
        self._recovery.start()

    def close(self) -> None:
        self._closed.set()
        self._work.set()
        if self._recovery.is_alive() and self._recovery is not threading.current_thread():
            self._recovery.join(5.0)
        self.online = False

    def lose(self, reason: str) -> None:
        if self.online and not self._closed.is_set():
            self._reason, self.last_heard = reason, self._connection.arrival
            self.online = self._connection.usable = False
            self._work.set()

    def _top_up_if_short(self) -> None:
        # A thread that wakes for every bus would take the interpreter from the scheduler each time.
        if self._client.short_of_buses():
            self._work.set()

    def _ping(self) -> None:
        jitter = random.Random()  # so that pings meet every phase of the audio callback
        while not self._closed.wait(_TICK * jitter.uniform(0.9, 1.1)):
            call_safely(self._tick)

    def _is_silent(self) -> bool:
        engine, limit = self._engine, _SILENT_PINGS
        if engine:
            is_busy = monotonic() < self._connection.busy_until
            on_a_device = engine.log.on_portaudio and not engine.route.server
            limit = (
                _SILENT_PINGS_ON_A_DEVICE if on_a_device and not is_busy else _SILENT_PINGS_OF_OURS
            )
        return self._connection.unanswered >= limit

    def _tick(self) -> None:
        connection = self._connection
        reason = ""
        if self._engine and (trouble := self._engine.trouble):
            reason = trouble
        elif connection.transport.broken:
            reason = "it closed the connection"
        elif self._is_silent() or (self.online and not connection.usable):
            reason = "it stopped answering"
        if reason:
            self.lose(reason)
            connection.usable = False
            connection.quality.forget_unanswered()
        elif not connection.unanswered and self.online:
            connection.quality.update()
        extras = [_STATUS]
        if self.online:
            # A restarted server refuses this, however quickly it came back.
            extras += [osc.message("/n_run", self._client.root, 1)]
            extras += [osc.QUIET, *self._heartbeat()]
        connection.ping(extras)

    def _maintain(self) -> None:
        while self._work.wait() and not self._closed.is_set():
            self._work.clear()
            if not self.online:
                self._lost(self._reason)
                self._recover()
            elif self._client.short_of_buses():
                with contextlib.suppress(ServerError):
                    self._client.top_up()

    def _recover(self) -> None:
        connection, complaint, intact = self._connection, "", True
        reconnect_at = monotonic() + _RECONNECT_SECONDS
        pause = 0.1  # long enough for whoever waits on the old server to give up
        while not self._closed.wait(pause):
            pause = 0.05
            try:
                if self._engine and (self._is_silent() or self._engine.trouble):
                    self._engine.restart()
                    connection.unanswered, intact = 0, False
                    connection.busy_until = monotonic() + _WAKING_SECONDS
                elif connection.transport.broken or connection.unanswered > 1:
                    if connection.transport.broken or monotonic() > reconnect_at:
                        self._reconnect()
                        reconnect_at, pause = monotonic() + _RECONNECT_SECONDS, _TICK
                    continue
                connection.quality.forget_unanswered()
                connection.usable = True
                kept = intact and self._client.survived()
                if not kept:
                    intact = False
                    self._client.open()
                    measure(connection)
            except ServerError as error:
                if connection.usable or self._engine:  # it is there, but will not have us
                    # A sound server that restarts is away for a moment, which is no news.
                    is_brief = isinstance(error, NoSoundDevice) and monotonic() < reconnect_at
                    if str(error) != complaint and not is_brief:
                        complaint = str(error)
                        self._warn(f"Still trying to get the server back. {complaint}")
                    pause = _TICK if isinstance(error, NoSoundDevice) else 1.0
                continue
            self._restored(kept)
            return

    def _reconnect(self) -> None:
        """After an outage either machine may have a new address."""
        old = self._connection.transport
        addresses = resolve(self._host, 1.0)
        ip = addresses[0] if addresses and old.endpoint.ip not in addresses else old.endpoint.ip
        endpoint = Endpoint(ip, old.endpoint.port, old.endpoint.protocol)
        if self._closed.is_set() or not (old.broken or self._connection.unanswered > 1):
            return
        if endpoint == old.endpoint and not old.broken and not old.reliable and not old.moved():
            return
        old.close()
        with contextlib.suppress(OSError):
            self._connection.transport = Transport(endpoint)
            self._connection.unanswered = 2
            self._connection.ping()
