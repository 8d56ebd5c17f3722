"""`sb.midi_out`: a MIDI port as an instrument."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from scbridge.devices.device import DeviceHandle, live_session, warns_as_a_device
from scbridge.devices.midi_ports import MidiDevice, Port, midi_device
from scbridge.devices.timed_outlet import TimedOutlet, checked_delay
from scbridge.files.midi import values as midi
from scbridge.notices import tell, tell_once
from scbridge.patterns.core.handles import unwrap
from scbridge.sounds.base import HELD, Instrument, MidiPort, NoteRequest, Settings

_RELEASE_VELOCITY = 64
_DUST = 1e-6  # seconds; a note that ends as the next begins ends first
_IN_TUNE = 0.01  # semitones


def _end_of(note: NoteRequest) -> float:
    return math.inf if note.sustain >= HELD else note.time + note.sustain - _DUST


@dataclass
class _PortNote:
    channel: int
    key: int
    velocity: int
    start: float
    notes: list[NoteRequest]  # all that strike this key at this time

    @property
    def end(self) -> float:
        return max(map(_end_of, self.notes))


class MidiSender(TimedOutlet, MidiDevice, MidiPort):
    def __init__(self, name: str) -> None:
        super().__init__(name, {"chan": 0})
        self._sounding: dict[tuple[int, int], _PortNote] = {}  # by channel and key
        self._playing = threading.RLock()
        self._has_rounded = False

    def keys_read(self, event: Settings) -> Settings:
        return midi.NOTE_KEYS

    def require_playable(self, values: Settings) -> None:
        midi.channel_of(values)

    def lag(self) -> float:
        lag, session, port = super().lag(), live_session(), self.port
        if session and port and port.jack:
            # It goes through JACK as the audio does, after waiting half a cycle on average.
            server = session.server
            lag -= server.output_latency + server.period / 2
        return lag

    def _note(self, note: NoteRequest, freq: float, amp: float) -> Callable[[], None] | None:
        sent = _PortNote(*self._place_of(note), midi.velocity_of(amp), note.time, [note])
        if not self._has_rounded and abs(midi.midinote_of(freq) - sent.key) > _IN_TUNE:
            self._has_rounded = True
            tell(f"{self.name} plays pitches between semitones as the nearest MIDI note.")
        return partial(self._strike, sent) if sent.velocity else None

    def send_message(self, message: Sequence[int], time: float) -> None:
        self._keep_until(time, partial(self._pass, message))

    def _pass(self, message: Sequence[int]) -> None:
        with self._playing:
            if message[0] & 0xF0 == midi.NOTE_OFF:
                self._sounding.pop((message[0] & 0x0F, message[1]), None)
            self.write(*message)

    def _strike(self, note: _PortNote) -> None:
        with self._playing:
            earlier = self._sounding.get((note.channel, note.key))
            if earlier and abs(earlier.start - note.start) < _DUST:
                note.notes += earlier.notes
            else:
                if earlier:  # a key sounds once at a time
                    self._lift(earlier)
                self.write(midi.NOTE_ON | note.channel, note.key, note.velocity)
            self._sounding[note.channel, note.key] = note
        self._lift_at_end(note, -math.inf)

    def _lift_at_end(self, note: _PortNote, now: float) -> None:
        """A slower tempo may have put the end off by the time that it comes."""
        if (end := note.end) <= now:
            self._lift(note)
        elif end < math.inf:
            self._at(end, partial(self._lift_at_end, note, end))

    def move_end(self, note: NoteRequest) -> None:
        end = max(_end_of(note), note.time)
        self._at(end, partial(self._lift_if_over, self._place_of(note), end))

    def _lift_if_over(self, place: tuple[int, int], now: float) -> None:
        if (note := self._sounding.get(place)) and note.end <= now:
            self._lift(note)

    def _lift(self, note: _PortNote) -> None:
        with self._playing:
            if self._sounding.get((note.channel, note.key)) is note:
                del self._sounding[note.channel, note.key]
                self.write(midi.NOTE_OFF | note.channel, note.key, _RELEASE_VELOCITY)

    def let_go(self, note: NoteRequest, time: float) -> None:
        self._at(time, partial(self._silence, time, self._place_of(note)))

    def _place_of(self, note: NoteRequest) -> tuple[int, int]:
        return midi.channel_of(note.event), midi.key_of(self._plain("freq", note.freq))

    def _silence(self, before: float, only: tuple[int, int] | None = None) -> None:
        with self._playing:
            for place, note in list(self._sounding.items()):
                if note.start < before and only in (None, place):
                    self._lift(note)

    def write(self, *message: int) -> None:
        try:
            with self._playing:
                if self.port:
                    self.port.send(message)
        except Exception as error:
            tell_once(f"Could not send to {self.name}: {error}")

    def plug_in(self, port: Port | None) -> None:
        with self._playing:
            if port is None:
                self._silence(math.inf)
            old, self.port = self.port, port
        if old:
            old.close()

    def _disconnect(self) -> None:
        self.plug_in(None)


@warns_as_a_device
class MidiOut(DeviceHandle[MidiSender], Instrument):
    """An instrument that plays on a MIDI port. Its one control is `chan`, from 0 to 15."""


def midi_out(port: str | None = None, *, virtual: bool = False, delay: float = 0.0) -> MidiOut:
    """An instrument whose notes go to a MIDI port, in time with the audio.

    `port` is any part of the port's name; by default the first device is taken. With `virtual` a
    port of that name is made, for other programs to connect to. `delay` is in seconds, and is
    negative for a synth that answers late.
    """
    seconds = checked_delay(delay)
    device = midi_device(lambda name: MidiOut(MidiSender(name)), "output", port, bool(virtual))
    unwrap(device).delay = seconds
    return device
