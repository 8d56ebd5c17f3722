"""Notes that have been read, and wait for their beat before they are given a time."""

from collections.abc import Callable

from scbridge.notices import tell_once
from scbridge.patterns.core.beats import EPSILON
from scbridge.patterns.events.notes import Note
from scbridge.patterns.players.queue import BeatQueue, Entry
from scbridge.timing.timeline import Timeline
from scbridge.voices.voice import Voice

_AFTER_EVENTS = 4 * EPSILON  # by then every player has had its say on the tempo


class PostponedNotes:
    """The tempo may change before a note that `strum`, `lag` or `timingOffset` has moved."""

    def __init__(self, queue: BeatQueue, timeline: Timeline) -> None:
        self._queue, self._timeline = queue, timeline
        self._entries: dict[Voice, Entry] = {}
        self._last_beats: dict[object, float] = {}  # of each tie that has notes here

    def __bool__(self) -> bool:
        return bool(self._entries)

    def voices(self) -> list[Voice]:
        return list(self._entries)

    def has(self, tie: object) -> bool:
        return tie in self._last_beats

    def is_ahead(self, note: Note) -> bool:
        return note.beat > self._queue.now

    def add(self, voice: Voice, note: Note, start: Callable[[], None]) -> None:
        """Call `start` at the note's beat, or if that has come, after the other events of now."""
        queue, timeline, beat, tie = self._queue, self._timeline, note.beat, note.voice

        def run() -> None:
            del self._entries[voice]
            if self._last_beats.get(tie) == turn:
                del self._last_beats[tie]
            voice.time, voice.sustain = timeline.tempo.time_and_length(beat, note.sustain)
            if not timeline.live:
                start()
            elif voice.time < (timeline.now() + timeline.earliest()) / 2:
                queue.missed_notes += 1
            else:
                try:
                    start()
                except Exception as error:
                    tell_once(f"A note of {voice.sound.name} could not be played: {error}")

        turn = beat if self.is_ahead(note) else queue.now + _AFTER_EVENTS
        self._entries[voice] = queue.at(turn, run)
        if tie is not None:
            self._last_beats[tie] = max(turn, self._last_beats.get(tie, turn))

    def follow(self, tie: object, beat: float, action: Callable[[object, float], None]) -> bool:
        """If notes of `tie` wait here, have `action` called after them, and not before `beat`."""
        if tie not in self._last_beats:
            return False
        beat = max(beat, self._last_beats[tie])
        self._queue.at(beat, lambda: action(tie, beat))
        return True

    def clear(self) -> None:
        for entry in self._entries.values():
            entry[-1] = None
        self._entries.clear()
        self._last_beats.clear()
