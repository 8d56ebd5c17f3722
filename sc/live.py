"""A running server: one that we boot, or one that we connect to."""

import atexit
import operator
import os
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import sleep
from typing import Any

from scbridge.sc import osc
from scbridge.sc.clocks.date_clock import DateClock
from scbridge.sc.delivery.outbox import Outbox
from scbridge.sc.delivery.stream_sender import StreamSender
from scbridge.sc.delivery.transfer import Pacer
from scbridge.sc.engines.local import LOOPBACK, LocalEngine, no_sound_device
from scbridge.sc.errors import ServerError
from scbridge.sc.network.connect import open_transport
from scbridge.sc.network.connection import Connection, Listener, call_safely
from scbridge.sc.network.transport import Endpoint, Transport
from scbridge.sc.server import Nodes, Numbers, Samples
from scbridge.sc.session.buffers import Progress, ServerBuffers
from scbridge.sc.session.client import Client
from scbridge.sc.session.clock_reset import force_dropout
from scbridge.sc.session.monitor import Monitor, measure
from scbridge.sc.session.server_info import keeps_time
from scbridge.sc.session.synthdefs import load_synthdef
from scbridge.sc.timer import Timer

_MEASURING_PINGS = 200
_CLOCK_SECONDS = 3.0  # that connecting waits for the clock; the search then goes on behind


@dataclass(frozen=True)
class ServerStatus:
    """Counts are of the whole server, and times are seconds."""

    synths: int
    groups: int
    ugens: int
    cpu_average: float  # percent
    cpu_peak: float
    round_trip: float  # of the network, at best
    spread: float  # how much longer than that a reply may take
    loss: float  # the part of recent round trips that failed
    clock_offset: float | None  # the server's date less ours; None while it is not known
    late: int  # bundles that were sent too late to be on time
    late_in_log: int  # bundles that our own engine said were late


