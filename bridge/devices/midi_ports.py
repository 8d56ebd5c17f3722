"""Finding and opening MIDI ports, on every MIDI system that this machine runs."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType
from typing import Any, Literal, TypeVar

from scbridge.checks import import_extra
from scbridge.devices.device import Device, DeviceHandle, opened, rendering
from scbridge.devices.jack_clients import JackClient, fall_back_on_pipewire, jack_runs
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.errors import BridgeError
from scbridge.sc.packages import how_to_install

Direction = Literal["input", "output"]

_ALSA_SEQUENCER = "/dev/snd/seq"
_CLIENT = "scbridge"
_QUEUED_MESSAGES = 8192
_JACK_CYCLE = 0.06  # at most; JACK connects and sends only at the start of its next cycle
# With no server to empty it, RtMidi's queue fills after some 2000, and then it waits for ever.
_MESSAGES_A_CHECK = 256
# Windows lets a port be opened only once at a time, even by the same program.
_held: dict[tuple[Direction, str], Port] = {}
_IN_USE = " On Windows a port serves one program at a time: close any other that uses it."


class Port:
    """A client of one MIDI system, and the one port that it opens."""

    name = ""

    def __init__(self, rtmidi: ModuleType, direction: Direction, api: int) -> None:
        self.direction, self._sent = direction, 0
        self.exclusive: bool = api == rtmidi.API_WINDOWS_MM
        self._connected = threading.Lock()
        make = (
            partial(rtmidi.MidiIn, api, _CLIENT, _QUEUED_MESSAGES)
            if direction == "input"
            else partial(rtmidi.MidiOut, api, _CLIENT)
        )
        self.jack = JackClient(make) if api == rtmidi.API_UNIX_JACK else None
        self.client: Any = self.jack.client if self.jack else make()

    @property
    def alive(self) -> bool:
        return self.jack is None or self.jack.alive

    def send(self, message: tuple[int, ...]) -> None:
        if self._sent % _MESSAGES_A_CHECK == 0 and not self.alive:
            raise BridgeError("its JACK server has ended. Open the port again.")
        self._sent += 1
        with self._connected:
            self.client.send_message(message)

    def open(self, name: str, *, virtual: bool) -> None:
        self.name = name
        if virtual:
            self.client.open_virtual_port(name)
        else:
            self.client.open_port(self.client.get_ports().index(name), self.direction)
            self._let_jack_run()
        if self.exclusive:
            _held[self.direction, name] = self

    def reopen(self) -> None:
        """Connect anew. A message that is sent meanwhile waits, so no note is left hanging."""
        with self._connected:
            self.client.close_port()
            self.open(self.name, virtual=False)

    def close(self) -> None:
        if _held.get((self.direction, self.name)) is self:
            del _held[self.direction, self.name]
        if self.name and self.direction == "output":
            self._let_jack_run()
        if self.jack is None or self.jack.leave():
            self.client.close_port()
            self.client.delete()

    def _let_jack_run(self) -> None:
        if self.jack:
            time.sleep(_JACK_CYCLE)


class MidiDevice(Device):
    port: Port | None = None  # none in a render

    def plug_in(self, port: Port | None) -> None:
        """Go over to `port`, and close the one before it."""
        raise NotImplementedError


Plugged = TypeVar("Plugged", bound=DeviceHandle[MidiDevice])


def midi_device(
    make: Callable[[str], Plugged], direction: Direction, wanted: object, virtual: bool
) -> Plugged:
    """The one device for a port. Asking again connects it anew, in case it was unplugged."""
    if wanted is not None and not (isinstance(wanted, str) and wanted):
        raise TypeError(f"port must be part of a MIDI port's name, such as 'USB', not {wanted!r}.")
    inert, name = rendering(), wanted or _CLIENT
    port = None if inert or virtual else _open_port(direction, wanted, virtual=False)
    name = port.name if port else name
    handle = opened((direction, name, virtual, inert), lambda: make(f"MIDI {direction} {name!r}"))
    device: MidiDevice = unwrap(handle)
    if virtual and not inert and not (device.port and device.port.alive):
        try:
            port = _open_port(direction, name, virtual=True)
        except BaseException:
            device.close()
            raise
    if port and port is not device.port:
        device.plug_in(port)
    return handle


def _open_port(direction: Direction, wanted: str | None, *, virtual: bool) -> Port:
    """A new port called `wanted`, or a connection to the one whose name fits it best."""
    if not os.path.exists(_ALSA_SEQUENCER):
        fall_back_on_pipewire()
    rtmidi = import_extra("rtmidi", "midi")
    ports: list[Port] = []
    try:
        for api in _running_systems(rtmidi):
            ports.append(Port(rtmidi, direction, api))
        if not ports:
            raise BridgeError(
                "There is no MIDI system on this machine. Load ALSA's (sudo modprobe snd-seq), "
                f"install PipeWire's JACK library ({how_to_install('pipewire-jack')}) and start "
                "Python again, or start JACK, as sb.boot(driver='dummy') does."
            )
        if virtual and wanted:
            name, port = wanted, ports[0]
        else:
            found = {name: port for port in ports for name in port.client.get_ports()}
            name = best_name(wanted, list(found), direction)
            port = found[name]
        if port.exclusive and virtual:
            raise BridgeError(
                "Windows has no virtual MIDI ports. Make one with a program such as loopMIDI, "
                "and give its name without virtual=True."
            )
        if held := _held.get((direction, name)):
            held.reopen()
            return held
        port.open(name, virtual=virtual)
        ports.remove(port)
        return port
    except (rtmidi.RtMidiError, NotImplementedError) as error:
        advice = _IN_USE if any(port.exclusive for port in ports) else ""
        raise BridgeError(f"Could not open a MIDI {direction}: {error}{advice}") from None
    finally:
        for unused in ports:
            unused.close()


def best_name(wanted: str | None, names: list[str], direction: Direction) -> str:
    # Opening a port adds one of ours to the list, which must not be found the next time.
    names = [name for name in names if not _is_our_connection(name)]
    if wanted is None:
        fitting = [name for name in names if not name.startswith(("Midi Through", _CLIENT))]
    else:
        fitting = [name for name in names if wanted.casefold() in name.casefold()]
    if fitting:
        return wanted if wanted is not None and wanted in fitting else fitting[0]
    there = f"There are: {', '.join(map(repr, names))}." if names else "There are none."
    if wanted is None:
        raise BridgeError(
            f"No MIDI {direction} device was found. {there} "
            "Plug one in, or make a port for other programs with virtual=True."
        )
    raise ValueError(f"No MIDI {direction} has {wanted!r} in its name. {there}")


def _is_our_connection(name: str) -> bool:
    client, _, port = name.partition(":")
    return client.startswith(_CLIENT) and port.partition(" ")[0] in ("input", "output")


def _running_systems(rtmidi: ModuleType) -> Iterator[int]:
    """Asking one that does not run would fill the terminal with its complaints."""
    for api in rtmidi.get_compiled_api():
        if api == rtmidi.API_LINUX_ALSA:
            runs = os.path.exists(_ALSA_SEQUENCER)
        elif api == rtmidi.API_UNIX_JACK:
            runs = jack_runs()
        else:
            runs = api != rtmidi.API_RTMIDI_DUMMY
        if runs:
            yield api
