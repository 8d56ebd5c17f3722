"""Which JACK server RtMidi joins, and whether that is still there."""

import ctypes
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from scbridge.devices.device import live_session
from scbridge.sc.audio.jack import is_listening, one_client_at_a_time

_SERVER = "JACK_DEFAULT_SERVER"
_clients: list["JackClient"] = []


class JackClient:
    def __init__(self, make: Callable[[], Any]) -> None:
        self.server, before = _server(), os.environ.get(_SERVER)
        self._born = _birth(self.server)
        with one_client_at_a_time():
            os.environ[_SERVER] = self.server  # RtMidi has no other way to be told
            try:
                self.client = make()
            finally:
                if before is None:
                    del os.environ[_SERVER]
                else:
                    os.environ[_SERVER] = before
        _clients.append(self)

    @property
    def alive(self) -> bool:
        """False once its server has ended, even if another has taken the name."""
        return _birth(self.server) == self._born and is_listening(self.server)

    def leave(self) -> bool:
        """Whether the client may be closed. libjack frees those of a dead server by itself."""
        _clients.remove(self)
        if not (alive := self.alive):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self.client))  # nor may Python free it
        return alive


def jack_runs() -> bool:
    return sys.platform != "win32" and is_listening(_server())


def _server() -> str:
    for client in _clients:
        if client.alive:
            return client.server  # libjack holds one server at a time
    session = live_session()
    private = session.server.jack_server if session else None
    return private or os.environ.get(_SERVER, "default")


def _birth(server: str) -> int | None:
    """When its socket was made."""
    for folder in ("/dev/shm", "/tmp"):
        with suppress(OSError):
            return os.stat(f"{folder}/jack_{server}_{os.getuid()}_0").st_mtime_ns
    return None
