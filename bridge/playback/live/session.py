"""Keeping a live server in the state that its bridge wants, whatever happens to it."""

from __future__ import annotations

import math
import re
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from scbridge.loading.buffers import Buffers
from scbridge.mixer.graphs import WATCHDOG_SECONDS
from scbridge.notices import tell, tell_once
from scbridge.playback.live.reconcile import Reconciler
from scbridge.playback.sequencer import Sequencer, SequencerOptions
from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.live import LiveServer
from scbridge.sc.monotonic import monotonic
from scbridge.timing import scheduler
from scbridge.voices.stream import POSITION_REPLY

_USUAL_LATENCY = 0.3
_WORKING_SECONDS = 0.14  # for a pause of Python's, a script's changes, or loading a table
_SETTLING_SECONDS = 1.5  # that the music waits for its tables after a restart
_LOW_MEMORY_SECONDS = 60.0
_FEWEST_VOICES = 8
_MISSING_GROUP = re.compile(r"(?:Group|Node) (\d+) not found")


class Session:
    """One live server's part in the scheduler's work."""

    def __init__(
        self, server: LiveServer, latency: float | None, options: SequencerOptions
    ) -> None:
        self.server, self._latency = server, latency
        self.scheduler = scheduler.shared()
        self.sequencer = Sequencer(server, self.scheduler, options)
        self.buffers = Buffers(self.sequencer.assets, live=server)
        self.after_rebuild: list[Callable[[], None]] = []
        self.hush_wanted = False  # set by a signal handler, which must not take the lock
        self._ended_nodes: deque[int] = deque()
        self._reconciler = Reconciler(server, self.sequencer)
        self._ticked_at = monotonic()
        self._rebuilding = ThreadPoolExecutor(1, thread_name_prefix="scbridge-restore")
        self._rebuild_pending = threading.Event()
        self._restarts, self._built_for = 0, -1
        self._polyphony, self._short_of_memory_at = options.polyphony, -math.inf
        server.on_failure, server.on_warning = self._on_failure, tell_once
        server.timekeeper.on_uneven = tell
        server.on_lost, server.on_restored = self._on_lost, self._on_restored
        server.listen("/n_end", lambda arguments: self._ended_nodes.append(arguments[0]))
        server.listen(POSITION_REPLY, self.sequencer.streams.on_position)
        try:
            self._build()
        except BaseException:
            self.close()
            raise
        with self.scheduler.lock:
            self.scheduler.clients.append(self)

    @property
    def least_lead(self) -> float:
        return self.server.latency

    @property
    def lookahead(self) -> float:
        if self._latency is not None:
            return self._latency
        # Streams and tables are resent until they are confirmed, which takes round trips.
        return max(
            _USUAL_LATENCY,
            self.server.latency + _WORKING_SECONDS + 3 * self.server.status().round_trip,
        )

    def advance(self, until: float, drop_before: float) -> None:
        self.sequencer.tracks.advance(until, drop_before=drop_before)

    def feed(self, horizon: float) -> None:
        if self.sequencer.streams:
            self.sequencer.streams.render(horizon, monotonic())

    def tick(self, horizon: float) -> None:
        now, voices = monotonic(), self.sequencer.voices
        if self.hush_wanted:
            self.hush_wanted = False
            time = horizon if self.scheduler.is_logged else now + self.least_lead
            self.sequencer.hush(self.scheduler.frontier, time)
        if self.server.pid is None and now - self._ticked_at > WATCHDOG_SECONDS - 0.5:
            self._rebuild_soon()  # we were gone for so long that the watchdog may have struck
        self._ticked_at = now
        if now > self._short_of_memory_at + _LOW_MEMORY_SECONDS:
            voices.polyphony = self._polyphony
        while self._ended_nodes:
            node = self._ended_nodes.popleft()
            if voice := voices.open_ended.get(node):
                voices.end(voice, now + self.least_lead)
            elif node == self.sequencer.mixer.root.outputs_group:
                self._rebuild_soon()
        self._reconciler.tick(now, horizon - now)
        self.sequencer.tick(horizon)

    def _on_failure(self, error: ServerError) -> None:
        missing = _MISSING_GROUP.search(str(getattr(error, "reason", "")))
        if missing and self.server.is_ours(int(missing[1])):
            with self.scheduler.lock:
                strips = self.sequencer.mixer.strips()
                if any(int(missing[1]) in strip.nodes for strip in strips):
                    self._rebuild_soon()
        else:
            tell_once(str(error))
            if "SynthDef not found" in error.reason:
                assets = self.sequencer.assets
                assets.in_background(assets.definitions.send_again)
            if "real time memory" in error.reason:
                self._play_fewer_voices()

    def _play_fewer_voices(self) -> None:
        """A full server refuses the newest notes. It sounds better to let the oldest go."""
        with self.scheduler.lock:
            now, voices = monotonic(), self.sequencer.voices
            if now > self._short_of_memory_at + self.lookahead:
                self._short_of_memory_at = now
                fewer = max(int(0.8 * len(voices.sounding)), _FEWEST_VOICES)
                voices.polyphony = min(voices.polyphony, fewer)

    def _on_lost(self, reason: str) -> None:
        tell(f"Lost the server at {self.server.address}: {reason}. Keeping time until it is back.")
        with self.scheduler.lock:
            self.sequencer.lose_nodes()

    def _on_restored(self, kept: bool) -> None:
        self._restarts += not kept
        self._rebuild_soon()
        tell(f"The server at {self.server.address} is back.")

    def _rebuild_soon(self) -> None:
        if not self._rebuild_pending.is_set():
            self._rebuild_pending.set()
            with suppress(RuntimeError):  # closing
                self._rebuilding.submit(self._rebuild)

    def _rebuild(self) -> None:
        self._rebuild_pending.clear()
        with self.scheduler.lock:
            self.sequencer.lose_nodes()
        try:
            self._build()
        except ServerError as error:
            if self.server.online and not self.sequencer.closed:
                tell_once(f"Could not set the server up again: {error}")
                time.sleep(0.5)
                self._rebuild_soon()

    def _build(self) -> None:
        sequencer, restarts = self.sequencer, self._restarts
        fresh, reload = restarts != self._built_for, None
        if fresh:
            reload = sequencer.assets.forget()
            self.buffers.forget()
        self.buffers.restore(self.server)
        for wait in (False, True):
            for definition in sequencer.mixer.root.definitions():
                sequencer.assets.definition(definition, wait)
        if reload:
            reload()
        # An engine of our own dies with us, and needs no watchdog.
        watched = self.server.pid is None
        with self.scheduler.lock:
            messages = sequencer.mixer.root.reset(watched=watched, fresh=fresh)
            self._built_for = restarts
        self.server.heartbeat = [osc.message("/c_set", sequencer.mixer.root.heartbeat_bus, 0.0)]
        # Apart, as clearing the root again in a repeat would look like the watchdog's doing.
        clearing = [one for one in messages if osc.address_of(one) == "/g_freeAll"]
        if not fresh:
            self.server.do(clearing)
        self.server.do([one for one in messages if one not in clearing])
        if fresh:
            sequencer.assets.settle(_SETTLING_SECONDS)
        with self.scheduler.lock:
            # Notes that the outage has made too late go now, or they would be blamed on loading.
            soon = self.scheduler.earliest()
            sequencer.voices.retry(soon, soon, self.scheduler.horizon)
            sequencer.voices.online = True
        for rebuilt in list(self.after_rebuild):
            rebuilt()

    def close(self) -> None:
        self.sequencer.closed = True
        scheduler.leave(self)
        self._rebuilding.shutdown(wait=False, cancel_futures=True)
        self.sequencer.assets.close()
        self.buffers.close()
        self.server.close()
