"""A running server: one that we boot, or one that we connect to."""

import atexit
import contextlib
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import sleep
from typing import Any

from scbridge.sc import osc
from scbridge.sc.audio.sound_server import Playback
from scbridge.sc.delivery.outbox import Outbox
from scbridge.sc.delivery.stream_sender import StreamSender
from scbridge.sc.delivery.transfer import Pacer
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.engines.no_sound import no_sound_device
from scbridge.sc.errors import ServerError
from scbridge.sc.network.connection import Connection, Listener, call_safely
from scbridge.sc.network.transport import Transport
from scbridge.sc.plugins.remote import NoPlugins
from scbridge.sc.plugins.target import Target
from scbridge.sc.server import Nodes, Numbers, Samples
from scbridge.sc.session.buffers import Progress, ServerBuffers
from scbridge.sc.session.client import Client
from scbridge.sc.session.clock_reset import force_dropout
from scbridge.sc.session.guest import Guest
from scbridge.sc.session.monitor import Monitor, measure
from scbridge.sc.session.plugins import LivePlugins, PluginSource
from scbridge.sc.session.server_info import keeps_time
from scbridge.sc.session.synthdef_loading import free_if_alone, free_synthdefs, load_synthdef
from scbridge.sc.session.timekeeper import Timekeeper
from scbridge.sc.timer import Timer

