"""Notes that are played one at a time, by `Bridge.note` or a key, and belong to no player."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import IfMissing, NotReady, Plan, check_values
from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events import dependencies
from scbridge.patterns.events.groups import GROUP_KEYS, is_group
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.patterns.events.notes import Note, notes_of
from scbridge.patterns.events.types import OTHER_TYPES
from scbridge.patterns.library.binding import Pbind
from scbridge.patterns.pattern import Pattern
from scbridge.playback.controls.stepping import Stepper
from scbridge.playback.sequencer import Sequencer
from scbridge.progress import progress
from scbridge.sounds.base import HELD, NoteRequest, Outlet, Settings, Sound
from scbridge.voices.voice import Voice

_SET_AT_THE_START = ("instrument", "dur", "stretch", "legato", "sustain", "strum", "timingOffset")
_TAKE_OVER = ("degree", "note", "midinote", "db")  # from a freq or an amp that was set before
_PIANO = [440 * 2 ** ((key - 69) / 12) for key in range(21, 109, 3)]  # closer than any tables
_RELEASE_FADE = 0.05


def first_event(sequencer: Sequencer, keys: Settings) -> Event:
    """`keys` as a Pbind would give them: each pattern stands for its first value."""
    event = Stepper(Pbind(**keys), sequencer.rng, sequencer.timeline.live).next_event()
    if event is None:
        empty = ", ".join(key for key, value in keys.items() if isinstance(value, Pattern))
        raise PatternError(f"a note needs a value of each key, but {empty} gave none")
    return event


def require_keys(sounds: Sequence[Sound], event: Settings) -> None:
    """Raise for a key that none of `sounds` reads."""
    unread = {key for key in event.keys() - EVENT_KEYS - GROUP_KEYS if not key.startswith("_")}
    if not is_group(event.get("group")):
        unread.add("group")
    for sound in sounds:
        read = sound.keys_read(event)
        unread = set() if read is None else unread - {*read}
    if unread:
        require_controls(sounds[0], sorted(unread))


def start_voice(sequencer: Sequencer, voice: Voice, time: float) -> None:
    """Needs the lock."""
    timeline = sequencer.timeline
    voice.time, voice.kept_for = time, timeline.lookahead
    if isinstance(voice.sound, Outlet):
        if timeline.live:
            sequencer.outgoing.send(voice.sound, voice)
        return
    sequencer.voices.start(voice, sequencer.voices.without_waiting)


def release_voice(sequencer: Sequencer, voice: Voice, time: float) -> None:
    """Needs the lock."""
    voice = voice.latest()
    if isinstance(voice.sound, Outlet):
        if sequencer.timeline.live:
            voice.sound.let_go(voice, max(time, voice.time + 1e-3))
        voice.ended = True
        return
    if voice.streamed:
        time = sequencer.timeline.not_yet_streamed(time)
    time = sequencer.moments.after_start(voice.time, time)
    if voice in sequencer.voices.sounding and (voice.released_at or 0.0) > time:
        voice.released_at = None  # its own release has been sent ahead, and this one comes first
    sequencer.voices.release(voice, time)


class SingleNote:
    """One event, which may be a chord. `play`, `change` and `release` take the lock."""

    def __init__(self, sequencer: Sequencer, instrument: object, keys: Settings) -> None:
        self.sequencer, self.name = sequencer, getattr(instrument, "name", instrument)
        endless = {key: 1.0 for key in ("sustain", "dur") if plain(keys.get(key)) == math.inf}
        self._held = "sustain" in endless or ("dur" in endless and "sustain" not in keys)
        keys = {**keys, **endless}
        self.event = first_event(sequencer, {"instrument": instrument, **keys})
        if self.event.get("type") in OTHER_TYPES:
            raise ValueError(f"note() plays a note, not type={self.event['type']!r}. Use a Pbind.")
        self.voices: list[Voice] = []
        self._released = self._started = False

    @property
    def playing(self) -> bool:
        now = self.sequencer.timeline.now()
        voices = [voice.latest() for voice in self.voices]
        is_on = any(not one.ended and now < one.time + one.sustain for one in voices)
        return not (self._released or self.sequencer.closed) and (is_on or not self._started)

    def _notes(self, event: Event) -> Iterator[tuple[Note, Sound]]:
        sequencer = self.sequencer
        for note in notes_of(event, 0.0, None, sequencer.keys_read):
            sound = sequencer.lookup.find(note.event["instrument"])
            sequencer.lookup.check(sound, note.event)
            yield note, sound

    def _vet(self, voices: Sequence[Voice], event: Event) -> None:
        if voices:
            require_keys([voice.sound for voice in voices], event)
        for voice in voices:
            if isinstance(voice.sound, Outlet):
                voice.sound.check(voice)
            else:
                self.sequencer.assets.told.say_all(check_values(voice))

    def _point_out_overridden(self, keys: Settings, event: Event) -> None:
        for key in keys:
            if (other := dependencies.overrider_of(key, event)) and not (
                self.voices and key in (self.voices[0].sound.keys_read(event) or ())
            ):
                self.sequencer.remark(
                    f"{key} is ignored where {other} is set. Leave one of them out."
                )

    def _is_loaded(self, request: NoteRequest) -> bool:
        with suppress(NotReady):
            return not Plan(request, self.sequencer.assets, IfMissing.DEFER).streamed
        return False

    def _load(self, voices: Sequence[Voice]) -> list[Voice]:
        """Returns those that had to wait."""
        sequencer = self.sequencer
        sequencer.inserts.reload_files()
        requests = [voice for voice in voices if not isinstance(voice.sound, Outlet)]
        if not sequencer.timeline.live or not sequencer.voices.online:
            return []
        for voice in requests:
            voice.time = sequencer.timeline.now()
        if missing := [voice for voice in requests if not self._is_loaded(voice)]:
            with progress("Compiling and loading"):
                sequencer.loader.load(missing)
        return missing

    def _load_other_pitches(self, voice: Voice) -> None:
        """In the background, so that the next note has nothing to wait for."""
        for freq in _PIANO if isinstance(voice.freq, int | float) else ():
            with suppress(ValueError):
                self._is_loaded(NoteRequest(voice.sound, voice.event, voice.time, 1.0, freq))

    def play(self) -> None:
        sequencer, tempo = self.sequencer, self.sequencer.tempo
        notes = list(self._notes(self.event))
        self.voices = [
            Voice(sound, note.event, 0.0, HELD, note.freq, note.amp, sequencer.random())
            for note, sound in notes
        ]
        for voice, (note, _) in zip(self.voices, notes, strict=True):
            voice.sustain = HELD if self._held else note.sustain * tempo.seconds_a_beat
        self._vet(self.voices, self.event)
        self._point_out_overridden(self.event, self.event)
        for key in self.event.keys() & {"tempo", "delta"}:
            sequencer.remark(f"A single note is part of no pattern, so {key} is ignored.")
        waited = self._load(self.voices)

        def start(time: float) -> None:
            self._started = True
            for voice, (note, _) in zip(self.voices, notes, strict=True):
                begins = time + max(note.beat, 0.0) * tempo.seconds_a_beat
                if not self._held and sequencer.timeline.running:
                    beat = tempo.beat_at(begins)
                    voice.end_beat = beat + note.sustain
                    voice.sustain = tempo.time_and_length(beat, note.sustain)[1]
                start_voice(sequencer, voice, begins)

        with sequencer.editing() as beat:
            sequencer.moments.run(beat, start)
        for voice in waited[:1]:
            self._load_other_pitches(voice)

    def change(self, keys: Settings) -> None:
        sequencer = self.sequencer
        if fixed := [key for key in _SET_AT_THE_START if key in keys]:
            raise TypeError(f"A note's {fixed[0]} is set as it starts. To end it, use release().")
        if sequencer.closed:
            return
        changes = first_event(sequencer, keys)
        wanted = self.changed_voices(changes)
        self._load(wanted)
        with sequencer.editing() as beat:
            sequencer.moments.run(beat, lambda time: self.apply(wanted, changes, time))

    def changed_voices(self, changes: Event) -> list[Voice]:
        """Its voices as they would be with `changes`, which from here on are part of its event."""
        event = self.event | changes
        for key in changes.keys() & _TAKE_OVER:
            while (other := dependencies.overrider_of(key, event)) and other not in changes:
                del event[other]
        self._point_out_overridden(changes, event)
        notes = list(self._notes(event))
        wanted = []
        for index, voice in enumerate(self.voices if notes else ()):
            note, now = notes[index % len(notes)][0], voice.latest()
            wanted.append(replace(now, event=note.event, freq=note.freq, amp=note.amp))
        self._vet(wanted, event)
        if len(notes) > len(self.voices) > 0:
            self.sequencer.remark("A sounding chord gains no notes, so further values are ignored.")
        self.event = event
        return wanted

    def apply(self, wanted: Sequence[Voice], changes: Event, time: float) -> None:
        """Needs the lock."""
        for voice, new in zip(self.voices, wanted, strict=False):
            if isinstance(voice.sound, Outlet):
                self.sequencer.remark(f"{voice.sound.name} cannot change a note that was sent.")
                continue
            new = copy(new)
            new.time = self.sequencer.timeline.not_yet_streamed(time) if new.streamed else time
            self.sequencer.voices.adjust(voice, new, changes)

    def release(self) -> None:
        with self.sequencer.editing() as beat:
            if not self.sequencer.closed:
                self.sequencer.moments.run(beat, self.release_at)

    def release_at(self, time: float) -> None:
        """Needs the lock."""
        sequencer, self._released = self.sequencer, True
        for voice in map(Voice.latest, self.voices):
            is_gated = voice.streamed or (voice.plan and "gate" in voice.plan.values)
            if voice in sequencer.voices.sounding and not is_gated:
                sequencer.voices.fade_out(voice, time, _RELEASE_FADE)
            else:
                release_voice(sequencer, voice, time)
