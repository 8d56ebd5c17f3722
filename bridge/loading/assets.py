"""The SynthDefs and tables that a server holds for us: loaded on demand, evicted when unused."""

import math
import threading
import weakref
from collections.abc import Callable, Hashable, Sequence
from concurrent import futures
from concurrent.futures import Future, InvalidStateError, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from scbridge.loading.batches import load_each
from scbridge.loading.bus_numbers import BusNumbers
from scbridge.loading.definitions import LoadedDefinitions
from scbridge.loading.tables import Key, Table, to_evict
from scbridge.notices import Told, tell_once
from scbridge.priority import give_way
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.server import Samples, Server
from scbridge.synthdefs.definition import SynthDef

T = TypeVar("T")

_LOADERS = 8  # over Wi-Fi a load is mostly waiting
_MAX_BACKLOG = 32
# A short sample takes two of the server's periods and hardly any work, so many go at once.
_SAMPLE_LOADERS, _MAX_SAMPLE_BACKLOG = 32, 256
_RESTORED_SAMPLES = 128  # after a restart, of those that could also wait for their notes
_GRACE_SECONDS = 0.25
_RETRY_SECONDS = 0.5


class Assets:
    """Whoever can wait loads on their own thread. The scheduler asks, and looks again later."""

    def __init__(self, server: Server, now: Callable[[], float]) -> None:
        self.server, self._now = server, now
        self._lock = threading.Lock()
        self.definitions = LoadedDefinitions(server, now)
        self._tables: dict[Key, Table] = {}
        self._results: weakref.WeakKeyDictionary[object, Any] = weakref.WeakKeyDictionary()
        self._loading: dict[Hashable, Future[None]] = {}
        self._failures: dict[Hashable, BaseException] = {}
        self.told = Told()
        self.buses = BusNumbers(server, now)
        self.epoch = 0  # counts the server's restarts
        self._pool = ThreadPoolExecutor(_LOADERS, thread_name_prefix="scbridge-loader")
        self._sample_pool = ThreadPoolExecutor(_SAMPLE_LOADERS, "scbridge-sample")
        self._restoring: list[Table] = []  # samples that are not back yet after a restart
        self._restored: Future[None] = Future()
        self._restored.set_result(None)
        self._closed = threading.Event()

    def __len__(self) -> int:
        return len(self._tables)

    def __contains__(self, key: Key) -> bool:
        return key in self._tables

    def definition(self, definition: SynthDef, wait: bool) -> bool:
        """Whether it is on the server. If not, it is on its way."""
        if definition not in self.definitions:
            self._load(definition, partial(self._load_definition, definition), wait)
        return definition in self.definitions

    def once(self, key: object, work: Callable[[Server], T], wait: bool) -> T | None:
        """What `work` gives for this server, kept while `key` exists; or None until it is done."""

        def keep(epoch: int) -> None:
            result = work(self.server)
            with self._lock:
                if epoch == self.epoch:
                    self._results[key] = result

        if key not in self._results:
            self._load(key, keep, wait)
        return self._results.get(key)

    def table(
        self,
        key: Key,
        make: Callable[[], Samples],
        owner: object,
        time: float,
        wait: bool,
        evictable: bool = False,
    ) -> Table | None:
        """The table, safe from eviction until `time`; or None while it is on its way."""
        while True:
            if (table := self._tables.get(key)) and self._claim(table, time):
                if owner is not None:
                    table.owner, table.evictable = weakref.ref(owner), table.evictable and evictable
                return table
            table = Table.of(key, make, owner, evictable)
            table.needed_until = time
            self._load(key, partial(self._load_table, table), wait, is_sample=owner is not None)
            if not wait:
                return None

    def load_all(self, tables: Sequence[Table], at_once: int = _SAMPLE_LOADERS) -> None:
        """Load these samples in about their order, and wait. Notes' own loads do not queue here."""

        def load(table: Table) -> None:
            if owner := table.owner and table.owner():
                self.table(table.key, table.make, owner, self._now(), True, table.evictable)

        for table in tables:
            if table.key in self._tables:
                load(table)  # which keeps it from being evicted for the others
        load_each([table for table in tables if table.key not in self._tables], load, at_once)

    def nearest(self, key: Key, time: float) -> Table | None:
        family, at = key
        table = min(
            (table for table in list(self._tables.values()) if table.key[0] == family),
            key=lambda table: math.dist(at, table.key[1]),
            default=None,
        )
        return table if table and self._claim(table, time) else None

    def _claim(self, table: Table, time: float) -> bool:
        """Without the lock, for which the scheduler would queue behind the loaders.

        It marks the table and then looks; eviction flags it and then looks. One sees the other.
        """
        if time > table.needed_until:
            table.needed_until = time
        return not table.leaving

    def in_background(self, work: Callable[[], object]) -> None:
        with suppress(RuntimeError):  # the bridge or the interpreter is closing
            self._pool.submit(work)

    def _load(
        self, key: Hashable, load: Callable[[int], None], wait: bool, is_sample: bool = False
    ) -> None:
        with self._lock:
            failure = self._failures.pop(key, None)
            if failure and not wait:
                raise failure
            running = self._loading.get(key)
            if not running:
                backlog = _MAX_SAMPLE_BACKLOG if is_sample else _MAX_BACKLOG
                if not wait and len(self._loading) >= backlog:
                    return
                self._loading[key] = Future()
        if running:
            if wait:
                running.result()
        elif wait:
            self._run(key, load)
        else:
            with suppress(RuntimeError):  # closing
                pool = self._sample_pool if is_sample else self._pool
                pool.submit(self._run_unattended, key, load)

    def _run(self, key: Hashable, load: Callable[[int], None]) -> None:
        failure: BaseException | None = None
        try:
            give_way()
            load(self.epoch)
        except BaseException as error:
            failure = error
            raise
        finally:
            with self._lock:
                future = self._loading.pop(key)
            with suppress(InvalidStateError):  # closed meanwhile
                if isinstance(failure, Exception):
                    future.set_exception(failure)
                else:
                    future.set_result(None)

    def _run_unattended(self, key: Hashable, load: Callable[[int], None]) -> None:
        try:
            self._run(key, load)
        except LimitError as error:
            tell_once(str(error))
        except ServerError as error:
            if getattr(self.server, "online", True):
                self._failures[key] = error
        except Exception as error:
            self._failures[key] = error  # the next note that needs it raises this

    def _load_definition(self, definition: SynthDef, epoch: int) -> None:
        for load in definition.before_load:
            load(self.server)
        self.definitions.load(definition)

    def _load_table(self, table: Table, epoch: int) -> None:
        if table.key in self._tables:
            return
        samples = table.make()
        give_way()
        self._evict(server_is_full=False)
        table.buffer = self._upload_making_room(samples)
        table.size = samples.size
        if table.owner is None:
            table.make = lambda: samples  # for a restart; the instrument itself may then be freed
        table.needed_until = max(table.needed_until, self._now())
        with self._lock:
            if epoch == self.epoch:
                self._tables[table.key] = table

    def _upload_making_room(self, samples: Samples) -> int:
        freed = True
        while freed:
            with suppress(LimitError):
                return self._upload(samples)
            freed = self._evict(server_is_full=True)
        return self._upload(samples)  # another thread may have made room

    def _upload(self, samples: Samples) -> int:
        give_way()
        if not samples.size:
            return self.server.vacant_buffer()
        if samples.any():
            return self.server.load_buffer(samples)
        return self.server.empty_buffer(*samples.shape)

    def _evict(self, *, server_is_full: bool) -> bool:
        """Whether it freed anything."""
        idle_since = self._now() - _GRACE_SECONDS
        with self._lock:
            evicted = to_evict(
                self._tables.values(),
                self.server,
                idle_since,
                len(self._loading),
                server_is_full=server_is_full,
            )
            for table in evicted:
                del self._tables[table.key]
        for table in evicted:
            self.server.free_buffer(table.buffer)
        return bool(evicted)

    def forget(self) -> Callable[[], None]:
        """The server has lost everything. Returns a call that starts to bring the rest back."""
        with self._lock:
            self.epoch += 1
            definitions = self.definitions.forget()
            tables, self._tables = list(self._tables.values()), {}
            self._failures.clear()
            self._results.clear()
        self.buses.forget()
        tables.sort(key=lambda table: -table.needed_until)
        prompt = self.server.prompt_samples
        samples = self._restoring = [
            table
            for rank, table in enumerate(one for one in tables + self._restoring if one.owned)
            if rank < _RESTORED_SAMPLES or table.size > prompt
        ]

        def reload() -> None:
            for definition in definitions:
                self.definition(definition, wait=False)
            for table in [one for one in tables if one.owner is None][: _MAX_BACKLOG // 2]:
                self.table(table.key, table.make, None, self._now(), False)
            if samples:
                with suppress(RuntimeError):  # closing
                    self._restored = self._sample_pool.submit(self._restore, samples)

        return reload

    def _restore(self, samples: list[Table]) -> None:
        """A few at a time, so that those played last are back first. It outlasts an outage."""
        while self._restoring is samples:
            try:
                self.load_all(samples, _LOADERS)
            except ServerError as error:
                if getattr(self.server, "online", True):
                    if not self._closed.is_set():
                        tell_once(f"Not all sounds could be loaded again: {error}")
                elif not self._closed.wait(_RETRY_SECONDS):
                    continue
            samples.clear()
            return

    def settle(self, seconds: float) -> None:
        """Wait for what is loading, but no longer than `seconds`."""
        with self._lock:
            loading = [*self._loading.values(), self._restored]
        futures.wait(loading, seconds)

    def close(self) -> None:
        self._closed.set()
        self.definitions.close()
        for pool in (self._pool, self._sample_pool):
            pool.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            # A load that was cancelled before it began would keep its waiters for ever.
            for future in self._loading.values():
                with suppress(InvalidStateError):
                    future.set_exception(ServerError("The bridge was closed while it was loading."))
