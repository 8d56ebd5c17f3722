"""`sb.midi_in`: keys that play an instrument, and knobs that sounds follow."""

import threading
from typing import Self

from scbridge.bridge import current, sequencer_of
from scbridge.checks import number as checked_number
from scbridge.checks import whole
from scbridge.devices.device import DeviceHandle, knobs_moved, warns_as_a_device
from scbridge.devices.keyboard import Keyboard, KeySound
from scbridge.devices.live_value import LiveValue
from scbridge.devices.midi_controllers import Controllers
from scbridge.devices.midi_ports import MidiDevice, Port, midi_device
from scbridge.files.midi import values as midi
from scbridge.notices import tell_once
from scbridge.patterns.core.errors import short_traceback
from scbridge.patterns.core.moving import Knob
from scbridge.patterns.pattern import Pattern

# A callback would make JACK's audio thread wait for the interpreter lock, so the port is polled.
_POLL_SECONDS = 0.001


class MidiReceiver(MidiDevice):
    is_input = True

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.sounds: dict[int | None, KeySound] = {}
        self._keyboards = [Keyboard() for _ in range(16)]
        self.controllers = Controllers()
        self._lock = threading.RLock()
        self._reader = threading.Thread(target=self._read, name="scbridge-midi-in", daemon=True)
        self._stopped = threading.Event()

    def stop(self) -> None:
        with self._lock:
            self.sounds.clear()
            for keyboard in self._keyboards:
                keyboard.lift_all(despite_pedal=True)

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
        moved = False
        while self.port and (received := self.port.client.get_message()):
            status, *data = received[0] or [0]
            kind, channel = status & 0xF0, status & 0x0F
            if len(data) == (1 if kind == midi.PRESSURE else 2) and max(data) <= midi.HIGHEST:
                moved |= self.controllers.take(kind, channel, *data)
                self._play(kind, channel, *data)
        if moved:
            knobs_moved()

    def _play(self, kind: int, channel: int, number: int, value: int = 0) -> None:
        keyboard, sound = (
            self._keyboards[channel],
            self.sounds.get(channel) or self.sounds.get(None),
        )
        if kind == midi.NOTE_ON and value:
            if sound:
                keyboard.press(channel, number, value, sound)
        elif kind in (midi.NOTE_ON, midi.NOTE_OFF):
            keyboard.lift(number)
        elif kind == midi.CONTROL:
            if number in (midi.PEDAL, midi.RESET_CONTROLLERS):
                keyboard.pedal(number == midi.PEDAL and value >= 64)
            elif number == midi.ALL_SOUND_OFF or number >= midi.ALL_NOTES_OFF:
                keyboard.lift_all(despite_pedal=number == midi.ALL_SOUND_OFF)
        elif sound and kind in (midi.BEND, midi.PRESSURE, midi.KEY_PRESSURE):
            sound.pass_on(kind, *([number] if kind == midi.PRESSURE else [number, value]))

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
        self,
        instrument: object = "default",
        *,
        channel: int | None = None,
        bendRange: float = 2,
        **controls: object,
    ) -> Self:
        """Have the keys play `instrument` on the current bridge, in place of what they played.

        `controls` are as in a Pbind, and give a value for each key press. `amp` is the level at
        full velocity, and `bendRange` the semitones by which the pitch wheel bends either way.
        """
        self._inner.require_open()
        channel, sequencer = midi.checked_channel(channel), sequencer_of(current())
        semitones = checked_number(bendRange, "bendRange", least=0)
        sound = KeySound(sequencer, instrument, controls, self._inner.controllers, semitones)
        self._inner.sounds[channel] = sound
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
        number = whole(number, "A controller's number", 0, midi.HIGHEST)
        return self._knob(f"controller {number}", midi.CONTROL, number, low, high, default, channel)

    def bend(self, low: float = -1, high: float = 1, *, channel: int | None = None) -> Pattern:
        """The pitch wheel's place, from `low` to `high`. It rests half way."""
        middle = (checked_number(low, "low") + checked_number(high, "high")) / 2
        return self._knob("pitch bend", midi.BEND, None, low, high, middle, channel)

    def aftertouch(self, low: float = 0, high: float = 1, *, channel: int | None = None) -> Pattern:
        """The pressure on the keys, from `low` to `high`. In `play`, each note has its own."""
        return self._knob("aftertouch", midi.PRESSURE, None, low, high, None, channel)

    def _knob(
        self,
        name: str,
        kind: int,
        number: int | None,
        low: float,
        high: float,
        default: float | None,
        channel: int | None,
    ) -> Pattern:
        self._inner.require_open()
        low, high = checked_number(low, "low"), checked_number(high, "high")
        first = low if default is None else checked_number(default, "default")
        which = (kind, midi.checked_channel(channel), number, low, high)
        knob = Knob(self._inner.controllers, which, first, (low, high))
        return LiveValue(knob, f"{name} of {self.name}")


def midi_in(port: str | None = None, *, virtual: bool = False) -> MidiIn:
    """Listen to a MIDI keyboard or controller: see `.play`, `.cc`, `.bend` and `.aftertouch`.

    `port` is any part of the port's name; by default the first device is taken. With `virtual` a
    port of that name is made, for other programs to connect to.
    """
    return midi_device(lambda name: MidiIn(MidiReceiver(name)), "input", port, bool(virtual))
