"""One note, from the moment that it is asked for until it has died away."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scbridge.mixer.channel import Route
from scbridge.mixer.strip import Strip
from scbridge.mixer.synths import Synth
from scbridge.sounds.base import HELD, Sound
from scbridge.voices.stream_voice import StreamVoice


@dataclass(eq=False, slots=True)
class Voice(Synth):
    end_beat: float = math.inf  # where its sustain ends, unless it is held
    route: Route = ()
    owner: object = None  # the track that plays it
    strip: Strip | None = None
    first_strip: Strip | None = None  # where it started, if it has been moved
    streamed: StreamVoice | None = None
    released_at: float | None = None
    ends_at: float = math.inf  # by itself, if that is known as it starts
    kept_for: float = 0.0  # beyond its end, as that is dealt with ahead and a hand may yet reach it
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

    def continued(self, time: float, sound: Sound | None = None) -> Voice:
        """The rest of this note, from `time` on."""
        rest = Voice(sound or self.sound, self.event, self.time, self.sustain, self.freq, self.amp)
        rest.random, rest.tied, rest.elapsed = self.random, self.tied, self.elapsed
        rest.route, rest.own_sustain, rest.end_beat = self.route, self.own_sustain, self.end_beat
        rest.kept_for, rest.owner = self.kept_for, self.owner
        rest.move_to(time)
        self.successor = rest
        return rest
