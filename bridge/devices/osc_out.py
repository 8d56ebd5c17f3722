"""`sb.osc_out`: another program as an instrument."""

import socket
from collections.abc import Callable
from typing import Any

from pythonosc.osc_message_builder import BuildError, OscMessageBuilder

from scbridge.checks import whole
from scbridge.devices.device import DeviceHandle, opened, rendering, warns_as_a_device
from scbridge.devices.osc_packets import checked_address, resolve
from scbridge.devices.timed_outlet import TimedOutlet, checked_delay
from scbridge.notices import tell_once
from scbridge.patterns.core.handles import unwrap
from scbridge.sounds.base import HELD, Instrument, NoteRequest, Settings


class OscSender(TimedOutlet):
    def __init__(
        self, name: str, address: str, target: tuple[socket.AddressFamily, Any] | None
    ) -> None:
        super().__init__(name, {})
        self._address, self._target = address, target and target[1]
        self._socket = socket.socket(target[0], socket.SOCK_DGRAM) if target else None
        if self._socket:
            self._socket.setblocking(False)

    def keys_read(self, event: Settings) -> None:
        return None  # all are sent

    def _note(self, note: NoteRequest, freq: float, amp: float) -> Callable[[], None]:
        sustain, packet = note.sustain, self._packet(note, freq, amp)
        # A change of tempo that has become known meanwhile still counts.
        return lambda: self._write(
            packet if note.sustain == sustain else self._packet(note, freq, amp)
        )

    def _packet(self, note: NoteRequest, freq: float, amp: float) -> bytes:
        length = {"sustain": note.sustain} if note.sustain < HELD else {}
        worked_out = {"freq": freq, "amp": amp, **length}
        builder = OscMessageBuilder(self._address)
        for key, value in (worked_out | dict(note.event) | worked_out).items():
            if isinstance(value, int | float | str) and key != "instrument":
                builder.add_arg(str(key))
                builder.add_arg(int(value) if isinstance(value, bool) else value)
        try:
            return builder.build().dgram
        except (BuildError, OverflowError) as error:
            raise ValueError(f"A value of this note does not fit in OSC: {error}") from None

    def _write(self, packet: bytes) -> None:
        try:
            if self._socket and self._target:
                self._socket.sendto(packet, self._target)
        except OSError as error:
            tell_once(f"Could not send to {self.name}: {error.strerror}.")

    def _disconnect(self) -> None:
        if self._socket:
            self._socket.close()


@warns_as_a_device
class OscOut(DeviceHandle[OscSender], Instrument):
    """An instrument that sends a message of keys and values for each note."""


def osc_out(
    port: int, host: str = "127.0.0.1", address: str = "/note", *, delay: float = 0.0
) -> OscOut:
    """An instrument that sends each note to `address` over UDP, at the moment it would be heard.

    The arguments are pairs of a key and its value: freq, amp, sustain in seconds, and then the
    event's own. `delay` is in seconds, and is negative for a program that answers late.
    """
    port, address = whole(port, "port", 1, 65535), checked_address(address)
    seconds = checked_delay(delay)
    target = None if rendering() else resolve(host, port)
    name = f"OSC output {address} at {host}:{port}"
    device = opened(("osc_out", name, target), lambda: OscOut(OscSender(name, address, target)))
    unwrap(device).delay = seconds
    return device
