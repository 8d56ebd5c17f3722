"""Notes and tempo changes as the tracks of a MIDI file."""

from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

TICKS_PER_BEAT = 960
_LAST_TICK = 2**28 - 1  # the longest time that fits between two messages
_LONGEST_BEAT = 2**24 - 1  # microseconds


@dataclass(slots=True)
class MidiNote:
    start: int  # in ticks
    end: int
    key: int
    velocity: int
    channel: int


@dataclass
class MidiScore:
    tempos: dict[int, int]  # microseconds a beat, by tick
    notes: list[MidiNote] = field(default_factory=list)
    end: int = 0


def tick_of(beat: float) -> int:
    if beat * TICKS_PER_BEAT > _LAST_TICK:
        raise ValueError(
            f"a MIDI file ends by beat {_LAST_TICK // TICKS_PER_BEAT:,}, and this goes on to "
            f"{beat:g}; say how much to write, as in beats=16"
        )
    return round(beat * TICKS_PER_BEAT)


def microseconds_of(tempo: float) -> int:
    """The length of a beat, for a tempo in beats a second."""
    if not 1 <= 1e6 / tempo <= _LONGEST_BEAT:
        raise ValueError(f"a MIDI file holds 3.58 to 60,000,000 bpm, not {60 * tempo:g}")
    return round(1e6 / tempo)


def save_score(mido: ModuleType, score: MidiScore, file: Path) -> None:
    notes = _without_overlaps(score.notes)
    end = max([score.end, *(note.end for note in notes)])
    changes, current = [], None
    for tick, microseconds in score.tempos.items():
        if microseconds != current:
            changes.append((tick, mido.MetaMessage("set_tempo", tempo=microseconds)))
            current = microseconds
    tracks = [changes]
    for channel in sorted({note.channel for note in notes}):
        own = [note for note in notes if note.channel == channel]
        # On one tick, a key is let go before it is struck again.
        edges = sorted(
            [(note.start, note.velocity, note.key) for note in own]
            + [(note.end, 0, note.key) for note in own],
            key=lambda edge: (edge[0], edge[1] > 0),
        )
        tracks.append([(tick, _message(mido, channel, key, level)) for tick, level, key in edges])
    song = mido.MidiFile(type=1, ticks_per_beat=TICKS_PER_BEAT)
    song.tracks += [_track(mido, timed, end) for timed in tracks]
    song.save(file)


def _message(mido: ModuleType, channel: int, key: int, velocity: int) -> Any:
    if velocity:
        return mido.Message("note_on", channel=channel, note=key, velocity=velocity)
    return mido.Message("note_off", channel=channel, note=key)


def _track(mido: ModuleType, timed: list[tuple[int, Any]], end: int) -> Any:
    track, previous = mido.MidiTrack(), 0
    for tick, message in [*timed, (end, mido.MetaMessage("end_of_track"))]:
        message.time, previous = tick - previous, tick
        track.append(message)
    return track


def _without_overlaps(notes: list[MidiNote]) -> list[MidiNote]:
    """A key sounds once at a time: on a synth, an earlier note's end would cut the later one."""
    kept = []
    latest: dict[tuple[int, int], MidiNote] = {}
    for note in sorted(notes, key=lambda each: each.start):
        earlier = latest.get((note.channel, note.key))
        if earlier and earlier.start == note.start:
            earlier.end = max(earlier.end, note.end)
            earlier.velocity = max(earlier.velocity, note.velocity)
            continue
        if earlier:
            earlier.end = min(earlier.end, note.start)
        latest[note.channel, note.key] = note
        kept.append(note)
    return kept