class LiveServer:
    """A `Server` in real time. The `on_` callbacks and listeners run on background threads."""

    def __init__(self, transport: Transport, host: str, engine: LocalEngine | None = None) -> None:
        self.address = f"{host}:{transport.endpoint.port}"
        self.heartbeat: Sequence[bytes] = ()  # sent untimed and quietly with each ping
        self.on_failure: Callable[[ServerError], None] = lambda error: None
        self.on_warning: Callable[[str], None] = lambda text: None
        self.on_lost: Callable[[str], None] = lambda reason: None
        self.on_restored: Callable[[bool], None] = lambda kept: None

        self._engine, self._owner, self._closed = engine, os.getpid(), False
        connection = self._connection = Connection(transport, ours=engine is not None)
        client = self._client = Client(connection, engine)
        self._timer = Timer()
        self._clock = DateClock(connection, self.address, engine)
        self._outbox = Outbox(connection, self._clock, self._timer)
        self._streams = StreamSender(connection, self._timer, self._warn)
        pacer = Pacer(connection, self._outbox)
        self._buffers = ServerBuffers(connection, client, pacer, engine.folder if engine else None)
        self._monitor = Monitor(
            connection,
            client,
            engine,
            host,
            heartbeat=lambda: self.heartbeat,
            lost=self._lost,
            restored=self._restored,
            warn=self._warn,
        )
        self.nodes: Nodes = client.nodes
        self.audio_buses: Numbers = client.audio_buses
        self.control_buses: Numbers = client.control_buses
        connection.on_failure = self._failed
        if engine:
            engine.on_failure = self._failed
        atexit.register(self.close)
        try:
            self._open()
        except BaseException:
            self.close()
            raise

    def _open(self) -> None:
        engine, client = self._engine, self._client
        measure(self._connection)
        if not engine:
            self._clock.start()  # while we log in
        client.open()
        self.specs, self.root = client.specs, client.root
        if engine:
            embedded = engine.engine.name == "embedded"
            if embedded and not keeps_time(self._connection, client.scratch_node(), self.root):
                raise no_sound_device("The default device does not keep time.")
            self._clock.start()  # by now its log has told the output latency
        if not self.specs.parallel:  # supernova has no filter to reset
            self._clock.force_dropout = lambda: force_dropout(self._connection, self._buffers)
        self._monitor.start()
        self._clock.settled.wait(_CLOCK_SECONDS)

    @property
    def online(self) -> bool:
        return self._monitor.online

    @property
    def latency(self) -> float:
        """The least seconds ahead at which `send` gets a bundle there on time."""
        return self._outbox.latency

    @property
    def output_latency(self) -> float:
        """How long after its time a bundle is heard, if the engine is ours and says so; else 0."""
        return (self._engine and self._engine.output_latency) or 0.0

    @property
    def period(self) -> float:
        """Seconds between its audio callbacks."""
        return self._connection.quality.period

    @property
    def pid(self) -> int | None:
        return self._engine.pid if self._engine else None

    @property
    def jack_server(self) -> str | None:
        return self._engine.jack.name if self._engine and self._engine.jack else None

    def status(self) -> ServerStatus:
        """The figures from the last ping. Never waits."""
        _, ugens, synths, groups, _, average, peak, *_ = self._connection.status or [0] * 7
        quality = self._connection.quality
        link = (quality.round_trip, quality.spread, quality.loss)
        late = (self._outbox.late, self._engine.late if self._engine else 0)
        return ServerStatus(
            synths, groups, ugens, average, peak, *link, self._clock.difference, *late
        )

    def measure_link(self) -> None:
        """Ping for a second or two, after which `status` knows the loss and the round trip well."""
        for _ in range(_MEASURING_PINGS):
            self._connection.ping()
            sleep(0.007)
        sleep(2 * self._connection.quality.reply_time + 0.4)  # until the unanswered count as lost

    def send(self, time: float, messages: Sequence[bytes], *, vital: bool = False) -> None:
        if self._monitor.online:
            self._outbox.send(time, messages, vital)

    def stream(self, time: float, buffer: int, start: int, samples: Samples, unit: int) -> None:
        if self._monitor.online:
            self._streams.send(time, buffer, start, samples, unit)

    def do(self, messages: Sequence[bytes]) -> None:
        """Run `messages` now and wait for them. They may run twice if an answer is lost."""
        self._require_online()
        self._connection.do(messages)

    def load_synthdef(self, name: str, data: bytes) -> None:
        self._require_online()
        load_synthdef(self._connection, self._client, self._engine, name, data)

    def load_buffer(
        self, samples: Samples, *, prefer: int | None = None, progress: Progress | None = None
    ) -> int:
        """`prefer` is the number to use if it can be had. Keep the very object that is returned:
        it is how `free_buffer` tells this buffer from one with the same number before a restart."""
        self._require_online()
        return self._buffers.load(samples, prefer, progress)

    def empty_buffer(self, frames: int, channels: int = 1, *, prefer: int | None = None) -> int:
        self._require_online()
        return self._buffers.empty(int(frames), int(channels), prefer)

    def vacant_buffer(self) -> int:
        self._require_online()
        return self._buffers.vacant()

    def free_buffer(self, buffer: int) -> None:
        self._require_online()
        self._buffers.free(buffer)

    def read_buffer(self, buffer: int, start_frame: int, frames: int, channels: int) -> Samples:
        """Frames by channels."""
        self._require_online()
        return self._buffers.read(int(buffer), int(start_frame), int(frames), int(channels))

    def live_nodes(self) -> set[int]:
        """`root` and every node within it."""
        self._require_online()
        root = self.root
        query = osc.message("/g_queryTree", root, 0)
        tree = self._connection.ask([query], "/g_queryTree.reply", lambda r: r[1] == root, tries=20)
        if tree is None:
            raise ServerError("The server did not list our nodes; there may be too many.")
        # Each node is its number and a count of children, and a synth has its name as well.
        return set([item for item in tree[1:] if not isinstance(item, str)][::2])

    def strays(self, nodes: set[int]) -> set[int]:
        """Those of `nodes` whose numbers have been given back."""
        return set(filter(self._client.nodes.is_free, nodes))

    def listen(self, address: str, callback: Listener) -> None:
        """Call `callback` with the arguments of each message at `address`, other clients' too."""

        def hear(arguments: list[Any]) -> None:
            if not (arguments and self._client.is_internal(arguments[0])):
                callback(arguments)

        self._connection.listen(address, hear)

    def close(self) -> None:
        """Free all that is ours, log out, and stop the engine if we started it."""
        if self._closed or os.getpid() != self._owner:
            return
        self._closed = True
        atexit.unregister(self.close)
        try:
            self._monitor.close()
            self._clock.close()
            self._timer.close()
            if self._engine:
                self._connection.send([osc.message("/quit")])
            else:
                self._client.close()
        finally:
            self._connection.close()
            if self._engine:
                self._client.close()
                self._engine.close(grace=1.0)

    def _require_online(self) -> None:
        self._connection.require_usable()
        if not self._monitor.online:
            raise ServerError(f"The server at {self.address} is offline.")

    def _warn(self, text: str) -> None:
        call_safely(self.on_warning, text)

    def _failed(self, error: ServerError) -> None:
        missing = re.search(r"(\d+) not found", error.reason)
        if (
            error.command == "/n_run"
            and missing
            and int(missing[1]) not in self._client.nodes.range
        ):
            if int(missing[1]) == self._client.root:
                self._monitor.lose("it was restarted, or our nodes were freed")
        elif self.online and error.command != "/notify" and "duplicate node" not in error.reason:
            call_safely(self.on_failure, error)

    def _lost(self, reason: str) -> None:
        self._streams.clear()
        call_safely(self.on_lost, reason)

    def _restored(self, kept: bool) -> None:
        if kept:
            self._outbox.replay(self._monitor.last_heard)
        else:
            self._outbox.clear()
            self._clock.restart()
            self.specs, self.root = self._client.specs, self._client.root
        self._monitor.online = True
        call_safely(self.on_restored, kept)


