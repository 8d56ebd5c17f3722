"""Pairing a MIDI file's note-ons with whatever ends them."""

from array import array
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scbridge.files.midi import values as midi
from scbridge.files.midi.parser import Track

_MESSAGE = np.dtype([("status", "u1"), ("key", "u1"), ("value", "u1")])
_NOTE = np.dtype(
    [
        *((tick, "i8") for tick in ("start", "end")),
        *((name, "u1") for name in ("key", "velocity", "channel")),
        ("track", "i4"),
    ]
)
_BATCH = 512  # few enough to make between two notes of a pattern that plays


class _ChannelState:
    """The notes that sound on one channel, by number. Tracks that share it share its pedal."""

    def __init__(self, ends: "array[int]") -> None:
        self.ends = ends
        self.pressed: dict[int, deque[int]] = defaultdict(deque)  # by 128 * track + key
        self.ringing: dict[int, list[int]] = defaultdict(list)  # by key
        self.pedal_down = False

    def press(self, note: int, track: int, key: int, tick: int) -> None:
        if self.ringing:
            for earlier in self.ringing.pop(key, ()):
                self.ends[earlier] = tick
        self.pressed[128 * track + key].append(note)

    def lift(self, track: int, key: int, tick: int) -> None:
        # Of overlapping notes of one pitch, the oldest ends first.
        if waiting := self.pressed.get(128 * track + key):
            self._release(waiting.popleft(), key, tick)

    def control(self, number: int, value: int, tick: int) -> None:
        if number in (midi.PEDAL, midi.RESET_CONTROLLERS):
            self.pedal_down = number == midi.PEDAL and value >= 64
        elif number in (midi.ALL_SOUND_OFF, midi.ALL_NOTES_OFF):
            while self.pressed:
                place, notes = self.pressed.popitem()
                for note in notes:
                    self._release(note, place % 128, tick)
        if number == midi.ALL_SOUND_OFF or not self.pedal_down:
            while self.ringing:
                for note in self.ringing.popitem()[1]:
                    self.ends[note] = tick

    def _release(self, note: int, key: int, tick: int) -> None:
        if self.pedal_down:
            self.ringing[key].append(note)
        else:
            self.ends[note] = tick


def paired_notes(tracks: dict[int, Track], end: int) -> NDArray[np.void]:
    """The notes of `tracks` in order of time. One that nothing ends lasts until tick `end`."""
    ticks, messages, owners = _merged(tracks)
    starts = _starts_note(messages)
    ends = array("q", [end]) * int(starts.sum())
    channels = [_ChannelState(ends) for _ in range(16)]
    note = 0
    for tick, track, status, key, value in rows_of(
        ticks, owners, messages["status"], messages["key"], messages["value"]
    ):
        if status >= midi.CONTROL:
            channels[status & 0x0F].control(key, value, tick)
        elif status >= midi.NOTE_ON and value:
            channels[status & 0x0F].press(note, track, key, tick)
            note += 1
        else:
            channels[status & 0x0F].lift(track, key, tick)
    del channels

    notes, struck = np.empty(len(ends), _NOTE), messages[starts]
    notes["start"], notes["track"] = ticks[starts], owners[starts]
    notes["key"], notes["velocity"] = struck["key"], struck["value"]
    notes["channel"] = struck["status"] & 0x0F
    notes["end"] = np.maximum(ends, notes["start"] + 1)  # drum machines write hits of no length
    return notes


def channels_of(track: Track) -> list[int]:
    """Those that it has notes on."""
    messages = np.frombuffer(track.messages, _MESSAGE)
    return sorted(set((messages["status"][_starts_note(messages)] & 0x0F).tolist()))


def rows_of(*columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """Python's own numbers, made a batch at a time."""
    for start in range(0, len(columns[0]), _BATCH):
        yield from zip(
            *(column[start : start + _BATCH].tolist() for column in columns), strict=True
        )


def _starts_note(messages: NDArray[np.void]) -> NDArray[np.bool_]:
    return np.asarray((messages["status"] & 0xF0 == midi.NOTE_ON) & (messages["value"] > 0))


def _merged(
    tracks: dict[int, Track],
) -> tuple[NDArray[np.int64], NDArray[np.void], NDArray[np.int32]]:
    """The ticks, the messages and their tracks, in order of time."""
    ticks = np.frombuffer(b"".join(track.ticks for track in tracks.values()), np.int64)
    messages = np.frombuffer(b"".join(track.messages for track in tracks.values()), _MESSAGE)
    counts = np.array([len(track.ticks) for track in tracks.values()], np.intp)
    owners = np.repeat(np.array(list(tracks), np.int32), counts)
    order = np.argsort(ticks, kind="stable")
    return ticks[order], messages[order], owners[order]
