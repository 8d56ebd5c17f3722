"""Keeping a table instrument band-limited while a knob moves its pitch a long way."""

import math
from copy import copy

from scbridge.mixer.knob_buses import KnobBuses
from scbridge.playback.notes.moments import Moments
from scbridge.sc.monotonic import monotonic
from scbridge.voices.polyphony import Voices

_GAP_SECONDS = 0.025
_LOADING_SECONDS = 1.0  # until then the nearest table may be standing in for the right one


class Retuning:
    def __init__(self, knobs: KnobBuses, voices: Voices, moments: Moments) -> None:
        self._knobs, self._voices, self._moments = knobs, voices, moments
        self._done_at = -math.inf

    def tick(self) -> None:
        now = monotonic()
        if not self._done_at + _GAP_SECONDS < now < self._knobs.changed_at + _LOADING_SECONDS:
            return
        self._done_at = now
        for voice in list(self._voices.sounding):
            follows = voice.plan and "freq" in voice.plan.knobs
            if follows and voice.tied and voice.sound.picks_tables_by_pitch:
                with self._moments.at_once() as time:
                    wanted = copy(voice)
                    wanted.time = time
                    self._voices.adjust(voice, wanted, (), may_swap=False)
