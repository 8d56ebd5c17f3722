"""Patterns that make events by binding keys to streams."""

import copy
from collections.abc import Callable, Collection, Iterator
from itertools import repeat
from typing import Any, NamedTuple, Self

from scbridge.patterns.core.arguments import argument, show_keys
from scbridge.patterns.core.errors import Origin, calling_line, note_key, note_origin
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.keys import TIES, as_event
from scbridge.patterns.library.lists import Branches
from scbridge.patterns.library.pairs import (
    Slot,
    Slots,
    as_one_key,
    final_values,
    is_plain,
    names_of,
    slots_of,
)
from scbridge.patterns.mini.pmini import Pmini
from scbridge.patterns.mini.reading import in_rhythm, is_untimed
from scbridge.patterns.pattern import Events, Pattern, may_read_event
from scbridge.patterns.players.definitions import NamedPattern
from scbridge.patterns.streams.context import Context, Run, Source, ValueStream, closing
from scbridge.patterns.streams.ties import Ties
from scbridge.patterns.streams.tree import walk
from scbridge.patterns.streams.truncation import TIME_KEYS, Timing, only_if, time_key

# The place of the pattern that a Pbindf adds keys to.
INNER = ""
_MOST_FORMER = 8


class KeyStreams:
    """The open streams of a Binder, which an edited version of it can take over."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.timing = Timing()
        self.incoming = "dur"  # the key that timed the inner pattern's last event
        self.phrases: Any = None  # those that are playing, for a Pbind of that type
        self._open: dict[Slot, tuple[object, Context, ValueStream]] = {}

    def stream(
        self, name: Slot, value: object, make: Callable[[Context], ValueStream] | None = None
    ) -> ValueStream:
        if name in self._open and self._open[name][0] is not value:
            self._close(name)
        if name not in self._open:
            names = names_of(name)
            key = next((one for one in names if one in TIME_KEYS), names[0])
            scope = self.context.fork_for(key, self.timing)
            self._open[name] = value, scope, make(scope) if make else scope.open(value)
        return self._open[name][2]

    def inner(self, pattern: object) -> ValueStream:
        truncate = only_if(self.context.truncate, lambda: not self.timing.overrides(self.incoming))
        return self.stream(INNER, pattern, lambda scope: scope.open(pattern, truncate))

    def forget_all_but(self, keys: Slots) -> None:
        for name in self._open.keys() - keys.keys() - {INNER, TIES}:
            self._close(name)

    def _close(self, name: Slot) -> None:
        for key in names_of(name):
            self.timing.pop(key, None)
        self._open.pop(name)[1].close()


def _template_of(keys: Slots) -> Event:
    """Unless a key looks at those before it, the constants can all be set in one go."""
    return keys if is_plain(keys) and not may_read_event([*keys.values()]) else {}


def mini_rhythm(slots: Slots) -> tuple[Slot, object]:
    """The first key in which there is a Pmini to give the rhythm, and its value; or else None."""
    if is_untimed(final_values(slots)):
        for slot, value in slots.items():
            if isinstance(value, Pattern) and any(type(part) is Pmini for part in walk(value)):
                return slot, value
    return "", None


def _may_have_mini_rhythm(slots: Slots) -> bool:
    """Now, or once a Pdefn in it is defined again."""
    patterns = [value for value in slots.values() if isinstance(value, Pattern)]
    return is_untimed(final_values(slots)) and any(
        isinstance(part, Pmini | NamedPattern) for part in walk(patterns)
    )


class KeyHistory(NamedTuple):
    """For each key of a Pbindef, the call that last named it and the instruments had since."""

    calls: dict[str, int]
    former: dict[str, tuple[object, ...]]

    def after(self, named: Collection[str], before: Event) -> "KeyHistory":
        call = max(self.calls.values(), default=0) + 1
        left = (before.get("instrument"),) if "instrument" in named else ()
        former = {
            key: (*self.former.get(key, ())[:_MOST_FORMER], *left) for key in before.keys() - named
        }
        return KeyHistory(self.calls | dict.fromkeys(named, call), former)


class Binder(Pattern):
    _reads_event = True

    def __init__(self, slots: Slots) -> None:
        self.slots = {key: argument(value, f"the key {key!r}") for key, value in slots.items()}
        self._keys = final_values(self.slots)
        self._phrasing = self._phrasing_of(self._keys)
        self._key_origins: dict[str, Origin] = {}
        self._template = _template_of(self.slots)
        self._may_have_mini_rhythm = _may_have_mini_rhythm(self.slots)
        self._history = KeyHistory({}, {})

    @property
    def keys(self) -> Event:
        """For each key, what sets it last."""
        keys: Event = self._phrasing.keys if self._phrasing else self._keys
        return keys

    def _phrasing_of(self, keys: Event) -> Any:
        kind = keys.get("type")
        return (
            self._from_library("Phrasing", keys) if type(kind) is str and kind == "phrase" else None
        )

    def embed(self, context: Context) -> Iterator[Event]:
        return self.bind(KeyStreams(context.fork(context.truncate)))

    def contents(self) -> list[object]:
        return [getattr(self, "pattern", None), self._phrasing, *self.slots.values()]

    def sets(self, key: str) -> bool:
        return key in self.keys

    def bind(self, key_streams: KeyStreams) -> Iterator[Event]:
        events = self._timed_events(key_streams)
        return self._phrasing.played(events, key_streams) if self._phrasing else events

    def _timed_events(self, key_streams: KeyStreams) -> Iterator[Event]:
        events = self._events(key_streams)
        if not self._may_have_mini_rhythm or isinstance(self, Pbindf):
            return events
        slot, value = mini_rhythm(self.slots)
        # A rest needs these keys too, so with them it is an event like any other.
        can_skip = isinstance(value, Pmini) and self.keys.keys().isdisjoint(("stretch", "tempo"))
        first = key_streams.stream(slot, value) if can_skip else None
        return in_rhythm(events, key_streams.context.run, self, first)

    def _events(self, key_streams: KeyStreams) -> Iterator[Event]:
        run, timing = key_streams.context.run, key_streams.timing
        key_streams.forget_all_but(self.slots)
        streams = [
            as_one_key(slot, key_streams.stream(slot, value), run)
            for slot, value in self.slots.items()
        ]
        if template := self._template:
            streams = [pair for pair in streams if isinstance(template[pair[0]], Source | list)]
        bases = self._bases(key_streams)
        key = None
        while True:
            given = run.event
            if bases is None:
                event = given | template
            elif (base := next(bases, None)) is not None:
                event = base | template
            else:
                break
            run.event = event
            run.binder, run.timing = self, timing
            try:
                for key, stream in streams:
                    event[key] = next(stream)
            except StopIteration:
                break
            except Exception as error:
                note_key(error, key)
                self.blame(error, key)
                raise
            finally:
                run.event = given
            yield event
        key_streams.context.close()

    def _bases(self, key_streams: KeyStreams) -> Iterator[Event] | None:
        """The events to add keys to, unless they are just copies of the incoming one."""
        return None

    def blame(self, error: BaseException, key: str | None) -> None:
        if key in self._key_origins:
            note_origin(error, f"the key {key!r} of the Pbindef", self._key_origins[key])
        else:
            super().blame(error, key)

    def history(self) -> KeyHistory:
        return self._history

    def edited(self, slots: Slots, line: Origin | None = None, named: Collection[str] = ()) -> Self:
        """A copy with other keys. It remembers the line on which each was last changed."""
        here = line or calling_line()
        origins = {
            key: self._key_origins.get(key, self._origin) if self.slots.get(slot) is value else here
            for slot, value in slots.items()
            for key in names_of(slot)
        }
        result = copy.copy(self)
        vars(result).update(slots=slots, _keys=final_values(slots), _template=_template_of(slots))
        vars(result).update(_key_origins=origins, _origin=here)
        vars(result)["_phrasing"] = self._phrasing_of(result._keys)
        vars(result)["_may_have_mini_rhythm"] = _may_have_mini_rhythm(slots)
        vars(result)["_history"] = self._history.after(named, self.keys)
        return result


class Pbind(Binder):
    """Events with one value from each key's pattern, until one of them ends.

    These are the keys, with their defaults. One with a dash is worked out from those above it,
    unless it is set. Any other key is a control of the instrument: see `sb.instrument(name)`.

    Sound
        instrument         'default'    a name from sb.instruments(), or an instrument
        db                 -20          the level in decibels
        amp                -            the level as a factor
        pan                0            from -1, left, to 1
        out                0            the first output, or a bus
        type               'note'       or 'rest', 'set', 'midi' and others
        group              None         an sb.Group, for the order in which synths run
        addAction          'addToHead'  its place in that group

    Pitch
        degree             0            a step of the scale; a list is a chord
        mtranspose         0            added to degree
        scale              'major'      a Scale, its name, or a list of semitones
        stepsPerOctave     12           where scale is a list
        note               -            semitones above the root
        gtranspose         0            added to note
        root               0            added to note too: the key of the piece
        octave             5            in which note 0 is middle C
        octaveRatio        2            where scale is a list
        midinote           -            60 is middle C; or a name such as 'c4'
        ctranspose         0            added to midinote
        harmonic           1            multiplies the frequency
        freq               -            in Hz
        detune             0            Hz added to freq

    Time
        dur                1            beats to the next event
        stretch            1            multiplies dur
        delta              -            beats to the next event, in the end
        legato             0.8          the share of those for which the note is held
        sustain            -            beats for which the note is held
        strum              0            beats between the notes of a chord
        strumEndsTogether  False        whether those end at the same time
        timingOffset       0            beats by which the note is late
        lag                0            beats by which the note is late, too
        tempo              None         sets the clock, in beats a second
    """

    def __init__(self, /, *pairs: object, **keys: object) -> None:
        super().__init__(slots_of(pairs, keys, self))

    def __repr__(self) -> str:
        return show_keys("Pbind", [], self.slots)


class Pbindf(Binder):
    """The events of `pattern`, with more keys."""

    def __init__(self, pattern: Events, /, *pairs: object, **keys: object) -> None:
        self.pattern = event_pattern(pattern, self)
        super().__init__(slots_of(pairs, keys, self))

    def _bases(self, key_streams: KeyStreams) -> Iterator[Event]:
        def base(value: object) -> Event:
            event = as_event(value)
            key_streams.incoming = time_key(event)
            return event

        return map(base, key_streams.inner(self.pattern))

    def __repr__(self) -> str:
        return show_keys("Pbindf", [self.pattern], self.slots)


class Pmono(Binder):
    """Like Pbind, but one synth plays throughout, and each event sets its controls."""

    def __init__(self, instrument: object, /, *pairs: object, **keys: object) -> None:
        slots = slots_of(pairs, keys, self)
        if isinstance(instrument, Pattern) or "instrument" in final_values(slots):
            raise TypeError("a Pmono has one instrument, given first: Pmono('default', ...)")
        super().__init__({"instrument": instrument, **slots})

    def _bases(self, key_streams: KeyStreams) -> Iterator[Event]:
        run = key_streams.context.run
        shared = key_streams.stream(TIES, self.keys.get("instrument"), self._ties)
        return (run.event | {TIES: ties} for ties in shared)

    def _ties(self, scope: Context) -> Iterator[Ties]:
        """Those of each event."""
        ties = Ties()
        scope.hold(lambda: scope.run.ended_ties.append(ties))
        return repeat(ties)

    def __repr__(self) -> str:
        keys = dict(self.slots)
        return show_keys(type(self).__name__, [keys.pop("instrument", "default")], keys)


class Pchain(Pattern):
    """Each event goes through the patterns from right to left, so the left has the last word."""

    def __init__(self, *patterns: Events) -> None:
        if not patterns:
            raise ValueError("Pchain needs at least one pattern")
        self.patterns = tuple(event_pattern(pattern, self) for pattern in patterns)

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        run, links = context.run, Branches(context, reversed(self.patterns))
        while True:
            given = event = run.event
            links.last = 0  # only the link whose rhythm is heard may cut the event short
            try:
                for link, stream in enumerate(links.streams):
                    run.event, earlier = event, run.binder
                    event = as_event(next(stream))
                    if _retimed(run, event, run.binder is not earlier):
                        links.last = link
            except StopIteration:
                return
            finally:
                run.event = given
            yield event

    def __repr__(self) -> str:
        return show_keys("Pchain", list(self.patterns), {})


def _retimed(run: Run, event: Event, has_binder: bool) -> bool:
    """Whether a link of a Pchain has given the event a rhythm of its own."""
    key = time_key(event)
    if has_binder and key in run.timing:
        return run.timing.is_own(key)
    return event.get(key) is not run.event.get(key)


def event_pattern(value: Any, owner: object) -> Any:
    if not isinstance(value, (Pattern, dict)):
        raise TypeError(
            f"{type(owner).__name__} needs a pattern of events, such as a Pbind, not {value!r}"
        )
    return argument(value, "pattern")
