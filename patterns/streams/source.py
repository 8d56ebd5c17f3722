"""The base of patterns, and of the few other things that act as one inside a pattern."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scbridge.patterns.streams.context import Context

# What `next` gives for a stream that has ended.
END: Any = object()


class Source:
    """Whatever gives values of its own when it is met in a list or as an argument."""

    __slots__ = ()

    def embed(self, context: Context) -> Iterator[Any]:
        """The values it adds to a list pattern. Nothing is drawn until they are asked for."""
        raise NotImplementedError

    def stream(self, context: Context) -> Iterator[Any]:
        """The values it gives as an argument."""
        return self.embed(context)
