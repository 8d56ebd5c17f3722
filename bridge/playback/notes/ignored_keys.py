"""Saying once why a key of a player's events makes no difference."""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

from scbridge.checks import did_you_mean
from scbridge.loading.key_hints import hint_for, why_unread
from scbridge.loading.lookup import Background, InstrumentLookup, PendingImport
from scbridge.notices import Told
from scbridge.patterns.analysis import literal_values
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events import dependencies as keys
from scbridge.patterns.events.groups import is_group
from scbridge.patterns.events.keys import EVENT_KEYS, KEYS_READ
from scbridge.patterns.events.notes import Note, key_names
from scbridge.patterns.events.types import NOTE_TYPES, OTHER_TYPES
from scbridge.patterns.key_sources import KeySource, KeySources, key_sources
from scbridge.patterns.pitch.scales import Scale
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.sounds.base import Outlet, Sound
from scbridge.sounds.control import Control

# A function may read a key only now and then. Live, it has this many beats to do so.
_PATIENCE = 8.0
_REMEMBERED = 1024
_TYPES = (*NOTE_TYPES, *OTHER_TYPES)


class _Doubt(NamedTuple):
    """A key that has made no difference so far."""

    key: str
    event: Event
    text: str
    until: float


@dataclass
class _Findings:
    checked: set[tuple[object, ...]] = field(default_factory=set)
    heard: set[str] = field(default_factory=set)  # keys that some instrument has taken
    edits: int = 0  # since this count of edits


class IgnoredKeys:
    def __init__(self, lookup: InstrumentLookup, background: Background | None, told: Told) -> None:
        """Only a live bridge has a `background`."""
        self._lookup, self._background, self._told = lookup, background, told
        self._live = background is not None
        self._findings: WeakKeyDictionary[PlayerTrack, _Findings] = WeakKeyDictionary()
        self.doubts: dict[PlayerTrack, dict[str, _Doubt]] = {}

    def check(self, track: PlayerTrack, sound: Sound, note: Note) -> None:
        """Quick for a note like one that was seen since the player's pattern last changed."""
        if (findings := self._findings.get(track)) is None:
            findings = self._findings[track] = _Findings()
        if (track.effects or note.scopes) and isinstance(sound, Outlet):
            self._told.say(f"{sound.name} makes no sound here, so effects do nothing to it.")
        if "type" in note.event:
            self._check_type(sound, note.event)
        kind = key_names(note), sound.name, id(sound), track.playhead.edits.count
        if kind not in findings.checked:
            self._lookup.check(sound, note.event)
            if len(findings.checked) > _REMEMBERED:
                findings.checked.clear()
            findings.checked.add(kind)
            self._check_keys(track, sound, note)

    def _check_type(self, sound: Sound, event: Event) -> None:
        kind, read = event["type"], sound.keys_read(event)
        if kind not in _TYPES and read is not None and "type" not in read:
            hint = did_you_mean(str(kind), _TYPES) or f" The types are: {', '.join(_TYPES)}."
            topic = "type", kind if isinstance(kind, str) else None
            self._told.say(f"There is no event type {kind!r}, so it plays as a note.{hint}", topic)

    def _check_keys(self, track: PlayerTrack, sound: Sound, note: Note) -> None:
        if isinstance(sound, PendingImport):
            return
        event, playhead = note.event, track.playhead
        read = _read_by(sound, event, tied=note.voice is not None)
        unused = [key for key in event if not _is_used(key, read, event)]
        for doubt in [*self.doubts.get(track, {}).values()]:
            if doubt.key in event and doubt.key not in unused:
                del self.doubts[track][doubt.text]
        # A function may choose the instrument, and so have a key for only some of its notes.
        findings = self._findings[track]
        if findings.edits != playhead.edits.count:
            findings.edits, findings.heard = playhead.edits.count, set()
        findings.heard.update(event.keys() - unused)
        if not (unused := [key for key in unused if not _was_read(track, key, event)]):
            return
        whole = key_sources(track.pattern, lambda one: playhead.edits.history(one).version.pattern)
        for key in unused:
            if whole.has_functions and key in findings.heard:
                continue
            if text := self._complaint(key, sound, note, read, whole):
                if not whole.has_functions or (self._live and "Did you mean" in text):
                    self._told.say(text)
                elif text not in self._told:
                    doubt = _Doubt(key, event, text, note.beat + (_PATIENCE if self._live else inf))
                    self.doubts.setdefault(track, {}).setdefault(text, doubt)

    def settle(self, beat: float = inf) -> None:
        """Speak of the keys whose time is up at `beat`, or whose player has ended."""
        for track, doubts in [*self.doubts.items()]:
            for key, event, text, until in [*doubts.values()]:
                if until <= beat or track not in track.tracks.present:
                    del doubts[text]
                    if not _was_read(track, key, event):
                        self._told.say(text)
            if not doubts:
                del self.doubts[track]

    def _complaint(
        self, key: str, sound: Sound, note: Note, read: Container[str], whole: KeySources
    ) -> str | None:
        event, is_ours = note.event, key in EVENT_KEYS or key == "chan"
        setters = [one for one in whole.sources if key in one.keys]
        if is_ours and all(one.is_literal for one in setters):
            return None  # as from a MIDI file, which is not written for any one instrument
        if keys.is_read_through(key, whole.read, event) or (key in whole.resting and not is_ours):
            return None
        if key == "detune" and "freq" in read:
            return "detune is ignored where it or freq is a control stream. Put it all in freq."
        if keys.reaches(key, read, event):
            return f"{key} is ignored where scale is a Scale. Give that a Tuning instead."
        if keys.reaches(key, read) and (overrider := keys.overrider_of(key, event)):
            if overrider in whole.scaled or not _is_in_vain(key, overrider, event, whole):
                return None
            return f"{key} is ignored where {overrider} is set. Leave one of them out."
        if keys.outcome_of(key) == "freq" and sound.advice(event):
            return None  # which says it better
        if note.voice is not None and keys.outcome_of(key) == "sustain":
            is_alone = all("instrument" in one.keys for one in setters)
            return f"A Pmono holds one note, so {key} is ignored." if is_alone else None
        if self._is_for_another(key, sound, event, setters, whole):
            return None
        return why_unread(sound, key) + hint_for(sound, key, event)

    def _is_for_another(
        self, key: str, sound: Sound, event: Event, setters: list[KeySource], whole: KeySources
    ) -> bool:
        """Whether the key is shared with another instrument, or was set for an earlier one."""

        def takes_it(other: Sound) -> bool:
            return other is not sound and keys.reaches(key, _read_by(other, event, tied=False))

        def meant(source: KeySource) -> list[object]:
            return source.instruments() + literal_values([*source.former.get(key, ())])

        for one in setters:
            is_for_this = sound in self._sounds(one.instruments())
            if (
                is_for_this
                and not one.is_literal
                and not any(map(takes_it, self._sounds(meant(one))))
            ):
                return False
        named = [each for one in whole.sources for each in meant(one)]
        if any("instrument" not in one.keys and not one.adds_keys for one in whole.sources):
            named += ["default"] * (len(whole.sources) > 1)
        return any(map(takes_it, self._sounds(named)))

    def _sounds(self, instruments: list[object]) -> Iterator[Sound]:
        for instrument in instruments:
            with suppress(ValueError, TypeError, OSError):  # its own notes will raise
                yield self._lookup.find(instrument, self._background)


