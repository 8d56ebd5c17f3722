"""What is behind an Ndef: starting its sound on a sequencer, crossfading, and fading out."""

from contextlib import suppress
from functools import partial

from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import NotReady, check_values
from scbridge.mixer.channel import Channel
from scbridge.patterns.core.beats import Quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.effects import Fx, setting_effects
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import player_of
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.playback.controls.control_steps import (
    ControlSteps,
    has_patterns,
    is_pattern,
    likely_settings,
    read_each_other,
    timing_keys,
)
from scbridge.playback.sequencer import Sequencer, SoundingNdef
from scbridge.progress import progress
from scbridge.sounds.base import NoteRequest, Outlet, Settings, Sound
from scbridge.voices.voice import Voice

_SHORTEST_FADE = 0.005


class NdefDefinition:
    def __init__(self, name: str) -> None:
        self.name = name
        self.source: object = None
        self.controls: Event = {}
        self.effects: tuple[Fx, ...] = ()
        self.fade = 0.02
        self.quant: Quant | None = None
        self.mix = _NdefMix(self)

    def define(self, source: object, controls: Event) -> None:
        playing = self._playing_on()
        for sequencer in playing or environment.opened(Sequencer)[-1:]:
            _refuse_idle_timing(sequencer, source, controls, controls)
            self._load(sequencer, source, controls)
        self.source, self.controls = source, controls
        for sequencer in playing:
            self._begin(sequencer)

    def set_controls(self, changes: Event) -> None:
        playing, controls = self._playing_on(), self.controls | changes
        for sequencer in playing or environment.opened(Sequencer)[-1:]:
            _refuse_idle_timing(sequencer, self.source, controls, changes)
        for sequencer in playing:
            self._load(sequencer, self.source, controls)
        for sequencer in () if playing else environment.opened(Sequencer)[-1:]:
            if isinstance(self.source, Pattern):
                self._load(sequencer, self.source, controls)
            else:
                _vet(sequencer, self.source, controls)
        replaced, self.controls = self.controls, controls
        for sequencer in playing:
            with sequencer.editing() as beat:
                if (ndef := sequencer.ndefs.get(self.name)) and isinstance(ndef.source, Voice):
                    sound = ndef.source.latest().sound
                    both = [*changes.values(), *map(replaced.get, changes)]
                    if any(map(is_pattern, both)) or timing_keys(sound, changes):
                        # Steps of the old patterns have been sent up to this beat.
                        values = self._change_patterns(sequencer, ndef, sound, changes)
                        self._apply(sequencer, ndef, values, sequencer.time_for(beat))
                    else:
                        sequencer.moments.run(beat, partial(self._apply, sequencer, ndef, changes))

    def _change_patterns(
        self, sequencer: Sequencer, ndef: SoundingNdef, sound: Sound, changes: Event
    ) -> Event:
        """Returns the values to set now. The other patterns go on, unless their timing changes."""
        timing = {key: self.controls[key] for key in timing_keys(sound, self.controls)}
        is_joint = changes.keys() & timing or read_each_other(self.controls)
        given = self.controls if is_joint else changes | timing
        ndef.steps = [steps for steps in ndef.steps if steps.let_go_of(given)]
        settings = _settings(sequencer, sound, given)
        if isinstance(settings, ControlSteps):
            ndef.steps.append(settings)
        return {key: settings[key] for key in settings if key in changes or is_pattern(given[key])}

    def _apply(self, sequencer: Sequencer, ndef: SoundingNdef, values: Event, time: float) -> None:
        assert isinstance(ndef.source, Voice)
        running = ndef.source.latest()
        wanted = Voice(running.sound, {**running.event, **values}, time, tied=True)
        if running.streamed:
            wanted.time = sequencer.timeline.not_yet_streamed(time)
        if not running.ended:
            sequencer.voices.adjust(running, wanted, values)
        elif sequencer.ndefs.get(self.name) is ndef:  # one that has rung out is struck again
            wanted.route, wanted.random, ndef.source = running.route, sequencer.random(), wanted
            sequencer.voices.start(wanted)

    def set_effects(self, effects: tuple[Fx, ...]) -> None:
        with setting_effects(self.mix, effects):
            for sequencer in self._playing_on():
                sequencer.inserts.set(sequencer.ndefs[self.name].outer, effects)
        self.effects = effects

    def play(self, sequencer: Sequencer) -> None:
        if self.name not in sequencer.ndefs:
            with sequencer.timeline.preparing():
                self._load(sequencer, self.source, self.controls)
                sequencer.loader.load_effects(self.effects)
                sequencer.router.preload(list(self.controls.values()))
                self._begin(sequencer)
        elif ndef := sequencer.ndefs.get(self.name):
            ndef.stop_unless_followed = None

    def provide(self, sequencer: Sequencer) -> str | None:
        """One that gives a control signal runs for as long as anything follows it."""
        if self.name in sequencer.ndefs:
            return None
        if self.source is None or not _is_control(sequencer, self.source):
            return (
                f"{self.mix} is not playing, so what listens to it gets 0. Call play(), "
                "and set its out to None if it is not to be heard."
            )
        self._begin(sequencer)
        self._leave_to_followers(sequencer)
        return None

    def _leave_to_followers(self, sequencer: Sequencer) -> None:
        def stop(time: float) -> None:
            self._end(sequencer, sequencer.ndefs.pop(self.name), time)

        sequencer.ndefs[self.name].stop_unless_followed = stop

    def stop(self, only_on: Sequencer | None = None) -> None:
        for sequencer in [only_on] if only_on else self._playing_on():
            with sequencer.editing() as beat:
                self.stop_at(sequencer, sequencer.time_for(beat))

    def stop_at(self, sequencer: Sequencer, time: float) -> None:
        ndef = sequencer.ndefs.get(self.name)
        if ndef and ndef.outer.is_control and self.mix in sequencer.router.followed():
            self._leave_to_followers(sequencer)
        elif ndef := sequencer.ndefs.pop(self.name, None):
            self._end(sequencer, ndef, time)

    def _playing_on(self) -> list[Sequencer]:
        return [one for one in environment.opened(Sequencer) if self.name in one.ndefs]

    def _load(self, sequencer: Sequencer, source: object, controls: Event) -> None:
        if not isinstance(source, Pattern):
            sequencer.inserts.reload_files()
            with progress("Compiling and loading"):
                sequencer.loader.load(
                    [_voice(sequencer, source, one) for one in _likely(sequencer, source, controls)]
                )
            _vet(sequencer, source, controls)
        elif controls:
            raise TypeError(
                f"Ndef({self.name!r}) plays a pattern: put {', '.join(controls)} in that."
            )
        else:
            sequencer.admit(source)

    def _begin(self, sequencer: Sequencer) -> None:
        with sequencer.editing() as beat:
            old = sequencer.ndefs.get(self.name)
            is_control = _is_control(sequencer, self.source)
            if old and old.outer.is_control == is_control:
                outer = old.outer
            else:
                inserts = sequencer.lookup.inserts(self.effects)
                outer = Channel(inserts, mix=self.mix, is_control=is_control)
            channel, fade = Channel(is_control=is_control), max(self.fade, _SHORTEST_FADE)
            if is_control and not old:
                fade = 0.0  # or what follows it would start from 0
            source: Voice | PlayerTrack
            steps: list[ControlSteps] = []
            if isinstance(self.source, Pattern):
                source = sequencer.tracks.start(self.source, beat, self.quant)
                if source.definition is None:
                    source.name = str(self.mix)
                sequencer.routes[source] = (outer, channel)
                beat = max(source.queue.output_beat(source.playhead.beat), beat)
            else:
                if self.quant:
                    sequencer.remark(f"{self.mix} starts at once: its quant is for a pattern.")
                settings = _settings(sequencer, sequencer.lookup.find(self.source), self.controls)
                steps = [settings] if isinstance(settings, ControlSteps) else []
                source = _voice(sequencer, self.source, settings)
                source.route = (outer, channel)
            ndef = sequencer.ndefs[self.name] = SoundingNdef(outer, channel, source, steps)
            ndef.stop_unless_followed = old.stop_unless_followed if old and is_control else None

            def cross_over() -> None:
                time = sequencer.time_for(beat)
                channel.opens = (time, fade)
                if isinstance(source, Voice) and sequencer.ndefs.get(self.name) is ndef:
                    source.time = time
                    sequencer.voices.start(source)
                if old:
                    self._end(sequencer, old, time)

            # Only when its beat comes is its time known: the clock may not even have started.
            sequencer.tracks.at(beat, cross_over)
            sequencer.timeline.begin()

    def _end(self, sequencer: Sequencer, ndef: SoundingNdef, time: float) -> None:
        fade = max(self.fade, _SHORTEST_FADE)
        ndef.channel.closed_by = time + fade

        def fade_out(ndef: SoundingNdef, time: float) -> None:
            with suppress(NotReady):  # it has never sounded
                if sequencer.voices.online:
                    route = (ndef.outer, ndef.channel)
                    sequencer.mixer.strip(route, time, sequencer.voices.if_missing)
                    sequencer.mixer.close_channel(ndef.channel, time, fade)

        sequencer.actions.add(time, fade_out, ndef)
        if isinstance(ndef.source, PlayerTrack):
            player = player_of(ndef.source)
            sequencer.actions.add(time + fade, lambda player, time: player.stop(), player)


