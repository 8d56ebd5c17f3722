"""Named sounds that go on until they are stopped, and crossfade when they are redefined."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from types import FunctionType
from typing import Any, Self

from scbridge.bridge import current, sequencer_of
from scbridge.checks import checked_name, did_you_mean, number
from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import NotReady
from scbridge.mixer.channel import Channel
from scbridge.notices import tell_once
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import warns_of_typos
from scbridge.patterns.events.effects import Fx, effect_chain
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import player_of
from scbridge.patterns.players.tracks import Track
from scbridge.patterns.proxies.equality import same
from scbridge.playback.sequencer import Sequencer
from scbridge.progress import progress
from scbridge.sounds.user_synthdef import from_graph
from scbridge.voices.voice import Voice

_SHORTEST_FADE = 0.005
_SETTINGS = {"fadetime": "fadeTime", "fade": "fadeTime", "effects": "effects", "fx": "effects"}


@dataclass
class _Take:
    """One definition, as it sounds on one bridge."""

    outer: Channel  # holds the effects, and outlives the takes so that their tails do too
    channel: Channel
    source: Voice | Track


@warns_of_typos("an Ndef", _SETTINGS)
class Ndef:
    """`Ndef(name, source, **controls)` defines a sound, and `Ndef(name)` finds it again.

    `source` is an instrument or its name, a SynthDef, a pattern, or a function that returns
    supriya unit generators, whose keyword arguments become controls.
    """

    name: str
    _source: Any = None
    _controls: dict[str, Any]
    _effects: tuple[Fx, ...] = ()
    _fade = 0.02

    def __new__(cls, name: str, source: Any = None, /, **controls: Any) -> Ndef:
        if checked_name(name) not in _named:
            made = _named[name] = super().__new__(cls)
            made.name, made._controls = name, {}
        return _named[name]

    def __init__(self, name: str, source: Any = None, /, **controls: Any) -> None:
        self._take_fade(controls)
        if source is None:
            if controls:
                self.set(**controls)
            return
        if isinstance(source, FunctionType):
            source = from_graph(source, name)
        if same((source, controls), (self._source, self._controls)):
            return
        stages = self._stages()
        for sequencer in stages or environment.opened(Sequencer)[-1:]:
            self._load(sequencer, source, controls)
        self._source, self._controls = source, controls
        for sequencer in stages:
            self._begin(sequencer)

    @property
    def fadeTime(self) -> float:
        """Seconds that it takes to fade in, to fade out, and to cross over to a new definition."""
        return self._fade

    @fadeTime.setter
    def fadeTime(self, seconds: float) -> None:
        self._fade = number(seconds, "fadeTime", least=0)

    @property
    def effects(self) -> tuple[Fx, ...]:
        return self._effects

    @effects.setter
    def effects(self, effects: Fx | Iterable[Fx] | None) -> None:
        chain = effect_chain(effects)
        for sequencer in self._stages():
            sequencer.set_inserts(sequencer.named[self.name].outer, chain)
        self._effects = chain

    @environment.wrappable
    def play(self) -> Self:
        """Fade in on the current bridge, unless it plays there already."""
        if self._source is None:
            raise ValueError(
                f"Ndef({self.name!r}) has no sound yet.{self._likely_name()} "
                f"Give it one, as in Ndef({self.name!r}, 'rpm')."
            )
        sequencer = sequencer_of(current())
        if self.name not in sequencer.named:
            with sequencer.timeline.preparing():
                self._load(sequencer, self._source, self._controls)
                sequencer.load_effects(self._effects)
                self._begin(sequencer)
        return self

    def stop(self) -> Self:
        """Fade out. Its effects ring on."""
        self._warn_if_misspelt()
        for sequencer in self._stages():
            with sequencer.editing() as beat:
                if take := sequencer.named.pop(self.name, None):
                    self._end(sequencer, take, sequencer.time_for(beat))
        return self

    def set(self, **controls: Any) -> Self:
        """Change controls of the running sound."""
        self._warn_if_misspelt()
        self._take_fade(controls)
        if not controls:
            return self
        merged = {**self._controls, **controls}
        stages = self._stages()
        for sequencer in stages:
            self._load(sequencer, self._source, merged)
        self._controls = merged
        for sequencer in stages:
            with sequencer.editing() as beat:
                if take := sequencer.named.get(self.name):
                    wanted = self._voice(sequencer, self._source, merged, sequencer.time_for(beat))
                    wanted.route = (take.outer, take.channel)
                    take.source = sequencer.voices.change(take.source, wanted)
        return self

    def _take_fade(self, controls: dict[str, Any]) -> None:
        if (fade := controls.pop("fadeTime", None)) is not None:
            self.fadeTime = fade

    def _likely_name(self) -> str:
        defined = [name for name, other in _named.items() if other._source is not None]
        return did_you_mean(self.name, defined)

    def _warn_if_misspelt(self) -> None:
        if self._source is None and (hint := self._likely_name()):
            tell_once(f"Ndef({self.name!r}) has no sound, so nothing changes.{hint}")

    def _stages(self) -> list[Sequencer]:
        return [
            sequencer for sequencer in environment.opened(Sequencer) if self.name in sequencer.named
        ]

    def _voice(
        self, sequencer: Sequencer, source: Any, controls: dict[str, Any], time: float
    ) -> Voice:
        instrument = sequencer.lookup.find(source)
        require_controls(instrument, controls)
        event = {**controls, "instrument": source}
        sequencer.lookup.check(instrument, event)
        voice = Voice(instrument, event, time, random=sequencer.random())
        voice.tied = True
        return voice

    def _load(self, sequencer: Sequencer, source: Any, controls: dict[str, Any]) -> None:
        if not isinstance(source, Pattern):
            with progress("Compiling and loading"):
                sequencer.load([self._voice(sequencer, source, controls, 0.0)])
        elif controls:
            raise TypeError(
                f"Ndef({self.name!r}) plays a pattern: put {', '.join(controls)} in that."
            )
        else:
            sequencer.prepare(source)

    def _begin(self, sequencer: Sequencer) -> None:
        with sequencer.editing() as beat:
            old: _Take | None = sequencer.named.get(self.name)
            outer = old.outer if old else Channel(sequencer.lookup.inserts(self._effects))
            channel, fade = Channel(), max(self._fade, _SHORTEST_FADE)
            source: Voice | Track
            if isinstance(self._source, Pattern):
                source = sequencer.tracks.start(self._source, beat, None)
                sequencer.routes[source] = (outer, channel)
                beat = max(source.playhead.beat, beat)
            else:
                source = self._voice(sequencer, self._source, self._controls, 0.0)
                source.route = (outer, channel)
            take = sequencer.named[self.name] = _Take(outer, channel, source)

            def cross_over() -> None:
                time = sequencer.time_for(beat)
                channel.opens = (time, fade)
                if isinstance(source, Voice) and sequencer.named.get(self.name) is take:
                    source.time = time
                    sequencer.voices.start(source)
                if old:
                    self._end(sequencer, old, time)

            # Only when its beat comes is its time known: the clock may not even have started.
            sequencer.tracks.at(beat, cross_over)
            sequencer.timeline.begin()

    def _end(self, sequencer: Sequencer, take: _Take, time: float) -> None:
        fade = max(self._fade, _SHORTEST_FADE)
        take.channel.closed_by = time + fade

        def fade_out(take: _Take, time: float) -> None:
            try:
                if sequencer.voices.online:
                    route = (take.outer, take.channel)
                    strip = sequencer.mixer.strip(route, time, sequencer.voices.if_missing)
                    sequencer.mixer.close(strip, time, fade)
            except NotReady:
                pass  # it has never sounded

        sequencer.actions.add(time, fade_out, take)
        if isinstance(take.source, Track):
            sequencer.actions.add(
                time + fade, lambda track, time: player_of(track).stop(), take.source
            )

    def __repr__(self) -> str:
        settings = "".join(f", {key}={value!r}" for key, value in self._controls.items())
        return f"Ndef({self.name!r}, {getattr(self._source, 'name', self._source)!r}{settings})"


_named = environment.names(Ndef)
