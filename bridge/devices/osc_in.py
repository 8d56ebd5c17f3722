"""`sb.osc_in`: messages from other programs, as live values and as calls."""

import errno
import math
import select
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from scbridge.checks import number, whole
from scbridge.devices.device import (
    Device,
    DeviceHandle,
    knobs_moved,
    opened,
    rendering,
    warns_as_a_device,
)
from scbridge.devices.live_value import LiveValue
from scbridge.devices.osc_packets import checked_address, messages_of, resolve
from scbridge.notices import tell
from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.core.moving import Knob
from scbridge.patterns.pattern import Pattern
from scbridge.playback.live.callbacks import Callbacks, Function
from scbridge.sc.errors import BridgeError

_LARGEST_PACKET = 65_536
_MOST_VALUES = 4096  # kept for addresses that nobody has asked for yet
_LOOK_UP_SECONDS = 0.05
_ANY_NUMBER = (-1e9, 1e9)


class OscReceiver(Device):
    is_input = True

    def __init__(self, port: int, listener: socket.socket | None) -> None:
        super().__init__(f"OSC input on port {port}")
        self.listener = listener
        self._values: dict[
            tuple[str, int, bool], float | str
        ] = {}  # by address, index, and being text
        self.wanted: set[str] = set()
        self.callbacks = Callbacks(self.name)
        self._has_warned = False
        self._reader = threading.Thread(target=self._read, name="scbridge-osc-in", daemon=True)
        self._reader.start()

    def latest(self, *which: Any) -> float | str | None:
        return self._values.get(which)

    def _read(self) -> None:
        while (listener := self.listener) and not self.closed:
            with suppress(OSError):
                if select.select([listener], [], [], _LOOK_UP_SECONDS)[0]:
                    packet, sender = listener.recvfrom(_LARGEST_PACKET)
                    self._take(packet, sender[0])

    def _take(self, packet: bytes, sender: str) -> None:
        try:
            messages = messages_of(packet)
        except ValueError as error:
            if not self._has_warned:
                self._has_warned = True
                tell(
                    f"{self.name} ignored a malformed packet from {sender}: {error}. "
                    "Any more are ignored in silence."
                )
            return
        for address, arguments in messages:
            self._keep(address, arguments)
        if any(address in self.wanted for address, _ in messages):
            knobs_moved()
        for address, arguments in messages:
            self.callbacks.take(address, arguments)

    def _keep(self, address: str, arguments: list[object]) -> None:
        if address in self.wanted or len(self._values) < _MOST_VALUES:
            for index, value in enumerate(arguments):
                if isinstance(value, str):
                    self._values[address, index, True] = value
                elif isinstance(value, int | float) and math.isfinite(value):
                    self._values[address, index, False] = value + 0  # True is 1

    def _release(self) -> None:
        self.callbacks.close()
        self._reader.join()
        if self.listener:
            self.listener.close()


@warns_as_a_device
class OscIn(DeviceHandle[OscReceiver]):
    """A UDP port that takes OSC. `port` is its number."""

    def __init__(self, port: int, listener: socket.socket | None) -> None:
        super().__init__(OscReceiver(port, listener))
        self.port = port

    def value(self, address: str, default: float | str = 0.0, *, index: int = 0) -> Pattern:
        """The latest value sent to `address`: argument `index`, if it is of `default`'s kind."""
        self._inner.require_open()
        is_text = isinstance(default, str)
        if not is_text:
            number(default, "default")
        which = (checked_address(address), whole(index, "index", 0, _LARGEST_PACKET), is_text)
        self._inner.wanted.add(address)
        return LiveValue(
            Knob(self._inner, which, plain(default), _ANY_NUMBER), f"{address} of {self.name}"
        )

    def on(self, address: str) -> Callable[[Function], Function]:
        """A decorator: call the function with the arguments of each message to `address`.

        It takes the place of the function that the address had.
        """
        self._inner.require_open()
        return self._inner.callbacks.decorator(checked_address(address))


def _listen(family: socket.AddressFamily, address: Any) -> socket.socket:
    listener = socket.socket(family, socket.SOCK_DGRAM)
    try:
        listener.bind(address)
    except OSError as error:
        listener.close()
        reason = "Address already in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise BridgeError(
            f"Could not listen for OSC on port {address[1]} of {address[0]}: {reason}. "
            "Choose a port that no other program uses, on an address of this machine."
        ) from None
    listener.setblocking(False)
    return listener


def osc_in(port: int, host: str = "127.0.0.1") -> OscIn:
    """Listen for OSC on a UDP port, or on a free one for 0: see `.value` and `.on`.

    Only this machine can reach it, unless `host` is "0.0.0.0" or one of its network addresses.
    """
    port = whole(port, "port", 0, 65535)
    if rendering():
        return opened(("osc_in", port, "render"), lambda: OscIn(port, None))
    family, address = resolve(host, port)
    if not port:
        listener = _listen(family, address)
        port = listener.getsockname()[1]
        return opened(("osc_in", port), lambda: OscIn(port, listener))
    device = opened(("osc_in", port), lambda: OscIn(port, _listen(family, address)))
    if (bound := unwrap(device).listener) and bound.getsockname()[0] != address[0]:
        device.close()
        return osc_in(port, host)
    return device
