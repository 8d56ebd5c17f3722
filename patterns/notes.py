"""From events to the notes that sound."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from scbridge.patterns.beats import Tally, snap
from scbridge.patterns.errors import PatternError
from scbridge.patterns.events import (
    DEFAULTS,
    FORMULAS,
    SCOPES,
    TIES,
    amp_of,
    as_event,
    delta_of,
    is_rest,
    sustain_of,
    with_chords,
)
from scbridge.patterns.operands import Chord, Event, Rest, listed
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.pitch import remembering_freq_of
from scbridge.patterns.scales import Scale
from scbridge.patterns.survey import survey
from scbridge.patterns.values import NUMBERS

if TYPE_CHECKING:
    from scbridge.patterns.effects import Scope
    from scbridge.patterns.ties import Tie

# The keys that patterns interpret themselves. All others are for the instrument.
EVENT_KEYS = frozenset({*DEFAULTS, *FORMULAS, "delta", "tempo"} - {"pan", "out"})

_NUMERIC_KEYS = EVENT_KEYS - {"instrument", "type", "scale", "strumEndsTogether"}
_MOST_EVENTS = 1_000_000


class Note:
    """One sound. `beat` and `sustain` are in beats; `event` has its own value of each key."""

    __slots__ = ("amp", "beat", "event", "freq", "scopes", "sustain", "voice")

    def __init__(self, beat: float, freq: Any, amp: Any, sustain: float, event: Event) -> None:
        self.beat = beat
        self.freq = freq
        self.amp = amp
        self.sustain = sustain
        self.event = event
        self.voice: Tie | None = None
        self.scopes: tuple[Scope, ...] = ()

    def __repr__(self) -> str:
        values = ((name, getattr(self, name)) for name in ("beat", "freq", "amp", "sustain"))
        shown = (f"{k}={v:g}" if type(v) in NUMBERS else f"{k}={v!r}" for k, v in values)
        return f"Note({', '.join(shown)})"


def notes(events: Iterable[Any]) -> list[Note]:
    """The notes of some events, or of a pattern that ends, by beat and then by frequency."""
    advice = "take a part of it, as in notes(Pfindur(8, pattern)) or notes(islice(pattern, 16))"
    whole_pattern = isinstance(events, Pattern)
    if whole_pattern and survey(events).endless:
        raise PatternError(f"the pattern never ends; {advice}")
    result: list[Note] = []
    clock = Tally()
    for index, event in enumerate(map(as_event, events)):
        if whole_pattern and index == _MOST_EVENTS:
            raise PatternError(f"the pattern has not ended after {index:,} events; {advice}")
        beat = snap(clock.total)
        clock.add(delta_of(event))
        result += notes_of(event, beat)
    result.sort(key=lambda note: (note.beat, note.freq if type(note.freq) in NUMBERS else inf))
    return result


def notes_of(event: Event, beat: float) -> list[Note]:
    """The notes of one event at `beat`: none for a rest, several for a chord."""
    values = event.values()
    kinds = {*map(type, values)}
    if Rest in kinds or (str in kinds and "rest" in values):
        return []
    try:
        pitch, marked, offset = _layout(*event)
        own = event
        if marked:
            own = event.copy()
            ties, scopes = own.pop(TIES, None), own.pop(SCOPES, ())
        if list in kinds or offset:
            made = _chord(own, beat, pitch)
        else:
            freq, amp, sustain = _levels(own, pitch)
            note = _note(beat, freq, amp, sustain, own)
            if not marked:
                return [note]
            made = {0: note}
        if marked:
            for slot, note in made.items():
                note.scopes = scopes
                note.voice = None if ties is None else ties[slot]
        return [*made.values()]
    except PatternError:
        raise
    except (TypeError, ValueError, ArithmeticError, LookupError) as error:
        raise _diagnosis(event, error) from None


def _is_opaque(value: Any) -> bool:
    """Whether this is something for the stage to make sense of, such as a control stream."""
    ours = (int, float, str, Chord, Rest, Pattern)
    return not (value is None or type(value) is list or isinstance(value, ours))


@lru_cache(maxsize=128)
def _layout(*keys: str) -> tuple[Callable[[Event], Any], bool, bool]:
    """For events with these keys: their pitch, whether they are marked, whether they are moved."""
    marked = TIES in keys or SCOPES in keys
    return remembering_freq_of(keys), marked, "lag" in keys or "timingOffset" in keys


def _levels(event: Event, pitch: Callable[[Event], Any]) -> tuple[Any, Any, Any]:
    freq = event["freq"] if "freq" in event else pitch(event)
    if "detune" in event:
        detune = event["detune"]
        if type(freq) is type(detune) is float:
            freq += detune
        elif not (_is_opaque(freq) or _is_opaque(detune)):
            freq = freq + detune
    amp = event["amp"] if "amp" in event else amp_of(event)
    return freq, amp, event["sustain"] if "sustain" in event else sustain_of(event)


def _note(beat: float, freq: Any, amp: Any, sustain: Any, event: Event) -> Note:
    try:
        fine = isfinite(freq + amp)
    except TypeError:
        fine = all(_is_opaque(value) or isfinite(value) for value in (freq, amp))
    if not (fine and 0 <= sustain < inf):
        raise ValueError(f"freq is {freq!r}, amp is {amp!r} and sustain is {sustain!r}")
    return Note(beat, freq, amp, sustain, event)


def _chord(event: Event, beat: float, pitch: Callable[[Event], Any]) -> dict[int, Note]:
    """The notes in the order they are struck, each under its place in the chord."""
    lists = {key: value for key, value in event.items() if type(value) is list and key != "scale"}
    if not all(lists.values()):
        return {}
    freq, amp, sustain = map(listed, _levels(with_chords(event), pitch))
    strum, lag, offset = event.get("strum", 0), event.get("lag", 0), event.get("timingOffset", 0)
    size = 1
    if lists:
        # Pitch and level keys have had their say; a list in any other also widens the chord.
        columns = [freq, amp, *map(lists.get, lists.keys() - _NUMERIC_KEYS)]
        columns += [] if strum else [sustain, lag, offset]
        size = max([len(column) if type(column) is list else 1 for column in columns])
    has_rests = any(Rest in map(type, values) or "rest" in values for values in lists.values())
    result = {}
    for turn in range(size):
        slot = size - 1 - turn if strum < 0 else turn
        single = event.copy()
        for key, values in lists.items():
            single[key] = values[slot % len(values)]
        levels = _at(freq, slot), _at(amp, slot), _at(sustain, turn)
        if has_rests and (is_rest(single) or Rest in map(type, levels) or "rest" in levels):
            continue
        note = result[slot] = _note(beat, *levels, single)
        if strum or lag or offset:
            delay = turn * abs(strum)
            note.beat = snap(beat + delay + _at(lag, turn) + _at(offset, turn))
            if not isfinite(note.beat):
                raise ValueError(f"it starts at beat {note.beat}")
            if event.get("strumEndsTogether"):
                note.sustain = max(note.sustain - delay, 0.0)
    return result


def _at(value: Any, index: int) -> Any:
    return value[index % len(value)] if type(value) is list else value


def _diagnosis(event: Event, error: Exception) -> PatternError:
    """Find the key that made the arithmetic fail."""
    for key, value in event.items():
        if key == "scale":
            steps = value if type(value) is list else []
            if not (isinstance(value, Scale) or (steps and {*map(type, steps)} <= NUMBERS)):
                return PatternError(
                    f"scale must be a list of numbers or a Scale such as Scale.minor, "
                    f"not {value!r}",
                    key,
                )
        elif key in _NUMERIC_KEYS and (problem := _problem(key, value)):
            return PatternError(f"{key} {problem}, not {value!r}", key)
    shown = {key: value for key, value in event.items() if key in _NUMERIC_KEYS}
    return PatternError(f"no note can be made of {shown}: {error}")


def _problem(key: str, value: Any) -> str | None:
    for item in value if type(value) is list and key not in ("strum", "octaveRatio") else [value]:
        if type(item) is Rest or (key in ("freq", "amp", "detune") and _is_opaque(item)):
            continue
        if isinstance(item, Pattern):
            return "must be numbers (Ptuple makes chords from patterns)"
        if not isinstance(item, (int, float)):
            return "must be a number" + " or a list of numbers" * (type(value) is list)
        if item != item or item == inf or (item == -inf and key != "db"):
            return "must be finite"
        if item < 0 and key in ("dur", "legato", "stretch", "sustain"):
            return "must be zero or more"
        if item <= 0 and key in ("stepsPerOctave", "octaveRatio"):
            return "must be above zero"
    return None
