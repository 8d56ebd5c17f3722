"""What the names of an event's keys say about its notes, worked out once for each set of names."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter
from typing import Any

from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.diagnosis import is_opaque
from scbridge.patterns.events.keys import SCOPES, TIES, sustain_of
from scbridge.patterns.pitch.formulas import PITCH_KEYS, freq_of

Formula = Callable[[Event], Any]

_SUSTAIN_KEYS = frozenset({"dur", "legato", "stretch", "sustain"})
_MOST_REMEMBERED = 512


class Layout:
    __slots__ = ("_pitch", "freq_and_sustain", "keys", "marked", "names", "plain", "tied")

    def __init__(self, *keys: str) -> None:
        self.names, self.keys = list(keys), frozenset(keys)
        self.tied = TIES in keys  # by a Pmono
        self.marked = self.tied or SCOPES in keys
        self.plain = not (self.marked or "lag" in keys or "timingOffset" in keys)
        self._pitch = _remembering(freq_of, PITCH_KEYS.intersection(keys))
        self.freq_and_sustain: Formula = self._work_out
        if "freq" not in keys and "detune" not in keys:  # which may be control streams
            names = (PITCH_KEYS | _SUSTAIN_KEYS).intersection(keys)
            self.freq_and_sustain = _remembering(self._work_out, names)

    def _work_out(self, event: Event) -> tuple[Any, Any]:
        freq = event["freq"] if "freq" in event else self._pitch(event)
        if "detune" in event:
            detune = event["detune"]
            if type(freq) is type(detune) is float or not (is_opaque(freq) or is_opaque(detune)):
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
