"""From events to the notes that sound, or to why none could be made."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import inf, isfinite
from operator import attrgetter, itemgetter
from types import FunctionType
from typing import Any

from scbridge.patterns.core.arguments import NUMBERS
from scbridge.patterns.core.beats import BeatSum, snap
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import REST_WORDS, Chord, Event, Rest, listed
from scbridge.patterns.events.chords import (
    WHOLE_LIST,
    KeyFinder,
    keys_read_by,
    pitch_stages,
    with_arrays,
)
from scbridge.patterns.events.deferred import is_deferred, settled
from scbridge.patterns.events.effects import FxScope
from scbridge.patterns.events.keys import (
    EVENT_KEYS,
    NUMERIC_KEYS,
    SCOPES,
    TIES,
    amp_of,
    as_event,
    delta_of,
    is_rest,
    sustain_of,
    with_chords,
)
from scbridge.patterns.events.named_pitches import with_numbers
from scbridge.patterns.pitch.formulas import PitchKeys, freq_of
from scbridge.patterns.pitch.scales import Scale
from scbridge.patterns.streams.ties import Tie
from scbridge.patterns.streams.tree import BasePattern

Formula = Callable[..., Any]

_PITCH_KEYS = PitchKeys.__optional_keys__
_SUSTAIN_KEYS = frozenset({"dur", "legato", "stretch", "sustain"})
_MOST_REMEMBERED = 512
_NUMBERS_ONLY = NUMBERS.issuperset


class Note:
    """One sound. `beat` and `sustain` are in beats; `event` has its own value of each key."""

    __slots__ = ("_keys", "amp", "beat", "event", "freq", "scopes", "sustain", "voice")

    def __init__(
        self, beat: float, freq: Any, amp: Any, sustain: float, event: Event, keys: frozenset[str]
    ) -> None:
        try:
            fine = isfinite(freq + amp + sustain)
        except TypeError:
            fine = isfinite(sum(value for value in (freq, amp) if not _is_opaque(value)) + sustain)
        if not (fine and sustain >= 0.0):
            raise ValueError(f"freq is {freq!r}, amp is {amp!r} and sustain is {sustain!r}")
        self.beat = beat
        self.freq = freq
        self.amp = amp
        self.sustain = sustain
        self.event = event
        self._keys = keys
        self.voice: Tie | None = None
        self.scopes: tuple[FxScope, ...] = ()

    def __repr__(self) -> str:
        values = ((name, getattr(self, name)) for name in ("beat", "freq", "amp", "sustain"))
        shown = (f"{k}={v:g}" if type(v) in NUMBERS else f"{k}={v!r}" for k, v in values)
        return f"Note({', '.join(shown)})"


# The names of a note's keys. They are one object for all events of a layout, so quick to look up.
key_names: Callable[[Note], frozenset[str]] = attrgetter("_keys")


class Layout:
    """What the names of an event's keys say about its notes. One serves all with those names."""

    __slots__ = ("_pitch", "freq_and_sustain", "keys", "marked", "names", "plain", "tied")

    def __init__(self, *keys: str) -> None:
        self.names, self.keys = list(keys), frozenset(keys)
        self.tied = TIES in keys  # by a Pmono
        self.marked = self.tied or SCOPES in keys
        self.plain = not (self.marked or "lag" in keys or "timingOffset" in keys)
        self._pitch = _remembering(freq_of, _PITCH_KEYS.intersection(keys))
        self.freq_and_sustain: Formula = self._work_out
        if "freq" not in keys and "detune" not in keys:  # which may be control streams
            names = (_PITCH_KEYS | _SUSTAIN_KEYS).intersection(keys)
            self.freq_and_sustain = _remembering(self._work_out, names)

    def _work_out(self, event: Event) -> tuple[Any, Any]:
        freq = event["freq"] if "freq" in event else self._pitch(event)
        if "detune" in event:
            detune = event["detune"]
            if type(freq) is type(detune) is float or not (_is_opaque(freq) or _is_opaque(detune)):
                freq = freq + detune
        return freq, event["sustain"] if "sustain" in event else sustain_of(event)


layout_of = lru_cache(maxsize=128)(Layout)


def _remembering(formula: Formula, names: frozenset[str]) -> Formula:
    """`formula`, for events in which only these keys matter. Most music has few values of them."""
    pick = itemgetter(*names) if names else len
    known: dict[Any, Any] = {}

    def remembered(event: Event) -> Any:
        result = known.get(pick(event))
        if result is None:
            if len(known) >= _MOST_REMEMBERED:
                known.clear()
            result = known[pick(event)] = formula(event)
        return result

    return remembered


def notes_in_order(events: Iterable[object]) -> list[Note]:
    """By beat and then by frequency."""
    result: list[Note] = []
    clock = BeatSum()
    for event in map(as_event, events):
        beat = snap(clock.total)
        clock.add(delta_of(event))
        result += notes_of(event, beat)
    result.sort(key=lambda note: (note.beat, note.freq if type(note.freq) in NUMBERS else inf))
    return result


