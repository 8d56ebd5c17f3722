"""Runs a bridge's players, and turns their notes into voices."""

import random
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Integral
from typing import Protocol, cast

from scbridge.checks import whole
from scbridge.loading.assets import Assets
from scbridge.loading.changed_files import FileWatch
from scbridge.loading.lookup import InstrumentLookup
from scbridge.mixer.channel import Channel, Route
from scbridge.mixer.strips import Mixer
from scbridge.notices import tell
from scbridge.patterns.analysis import analyse
from scbridge.patterns.core.beats import Quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import short_traceback
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.randomness import python_rng
from scbridge.patterns.events.chords import KeysRead, keys_read_by
from scbridge.patterns.events.effects import BusScope, Fx, FxScope
from scbridge.patterns.events.mix import MixSettings, MixSource
from scbridge.patterns.events.notes import Note, key_names
from scbridge.patterns.events.types import OTHER_TYPES
from scbridge.patterns.key_sources import Resolve, latest
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.tracks import PlayerTrack, Tracks
from scbridge.playback.controls.control_patterns import ControlPatterns
from scbridge.playback.controls.control_steps import ControlSteps
from scbridge.playback.notes.ignored_keys import IgnoredKeys
from scbridge.playback.notes.moments import Moments
from scbridge.playback.notes.outgoing import OutgoingNotes
from scbridge.playback.notes.pattern_voices import PatternVoices
from scbridge.playback.notes.postponed import PostponedNotes
from scbridge.playback.notes.retuning import Retuning
from scbridge.playback.preparing.loader import NoteLoader
from scbridge.playback.preparing.preload import likely_notes, likely_picks
from scbridge.playback.preparing.vetting import vet_pattern
from scbridge.playback.routing.inserts import Inserts
from scbridge.playback.routing.player_routes import PlayerRoutes
from scbridge.playback.routing.router import Router
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError
from scbridge.sc.server import Server
from scbridge.sounds.base import Outlet, Sound
from scbridge.timing.timeline import Timeline
from scbridge.voices.polyphony import Voices
from scbridge.voices.streams import Streams
from scbridge.voices.voice import Voice

_SWEEP_SECONDS = 0.5
# A render plans this many notes and then sends them, as two short loops run faster than a long one.
_BATCH = 32


class SequencerOptions:
    """Those that live bridges and renders share."""

    def __init__(self, seed: object, limiter: object, polyphony: object) -> None:
        self.polyphony, self.limiter = whole(polyphony, "polyphony", 1, 1 << 16), bool(limiter)
        if seed is not None and not isinstance(seed, Integral):
            raise TypeError(f"seed must be a whole number or None, not {seed!r}.")
        self.seed = None if seed is None else int(seed)


@dataclass
class SoundingNdef:
    outer: Channel  # holds the effects, and outlives a redefinition so that their tails do too
    channel: Channel
    source: Voice | PlayerTrack
    steps: list[ControlSteps] = field(default_factory=list)  # of the controls that are patterns
    stop_unless_followed: Callable[[float], None] | None = None  # it runs only for that


class TypedEvents(Protocol):
    """For the events whose `type` is one of OTHER_TYPES."""

    def keys_read(self, event: Event) -> KeysRead: ...

    def play(self, track: Hashable, note: Note) -> None: ...


