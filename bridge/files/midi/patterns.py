"""Patterns to and from Standard MIDI Files."""

import hashlib
import operator
import warnings
from collections.abc import Iterator
from math import inf
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scbridge.checks import import_extra, number
from scbridge.files.midi.notes import rows_of
from scbridge.files.midi.reader import read_events
from scbridge.files.midi.values import (
    NOTE_KEYS,
    amp_of,
    channel_of,
    key_of,
    midinote_of,
    velocity_of,
)
from scbridge.files.midi.writer import MidiNote, MidiScore, microseconds_of, save_score, tick_of
from scbridge.patterns import Pattern
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.beats import BeatSum, snap
from scbridge.patterns.core.operands import Event, sounding
from scbridge.patterns.core.paths import PathLike, as_path
from scbridge.patterns.core.randomness import python_rng, seeded_helpers
from scbridge.patterns.events.keys import as_event, delta_of, settle
from scbridge.patterns.events.notes import Note, notes_of
from scbridge.patterns.events.types import OTHER_TYPES
from scbridge.patterns.streams.context import Context

MAX_EVENTS = 200_000
_SUFFIXES = (".mid", ".midi", ".smf")
_UNNOTICED_CENTS = 1.0


def read_midi(
    path: PathLike,
    *,
    track: int | str | None = None,
    channel: int | None = None,
    tempo: bool = True,
) -> Pattern:
    """A MIDI file as a finite pattern, with the keys midinote, amp, sustain, dur and chan.

    `track` is a name or a number from 0, and `channel` is 0 to 15. The file's tempo changes
    become `tempo` keys, unless `tempo` is False.
    """
    if tempo not in (True, False):
        raise TypeError(
            f"tempo is True or False, not {tempo!r}: pass tempo=False, then set your own bpm"
        )
    return _MidiFilePattern(as_path(path).name, read_events(path, track, channel, tempo))


class _MidiFilePattern(Pattern):
    """Plays as a Pseq of its events would, but makes each only when it is asked for."""

    def __init__(self, name: str, events: NDArray[np.void]) -> None:
        self._name, self._events = name, events
        self.content = hashlib.sha256(events.view(np.uint8).data).digest()  # tells it from another
        # A note on each channel and a rest, with a tempo and without, show all that it sets.
        kinds = np.where(events["velocity"], events["chan"], 16) + 32 * (events["tempo"] > 0)
        self._examples = list(_literal_events(events[np.unique(kinds, return_index=True)[1]]))

    def embed(self, context: Context) -> Iterator[Event]:
        return (context.run.event | event for event in _literal_events(self._events))

    def contents(self) -> list[object]:
        return list(self._examples)

    def __repr__(self) -> str:
        return f"<MIDI file {self._name!r}: {np.count_nonzero(self._events['velocity']):,} notes>"


def _literal_events(events: NDArray[np.void]) -> Iterator[Event]:
    columns = (events[key] for key in ("midinote", "velocity", "sustain", "chan", "dur", "tempo"))
    for key, velocity, sustain, chan, dur, tempo in rows_of(*columns):
        event: Event = (
            {"midinote": key, "amp": amp_of(velocity), "sustain": sustain, "chan": chan, "dur": dur}
            if velocity
            else {"type": "rest", "dur": dur}
        )
        if tempo:
            event["tempo"] = tempo
        yield event


def write_midi(
    pattern: Pattern,
    path: PathLike,
    *,
    beats: float | None = None,
    bpm: float = 60,
    seed: int | None = None,
) -> None:
    """Write the notes of `pattern`, or of its first `beats`, as a type 1 MIDI file.

    Pitches between semitones are rounded, with a warning. `bpm` holds until a `tempo` key.
    """
    if not isinstance(pattern, Pattern):
        raise TypeError(f"write_midi needs a pattern first, such as a Pbind, not {pattern!r}")
    target = as_path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"cannot write {target} as a MIDI file. End the name in .mid.")
    if beats is None and analyse(pattern).endless:
        raise ValueError("the pattern never ends; say how much to write, as in beats=16")
    limit = inf if beats is None else number(beats, "beats", above=0)
    score = MidiScore(tempos={0: microseconds_of(number(bpm, "bpm", above=0) / 60)})
    if seed is not None:
        pattern = _Seeded(pattern, operator.index(seed))
    mido = import_extra("mido", "midi")
    with replacing(target) as temporary, seeded_helpers(seed):
        cents = _transcribe(pattern, limit, score)
        save_score(mido, score, temporary)
    if cents:
        warnings.warn(
            f"{target}: pitches between semitones were rounded to the nearest MIDI note "
            f"({len(cents):,} of them, by up to {max(cents):.0f} cents)",
            stacklevel=2,
        )


class _Seeded(Pattern):
    """Draws what the first player of a bridge with this seed would, so a render matches."""

    def __init__(self, pattern: Pattern, seed: int) -> None:
        self.pattern = pattern
        self.seed = seed

    def embed(self, context: Context) -> Iterator[Any]:
        context.rng = python_rng(f"{self.seed}/0")
        return context.open(self.pattern)


def _transcribe(pattern: Pattern, limit: float, score: MidiScore) -> list[float]:
    """Fill `score`, and give the cents by which each note between semitones was moved."""
    clock, moved = BeatSum(), []
    for count, event in enumerate(map(as_event, pattern)):
        if count == MAX_EVENTS:
            raise ValueError(
                f"the pattern has not ended after {MAX_EVENTS:,} events, which is the limit; "
                "say how much to write, as in beats=16"
            )
        beat = snap(clock.total)
        delta = delta_of(event)
        chord = [*filter(_is_a_note, notes_of(event, beat, keys_read=lambda event: NOTE_KEYS))]
        sounded = [note for note in chord if note.beat < limit]
        try:
            if "tempo" in event:
                tempo = number(sounding(settle(event, "tempo")), "tempo", above=0)
                score.tempos[tick_of(beat)] = microseconds_of(tempo)
            for note in sounded:
                if written := _midi_note(note, limit):
                    score.notes.append(written)
                    cents = 100 * abs(midinote_of(note.freq) - written.key)
                    if cents > _UNNOTICED_CENTS:
                        moved.append(cents)
        except (TypeError, ValueError) as error:
            raise ValueError(f"cannot write the event at beat {beat:g}: {error}") from None
        if snap(clock.add(delta)) >= limit:
            break
    score.end = tick_of(clock.total if limit == inf else limit)
    return moved


def _is_a_note(note: Note) -> bool:
    kind = note.event.get("type")
    if kind not in OTHER_TYPES or (kind, note.event.get("midicmd", "noteOn")) == ("midi", "noteOn"):
        return True
    warnings.warn(
        f"write_midi writes only notes, so other {kind!r} events are left out", stacklevel=4
    )
    return False


def _midi_note(note: Note, limit: float) -> MidiNote | None:
    for name, value in (("freq", note.freq), ("amp", note.amp)):
        if not isinstance(value, Real):
            raise ValueError(f"{name} is {value!r}, and a MIDI note needs a plain number")
    velocity = velocity_of(note.amp)
    if not velocity:
        return None
    start = tick_of(max(note.beat, 0))
    end = max(tick_of(min(note.beat + note.sustain, limit)), start + 1)
    return MidiNote(start, end, key_of(note.freq), velocity, channel_of(note.event))
