"""What users hold is a handle: it shows what the manual lists, and wraps what does the work."""

from typing import Generic, TypeVar

Inner = TypeVar("Inner", covariant=True)


class Handle(Generic[Inner]):
    def __init__(self, inner: Inner) -> None:
        self._inner = inner


def unwrap(handle: Handle[Inner]) -> Inner:
    return handle._inner
