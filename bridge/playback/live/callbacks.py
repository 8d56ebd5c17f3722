"""Users' functions for OSC addresses, called where they can hold nothing else up."""

import inspect
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from scbridge.notices import tell, tell_once
from scbridge.patterns.core.errors import short_traceback
from scbridge.sc.timer import Timer

Function = TypeVar("Function", bound=Callable[..., object])

_MOST_CALLS = 10_000  # waiting for a function that is slow


class _Handler:
    def __init__(self, address: str, function: Callable[..., object]) -> None:
        self._address, self._function = address, function
        self._most: int | None = None  # the arguments that it takes
        self._shown: set[object] = set()
        with suppress(ValueError):  # some built-in functions do not say
            kinds = [one.kind for one in inspect.signature(function).parameters.values()]
            if inspect.Parameter.VAR_POSITIONAL not in kinds:
                self._most = sum(kind < inspect.Parameter.VAR_POSITIONAL for kind in kinds)

    def call(self, arguments: list[object]) -> None:
        try:
            self._function(*arguments[: self._most])
        except BaseException as error:  # not even sys.exit() may end the listening
            inside = error.__traceback__ and error.__traceback__.tb_next
            if (kind := (type(error), inside and inside.tb_lineno)) not in self._shown:
                self._shown.add(kind)
                tell(f"The function for {self._address} failed.\n{short_traceback(error)}")


class Callbacks:
    """One function an address. They run one at a time, on a thread of their own."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._handlers: dict[str, _Handler] = {}
        self._room = threading.Semaphore(_MOST_CALLS)
        self._calls: Timer | None = None

    def decorator(self, address: str) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            if not callable(function) or inspect.iscoroutinefunction(function):
                raise TypeError(f"on({address!r}) needs a plain function, not {function!r}.")
            self._calls = self._calls or Timer()
            self._handlers[address] = _Handler(address, function)
            return function

        return register

    def take(self, address: str, arguments: list[object]) -> None:
        """Never waits."""
        if self._calls is None or address not in self._handlers:
            return
        if self._room.acquire(blocking=False):
            self._calls.at(0.0, partial(self._call, address, arguments))
        else:
            tell_once(f"The functions of {self._owner} are too slow, so messages are left out.")

    def _call(self, address: str, arguments: list[object]) -> None:
        self._room.release()
        self._handlers[address].call(arguments)

    def close(self) -> None:
        if self._calls:
            self._calls.close()
