"""One note, from the moment that it is asked for until it has died away."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from scbridge.sounds.base import HELD, Instrument

if TYPE_CHECKING:
    from scbridge.loading.plan import Plan
    from scbridge.mixer.channel import Route
    from scbridge.mixer.strips import Strip
    from scbridge.voices.stream_voice import StreamVoice


@dataclass(eq=False, slots=True)
class Voice:
    """Times are seconds. `freq` and `amp` are None where the event or the default decides."""

    instrument: Instrument
    event: Mapping[str, Any]
    time: float
    sustain: float = HELD
    freq: Any = None
    amp: Any = None
    route: Route = ()
    random: float = 0.0
    tied: bool = False
    elapsed: float = 0.0
    plan: Plan | None = None  # set while it is on the server
    nodes: tuple[int, ...] = ()
    readers: tuple[tuple[int, int], ...] = ()  # the node and the bus of each control stream
    strip: Strip | None = None
    streamed: StreamVoice | None = None
    released_at: float | None = None
    ends_at: float = math.inf  # by itself, if that is known as it starts
    ended: bool = False
    successor: Voice | None = None

    @property
    def held(self) -> bool:
        return self.sustain >= HELD

    def latest(self) -> Voice:
        """This note as it goes on now, after any restart or change of instrument."""
        voice = self
        while voice.successor:
            voice = voice.successor
        return voice

    def move_to(self, time: float) -> None:
        """Leave out the part of a note that has not started which lies before `time`."""
        past = max(time - self.time, 0.0)
        self.time += past
        self.elapsed += past
        if not self.held:
            self.sustain = max(self.sustain - past, 0.0)

    def continued(self, time: float, instrument: Instrument | None = None) -> Voice:
        """The rest of this note, from `time` on."""
        rest = Voice(
            instrument or self.instrument,
            self.event,
            self.time,
            self.sustain,
            self.freq,
            self.amp,
            self.route,
            self.random,
        )
        rest.elapsed, rest.tied = self.elapsed, self.tied
        rest.move_to(time)
        self.successor = rest
        return rest
