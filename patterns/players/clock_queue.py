"""Players at a tempo of their own. They count in their clock's beats, and the output in its own."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable
from math import inf, isinf, nextafter
from typing import Any, Protocol, cast

from scbridge.patterns.core.beats import snap
from scbridge.patterns.events.notes import Note
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.queue import BeatQueue, Entry
from scbridge.patterns.streams.ties import Tie

_AFTER_PLAYERS = 1 << 62  # as a rank: on its beat, they have had their say on the tempo


class BeatTimes(Protocol):
    """An output's `tempo`."""

    bpm: float
    on_move: Callable[[], None] | None

    def time_of(self, beat: float) -> float: ...
    def beat_at(self, time: float) -> float: ...
    def change(self, beat: float, bpm: float) -> None: ...


def times_of(output: NoteOutput) -> BeatTimes:
    return cast(BeatTimes, cast(Any, output).tempo)


class ClockQueue(BeatQueue):
    """What is to be done on one clock. The output's queue holds one turn, for the next of those."""

    def __init__(self, outer: BeatQueue, output: NoteOutput, tempo: float, start: float) -> None:
        super().__init__()
        self.tempo = self.wanted_tempo = tempo  # in beats a second
        self._outer, self._times = outer, times_of(output)
        self._anchor = start, 0.0  # one moment, as the output's beat and as ours
        self._turn: Entry = [None]
        self.output = cast(NoteOutput, _ClockOutput(output, self))

    def own_beat(self, beat: float) -> float:
        theirs, ours = self._anchor
        if beat == theirs or isinf(beat):
            return ours if beat == theirs else beat
        return snap(ours + (self._times.time_of(beat) - self._times.time_of(theirs)) * self.tempo)

    def output_beat(self, beat: float) -> float:
        theirs, ours = self._anchor
        if beat == ours or isinf(beat):
            return theirs if beat == ours else beat
        return snap(self._times.beat_at(self._times.time_of(theirs) + (beat - ours) / self.tempo))

    def set_tempo(self, beat: float, tempo: float) -> None:
        """From the output's `beat`, or from its start if that is later."""
        self._anchor_at(beat)
        self.tempo = self.wanted_tempo = tempo
        self._take_turn()

    def follow_output(self) -> None:
        """The output's beats have moved in time, and ours must not."""
        self._anchor_at(self._outer.now)
        self._take_turn()

    def _anchor_at(self, beat: float) -> None:
        if beat > self._anchor[0]:
            self._anchor = beat, self.own_beat(beat)

    def enqueue(self, beat: float, rank: int, task: object) -> Entry:
        entry = super().enqueue(beat, rank, task)
        self._take_turn()
        return entry

    def _take_turn(self) -> None:
        self._turn[-1] = None
        if not self.is_advancing and (due := self.next_beat()) < inf:
            self._due, beat = due, max(self.output_beat(due), self._outer.now)
            self._turn = self._outer.enqueue(beat, _AFTER_PLAYERS, self)

    def step(self, drop_before: float) -> None:
        """The output's queue calls this as it would a playhead's."""
        if self._due >= self._anchor[1]:
            self._anchor = self._outer.now, self._due
        self._run(nextafter(self._due, inf), self.own_beat(drop_before))

    def go_on_at(self, beat: float) -> None:
        """After a long stall."""
        self._run(self.own_beat(beat), self.own_beat(beat))

    def _run(self, until: float, drop_before: float) -> None:
        try:
            self.advance(until, drop_before=drop_before)
        finally:
            self._outer.missed_notes += self.missed_notes
            self.missed_notes = 0
            self._take_turn()


class _ClockOutput:
    """The output, for playheads that count in a clock's beats."""

    def __init__(self, output: NoteOutput, clock: ClockQueue) -> None:
        self._output, self._clock = output, clock

    def __getattr__(self, name: str) -> Any:
        return getattr(self._output, name)

    def sound(self, track: Hashable, note: Note) -> None:
        moved, beat = copy.copy(note), self._clock.output_beat(note.beat)
        moved.beat, moved.sustain = beat, self._clock.output_beat(note.beat + note.sustain) - beat
        self._output.sound(track, moved)

    def release(self, voice: Tie, beat: float) -> None:
        self._output.release(voice, self._clock.output_beat(beat))

    def set_tempo(self, beat: float, beats_a_second: float) -> None:
        self._clock.set_tempo(self._clock.output_beat(beat), beats_a_second)
