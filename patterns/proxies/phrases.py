"""Events of the type "phrase", whose instrument is a Pdef that plays for as long as they last."""

from collections.abc import Iterator
from math import inf
from typing import Any

from scbridge.patterns.core.operands import Event, Rest, so_far, sounding
from scbridge.patterns.events.keys import as_event, default_of, delta_of, is_rest
from scbridge.patterns.library.binding import KeyStreams
from scbridge.patterns.library.key_changes import Pevent
from scbridge.patterns.library.parallel import Interleaver
from scbridge.patterns.library.timed import Pfindur
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import pdef_of
from scbridge.patterns.proxies.by_name import strings_in
from scbridge.patterns.proxies.pdef import Pdef
from scbridge.patterns.streams.context import END, Context, Source, ValueStream

_DEEPEST = 8
_OWN_KEYS = ("type", "recursionLevel", "synthDef", "transparency")


class Phrasing(Pattern):
    """What a Pbind of that type does with its events."""

    def __init__(self, keys: Event) -> None:
        self.instrument = keys.get("instrument")
        # To whatever looks at the Pbind, the instrument is that of the notes.
        self.keys = {key: keys[key] for key in keys if key not in ("instrument", *_OWN_KEYS)}
        self.keys.update({"instrument": keys["synthDef"]} if "synthDef" in keys else {})

    def contents(self) -> list[object]:
        return [*map(Pdef, dict.fromkeys(strings_in(self.instrument)))]

    def played(self, events: Iterator[Event], key_streams: KeyStreams) -> Iterator[Event]:
        """The phrases that have begun go on through an edit of the Pbind."""
        if (phrases := key_streams.phrases) is None:
            if _is_in_phrase(outer := key_streams.context):
                return events  # that one starts them, so that its end does not cut them short
            phrases = key_streams.phrases = _Phrases(Interleaver(outer.parent or outer))
            phrases.parts.add(0.0, phrases)
            phrases.merged = phrases.parts.events()
        phrases.events = events
        merged: Iterator[Event] = phrases.merged
        return merged


class _PhraseContext(Context):
    __slots__ = ()


def _is_in_phrase(context: Context | None) -> bool:
    while not (context is None or isinstance(context, _PhraseContext)):
        context = context.parent
    return context is not None


class _Phrases(Source):
    """Passes events on. It starts the pattern of each phrase, which itself becomes a rest."""

    events: ValueStream
    merged: Iterator[Event]

    def __init__(
        self,
        parts: Interleaver,
        pattern: object = None,
        around: Event | None = None,
        depth: int = 0,
    ) -> None:
        """Inside a phrase, it reads `pattern`, and `around` is the event that began that."""
        self.parts, self._pattern, self._around, self._depth = parts, pattern, around, depth

    def embed(self, context: Context) -> ValueStream:
        if self._pattern is not None:
            inside = _PhraseContext(context.run, context.rng, None, context)
            self.events = inside.open(self._pattern)
        while (value := next(self.events, END)) is not END:
            event = as_event(value)
            if self._around and (level := self._around.get("recursionLevel") or 0) > 0:
                event.update(instrument=self._around["instrument"], recursionLevel=level - 1)
            yield self._played(event, context)

    def _played(self, event: Event, context: Context) -> Event:
        if event.get("type") not in ("phrase", "note") or is_rest(event):
            return event
        name = event.get("instrument")
        named = pdef_of(Pdef(name)) if type(name) is str else None
        source = named and named.current.pattern
        if source is None or event["type"] == "note" or self._depth == _DEEPEST:
            return {key: value for key, value in event.items() if key not in _OWN_KEYS}
        context.note_read("sustain")
        sustain = event["sustain"] if "sustain" in event else default_of("sustain", event)
        given = {key: value for key, value in event.items() if key != "delta"}
        if event.get("transparency", inf) <= (event.get("recursionLevel") or 0):
            given = {key: event[key] for key in ("type", "recursionLevel") if key in event}
        given["instrument"] = event.get("synthDef", "default")
        phrase: Any = source
        pattern = Pevent(Pfindur(sounding(so_far(sustain)), phrase), given)
        self.parts.add(self.parts.now, _Phrases(self.parts, pattern, event, self._depth + 1))
        return {"dur": Rest(delta := delta_of(event)), "delta": delta}
