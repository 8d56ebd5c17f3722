"""The state that one process shares: its open bridges, its names, and who wraps its calls."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast
from weakref import WeakKeyDictionary

T = TypeVar("T")
P = ParamSpec("P")


class _ThisThread(threading.local):
    parts: tuple[object, ...] = ()


class Environment:
    """It lies below all that it holds, so each layer asks for its own things by their class."""

    def __init__(self) -> None:
        self._no_bridge = RuntimeError
        self._parts: dict[object, None] = {}
        self._thread = _ThisThread()
        self._names: dict[tuple[type, str], dict[Any, Any]] = {}
        self._in_use: dict[type, WeakKeyDictionary[Any, None]] = {}
        self._wrapped: dict[object, Callable[..., Any]] = {}

    def open(self, *parts: object) -> None:
        """Make a bridge the current one, with the parts of it that listen for definitions."""
        self._parts.update(dict.fromkeys(parts))

    @contextmanager
    def open_in_this_thread(self, *parts: object) -> Iterator[None]:
        """Meanwhile a bridge is the current one here, and other threads play on as they were."""
        before = self._thread.parts
        self._thread.parts = (*before, *parts)
        try:
            yield
        finally:
            self._thread.parts = before

    def close(self, *parts: object) -> None:
        for part in parts:
            self._parts.pop(part, None)

    def opened(self, kind: Callable[..., T]) -> list[T]:
        """Of each open bridge, its part of this class or protocol. The current one's is last."""
        parts = [*self._parts, *self._thread.parts]
        return [part for part in parts if isinstance(part, cast(type[T], kind))]

    def current(self, kind: Callable[..., T], complaint: str) -> T:
        for part in self.opened(kind)[-1:]:
            return part
        raise self._no_bridge(complaint)

    def without_bridge_raise(self, error: type[RuntimeError]) -> None:
        """For the layer that knows the error by which users catch a bridge's troubles."""
        self._no_bridge = error

    def names(self, kind: type[T], table: str = "") -> dict[Any, T]:
        """The things of this class that have a name. It is the same dict for good."""
        return self._names.setdefault((kind, table), {})

    def in_use(self, kind: type[T]) -> WeakKeyDictionary[T, None]:
        """An ordered set of things of this class, held weakly, and forgotten with the names."""
        return self._in_use.setdefault(kind, WeakKeyDictionary())

    def forget_names(self) -> None:
        for things in self._in_use.values():
            things.clear()
        for names in self._names.values():
            names.clear()

    @contextmanager
    def wrapping(
        self, call: Callable[P, T], wrapper: Callable[Concatenate[Callable[P, T], P], T]
    ) -> Iterator[None]:
        """Meanwhile `wrapper` answers the wrappable `call`. It gets what it wraps to go on with."""
        from inspect import signature

        inner, parameters = self._wrapped[call], signature(call)

        def wrapped(*args: P.args, **kwargs: P.kwargs) -> T:
            try:  # a wrapper that never goes on must not hide a misspelt argument
                parameters.bind(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{call.__name__}() {error}") from None
            return wrapper(inner, *args, **kwargs)

        self._wrapped[call] = wrapped
        try:
            yield
        finally:
            self._wrapped[call] = inner

    def wrappable(self, function: Callable[P, T]) -> Callable[P, T]:
        """Marks a call that whatever runs the user's script may step into, unknown to the call."""

        @wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> T:
            return cast(T, self._wrapped[call](*args, **kwargs))

        self._wrapped[call] = function
        return call


environment = Environment()
