"""Playing an instrument from keys and a sustain pedal, as soon as the server can."""

import operator
from collections.abc import Iterator
from functools import partial

from scbridge.devices.midi_controllers import Controllers
from scbridge.devices.midi_out import MidiSender
from scbridge.devices.timed_outlet import TimedOutlet
from scbridge.files.midi.values import HIGHEST, amp_of, channel_of
from scbridge.loading.lookup import require_controls
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.moving import applied, moving, with_knobs
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.patterns.events.notes import Note, notes_of
from scbridge.patterns.library.binding import Pbind
from scbridge.patterns.library.functions import Pfunc
from scbridge.playback.controls.stepping import Stepper
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.single_notes import release_voice, start_voice
from scbridge.sc.monotonic import monotonic
from scbridge.sounds.base import HELD, Outlet, Settings
from scbridge.sounds.knobs import follow_pitch_and_level
from scbridge.voices.voice import Voice

_FULL_AMP = 0.3  # leaves room for chords
_PIANO = range(21, 109, 3)  # closer than any instrument's tables
_SET_BY_KEYS = ("midinote", "note", "degree", "octave", "root", "scale", "mtranspose", "gtranspose")
_SET_BY_PLAYING = ("dur", "delta", "stretch", "legato", "sustain", "strum", "timingOffset", "tempo")


def _transposed(freq: float, semitones: float) -> float:
    return float(freq * 2 ** (semitones / 12))


class KeySound:
    """An instrument and its controls, each of which gives one value a key press."""

    def __init__(
        self,
        sequencer: Sequencer,
        instrument: object,
        controls: Settings,
        controllers: Controllers,
        bend_range: float,
    ) -> None:
        self.sequencer, self._key = sequencer, 60
        self._controllers, self._bend_range = controllers, bend_range
        self._ports: set[tuple[MidiSender, int]] = set()  # that it plays, each with a channel
        if taken := [key for key in _SET_BY_KEYS if key in controls]:
            raise TypeError(
                f"The keyboard sets the pitch, so leave {taken[0]} out: use ctranspose."
            )
        self._pattern = Pbind(instrument=instrument, midinote=Pfunc(lambda: self._key), **controls)
        self._events = self._from_the_top()
        self._has_level = "amp" in controls or "db" in controls
        named = analyse(self._pattern).bindings[0]["instrument"]
        found = [sequencer.lookup.find(one) for one in named]
        if len(found) == 1 and not isinstance(found[0], Outlet):
            read = found[0].keys_read(controls) or ()
            require_controls(found[0], controls.keys() - EVENT_KEYS - {*read})
        for key in (key for key in _SET_BY_PLAYING if key in controls):
            if not any(key in one.controls for one in found) or key == "sustain":
                sequencer.remark(f"The keyboard times its notes, so {key} is ignored.")
        self._load()

    def _load(self) -> None:
        sequencer = self.sequencer
        sequencer.admit(self._pattern)
        voices = [self._voice(note) for key in (60, *_PIANO) for note in self._notes(0, key)]
        voices = [voice for voice in voices if not isinstance(voice.sound, Outlet)]
        sequencer.loader.load(voices[:1])
        sequencer.loader.load(voices, strict=False)
        self._events = self._from_the_top()

    def _from_the_top(self) -> Stepper:
        return Stepper(self._pattern, self.sequencer.rng, self.sequencer.timeline.live)

    def _notes(self, channel: int, key: int) -> list[Note]:
        self._key = key
        if (event := self._events.next_event()) is None:  # a control that has ended starts again
            self._events = self._from_the_top()
            event = self._events.next_event()
        if event is None:
            return []
        own = partial(self._controllers.of_key, channel, key)
        event = {name: with_knobs(value, own) for name, value in event.items()}
        return notes_of(event, 0.0, None, self.sequencer.keys_read)

    def _voice(self, note: Note, channel: int = 0, velocity: int = HIGHEST) -> Voice:
        sequencer = self.sequencer
        instrument = sequencer.lookup.find(note.event["instrument"])
        sequencer.lookup.check(instrument, note.event)
        voice = Voice(instrument, note.event, 0.0, HELD, note.freq, note.amp, sequencer.random())
        follow_pitch_and_level(voice)
        is_outlet = isinstance(instrument, Outlet)
        full = voice.amp if self._has_level else 1.0 if is_outlet else _FULL_AMP
        if not isinstance(full, int | float):
            raise ValueError(f"amp is {full!r}, and velocity needs a plain number to scale.")
        voice.amp = applied(operator.mul, full, amp_of(velocity))
        if isinstance(instrument, MidiSender):
            self._ports.add((instrument, channel_of(note.event)))
        elif self._bend_range and sequencer.timeline.live and not is_outlet:
            self._follow_wheel(voice, channel)
        return voice

    def _follow_wheel(self, voice: Voice, channel: int) -> None:
        wheel = self._controllers.wheel(channel, self._bend_range)
        semitones = moving(wheel.value(), wheel)
        if isinstance(voice.freq, int | float):
            voice.freq = applied(_transposed, voice.freq, semitones)
        if "midinote" in (voice.sound.keys_read(voice.event) or ()):
            key = applied(operator.add, voice.event["midinote"], semitones)
            voice.event = {**voice.event, "midinote": key}

    def pass_on(self, kind: int, *data: int) -> None:
        """Give bend or aftertouch to the MIDI ports that it plays."""
        for port, channel in self._ports:
            port.write(kind | channel, *data)

    def strike(self, channel: int, key: int, velocity: int) -> Iterator[Voice]:
        """Start the notes of one key."""
        sequencer = self.sequencer
        voices = [self._voice(note, channel, velocity) for note in self._notes(channel, key)]
        with sequencer.editing(), sequencer.moments.at_once() as time:
            for voice in () if sequencer.closed else voices:
                start_voice(sequencer, voice, _soonest(voice, time))
                yield voice

    def release(self, voices: list[Voice]) -> None:
        sequencer = self.sequencer
        with sequencer.editing(), sequencer.moments.at_once() as time:
            for voice in () if sequencer.closed else voices:
                release_voice(sequencer, voice, _soonest(voice, time))


def _soonest(voice: Voice, on_server: float) -> float:
    """A note for a port does not wait for the server's sound, as it would in a pattern."""
    return monotonic() - voice.sound.lag() if isinstance(voice.sound, TimedOutlet) else on_server


class Keyboard:
    """The keys of one MIDI channel. A note ends on the sound that it began on."""

    def __init__(self) -> None:
        self._notes: dict[int, tuple[KeySound, list[Voice]]] = {}
        self._pressed: set[int] = set()
        self._pedal_down = False

    def press(self, channel: int, key: int, velocity: int, sound: KeySound) -> None:
        self._end(key)
        self._pressed.add(key)
        voices: list[Voice] = []
        self._notes[key] = sound, voices
        voices.extend(sound.strike(channel, key, velocity))  # those before a failure are kept

    def lift(self, key: int) -> None:
        self._pressed.discard(key)
        if not self._pedal_down:
            self._end(key)

    def pedal(self, down: bool) -> None:
        self._pedal_down = down
        for key in self._notes.keys() - self._pressed:
            self.lift(key)

    def lift_all(self, *, despite_pedal: bool) -> None:
        self._pressed.clear()
        for key in list(self._notes) if despite_pedal or not self._pedal_down else ():
            self._end(key)

    def _end(self, key: int) -> None:
        if key in self._notes:
            sound, voices = self._notes.pop(key)
            sound.release(voices)
