"""The SynthDefs and tables that a server holds for us: loaded on demand, evicted when unused."""

import math
import threading
import weakref
from collections.abc import Callable, Hashable
from concurrent import futures
from concurrent.futures import Future, InvalidStateError, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from scbridge.notices import tell_once
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.server import Samples, Server
from scbridge.synthdefs.definition import SynthDef

Key = tuple[Hashable, tuple[float, ...]]

MAX_TABLES = 512
MAX_TABLE_BYTES = 32 << 20
_LOADERS = 8  # over Wi-Fi a load is mostly waiting
_MAX_BACKLOG = 32
_GRACE_SECONDS = 0.25


@dataclass(eq=False)
class Table:
    key: Key
    make: Callable[[], Samples]
    owner: Callable[[], object] | None
    needed_until: float
    buffer: int = 0
    size_bytes: int = 0
    readers: int = 0
    leaving: bool = False

    @property
    def owned(self) -> bool:
        return self.owner is not None and self.owner() is not None


class Assets:
    """Whoever can wait loads on their own thread. The scheduler asks, and looks again later."""

    def __init__(self, server: Server, now: Callable[[], float]) -> None:
        self.server, self._now = server, now
        self._lock = threading.Lock()
        self.definitions: set[SynthDef] = set()
        self._tables: dict[Key, Table] = {}
        self._loading: dict[Hashable, Future[None]] = {}
        self._failures: dict[Hashable, BaseException] = {}
        self.epoch = 0  # counts the server's restarts
        self._pool = ThreadPoolExecutor(_LOADERS, thread_name_prefix="scbridge-loader")

    def __len__(self) -> int:
        return len(self._tables)

    def definition(self, definition: SynthDef, wait: bool) -> bool:
        """Whether it is on the server. If not, it is on its way."""
        if definition not in self.definitions:
            self._load(definition, partial(self._load_definition, definition), wait)
        return definition in self.definitions

    def table(
        self, key: Key, make: Callable[[], Samples], owner: object, time: float, wait: bool
    ) -> Table | None:
        """The table, safe from eviction until `time`; or None while it is on its way."""
        while True:
            if (table := self._tables.get(key)) and self._claim(table, time):
                if owner is not None:
                    table.owner = weakref.ref(owner)
                return table
            table = Table(key, make, None if owner is None else weakref.ref(owner), time)
            self._load(key, partial(self._load_table, table), wait)
            if not wait:
                return None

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

    def _load(self, key: Hashable, load: Callable[[int], None], wait: bool) -> None:
        with self._lock:
            failure = self._failures.pop(key, None)
            if failure and not wait:
                raise failure
            running = self._loading.get(key)
            if not running:
                if not wait and len(self._loading) >= _MAX_BACKLOG:
                    return
                self._loading[key] = Future()
        if running:
            if wait:
                running.result()
        elif wait:
            self._run(key, load)
        else:
            self.in_background(partial(self._run_unattended, key, load))

    def _run(self, key: Hashable, load: Callable[[int], None]) -> None:
        failure: BaseException | None = None
        try:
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
        self.server.load_synthdef(*definition.compiled)
        with self._lock:
            if epoch == self.epoch:
                self.definitions.add(definition)

    def _load_table(self, table: Table, epoch: int) -> None:
        if table.key in self._tables:
            return
        samples = table.make()
        self._evict(min(self.server.specs.max_tables, MAX_TABLES) - 1)
        try:
            table.buffer = self._upload(samples)
        except LimitError:
            self._evict(0)
            table.buffer = self._upload(samples)
        table.size_bytes = samples.nbytes
        if table.owner is None:
            table.make = lambda: samples  # for a restart; the instrument itself may then be freed
        table.needed_until = max(table.needed_until, self._now())
        with self._lock:
            if epoch == self.epoch:
                self._tables[table.key] = table

    def _upload(self, samples: Samples) -> int:
        if not samples.size:
            return self.server.vacant_buffer()
        if samples.any():
            return self.server.load_buffer(samples)
        return self.server.empty_buffer(*samples.shape)

    def _evict(self, room: int) -> None:
        """Free the tables unused for longest, until the cache is within its bounds."""
        idle_since = self._now() - _GRACE_SECONDS
        evicted = []
        with self._lock:
            cached = [table for table in self._tables.values() if not table.owned]
            count, size = len(cached), sum(table.size_bytes for table in cached)
            for table in sorted(cached, key=lambda table: table.needed_until):
                if count <= room and size <= MAX_TABLE_BYTES:
                    break
                if table.readers or table.needed_until >= idle_since:
                    continue
                table.leaving = True
                if table.readers or table.needed_until >= idle_since:
                    table.leaving = False
                else:
                    evicted.append(self._tables.pop(table.key))
                    count, size = count - 1, size - table.size_bytes
        for table in evicted:
            self.server.free_buffer(table.buffer)

    def forget(self) -> Callable[[], None]:
        """The server has lost everything. Returns a call that starts to bring the rest back."""
        with self._lock:
            self.epoch += 1
            definitions, self.definitions = self.definitions, set()
            tables, self._tables = list(self._tables.values()), {}
            self._failures.clear()

        def reload() -> None:
            for definition in definitions:
                self.definition(definition, wait=False)
            for table in sorted(tables, key=lambda table: -table.needed_until)[: _MAX_BACKLOG // 2]:
                self.table(table.key, table.make, table.owner and table.owner(), self._now(), False)

        return reload

    def settle(self, seconds: float) -> None:
        """Wait for what is loading, but no longer than `seconds`."""
        with self._lock:
            loading = list(self._loading.values())
        futures.wait(loading, seconds)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            # A load that was cancelled before it began would keep its waiters for ever.
            for future in self._loading.values():
                with suppress(InvalidStateError):
                    future.set_exception(ServerError("The bridge was closed while it was loading."))
