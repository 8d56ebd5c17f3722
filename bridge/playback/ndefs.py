"""What is behind an Ndef: starting its sound on a sequencer, crossfading, and fading out."""

from contextlib import suppress

from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import NotReady, check_values
from scbridge.mixer.channel import Channel
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import player_of
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.playback.sequencer import Sequencer, SoundingNdef
from scbridge.progress import progress
from scbridge.sounds.base import NoteRequest, Outlet
from scbridge.sounds.user_synthdef import UserSynthDef
from scbridge.voices.voice import Voice

_SHORTEST_FADE = 0.005


class NdefDefinition:
    def __init__(self, name: str) -> None:
        self.name = name
        self.source: object = None
        self.controls: Event = {}
        self.effects: tuple[Fx, ...] = ()
        self.fade = 0.02

    def define(self, source: object, controls: Event) -> None:
        playing = self._playing_on()
        for sequencer in playing or environment.opened(Sequencer)[-1:]:
            self._load(sequencer, source, controls)
        self.source, self.controls = source, controls
        for sequencer in playing:
            self._begin(sequencer)

    def set_controls(self, changes: Event) -> None:
        playing, controls = self._playing_on(), self.controls | changes
        for sequencer in playing:
            self._load(sequencer, self.source, controls)
        for sequencer in () if playing else environment.opened(Sequencer)[-1:]:
            if isinstance(self.source, Pattern):
                self._load(sequencer, self.source, controls)
            else:
                _vet(sequencer, self.source, controls)
        self.controls = controls
        for sequencer in playing:
            with sequencer.editing() as beat:
                if (ndef := sequencer.ndefs.get(self.name)) and isinstance(ndef.source, Voice):
                    wanted = _voice(sequencer, self.source, controls, sequencer.time_for(beat))
                    fired = {*wanted.sound.triggers} - changes.keys()
                    wanted.event = {k: v for k, v in wanted.event.items() if k not in fired}
                    wanted.route = (ndef.outer, ndef.channel)
                    ndef.source = sequencer.voices.change(ndef.source, wanted)

    def set_effects(self, effects: tuple[Fx, ...]) -> None:
        for sequencer in self._playing_on():
            sequencer.set_inserts(sequencer.ndefs[self.name].outer, effects)
        self.effects = effects

    def play(self, sequencer: Sequencer) -> None:
        if self.name not in sequencer.ndefs:
            with sequencer.timeline.preparing():
                self._load(sequencer, self.source, self.controls)
                sequencer.load_effects(self.effects)
                self._begin(sequencer)

    def stop(self) -> None:
        for sequencer in self._playing_on():
            with sequencer.editing() as beat:
                if ndef := sequencer.ndefs.pop(self.name, None):
                    self._end(sequencer, ndef, sequencer.time_for(beat))

    def _playing_on(self) -> list[Sequencer]:
        return [one for one in environment.opened(Sequencer) if self.name in one.ndefs]

    def _load(self, sequencer: Sequencer, source: object, controls: Event) -> None:
        if not isinstance(source, Pattern):
            sequencer.reload_files()
            with progress("Compiling and loading"):
                sequencer.load([_voice(sequencer, source, controls, 0.0)])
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
            outer = old.outer if old else Channel(sequencer.lookup.inserts(self.effects))
            channel, fade = Channel(), max(self.fade, _SHORTEST_FADE)
            source: Voice | PlayerTrack
            if isinstance(self.source, Pattern):
                source = sequencer.tracks.start(self.source, beat, None)
                sequencer.routes[source] = (outer, channel)
                beat = max(source.playhead.beat, beat)
            else:
                source = _voice(sequencer, self.source, self.controls, 0.0)
                source.route = (outer, channel)
            ndef = sequencer.ndefs[self.name] = SoundingNdef(outer, channel, source)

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
                    strip = sequencer.mixer.strip(route, time, sequencer.voices.if_missing)
                    sequencer.mixer.close(strip, time, fade)

        sequencer.actions.add(time, fade_out, ndef)
        if isinstance(ndef.source, PlayerTrack):
            player = player_of(ndef.source)
            sequencer.actions.add(time + fade, lambda player, time: player.stop(), player)


def _vet(sequencer: Sequencer, source: object, controls: Event) -> None:
    sound = sequencer.lookup.find(source)
    require_controls(sound, controls)
    sequencer.assets.told.say_all(check_values(NoteRequest(sound, controls)))
    if "sustain" in controls and not isinstance(sound, UserSynthDef):
        sequencer.remark("An Ndef sounds until it is stopped, so sustain is ignored.")


def _voice(sequencer: Sequencer, source: object, controls: Event, time: float) -> Voice:
    instrument = sequencer.lookup.find(source)
    if isinstance(instrument, Outlet):
        raise TypeError(f"{instrument.name} takes notes, so play it with a pattern, not an Ndef.")
    require_controls(instrument, controls)
    event = {**controls, "instrument": source}
    sequencer.lookup.check(instrument, event)
    voice = Voice(instrument, event, time, random=sequencer.random())
    voice.tied = True
    return voice
