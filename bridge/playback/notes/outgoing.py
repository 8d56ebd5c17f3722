"""The notes that leave for other programs."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from scbridge.patterns.events.notes import Note
from scbridge.playback.notes.postponed import PostponedNotes
from scbridge.sounds.base import MidiPort, Outlet
from scbridge.timing.tempo import Tempo
from scbridge.voices.note_ends import NoteEnds
from scbridge.voices.voice import Voice


class OutgoingNotes:
    def __init__(self, postponed: PostponedNotes, tempo: Tempo, live: bool) -> None:
        self._postponed, self._live = postponed, live
        self._outlets: set[Outlet] = set()  # all that were played, for a hush
        self._sounding: dict[Voice, Outlet] = {}
        self._ends = NoteEnds(tempo)

    def play(self, outlet: Outlet, voice: Voice, note: Note) -> None:
        """Send a pattern's `note`, whose times are in `voice`."""
        voice.amp, voice.end_beat = note.amp, note.beat + note.sustain
        if self._postponed.is_ahead(note):
            outlet.check(voice)
            self._postponed.add(voice, note, partial(self.send, outlet, voice))
        else:
            self.send(outlet, voice)

    def send(self, outlet: Outlet, note: Voice) -> None:
        self._outlets.add(outlet)
        outlet.send(note)
        if not note.held:
            self._sounding[note] = outlet

    def send_message(self, port: MidiPort, message: Sequence[int], time: float) -> None:
        if self._live:
            self._outlets.add(port)
            port.send_message(message, time)

    def tick(self, horizon: float) -> None:
        if not (sounding := self._sounding):
            return
        for note, _ in self._ends.due(horizon, sounding):
            if note in sounding:
                sounding[note].move_end(note)
        self._ends.settle(horizon)
        for note in [one for one in sounding if one.time + one.sustain <= horizon]:
            del sounding[note]

    def hush(self, time: float) -> None:
        self._sounding.clear()
        for outlet in self._outlets:
            with suppress(OSError):
                outlet.hush(time)
