"""What all devices share: each is opened once, and closed with its bridge or at exit."""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable, Hashable
from functools import partial
from typing import Self, TypeVar, cast

from scbridge import active
from scbridge.bridge import Bridge, when_closing
from scbridge.live import LiveBridge, sessions
from scbridge.mixer.graphs import LIMITER_SECONDS
from scbridge.playback.session import Session
from scbridge.sc.errors import BridgeError

_open: dict[Hashable, Device] = {}
_opening = threading.RLock()


class Device:
    _is_input = False

    def __init__(self, name: str) -> None:
        self.name = name
        self._closed = False
        self._bridges: list[Bridge] = []

    def close(self) -> None:
        """Let go of it. Closing it again does nothing."""
        with _opening:
            if self._closed:
                return
            self._closed = True
            for key in [key for key, device in _open.items() if device is self]:
                del _open[key]
        atexit.unregister(self.close)
        self._release()

    def _release(self) -> None:
        raise NotImplementedError

    def _require_open(self) -> None:
        if self._closed:
            raise BridgeError(f"{self.name} is closed. Open it again.")

    def _belong_to(self, bridge: Bridge) -> None:
        if bridge not in self._bridges:
            self._bridges.append(bridge)
            when_closing(bridge, partial(self._leave, bridge))

    def _leave(self, bridge: Bridge) -> None:
        if self._bridges == [bridge]:
            self.close()
        else:
            self._bridges.remove(bridge)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{self.name}{', closed' if self._closed else ''}>"


Opened = TypeVar("Opened", bound=Device)


def opened(key: Hashable, make: Callable[[], Opened]) -> Opened:
    """The device that is open under `key`, or else a new one. It stays for the current bridge."""
    with _opening:
        if key not in _open:
            _open[key] = make()
            atexit.register(_open[key].close)
        for bridge in active.open_bridges[-1:]:
            _open[key]._belong_to(bridge)
        return cast(Opened, _open[key])


def open_inputs() -> list[str]:
    """The names of the devices that may yet make something play."""
    with _opening:
        return [device.name for device in _open.values() if device._is_input]


def rendering() -> bool:
    """Whether a script is being rendered. It then opens nothing, and needs no extra."""
    return bool(active.open_bridges) and not isinstance(active.current(), LiveBridge)


def live_session() -> Session | None:
    """That of the newest live bridge."""
    return next(reversed(sessions()), None)


def audio_lag() -> float:
    """Seconds from the time of a note until it is heard."""
    if not (session := live_session()):
        return 0.0
    return session.server.output_latency + 2 * LIMITER_SECONDS * session.sequencer.mixer.limiter