_MEASURING_PINGS = 200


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

    def __init__(
        self,
        transport: Transport,
        host: str,
        engine: LocalEngine | None = None,
        plugins: PluginSource | None = None,
        guest_of: object = None,
    ) -> None:
        self.address = f"{host}:{transport.endpoint.port}"
        self.heartbeat: Sequence[bytes] = ()  # sent untimed and quietly with each ping
        self.disposable_synthdefs: set[str] = set()  # freed on closing, unless others may use them
        self.on_failure: Callable[[ServerError], None] = lambda error: None
        self.on_warning: Callable[[str], None] = lambda text: None
        self.on_lost: Callable[[str], None] = lambda reason: None
        self.on_restored: Callable[[bool], None] = lambda kept: None
        self.on_fault: Callable[[str, int], None] = lambda name, code: None

        self._engine, self._owner = engine, os.getpid()
        self._is_open = self._closed = False
        connection = self._connection = Connection(transport, ours=engine is not None)
        client = self._client = (
            Guest(connection, guest_of) if guest_of else Client(connection, engine)
        )
        self._timer = Timer()
        self.timekeeper = Timekeeper(connection, client, engine, self.address)
        self._clock = self.timekeeper.clock
        self._outbox = Outbox(connection, self._clock, self._timer)
        self._streams = StreamSender(connection, self._timer, self._lost_stream_data)
        pacer = Pacer(connection, self._outbox)
        self._buffers = ServerBuffers(connection, client, pacer, engine.folder if engine else None)
        self._plugins = LivePlugins(
            connection, plugins or NoPlugins(), lambda name, code: self.on_fault(name, code)
        )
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
        start_search = partial(
            self.timekeeper.start_search, self._outbox.replay, self._force_dropout
        )
        if not engine:
            start_search()  # while we log in
        self._plugins.greet()
        client.open()
        self._plugins.await_greeting()
        self.specs, self.root = client.specs, client.root
        if engine:
            start_search()  # by now its log has told the output latency
        if engine and engine.route.system == "ALSA" and engine.log.on_portaudio:
            is_real = keeps_time(self._connection, client.scratch_node(), self.root)
            if not is_real:
                raise no_sound_device(engine.settings, ["ALSA's device does not keep time."])
        self.timekeeper.count_frames()
        self._monitor.start()
        self._is_open = True
        self.timekeeper.wait_until_locked()

    def _force_dropout(self) -> None:
        if self._is_open and not self.specs.parallel:  # supernova has no filter to reset
            force_dropout(self._connection, self._buffers)

    @property
    def online(self) -> bool:
        return self._monitor.online

    @property
    def latency(self) -> float:
        """The least seconds ahead at which `send` gets a bundle there on time."""
        return self._outbox.latency

    @property
    def output_latency(self) -> float:
        """How long after its time a bundle is heard, if the engine is ours; else 0."""
        return self.timekeeper.output_latency

    @property
    def output(self) -> str:
        """Where the sound goes, in words."""
        return self._engine.output if self._engine else f"the outputs of {self.address}"

    @property
    def playback(self) -> Playback | None:
        return self._engine.playback if self._engine else None

    @property
    def frame_lag(self) -> float:
        return self.timekeeper.frame_lag

    @property
    def prompt_samples(self) -> int:
        return self._buffers.prompt_samples

    @property
    def period(self) -> float:
        """Seconds between its audio callbacks."""
        return self._connection.quality.period

    @property
    def pid(self) -> int | None:
        return self._engine.pid if self._engine else None

    @property
    def only_folder(self) -> Path | None:
        """The one that its file commands can reach, if we have confined them."""
        return self._engine.folder if self._engine and self._engine.is_confined else None

    @property
    def jack_server(self) -> str | None:
        return self._engine.jack.name if self._engine and self._engine.jack else None

    @property
    def native_target(self) -> Target | None:
        return self._plugins.target

    @property
    def why_not_native(self) -> str:
        return self._plugins.why_not

    def status(self) -> ServerStatus:
        """The figures from the last ping. Never waits."""
        _, ugens, synths, groups, _, average, peak, *_ = self._connection.status or [0] * 7
        quality = self._connection.quality
        link = (quality.round_trip, quality.spread, quality.loss)
        late = (self._outbox.late, self._engine.log.late if self._engine else 0)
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

    def at_once(self) -> contextlib.AbstractContextManager[float]:
        """Gives the soonest time for `send`, which on a near server is its next callback."""
        return self._outbox.at_once()

    def send_untimed(self, messages: Sequence[bytes]) -> None:
        """Send them now, and once."""
        if self._monitor.online and self._connection.usable:
            self._connection.send(messages)

    @property
    def may_lose(self) -> bool:
        """Whether a packet that is sent now may not arrive."""
        return self._outbox.may_lose

    def stream(self, time: float, buffer: int, start: int, samples: Samples, unit: int) -> None:
        if self._monitor.online:
            self._streams.send(time, buffer, start, samples, unit)

    def do(self, messages: Sequence[bytes]) -> None:
        """Run `messages` now and wait for them. They may run twice if an answer is lost."""
        self._require_online()
        self._connection.do(messages)

    def load_plugin(self, name: str, code: bytes) -> None:
        self._require_online()
        self._plugins.load(name, code)

    def load_synthdef(self, name: str, data: bytes) -> None:
        self._require_online()
        self._plugins.restore_for(data)
        load_synthdef(self._connection, self._client, self._engine, name, data)

    def free_synthdefs(self, names: set[str]) -> None:
        self._require_online()
        free_synthdefs(self._connection, names)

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

    def read_controls(self, first: int, count: int) -> list[float]:
        """The values on some control buses, after what has been sent at once."""
        self._require_online()
        if not self._connection.quality.near:
            sleep(self.latency + self.period)
        query = osc.message("/c_getn", first, count)
        reply = self._connection.ask([query], "/c_setn", lambda r: r[:2] == [first, count])
        if reply is None:
            raise ServerError(f"The server did not give the value of control bus {first}.")
        return reply[2 : 2 + count]

    def is_ours(self, node: int) -> bool:
        return node in self._client.nodes.range or node == self.root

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
                self._quit()
            else:
                self._client.close()
                if self.disposable_synthdefs:
                    free_if_alone(self._connection, self.disposable_synthdefs)
        finally:
            self._connection.close()
            self._plugins.close()
            if self._engine:
                self._client.close()
                self._engine.close(grace=1.0)

    def _quit(self) -> None:
        # Synths go first, so that none is running while the engine takes itself apart.
        with contextlib.suppress(ServerError):
            self._connection.do([osc.message("/g_freeAll", 0)], seconds=0.5)
        self._connection.send([osc.message("/quit")])

    def _require_online(self) -> None:
        self._connection.require_usable()
        if not self._monitor.online:
            raise ServerError(f"The server at {self.address} is offline.")

    def _warn(self, text: str) -> None:
        call_safely(self.on_warning, text)

    def _lost_stream_data(self, text: str) -> None:
        if not self.timekeeper.has_just_dropped_out:  # else the link is not to blame
            self._warn(text)

    def _failed(self, error: ServerError) -> None:
        missing = re.search(r"(\d+) not found", error.reason)
        if (
            error.command == "/n_run"
            and missing
            and int(missing[1]) not in self._client.nodes.range
        ):
            if int(missing[1]) == self._client.root:
                self._monitor.lose("it was restarted, or our nodes were freed")
        elif "duplicate node" in error.reason and self.may_lose:
            pass  # a bundle's copy has overtaken it
        elif self.online and error.command != "/notify":
            call_safely(self.on_failure, error)

    def _lost(self, reason: str) -> None:
        self._streams.clear()
        call_safely(self.on_lost, reason)

    def _restored(self, kept: bool) -> None:
        if kept:
            self._outbox.replay(self._monitor.last_heard)
        else:
            self._outbox.clear()
            self._plugins.forget()
            self._clock.restart()
            self.specs, self.root = self._client.specs, self._client.root
            with contextlib.suppress(ServerError):  # gone again, which the monitor will see
                self.timekeeper.count_frames()
        self._monitor.online = True
        call_safely(self.on_restored, kept)
