"""Keeping the ends of notes on their beats when the tempo changes."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

from scbridge.timing.tempo import Tempo
from scbridge.voices.voice import Voice

ROUNDING_SECONDS = 1e-6


class NoteEnds:
    """A note starts with the length that the tempo then gives it, and most need nothing more.

    One whose end has moved is corrected at the last moment, so that many changes take few messages.
    """

    def __init__(self, tempo: Tempo) -> None:
        self._tempo, self._revision = tempo, tempo.revision
        self._told: dict[Voice, float] = {}  # where each would end if it were not corrected
        self._past = -math.inf

    def due(self, until: float, *voices: Iterable[Voice]) -> Iterator[tuple[Voice, float]]:
        """Bring the sustain of `voices` up to date, and give those that cannot wait beyond `until`.

        Each comes with the time by which it must be told: its old end or its new, if that is first.
        """
        if self._revision != self._tempo.revision:
            for voice in chain(*voices):
                self._update(voice)
        for voice, told in list(self._told.items()):
            if (deadline := min(told, voice.time + voice.sustain)) <= until:
                del self._told[voice]
                yield voice, deadline

    def settle(self, until: float) -> None:
        """`due` has seen every voice, and no end before `until` will move any more."""
        self._revision, self._past = self._tempo.revision, until

    def _update(self, voice: Voice) -> None:
        old = voice.time + voice.sustain
        if old > self._past and voice.end_beat < math.inf and not voice.held:
            new = max(self._tempo.time_of(voice.end_beat), voice.time)
            if abs(new - old) > ROUNDING_SECONDS:
                self._told.setdefault(voice, old)
                voice.sustain = new - voice.time
