"""Moving effects and Ndefs on through the patterns in their controls."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from weakref import WeakKeyDictionary

from scbridge.loading.lookup import plain_settings, require_controls
from scbridge.mixer.channel import Channel
from scbridge.mixer.strip import Strip
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.players.queue import BeatQueue
from scbridge.patterns.proxies.equality import same
from scbridge.playback.controls.control_steps import ControlSteps, Report, has_patterns, timing_keys
from scbridge.sounds.base import Settings, Sound
from scbridge.timing.timeline import Timeline
from scbridge.voices.polyphony import Voices
from scbridge.voices.voice import Voice


class ControlPatterns:
    """They are no players: they keep no render going, and are not muted or soloed."""

    def __init__(self, timeline: Timeline, queue: BeatQueue, rng: Rng, report: Report) -> None:
        self._timeline, self._queue, self._rng, self._report = timeline, queue, rng, report
        self.in_use = False
        self._of_channels: WeakKeyDictionary[Hashable, list[ControlSteps]] = WeakKeyDictionary()

    def settings_for(self, sound: Sound, controls: Settings) -> Settings:
        """Patterns start on the next bar, or with the note that a Pfx is playing."""
        if not has_patterns(controls):
            return plain_settings(sound, controls)
        require_controls(sound, controls.keys() - timing_keys(sound, controls))
        self.in_use = True
        steps = ControlSteps(sound, controls, self._rng, self._timeline.live, self._report)
        if self._queue.is_advancing:
            steps.start_from(self._queue.now, quant=0)
        else:
            with self._timeline.editing() as beat:
                steps.start_from(beat)
        return steps

    def _time_of(self, beat: float) -> float:
        return max(self._timeline.tempo.time_of(beat), self._timeline.earliest())

    def move_effects(
        self, strips: Iterable[Strip], until: float, update: Callable[[Channel, float], None]
    ) -> None:
        """Up to the beat `until`."""
        timeline = self._timeline
        for strip in list(strips):
            channel = strip.channel
            gains = [one for one in channel.gains if isinstance(one, ControlSteps)]
            if not (gains or any(isinstance(one, ControlSteps) for _, one in channel.inserts)):
                self._of_channels.pop(channel.key, None)
                continue
            heard_from = max(strip.created_at, timeline.earliest())
            is_behind = self._keep_places(channel)
            chain = self._of_channels[channel.key] + gains
            for steps in chain:
                if steps.next_beat < (beat := timeline.tempo.beat_at(heard_from)):
                    is_behind = True
                    steps.catch_up(beat)
            if is_behind:
                update(channel, heard_from)
            while (beat := min(steps.next_beat for steps in chain)) < until:
                changes = [steps.step() for steps in chain if steps.next_beat == beat]
                if any(changes):
                    update(channel, self._time_of(beat))

    def _keep_places(self, channel: Channel) -> bool:
        """An effect that is given again unchanged goes on where it was. Whether any does."""
        spare, inserts, kept = self._of_channels.get(channel.key, []), list(channel.inserts), False
        known = [one for one in spare if any(one is settings for _, settings in inserts)]
        spare = [one for one in spare if not any(one is other for other in known)]
        for place, (sound, new) in enumerate(inserts):
            if isinstance(new, ControlSteps) and not any(new is one for one in known):
                for index, old in enumerate(spare):
                    if old.sound.name == sound.name and same({**old.controls}, {**new.controls}):
                        inserts[place], kept = (sound, spare.pop(index)), True
                        break
        if kept:
            channel.inserts = tuple(inserts)
        self._of_channels[channel.key] = [
            one for _, one in inserts if isinstance(one, ControlSteps)
        ]
        return kept

    def move_voice(
        self, voice: Voice, group: list[ControlSteps], until: float, voices: Voices
    ) -> None:
        """That of an Ndef, up to the beat `until`."""
        while (beat := min(steps.next_beat for steps in group)) < until:
            due = [steps.step() for steps in group if steps.next_beat == beat]
            if changes := {key: value for one in due for key, value in one.items()}:
                wanted = copy(voice.latest())
                wanted.event, wanted.time = {**wanted.event, **changes}, self._time_of(beat)
                voices.adjust(voice, wanted, changes)
