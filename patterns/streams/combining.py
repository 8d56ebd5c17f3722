"""Reading several arguments of a pattern: side by side, or in turns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from scbridge.patterns.streams.context import END, Context
from scbridge.patterns.streams.truncation import only_if


def together(context: Context, *arguments: Any) -> Iterator[list[Any]]:
    """Like zip, but every stream is read even when one has ended, which moves the rng on."""
    streams = [context.open(value) for value in arguments]
    while END not in (values := [next(stream, END) for stream in streams]):
        yield values


class Branches:
    """Streams that take turns. Only the one that gave the last event may cut it short."""

    def __init__(self, context: Context, items: Iterable[Any]) -> None:
        self._last = -1
        self._streams = [
            context.open(item, only_if(context.truncate, partial(self._was_last, index)))
            for index, item in enumerate(items)
        ]

    def _was_last(self, index: int) -> bool:
        return index == self._last

    def turn(self, index: int) -> Iterator[Any]:
        """The stream to read next."""
        self._last = index
        return self._streams[index]
