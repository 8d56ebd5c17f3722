"""What all devices share: each is opened once, and closed with its bridge or at exit."""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable, Hashable
from functools import partial
from typing import Self, TypeVar, cast

from scbridge.bridge import Bridge, when_closing
from scbridge.live import LiveBridge, sessions
from scbridge.mixer.graphs import LIMITER_SECONDS
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.playback.live.session import Session
from scbridge.sc.errors import BridgeError

_open: dict[Hashable, DeviceHandle[Device]] = {}
_opening = threading.RLock()


class Device:
    """A port or a peer. Users hold it in a `DeviceHandle`."""

    is_input = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.closed = False
        self._bridges: list[Bridge] = []

    def close(self) -> None:
        with _opening:
            if self.closed:
                return
            self.closed = True
            for key in [key for key, handle in _open.items() if unwrap(handle) is self]:
                del _open[key]
        atexit.unregister(self.close)
        self._release()

    def _release(self) -> None:
        raise NotImplementedError

    def require_open(self) -> None:
        if self.closed:
            raise BridgeError(f"{self.name} is closed. Open it again.")

    def belong_to(self, bridge: Bridge) -> None:
        if bridge not in self._bridges:
            self._bridges.append(bridge)
            when_closing(bridge, partial(self._leave, bridge))

    def _leave(self, bridge: Bridge) -> None:
        if self._bridges == [bridge]:
            self.close()
        else:
            self._bridges.remove(bridge)


warns_as_a_device = warns_of_unused_attributes(
    "a device", "Its settings are arguments of the call that opens it."
)
Held = TypeVar("Held", bound=Device, covariant=True)


class DeviceHandle(Handle[Held]):
    def __init__(self, device: Held) -> None:
        super().__init__(device)
        self.name = device.name

    def close(self) -> None:
        """Let go of it. Closing it again does nothing."""
        self._inner.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{self.name}{', closed' if self._inner.closed else ''}>"


Opened = TypeVar("Opened", bound=DeviceHandle[Device])


def opened(key: Hashable, make: Callable[[], Opened]) -> Opened:
    """The device that is open under `key`, or else a new one. It stays for the current bridge."""
    with _opening:
        if key not in _open:
            _open[key] = make()
            atexit.register(unwrap(_open[key]).close)
        for bridge in environment.opened(Bridge)[-1:]:
            unwrap(_open[key]).belong_to(bridge)
        return cast(Opened, _open[key])


def open_inputs() -> list[str]:
    """The names of the devices that may yet make something play."""
    with _opening:
        return [handle.name for handle in _open.values() if unwrap(handle).is_input]


def rendering() -> bool:
    """Whether a script is being rendered. It then opens nothing, and needs no extra."""
    return any(not isinstance(one, LiveBridge) for one in environment.opened(Bridge)[-1:])


def live_session() -> Session | None:
    """That of the newest live bridge."""
    return next(reversed(sessions()), None)


def knobs_moved() -> None:
    """Pass new values on to the notes and effects that follow them."""
    for session in sessions():
        session.sequencer.synths.knobs.update()


def audio_lag() -> float:
    """Seconds from the time of a note until it is heard."""
    if not (session := live_session()):
        return 0.0
    return (
        session.server.output_latency + 2 * LIMITER_SECONDS * session.sequencer.mixer.root.limiter
    )
