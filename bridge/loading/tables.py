"""A buffer that is loaded on demand, and the choice of those to free when there are too many."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from scbridge.checks import MAX_SAMPLES
from scbridge.sc.server import Samples, Server

Key = tuple[Hashable, tuple[float, ...]]

MAX_TABLES = 512
MAX_TABLE_BYTES = 32 << 20
_LOCAL_SAMPLE_BYTES = 4 * 5 * MAX_SAMPLES  # a folder at its limit, resampled to 48 kHz
_REMOTE_SAMPLE_BYTES = 256 << 20  # it may be a Pi


@dataclass(eq=False)
class Table:
    key: Key
    make: Callable[[], Samples]
    owner: Callable[[], object] | None  # samples have one, and computed tables do not
    evictable: bool  # even while it has an owner
    needed_until: float = 0.0
    buffer: int = 0
    size: int = 0  # in samples, and a guess until it is loaded
    readers: int = 0
    leaving: bool = False

    @classmethod
    def of(cls, key: Key, make: Callable[[], Samples], owner: object, evictable: bool) -> Table:
        return cls(key, make, None if owner is None else weakref.ref(owner), evictable)

    @property
    def owned(self) -> bool:
        return self.owner is not None and self.owner() is not None


def max_sample_bytes(server: Server) -> int:
    return _LOCAL_SAMPLE_BYTES if server.prompt_samples else _REMOTE_SAMPLE_BYTES


def to_evict(
    tables: Iterable[Table],
    server: Server,
    idle_since: float,
    arriving: int,
    *,
    server_is_full: bool,
) -> list[Table]:
    """Those unused for longest, marked as leaving, so that the `arriving` ones fit.

    Samples have bounds of their own, as they are larger and take longer to bring back.
    """
    cached: list[Table] = []
    samples: list[Table] = []
    for table in tables:
        if not table.owned:
            cached.append(table)
        elif table.evictable:
            samples.append(table)
    most = server.specs.max_tables
    cache_room, sample_room = min(most, MAX_TABLES) - 1, most - arriving
    if server_is_full:
        cache_room, sample_room = 0, len(samples) // 2
    prompt = server.prompt_samples
    return [
        *_surplus(cached, cache_room, MAX_TABLE_BYTES, idle_since, 0),
        *_surplus(samples, sample_room, max_sample_bytes(server), idle_since, prompt),
    ]


def _surplus(
    tables: list[Table], room: int, max_bytes: int, idle_since: float, prompt: int
) -> list[Table]:
    """Those of up to `prompt` samples go first, since they can be back in time for a note."""
    count, size = len(tables), 4 * sum(table.size for table in tables)
    if count <= room and size <= max_bytes:
        return []
    leaving = []
    for table in sorted(tables, key=lambda table: (0 < prompt < table.size, table.needed_until)):
        if count <= room and size <= max_bytes:
            break
        if table.readers or table.needed_until >= idle_since:
            continue
        table.leaving = True
        if table.readers or table.needed_until >= idle_since:
            table.leaving = False
        else:
            leaving.append(table)
            count, size = count - 1, size - 4 * table.size
    return leaving
