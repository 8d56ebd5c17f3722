"""Named sounds that go on until they are stopped, and crossfade when they are redefined."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from types import FunctionType
from typing import Any, ClassVar, Self

from scbridge import active
from scbridge.checks import number
from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import NotReady
from scbridge.mixer.channel import Channel
from scbridge.notices import tell_once
from scbridge.patterns.effects import Fx, effect_chain
from scbridge.patterns.equality import same
from scbridge.patterns.errors import minding_slips
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.player import Player
from scbridge.playback.sequencer import Performer
from scbridge.progress import progress
from scbridge.sounds.registry import checked_name, did_you_mean
from scbridge.sounds.user_synthdef import from_graph
from scbridge.voices.voice import Voice

_SHORTEST_FADE = 0.005
_SETTINGS = {"fadetime": "fadeTime", "fade": "fadeTime", "effects": "effects", "fx": "effects"}


@dataclass
class _Take:
    """One definition, as it sounds on one bridge."""

    outer: Channel  # holds the effects, and outlives the takes so that their tails do too
    channel: Channel
    source: Voice | Player


@minding_slips("an Ndef", _SETTINGS)
class Ndef:
    """`Ndef(name, source, **controls)` defines a sound, and `Ndef(name)` finds it again.

    `source` is an instrument or its name, a SynthDef, a pattern, or a function that returns
    supriya unit generators, whose keyword arguments become controls.
    """

    _all: ClassVar[dict[str, Ndef]] = {}

    name: str
    _source: Any = None
    _controls: dict[str, Any]
    _effects: tuple[Fx, ...] = ()
    _fade = 0.02

    def __new__(cls, name: str, source: Any = None, /, **controls: Any) -> Ndef:
        if checked_name(name) not in cls._all:
            made = cls._all[name] = super().__new__(cls)
            made.name, made._controls = name, {}
        return cls._all[name]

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
        for performer in stages or active.performers()[-1:]:
            self._load(performer, source, controls)
        self._source, self._controls = source, controls
        for performer in stages:
            self._begin(performer)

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
        for performer in self._stages():
            performer.fit(performer.named[self.name].outer, chain)
        self._effects = chain

    def play(self) -> Self:
        """Fade in on the current bridge, unless it plays there already."""
        if self._source is None:
            raise ValueError(
                f"Ndef({self.name!r}) has no sound yet.{self._likely_name()} "
                f"Give it one, as in Ndef({self.name!r}, 'rpm')."
            )
        performer = active.current_performer()
        if self.name not in performer.named:
            with performer.timeline.preparing():
                self._load(performer, self._source, self._controls)
                performer.load_effects(self._effects)
                self._begin(performer)
        if active.rerun:
            active.rerun.ndef_played(self)
        return self

    def stop(self) -> Self:
        """Fade out. Its effects ring on."""
        self._warn_if_misspelt()
        for performer in self._stages():
            with performer.editing() as beat:
                if take := performer.named.pop(self.name, None):
                    self._end(performer, take, performer.time_for(beat))
        return self

    def set(self, **controls: Any) -> Self:
        """Change controls of the running sound."""
        self._warn_if_misspelt()
        self._take_fade(controls)
        if not controls:
            return self
        merged = {**self._controls, **controls}
        stages = self._stages()
        for performer in stages:
            self._load(performer, self._source, merged)
        self._controls = merged
        for performer in stages:
            with performer.editing() as beat:
                if take := performer.named.get(self.name):
                    wanted = self._voice(performer, self._source, merged, performer.time_for(beat))
                    wanted.route = (take.outer, take.channel)
                    take.source = performer.voices.change(take.source, wanted)
        return self

    def _take_fade(self, controls: dict[str, Any]) -> None:
        if (fade := controls.pop("fadeTime", None)) is not None:
            self.fadeTime = fade

    def _likely_name(self) -> str:
        defined = [name for name, other in self._all.items() if other._source is not None]
        return did_you_mean(self.name, defined)

    def _warn_if_misspelt(self) -> None:
        if self._source is None and (hint := self._likely_name()):
            tell_once(f"Ndef({self.name!r}) has no sound, so nothing changes.{hint}")

    def _stages(self) -> list[Performer]:
        return [performer for performer in active.performers() if self.name in performer.named]

    def _voice(
        self, performer: Performer, source: Any, controls: dict[str, Any], time: float
    ) -> Voice:
        instrument = performer.repertoire.find(source)
        require_controls(instrument, controls)
        event = {**controls, "instrument": source}
        performer.repertoire.check(instrument, event)
        voice = Voice(instrument, event, time, random=performer.random())
        voice.tied = True
        return voice

    def _load(self, performer: Performer, source: Any, controls: dict[str, Any]) -> None:
        if not isinstance(source, Pattern):
            with progress("Compiling and loading"):
                performer.load([self._voice(performer, source, controls, 0.0)])
        elif controls:
            raise TypeError(
                f"Ndef({self.name!r}) plays a pattern: put {', '.join(controls)} in that."
            )
        else:
            performer.prepare(source)

    def _begin(self, performer: Performer) -> None:
        with performer.editing() as beat:
            old: _Take | None = performer.named.get(self.name)
            outer = old.outer if old else Channel(performer.repertoire.inserts(self._effects))
            channel, fade = Channel(), max(self._fade, _SHORTEST_FADE)
            source: Voice | Player
            if isinstance(self._source, Pattern):
                source = performer.ensemble.start(self._source, beat, None)
                performer.routes[source] = (outer, channel)
                beat = max(source._next_beat, beat)
            else:
                source = self._voice(performer, self._source, self._controls, 0.0)
                source.route = (outer, channel)
            take = performer.named[self.name] = _Take(outer, channel, source)

            def cross_over() -> None:
                time = performer.time_for(beat)
                channel.opens = (time, fade)
                if isinstance(source, Voice) and performer.named.get(self.name) is take:
                    source.time = time
                    performer.voices.start(source)
                if old:
                    self._end(performer, old, time)

            # Only when its beat comes is its time known: the clock may not even have started.
            performer.ensemble.at(beat, cross_over)
            performer.timeline.begin()

    def _end(self, performer: Performer, take: _Take, time: float) -> None:
        fade = max(self._fade, _SHORTEST_FADE)
        take.channel.closed_by = time + fade

        def fade_out(take: _Take, time: float) -> None:
            try:
                if performer.voices.online:
                    route = (take.outer, take.channel)
                    strip = performer.mixer.strip(route, time, performer.voices.patience)
                    performer.mixer.close(strip, time, fade)
            except NotReady:
                pass  # it has never sounded

        performer.agenda.add(time, fade_out, take)
        if isinstance(take.source, Player):
            performer.agenda.add(time + fade, lambda player, time: player.stop(), take.source)

    def __repr__(self) -> str:
        settings = "".join(f", {key}={value!r}" for key, value in self._controls.items())
        return f"Ndef({self.name!r}, {getattr(self._source, 'name', self._source)!r}{settings})"
