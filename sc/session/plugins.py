"""Our unit generators on a live server: loaded on request, and again after a restart."""

import struct
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.network.connection import Connection
from scbridge.sc.plugins import protocol
from scbridge.sc.plugins.protocol import Greeting, greeting_in
from scbridge.sc.plugins.target import Target

_HELLO = [osc.QUIET, osc.message("/cmd", protocol.HELLO)]
_LOADING_SECONDS = 1.0  # the embedded engine imports LLVM for its first


class PluginSource(Protocol):
    """The folder that a server's loader reads."""

    why_not_native: str  # for when no loader answers

    @property
    def expects_loader(self) -> bool: ...

    def require(self, greeting: Greeting | None) -> None:
        """Raise if the user asked for plugins, and a server that answers so takes none."""

    def close(self) -> None: ...

    def target_of(self, greeting: Greeting) -> Target: ...

    def supply(self, file: str, code: bytes, load: Callable[[], bool]) -> None:
        """Put `code` where `load` succeeds, or raise ServerError."""


class LivePlugins:
    def __init__(
        self, connection: Connection, source: PluginSource, on_fault: Callable[[str, int], None]
    ) -> None:
        self._on_fault = on_fault
        self.greeting: Greeting | None = None
        self._connection, self._source = connection, source
        self._lock = threading.Lock()
        self._known: dict[str, bytes] = {}
        self._loaded: set[str] = set()  # since the server last started
        self._has_restarted = False
        connection.listen("/done", self._hear_greeting)

    def greet(self) -> None:
        """Ask for the loader. The answer comes while we log in, so that it costs a boot nothing."""
        if self._source.expects_loader:
            self._connection.send(_HELLO)

    def await_greeting(self) -> None:
        if self._source.expects_loader and not self.greeting:
            self._connection.ask(_HELLO, "/done", lambda _: bool(self.greeting), tries=self._tries)
        self._source.require(self.greeting)

    def _hear_greeting(self, reply: list[Any]) -> None:
        self.greeting = self.greeting or greeting_in(reply[:1])

    @property
    def target(self) -> Target | None:
        return self._source.target_of(self.greeting) if self.greeting else None

    @property
    def why_not(self) -> str:
        return "" if self.greeting else self._source.why_not_native

    def load(self, name: str, code: bytes) -> None:
        if not self.greeting:
            raise ServerError(self.why_not)
        with self._lock:
            if name in (loaded := self._loaded):
                return
            file = protocol.file_name(name, code)
            self._source.supply(file, code, partial(self._ask_to_load, file))
            loaded.add(name)  # which `forget` has dropped, if the server restarted meanwhile
            if name not in self._known:
                report = partial(self._report_fault, name)
                self._connection.listen(protocol.fault_address(name), report)
            self._known[name] = code

    def restore_for(self, synthdef: bytes) -> None:
        """Load what this SynthDef names and a restart has lost."""
        for name, code in list(self._known.items()) if self._has_restarted else ():
            if name not in self._loaded and bytes([len(name)]) + name.encode() in synthdef:
                self.load(name, code)

    def forget(self) -> None:
        self._loaded, self._has_restarted = set(), True

    def close(self) -> None:
        self._source.close()

    @property
    def _tries(self) -> int:
        """A refusal is silence, which on a network may also be a lost answer."""
        return 1 if self._connection.quality.clean else 6

    def _ask_to_load(self, file: str) -> bool:
        numbers = struct.unpack(">ii", bytes.fromhex(file))
        reply = self._connection.ask(
            [osc.QUIET, osc.message("/cmd", protocol.LOAD, *numbers)],
            "/done",
            lambda reply: reply[:1] == [file],
            tries=self._tries,
            work=_LOADING_SECONDS if self._connection.quality.clean else 0.0,
        )
        return reply is not None

    def _report_fault(self, name: str, reply: list[Any]) -> None:
        self._on_fault(name, int(reply[1]))
