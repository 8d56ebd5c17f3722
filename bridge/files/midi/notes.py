"""Pairing a MIDI file's note-ons with whatever ends them."""

from collections import defaultdict, deque
from dataclasses import dataclass

from scbridge.files.midi import values as midi
from scbridge.files.midi.parser import Track


@dataclass(slots=True)
class MidiNote:
    start: int  # in ticks
    end: int
    key: int
    velocity: int
    channel: int
    track: int = 0


class _ChannelState:
    """The notes that sound on one channel. Tracks that share it share its pedal."""

    def __init__(self) -> None:
        self.pressed: dict[tuple[int, int], deque[MidiNote]] = defaultdict(deque)  # by track, key
        self.ringing: dict[int, list[MidiNote]] = defaultdict(list)  # by key
        self.pedal_down = False

    def press(self, note: MidiNote) -> None:
        for earlier in self.ringing.pop(note.key, ()):
            earlier.end = note.start
        self.pressed[note.track, note.key].append(note)

    def lift(self, track: int, key: int, tick: int) -> None:
        # Of overlapping notes of one pitch, the oldest ends first.
        if waiting := self.pressed.get((track, key)):
            self._release(waiting.popleft(), tick)

    def control(self, number: int, value: int, tick: int) -> None:
        if number in (midi.PEDAL, midi.RESET_CONTROLLERS):
            self.pedal_down = number == midi.PEDAL and value >= 64
        elif number in (midi.ALL_SOUND_OFF, midi.ALL_NOTES_OFF):
            while self.pressed:
                for note in self.pressed.popitem()[1]:
                    self._release(note, tick)
        if number == midi.ALL_SOUND_OFF or not self.pedal_down:
            while self.ringing:
                for note in self.ringing.popitem()[1]:
                    note.end = tick

    def _release(self, note: MidiNote, tick: int) -> None:
        if self.pedal_down:
            self.ringing[note.key].append(note)
        else:
            note.end = tick


def paired_notes(tracks: dict[int, Track], end: int) -> list[MidiNote]:
    """The notes of `tracks` in order of time. One that nothing ends lasts until tick `end`."""
    merged = [(message, index) for index, track in tracks.items() for message in track.messages]
    merged.sort(key=lambda entry: entry[0][0])
    channels = [_ChannelState() for _ in range(16)]
    notes: list[MidiNote] = []
    for (tick, status, number, value), index in merged:
        kind, channel = status & 0xF0, status & 0x0F
        if kind == midi.CONTROL:
            channels[channel].control(number, value, tick)
        elif kind == midi.NOTE_ON and value:
            notes.append(MidiNote(tick, end, number, value, channel, index))
            channels[channel].press(notes[-1])
        else:
            channels[channel].lift(index, number, tick)
    for note in notes:
        note.end = max(note.end, note.start + 1)  # drum machines write hits of no length
    return notes