def _read_by(sound: Sound, event: Event, tied: bool) -> set[str]:
    read = sound.keys_read(event)
    if read is None:
        sent = (key for key, value in event.items() if isinstance(value, int | float | str))
        return {*sent, *keys.OUTCOMES}
    has_own = isinstance(sound, Outlet) or (sound.told_length_once and "sustain" in sound.controls)
    return {*read} - {"sustain"} if tied and not has_own else {*read}


def _is_used(key: object, read: Container[str], event: Event) -> bool:
    if key == "group" and not is_group(event["group"]):
        return key in read
    if not isinstance(key, str) or key in keys.PLAYER_KEYS or key in read or key.startswith("_"):
        return True
    if key in ("stepsPerOctave", "octaveRatio") and isinstance(event.get("scale"), Scale):
        return False
    if key == "detune" and any(isinstance(event.get(one), Control) for one in ("freq", key)):
        return False
    return keys.reaches(key, read, event)


def _was_read(track: PlayerTrack, key: str, event: Event) -> bool:
    readers = track.playhead.keys_read, event.get(KEYS_READ, ())
    return any(keys.is_read_through(key, read, event) for read in readers)


def _is_in_vain(key: str, overrider: str, event: Event, whole: KeySources) -> bool:
    """Not if `overrider` came later, to take its place, or if other events are without that."""
    if both := [one for one in whole.sources if key in one.keys and overrider in one.keys]:
        return any(one.calls.get(key, 0) >= one.calls.get(overrider, 0) for one in both)
    makers = [one for one in whole.sources if not one.adds_keys and key not in one.keys]
    sounding = [one for one in makers if one.keys.keys() - keys.PLAYER_KEYS]
    is_later = [*event].index(key) > [*event].index(overrider)
    return is_later and all(keys.overrider_of(key, one.keys) for one in sounding)
