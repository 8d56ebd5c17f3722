"""Where the controllers, the pitch wheel and the pressure on the keys of one MIDI input stand."""

from dataclasses import replace
from typing import Any

from scbridge.files.midi import values as midi
from scbridge.patterns.core.moving import Knob


class Controllers:
    """Each is kept from 0 to 1 under its kind, channel and number. Channel None is the latest."""

    def __init__(self) -> None:
        self._places: dict[tuple[int, int | None, int | None], float] = {}

    def take(self, kind: int, channel: int, number: int, value: int = 0) -> bool:
        """Whether the message has moved anything."""
        if kind == midi.CONTROL:
            self._put(kind, channel, number, value / midi.HIGHEST)
            if number == midi.RESET_CONTROLLERS:
                self._reset(channel)
        elif kind == midi.BEND:
            away = (value << 7 | number) - midi.BEND_CENTRE
            self._put(kind, channel, None, 0.5 + away / (midi.BEND_CENTRE - (away > 0)) / 2)
        elif kind == midi.PRESSURE:
            self._put(kind, channel, None, number / midi.HIGHEST)
        elif kind == midi.KEY_PRESSURE:
            self._put(kind, channel, number, value / midi.HIGHEST)
        elif kind in (midi.NOTE_ON, midi.NOTE_OFF):
            self._places.pop((midi.KEY_PRESSURE, None, number), None)
            return self._places.pop((midi.KEY_PRESSURE, channel, number), None) is not None
        else:
            return False
        return True

    def _put(self, kind: int, channel: int, number: int | None, place: float) -> None:
        self._places[kind, channel, number] = self._places[kind, None, number] = place

    def _reset(self, channel: int) -> None:
        for kind, on, number in list(self._places):
            if kind != midi.CONTROL and on in (channel, None):
                del self._places[kind, on, number]

    def latest(self, *which: Any) -> float | None:
        kind, channel, number, low, high = which
        if kind == midi.PRESSURE:
            place: float | None = self._pressure(channel, number)
        else:
            place = self._places.get((kind, channel, number))
        return None if place is None else float(low + (high - low) * place)

    def _pressure(self, channel: int | None, key: int | None) -> float:
        """The channel's or the key's, whichever is more; with no key, the hardest pressed."""
        places = self._places
        keys = range(midi.HIGHEST + 1) if key is None else (key,)
        own = max(places.get((midi.KEY_PRESSURE, channel, one), 0.0) for one in keys)
        return max(own, places.get((midi.PRESSURE, channel, None), 0.0))

    def wheel(self, channel: int, semitones: float) -> Knob:
        ends = (-semitones, semitones)
        return Knob(self, (midi.BEND, channel, None, *ends), 0.0, ends)

    def of_key(self, channel: int, key: int, knob: Knob) -> Knob:
        """`knob` as the note of one key follows it: by that key's own pressure and wheel."""
        if knob.sender is not self or knob.which[0] == midi.CONTROL:
            return knob
        kind, chosen, _, *ends = knob.which
        number = key if kind == midi.PRESSURE else None
        return replace(knob, which=(kind, channel if chosen is None else chosen, number, *ends))
