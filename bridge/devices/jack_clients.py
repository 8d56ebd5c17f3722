"""Which JACK server RtMidi joins, which may be PipeWire, and whether that is still there."""

import ctypes
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from scbridge.devices.device import live_session
from scbridge.sc.audio import pipewire
from scbridge.sc.audio.jack import one_client_at_a_time, socket_paths
from scbridge.sc.audio.sound_server import accepts_connections
from scbridge.sc.packages import LIBRARY_FOLDERS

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
        return _birth(self.server) == self._born and _is_listening(self.server)

    def leave(self) -> bool:
        """Whether the client may be closed. libjack frees those of a dead server by itself."""
        _clients.remove(self)
        if not (alive := self.alive):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self.client))  # nor may Python free it
        return alive


def jack_runs() -> bool:
    return _is_listening(_server())


def fall_back_on_pipewire() -> None:
    """With no other MIDI system, load PipeWire's libjack. It takes the place of RtMidi's own, but
    only before RtMidi is imported, and then for good."""
    if sys.platform != "linux" or "rtmidi" in sys.modules or jack_runs():
        return
    if not accepts_connections(pipewire.socket_path()):
        return
    searched = filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(":"))
    folders = [*map(Path, searched), *(Path("/", folder) for folder in LIBRARY_FOLDERS)]
    for path in [*(f"{one}/pipewire-0.3/jack/libjack.so.0" for one in folders), "libjack.so.0"]:
        with suppress(OSError):
            if _is_pipewires(ctypes.CDLL(path)):
                ctypes.CDLL(path, ctypes.RTLD_GLOBAL)
                return


def _is_pipewires(library: ctypes.CDLL) -> bool:
    if version := getattr(library, "jack_get_version_string", None):
        version.restype = ctypes.c_char_p
        return b"PipeWire" in version()
    return False


def _sockets(server: str) -> list[Path]:
    on_pipewire = sys.platform == "linux" and _is_pipewires(ctypes.CDLL(None))
    return [pipewire.socket_path()] if on_pipewire else socket_paths(server)


def _is_listening(server: str) -> bool:
    return any(map(accepts_connections, _sockets(server)))


def _server() -> str:
    for client in _clients:
        if client.alive:
            return client.server  # libjack holds one server at a time
    session = live_session()
    private = session.server.jack_server if session else None
    return private or os.environ.get(_SERVER, "default")


def _birth(server: str) -> int | None:
    """When its socket was made."""
    for path in _sockets(server):
        with suppress(OSError):
            return path.stat().st_mtime_ns
    return None