def _refuse_idle_timing(sequencer: Sequencer, source: object, controls: Event, new: Event) -> None:
    if not isinstance(source, Pattern) and not has_patterns(controls):
        sound = sequencer.lookup.find(source)
        require_controls(sound, timing_keys(sound, new))


def _without_timing(sound: Sound, controls: Event) -> Event:
    """Timing stays in an Ndef's controls after its last pattern has been set to a number."""
    unused = () if has_patterns(controls) else timing_keys(sound, controls)
    return {key: value for key, value in controls.items() if key not in unused}


def _settings(sequencer: Sequencer, sound: Sound, controls: Event) -> Settings:
    return sequencer.control_patterns.settings_for(sound, _without_timing(sound, controls))


def _likely(sequencer: Sequencer, source: object, controls: Event) -> list[Settings]:
    sound = sequencer.lookup.find(source)
    if isinstance(sound, Outlet):
        raise TypeError(f"{sound.name} takes notes, so play it with a pattern, not an Ndef.")
    return likely_settings(sound, _without_timing(sound, controls))


class _NdefMix(MixSource):
    def __init__(self, ndef: NdefDefinition) -> None:
        super().__init__(f"Ndef({ndef.name!r})", ndef.name)
        self._ndef = ndef

    def provide(self, output: object) -> str | None:
        assert isinstance(output, Sequencer)
        return self._ndef.provide(output)


def _is_control(sequencer: Sequencer, source: object) -> bool:
    return not isinstance(source, Pattern) and sequencer.lookup.find(source).is_control


def _vet(sequencer: Sequencer, source: object, controls: Event) -> None:
    sound = sequencer.lookup.find(source)
    for settings in _likely(sequencer, source, controls):
        sequencer.assets.told.say_all(check_values(NoteRequest(sound, settings)))
    if "sustain" in controls and not sound.told_length_once:
        sequencer.remark("An Ndef sounds until it is stopped, so sustain is ignored.")


def _voice(sequencer: Sequencer, source: object, controls: Settings) -> Voice:
    instrument = sequencer.lookup.find(source)
    event = {**controls, "instrument": source}
    sequencer.lookup.check(instrument, event)
    return Voice(instrument, event, random=sequencer.random(), tied=True)