class Sequencer:
    """Only `play`, `start`, `prepare` and the methods that say so take the timeline's lock."""

    def __init__(self, server: Server, timeline: Timeline, options: SequencerOptions) -> None:
        self.server, self.timeline, self.tempo = server, timeline, timeline.tempo
        self.lookup = InstrumentLookup()
        self.assets = Assets(server, timeline.now)
        self.sound_files = FileWatch(self.assets, live=timeline.live)
        self.mixer = Mixer(self.assets, timeline, limiter=options.limiter)
        self.synths, self.actions = self.mixer.synths, self.mixer.actions
        self.streams = Streams(self.assets, timeline.live)
        self.voices = Voices(self.mixer, self.streams, timeline, options.polyphony)
        self.tracks = Tracks(self, options.seed)
        self.ndefs: dict[str, SoundingNdef] = {}
        self.on_tick: list[Callable[[], None]] = []
        self.on_hush: list[Callable[[float], None]] = []  # each gets the time
        self.event_types: TypedEvents | None = None  # its bridge provides them
        self.closed = False
        self.failures = 0
        self.survives_errors = timeline.live  # those of patterns
        self.hushed_by = 0.0  # when the voices of the last hush are gone from the server
        self._checked: dict[Hashable, Sound] = {}  # lately, by a track and the keys of its event
        self._postponed = postponed = PostponedNotes(self.tracks, timeline)
        self.pattern_voices = PatternVoices(self.voices, self.mixer, postponed, self.tempo)
        self.players = PlayerRoutes(self.mixer, self.voices, postponed)
        self.routes: dict[Hashable, Route] = self.players.routes
        self.inserts, self.router = Inserts(self), Router(self)
        self.loader = NoteLoader(
            timeline,
            self.assets,
            self.lookup,
            self.sound_files,
            self.voices,
            self.streams,
            count_players=lambda: len(self.tracks.present) + len(self.ndefs),
            preload_sources=self.router.preload_sources,
        )
        self.mixer.output_mix.outputs.add(self)
        self.outgoing = OutgoingNotes(postponed, self.tempo, timeline.live)
        self.moments = Moments(server, timeline, self.tracks)
        self._retuning = Retuning(self.synths.knobs, self.voices, self.moments)
        # For the patterns that no player reads.
        self.rng = python_rng(None if options.seed is None else f"{options.seed} no player")
        self.control_patterns = ControlPatterns(timeline, self.tracks, self.rng, self.report)
        self.lookup.settings_for = self.control_patterns.settings_for
        self._live = timeline.live
        # Only patterns' own randomness is left to chance, so a fixed score always sounds the same.
        self.random = self._note_random = random.Random(options.seed or 0).random
        self._swept_at = -_SWEEP_SECONDS
        self._batch = 1 if timeline.live else _BATCH
        self._in_background = self.assets.in_background if timeline.live else None
        self.ignored = IgnoredKeys(self.lookup, self._in_background, self.assets.told)

    def reseed(self, seed: int) -> None:
        """For a prompt, where the time that loading takes must not change what patterns draw."""
        self.tracks.seed, self._note_random = seed, random.Random(seed).random
        self.random = random.Random(f"{seed} by hand").random
        self.rng.fine = self.rng.coarse = python_rng(f"{seed} no player").fine

    @environment.wrappable
    @contextmanager
    def editing(self) -> Iterator[float]:
        if not self.timeline.live:
            self.voices.launch()  # a function in a pattern may be the one that edits
        with self.timeline.editing() as beat:
            yield max(beat, self.tracks.now) if self.tracks.is_advancing else beat

    def time_for(self, beat: float) -> float:
        """When a change at `beat` can be heard."""
        return max(self.tempo.time_of(beat), self.timeline.earliest())

    @property
    def is_busy(self) -> bool:
        """Whether any player or note has yet to end."""
        voices = self.voices
        to_come = self.tracks.present or self._postponed or self.moments
        return bool(to_come or voices.sounding or voices.waiting)

    def require_open(self) -> None:
        if self.closed:
            raise BridgeError(
                "This bridge is closed. Make a new one with sb.boot() or sb.connect()."
            )

    def play(self, pattern: Pattern, quant: Quant | None = None) -> PlayerTrack:
        self.require_open()
        if not isinstance(pattern, Pattern):
            raise TypeError(
                f"Only a pattern can be played, such as Pbind(degree=0), not {pattern!r}."
            )
        return self.start(pattern, quant)

    @environment.wrappable
    def start(self, pattern: Pattern, quant: Quant | None) -> PlayerTrack:
        with self.timeline.preparing():
            self.admit(pattern)
            with self.editing() as beat:
                track = self.tracks.start(pattern, beat, quant)
                self.timeline.begin()
        return track

    def prepare(self, pattern: object) -> None:
        with self.timeline.preparing(), progress("Compiling and loading"):
            self.inserts.reload_files()
            found = analyse(pattern)
            notes, strips = likely_notes(found, self.lookup), 1 + len(found.effects)
            self.loader.load(notes, strict=False, picks=likely_picks(notes, found), strips=strips)
            self.loader.load_effects(found.effects)
            keys = (values for binding in found.bindings for values in binding.values())
            self.router.preload([value for values in keys for value in values])

    def admit(self, pattern: object) -> None:
        """Prepare a whole pattern that is about to play, or raise if it cannot."""
        self.prepare(pattern)
        self.vet(pattern)

    def vet(self, pattern: object, resolve: Resolve = latest) -> None:
        vet_pattern(pattern, self.lookup, self.assets.told, resolve)

    def remark(self, text: str) -> None:
        self.assets.told.say(text)

    def keys_read(self, event: Event) -> KeysRead:
        if self.event_types and event.get("type") in OTHER_TYPES:
            return self.event_types.keys_read(event)
        return keys_read_by(event, self._keys_read_by)

    def _keys_read_by(self, instrument: object, event: Event) -> KeysRead:
        try:
            return self.lookup.find(instrument, self._in_background).keys_read(event)
        except (ValueError, TypeError, OSError):
            return None  # the note will raise it

    def sound(self, track: Hashable, note: Note) -> None:
        event, beat = note.event, note.beat
        sound = self.lookup.find(event.get("instrument", "default"), self._in_background)
        time, sustain = self.tempo.time_and_length(beat, note.sustain)
        if self._checked.get(kind := (track, key_names(note))) is not sound:
            if self.event_types and event.get("type") in OTHER_TYPES:
                self.event_types.play(track, note)
                return
            self.ignored.check(cast(PlayerTrack, track), sound, note)
            self.sound_files.note_played(sound)
            if isinstance(sound, Outlet):
                if self._live:
                    self.outgoing.play(sound, Voice(sound, event, time, sustain, note.freq), note)
                return
            self._connect(cast(PlayerTrack, track), time)
            if "type" not in event:  # whose value is checked, too
                self._checked[kind] = sound
        voice = Voice(sound, event, time, sustain, note.freq, note.amp, self._note_random())
        voice.end_beat = beat + note.sustain
        voice.route, voice.owner = self.routes.get(track, ()), track
        if note.scopes:
            voice.route += tuple(self._channel_of(scope, track, time) for scope in note.scopes)
        if beat > self.tracks.now or (self._live and sound.told_length_once and not note.voice):
            self.pattern_voices.postpone(voice, note)
        elif note.voice is None:
            self.voices.start(voice, None, self._batch)
        else:
            self.pattern_voices.start(voice, note.voice)

    def _connect(self, track: PlayerTrack, time: float) -> None:
        track.routing.outputs.add(self)
        self.players.separate_if_needed(track, min(time, self.tempo.time_of(self.tracks.now)))

    def _channel_of(self, scope: FxScope | BusScope, track: Hashable, time: float) -> Channel:
        if isinstance(scope, BusScope):
            return self.router.channel_of_pbus(scope, track, time)
        return Channel(self.lookup.inserts([scope.fx]), key=scope, owner=track)

    def release(self, voice: object, beat: float) -> None:
        self.pattern_voices.release(voice, beat)

    def set_tempo(self, beat: float, beats_a_second: float) -> None:
        self.tempo.change(beat, beats_a_second * 60)

    def report(self, name: str, error: BaseException, outcome: str) -> None:
        if not self.survives_errors:
            raise error
        self.failures += 1
        tell(f"Error in {name}, so {outcome}.\n{short_traceback(error)}")

    def set_effects(self, track: Hashable, effects: tuple[Fx, ...]) -> None:
        assert isinstance(track, PlayerTrack)
        self.inserts.set(self.players.channel_of(track), effects)
        with self.editing() as beat:
            self.players.separate(track, self.time_for(beat))

    def prepare_mix(self, mix: MixSource, settings: MixSettings) -> None:
        if not self.closed:
            self.router.prepare(mix, settings)

    def follow_mix(self, mix: MixSource) -> None:
        if not self.closed:
            self.router.follow(mix)

    def channels(self) -> list[Channel]:
        """All that may have effects, whether they sound now or not."""
        channels = [self.mixer.output_channel, *self.players.channels.values()]
        channels += (ndef.outer for ndef in self.ndefs.values())
        return [*dict.fromkeys([*channels, *(strip.channel for strip in self.mixer.strips())])]

    def tick(self, horizon: float) -> None:
        """Do all that is due before `horizon`, up to which the notes have been sent."""
        self.voices.launch()
        if self.control_patterns.in_use and self.timeline.running:
            self._move_controls(self.tempo.beat_at(horizon))
        self.voices.follow_tempo(horizon)
        self.outgoing.tick(horizon)
        earliest = self.timeline.earliest()
        if self.voices.waiting:
            too_late = (self.timeline.now() + earliest) / 2
            self.voices.retry(too_late, (earliest + horizon) / 2, horizon)
        self.actions.run(horizon, earliest)
        self.voices.end_due(horizon, earliest)
        self.streams.tick(horizon)
        for hook in self.on_tick:
            hook()
        if self.synths.knobs:
            self.synths.knobs.tick(horizon)
            self._retuning.tick()
        if horizon > self._swept_at + _SWEEP_SECONDS:
            self._swept_at = horizon
            self._checked.clear()  # or it would keep an instrument, and so its tables
            if self._in_background:
                self.inserts.watch_files(self._in_background)
            self.sound_files.tick(horizon, (voice.sound for voice in self.voices.sounding))
            if self.ignored.doubts:
                self.ignored.settle(self.tempo.beat_at(horizon))
            self.mixer.sweep(horizon)
            self.voices.end_orphans(horizon)
            for ndef in [one for one in self.ndefs.values() if one.stop_unless_followed]:
                if ndef.stop_unless_followed and ndef.outer.mix not in self.router.followed():
                    ndef.stop_unless_followed(horizon)
            for track in self.routes.keys() - self.tracks.present.keys():
                del self.routes[track]

    def _move_controls(self, until: float) -> None:
        self.control_patterns.move_effects(self.mixer.strips(), until, self.inserts.update)
        for ndef in list(self.ndefs.values()):
            if ndef.steps and isinstance(ndef.source, Voice):
                self.control_patterns.move_voice(ndef.source, ndef.steps, until, self.voices)

    def hush(self, beat: float, time: float) -> None:
        """Stop the players at `beat`, and all sound at `time`, which may be earlier."""
        self.tracks.stop_all(beat)
        self.ignored.settle()
        self.ndefs.clear()
        self._postponed.clear()
        self.moments.clear()
        sent_until = max(
            [self.tempo.time_of(beat), *(voice.time for voice in self.voices.sounding)]
        )
        self.hushed_by = max(self.mixer.hush(time, sent_until), self.hushed_by)
        self.voices.end_all(sent_until, resume=False)
        self.streams.close_all(sent_until)
        self.outgoing.hush(time)
        for hook in self.on_hush:
            hook(time)

    def lose_nodes(self) -> None:
        """The server no longer has our nodes. Long notes wait to be picked up."""
        now = self.timeline.earliest()
        self.voices.online = False
        self.voices.end_all(now, resume=True)
        self.streams.close_all(now)
        self.mixer.forget(now)
        self.synths.knobs.forget()
