"""`sb.midi_in`: keys that play an instrument, and knobs that patterns read."""

import threading
from typing import Any, Self

from scbridge.bridge import current, sequencer_of
from scbridge.checks import number as checked_number
from scbridge.checks import whole
from scbridge.devices.device import DeviceHandle, warns_as_a_device
from scbridge.devices.keyboard import Keyboard, KeySound
from scbridge.devices.live_value import LiveValue
from scbridge.devices.midi_ports import MidiDevice, Port, midi_device
from scbridge.files.midi import values as midi
from scbridge.notices import tell_once
from scbridge.patterns.core.errors import short_traceback
from scbridge.patterns.pattern import Pattern

# A callback would make JACK's audio thread wait for the interpreter lock, so the port is polled.
_POLL_SECONDS = 0.001


class MidiReceiver(MidiDevice):
    is_input = True

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.sounds: dict[int | None, KeySound] = {}
        self._keyboards = [Keyboard() for _ in range(16)]
        self._controllers: dict[tuple[int | None, int], int] = {}
        self._lock = threading.RLock()
        self._reader = threading.Thread(target=self._read, name="scbridge-midi-in", daemon=True)
        self._stopped = threading.Event()

    def stop(self) -> None:
        with self._lock:
            self.sounds.clear()
            for keyboard in self._keyboards:
                keyboard.lift_all(despite_pedal=True)

    def latest(self, *which: Any) -> float | None:
        channel, number, low, high = which
        value = self._controllers.get((channel, number))
        return None if value is None else float(low + (high - low) * value / midi.HIGHEST)

    def _read(self) -> None:
        while not self._stopped.wait(_POLL_SECONDS):
            with self._lock:
                try:
                    self._take_all()
                except Exception as error:
                    tell_once(
                        f"A key of {self.name} could not be played.\n{short_traceback(error)}"
                    )

    def _take_all(self) -> None:
        while self.port and (received := self.port.client.get_message()):
            if len(message := received[0]) == 3 and max(message[1:]) <= midi.HIGHEST:
                self._take(message[0] & 0xF0, message[0] & 0x0F, *message[1:])

    def _take(self, kind: int, channel: int, number: int, value: int) -> None:
        keyboard = self._keyboards[channel]
        if kind == midi.NOTE_ON and value:
            if sound := self.sounds.get(channel) or self.sounds.get(None):
                keyboard.press(number, value, sound)
        elif kind in (midi.NOTE_ON, midi.NOTE_OFF):
            keyboard.lift(number)
        elif kind == midi.CONTROL:
            self._controllers[channel, number] = self._controllers[None, number] = value
            if number in (midi.PEDAL, midi.RESET_CONTROLLERS):
                keyboard.pedal(number == midi.PEDAL and value >= 64)
            elif number == midi.ALL_SOUND_OFF or number >= midi.ALL_NOTES_OFF:
                keyboard.lift_all(despite_pedal=number == midi.ALL_SOUND_OFF)

    def plug_in(self, port: Port | None) -> None:
        with self._lock:
            if port and self.port:
                while port.client.get_message():  # the old connection got these too
                    pass
                self._take_all()
            old, self.port = self.port, port
        if old:
            old.close()
        elif port:
            self._reader.start()

    def _release(self) -> None:
        self._stopped.set()
        self.stop()
        self.plug_in(None)


@warns_as_a_device
class MidiIn(DeviceHandle[MidiReceiver]):
    """A MIDI input. `channel` is from 0 to 15, or None for any."""

    def play(
        self, instrument: object = "default", *, channel: int | None = None, **controls: object
    ) -> Self:
        """Have the keys play `instrument` on the current bridge, in place of what they played.

        `controls` are as in a Pbind, and give a value for each key press. `amp` is the level at
        full velocity.
        """
        self._inner.require_open()
        channel, sequencer = midi.checked_channel(channel), sequencer_of(current())
        self._inner.sounds[channel] = KeySound(sequencer, instrument, controls)
        sequencer.timeline.begin()
        return self

    def stop(self) -> Self:
        """Release all notes, and play no more. Controllers go on working."""
        self._inner.stop()
        return self

    def cc(
        self,
        number: int,
        low: float = 0,
        high: float = 1,
        default: float | None = None,
        *,
        channel: int | None = None,
    ) -> Pattern:
        """A controller's latest value, from `low` to `high`; until it moves, `default` or `low`."""
        self._inner.require_open()
        number = whole(number, "A controller's number", 0, midi.HIGHEST)
        low, high = checked_number(low, "low"), checked_number(high, "high")
        first = low if default is None else checked_number(default, "default")
        which = (midi.checked_channel(channel), number, low, high)
        return LiveValue(self._inner, which, first, f"controller {number} of {self.name}")


def midi_in(port: str | None = None, *, virtual: bool = False) -> MidiIn:
    """Listen to a MIDI keyboard or controller: see `.play` and `.cc`.

    `port` is any part of the port's name; by default the first device is taken. With `virtual` a
    port of that name is made, for other programs to connect to.
    """
    return midi_device(lambda name: MidiIn(MidiReceiver(name)), "input", port, bool(virtual))