def boot(
    *,
    engine: str | os.PathLike[str] | None = None,
    driver: str | None = None,
    sample_rate: float | None = None,
    outputs: int = 2,
    device: str | None = None,
    port: int | None = None,
    options: Sequence[str] = (),
) -> LiveServer:
    """Start an engine on loopback. `driver` is "dummy", "jack" or "alsa"; by default what works."""
    port = None if port is None else _checked(port)
    local = LocalEngine(engine, driver, sample_rate, outputs, device, port, options)
    try:
        return LiveServer(Transport(Endpoint(LOOPBACK, local.port)), LOOPBACK, local)
    except BaseException:
        local.close()
        raise


def connect(host: str, port: int = 57110, *, protocol: str | None = None) -> LiveServer:
    """Join a running server, by UDP if it answers there and else by TCP."""
    if not isinstance(host, str):
        raise TypeError(f"host must be a name or an IP address, not {host!r}")
    if protocol not in (None, "udp", "tcp"):
        raise ValueError(f"protocol must be 'udp' or 'tcp', not {protocol!r}")
    if host.count(":") == 1 or not host:
        raise ValueError(f"host must be a name or an IP address, with the port apart: not {host!r}")
    transport = open_transport(host, _checked(port), protocol)
    server = LiveServer(transport, host)
    if transport.reliable:
        warnings.warn(
            "Connected by TCP, over which scsynth never frees what it receives: uploads and "
            f"streams will fill its memory. Start it with -u {port} to use UDP.",
            RuntimeWarning,
            stacklevel=2,
        )
    return server


def _checked(port: int) -> int:
    if not 0 < operator.index(port) < 65536:
        raise ValueError(f"port must be from 1 to 65535, not {port}")
    return int(port)
