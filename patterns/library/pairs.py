"""Keys given by position, as in sclang: one may come twice, and several may share a pattern."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import REST_WORDS, Event, Rest
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, Run, ValueStream


class KeySlot(NamedTuple):
    """The place of a pair that a plain name cannot stand for."""

    key: str | tuple[str, ...]
    turn: int  # how many pairs before it have the same key

    def __repr__(self) -> str:
        return repr(self.key)


Slot = str | KeySlot
Slots = dict[Any, Any]  # by Slot, in the order in which they are read


def names_of(slot: Slot) -> tuple[str, ...]:
    key = slot.key if isinstance(slot, KeySlot) else slot
    return key if isinstance(key, tuple) else (key,)


def is_plain(slots: Slots) -> bool:
    return KeySlot not in map(type, slots)


def slots_of(pairs: Sequence[Any], keys: Mapping[str, object], owner: object) -> Slots:
    """From `key, value, ...`, in which a dict stands for its items, and then the keywords."""
    slots: Slots = {}
    for key, value in [*_paired(pairs, type(owner).__name__), *keys.items()]:
        slot: Slot = key if isinstance(key, str) else KeySlot(key, 0)
        turn = 0
        while slot in slots:
            slot = KeySlot(key, turn := turn + 1)
        slots[slot] = value
    return slots


def keys_of(pairs: Sequence[Any], keys: Mapping[str, object], owner: object) -> Event:
    """Like `slots_of`, where each key is one name and the last value of it counts."""
    given = dict([*_paired(pairs, type(owner).__name__), *keys.items()])
    if several := [key for key in given if not isinstance(key, str)]:
        raise TypeError(f"{type(owner).__name__} takes one key at a time here, not {several[0]}")
    return given


def _paired(pairs: Sequence[Any], owner: str) -> Iterator[tuple[Any, object]]:
    items = iter(pairs)
    for key in items:
        if isinstance(key, Mapping):
            yield from _paired([part for pair in key.items() for part in pair], owner)
            continue
        names = key if isinstance(key, list | tuple) else [key]
        if not names or not all(isinstance(name, str) for name in names):
            raise TypeError(
                f"{owner} takes key, value, key, value..., in which a key is a string or a tuple "
                f"of them, but {key!r} stands where a key should"
            )
        if (value := next(items, ...)) is ...:
            raise TypeError(f"{owner} takes key, value, key, value..., but {key!r} has no value")
        yield str(key) if isinstance(key, str) else tuple(map(str, key)), value


class Column(Pattern):
    """One item of each list of a pattern: what one of a tuple of keys is set to."""

    def __init__(self, pattern: object, index: int) -> None:
        self.pattern = pattern
        self.index = index

    def embed(self, context: Context) -> ValueStream:
        return (row[self.index] for row in context.open(self.pattern))


def final_values(slots: Slots) -> Event:
    """For each key, what sets it last."""
    if is_plain(slots):
        return slots
    keys: Event = {}
    for slot, value in slots.items():
        is_shared = isinstance(slot, KeySlot) and isinstance(slot.key, tuple)
        for index, name in enumerate(names_of(slot)):
            keys[name] = Column(value, index) if is_shared else value
    return keys


def as_one_key(slot: Slot, stream: ValueStream, run: Run) -> tuple[str, ValueStream]:
    """A key and its stream. That of a tuple's last key sets the others on its way."""
    key = slot.key if isinstance(slot, KeySlot) else slot
    if isinstance(key, str):
        return key, stream

    def take_apart(row: object) -> object:
        if type(row) is Rest or (type(row) is str and row in REST_WORDS):
            row = [row if type(row) is Rest else Rest()] * len(key)
        if not isinstance(row, list) or len(row) < len(key):
            raise PatternError(f"the keys {key} need a list of {len(key)} values, not {row!r}")
        run.event.update(zip(key, row, strict=False))
        return run.event[key[-1]]

    return key[-1], map(take_apart, stream)