def notes_of(
    event: Event, beat: float, layout: Layout | None = None, keys_read: KeyFinder = keys_read_by
) -> list[Note]:
    """The notes of one event at `beat`: none for a rest, several for a chord."""
    if layout is None:
        layout = layout_of(*event)
    plain = layout.plain
    deferred = False
    for value in event.values():
        if (kind := type(value)) is float or kind is int:
            continue
        if kind is str:
            if value in REST_WORDS:
                if value == "rest":
                    return []
                deferred = True
        elif kind is Rest:
            return []
        elif kind is list:
            plain = False
            deferred = deferred or (
                not _NUMBERS_ONLY(map(type, value)) and any(map(is_deferred, value))
            )
        elif kind is FunctionType:
            deferred = True
    if deferred and (meant := settled(event, keys_read)) is not None:
        return notes_of(meant, beat, None, keys_read)
    try:
        if not plain:
            if layout.marked:
                return _marked(event, beat, layout, keys_read)
            return [*_chord(event, beat, layout, keys_read).values()]
        freq, sustain = layout.freq_and_sustain(event)
        amp = event["amp"] if "amp" in event else amp_of(event)
        return [Note(beat, freq, amp, sustain, event, layout.keys)]
    except PatternError:
        raise
    except (TypeError, ValueError, ArithmeticError, LookupError) as error:
        problem = error
    # Names fail in the arithmetic, so numbers lose no time looking for them.
    if (meant := with_numbers(event)) is not None:
        return notes_of(meant, beat, None, keys_read)
    raise _diagnosis(event, problem)


def _marked(event: Event, beat: float, layout: Layout, keys_read: KeyFinder) -> list[Note]:
    """The notes of an event that a Pmono or a Pfx has marked. They hold the marks instead."""
    own = event.copy()
    ties, scopes = own.pop(TIES, None), own.pop(SCOPES, ())
    if ties is not None and list in map(type, own.values()):
        made = _chord(own, beat, layout, keys_read)
    else:
        made = dict(enumerate(notes_of(own, beat, None, keys_read)))
    for slot, note in made.items():
        note.scopes = scopes
        note.voice = None if ties is None else ties[slot]
    return [*made.values()]


def _chord(event: Event, beat: float, layout: Layout, keys_read: KeyFinder) -> dict[int, Note]:
    """The notes in the order they are struck, each under its place in the chord."""
    lists = {key: value for key, value in event.items() if type(value) is list and key != "scale"}
    read = keys_read(event) if lists else None
    if read and "type" in event:
        lists = {key: value for key, value in lists.items() if read.get(key) is not WHOLE_LIST}
    if not all(lists.values()):
        empty = [key for key, values in lists.items() if not values]
        if read is None or any(key in read or key in EVENT_KEYS for key in empty):
            return {}
        lists = {key: values for key, values in lists.items() if values}
    chords = with_chords(event)
    freq, sustain = map(listed, layout.freq_and_sustain(chords))
    amp = listed(chords["amp"] if "amp" in chords else amp_of(chords))
    strum, lag, offset = event.get("strum", 0), event.get("lag", 0), event.get("timingOffset", 0)
    size = 1
    if lists:
        timed = not (strum or layout.tied)
        columns = [lag, offset] if timed else []
        if read is None:
            columns += freq, amp, timed and sustain, *map(lists.get, lists.keys() - NUMERIC_KEYS)
        else:
            if "note" in read or "midinote" in read:
                lists |= pitch_stages(chords, read)
            columns += (
                "freq" in read and freq,
                "amp" in read and amp,
                "sustain" in read and timed and sustain,
                lists.get("instrument"),
                *map(lists.get, (lists.keys() & read.keys()) - {"sustain"}),
            )
            if tuple in map(type, read.values()):
                freq, amp = with_arrays(freq), with_arrays(amp)
        size = max([len(column) for column in columns if type(column) is list], default=1)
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
        note = result[slot] = Note(beat, *levels, single, layout.keys)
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


def _is_opaque(value: object) -> bool:
    """Whether this is something for the output to make sense of, such as a control stream."""
    ours = (int, float, str, Chord, Rest, BasePattern)
    return not (value is None or type(value) is list or isinstance(value, ours))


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
        elif key in NUMERIC_KEYS and (problem := _problem(key, value)):
            return PatternError(f"{key} {problem}, not {value!r}", key)
    shown = {key: value for key, value in event.items() if key in NUMERIC_KEYS}
    return PatternError(f"no note can be made of {shown}: {error}")


def _problem(key: str, value: object) -> str | None:
    for item in value if type(value) is list and key not in ("strum", "octaveRatio") else [value]:
        if type(item) is Rest or (key in ("freq", "amp", "detune") and _is_opaque(item)):
            continue
        if isinstance(item, BasePattern):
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
