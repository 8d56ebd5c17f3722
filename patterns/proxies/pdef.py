"""Patterns that can be replaced by name while they play."""

from types import FunctionType
from typing import Any, Self, cast

from scbridge.patterns.core.arguments import Function, argument, number, plain
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.beats import Quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import warn
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.effects import Fx, effect_chain, setting_effects
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.events.mixable import Mixable
from scbridge.patterns.library.binding import Binder, Pbind, Pchain, event_pattern
from scbridge.patterns.library.filters import Pn
from scbridge.patterns.library.flow import PlazyEnvirN
from scbridge.patterns.library.pairs import keys_of
from scbridge.patterns.pattern import Events, Pattern, may_read_event
from scbridge.patterns.players.definitions import (
    Listener,
    definition_of,
)
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.player import Player, player_of
from scbridge.patterns.players.tempo_clock import TempoClock, own_clock
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.patterns.proxies.proxy import Proxy


@warns_of_unused_attributes("a Pdefn", "To change its value, use Pdefn(name, value).")
class Pdefn(Proxy):
    """A named value or pattern of values. With only a name, it looks one up."""

    _kind = "Pdefn"

    def __init__(self, name: str, /, pattern: object = None) -> None:
        if pattern is not None:
            is_new = self.source is None
            self._define(argument(pattern, "pattern"))
            if is_new:
                self._point_out_likely_name()


@warns_of_unused_attributes("a Pdef", "To change a key, use Pbindef(name, {name}=...).")
class Pdef(Proxy, Mixable):
    """A named pattern of events. With only a name, it looks one up."""

    _kind = "Pdef"

    def __init__(self, name: str, /, pattern: Events | Function | None = None) -> None:
        if pattern is not None:
            self.source = pattern

    def _taken(self, source: Any) -> object:
        return (
            PlazyEnvirN(source) if isinstance(source, FunctionType) else event_pattern(source, self)
        )

    def contents(self) -> list[object]:
        return [self.source, *filter(None, [dict(self._definition.envir)])]

    def set(self, /, *pairs: object, **keys: object) -> Self:
        """Give keys to all its events from the next on, unless its pattern sets them itself."""
        given = {key: plain(value) for key, value in keys_of(pairs, keys, self).items()}
        self._admit(wanted := {key: value for key, value in given.items() if value is not None})
        self._definition.envir.update(wanted)
        return self.unset(*given.keys() - wanted)

    def _admit(self, keys: Event) -> None:
        """Load what new keys need, or raise if they cannot play."""
        for key, value in keys.items():
            if isinstance(value, Pattern):
                raise TypeError(f"set takes constants, but {key} is a pattern. Use Pbindef.")
        whole = Pbind(self._definition.envir | keys)
        for output in environment.opened(NoteOutput)[-1:]:
            output.prepare(pattern := Pchain(self.source, whole) if self.source else whole)
            output.vet(pattern, lambda named: named.current.pattern)
        if isinstance(source := self.source, Binder) and not may_read_event(source.contents()):
            for key in keys.keys() & source.keys:
                warn(f"{self!r} sets {key} itself, so set() does nothing to it. Use Pbindef.")

    def unset(self, *keys: str) -> Self:
        for key in keys:
            self._definition.envir.pop(key, None)
        return self

    def get(self, key: str) -> Any:
        """What `set` has given `key`, or None."""
        return self._definition.envir.get(key)

    def clear(self) -> Self:
        """Stop it, and forget its pattern and what `set` has given it."""
        if player := self.player:
            player.stop()
        self._definition.envir.clear()
        return super().clear()

    @property
    def fadeTime(self) -> float | None:
        """The beats over which a new pattern takes over from the old. None is at once."""
        return self._definition.fade_beats

    @fadeTime.setter
    def fadeTime(self, beats: float | None) -> None:
        self._definition.fade_beats = None if beats is None else number(beats, "fadeTime", 0)

    @property
    def clock(self) -> TempoClock:
        """The clock on which `play` starts it: the last that it was given."""
        return self._definition.clock or TempoClock.default

    @clock.setter
    def clock(self, clock: TempoClock | None) -> None:
        self._definition.clock = own_clock(clock)

    def _to_play(self, clock: object, protoEvent: Event | None) -> Pattern:
        own = own_clock(clock)
        if protoEvent:
            self.set(protoEvent)
        if clock is not None:
            self.clock = own
        return self

    def play(
        self,
        clock: TempoClock | Quant | None = None,
        protoEvent: Event | None = None,
        quant: Quant | None = None,
    ) -> Player:
        """Start it, unless it plays already. One that is not defined yet waits in silence."""
        if self.source is None and (hint := self._definition.hint()):
            warn(f"{self!r} is silent until it is defined{hint}")
        return super().play(clock, protoEvent, quant)

    def playOnce(
        self,
        clock: TempoClock | Quant | None = None,
        protoEvent: Event | None = None,
        quant: Quant | None = None,
    ) -> Player:
        """Start another player of it, which follows its edits but not its commands."""
        if not (clock is None or isinstance(clock, TempoClock)):
            clock, quant = None, clock
        return Pn(self, 1).play(
            clock or self.clock, protoEvent, self.quant if quant is None else quant
        )

    @property
    def player(self) -> Player | None:
        """Its latest player on the current bridge."""
        track = self._track()
        return player_of(track) if track else None

    @property
    def effects(self) -> tuple[Fx, ...]:
        """The chain that its player is heard through, now and whenever it is played again."""
        track = self._track()
        return track.effects if track and track.restartable else self._definition.effects

    @effects.setter
    def effects(self, effects: object) -> None:
        chain, track = effect_chain(effects), self._track()
        if track and track.restartable:
            track.set_effects(chain)
        elif chain and self._is_inside_another():
            self._warn_of_no_player("its effects are not heard", "Use Pfx.")
        elif chain and self.source is None:
            self._point_out_likely_name()
        with setting_effects(self._definition.mix, chain):
            self._definition.effects = chain

    def _mix_(self) -> MixSource:
        return self._definition.mix

    def _mix_to_change(self, field: str) -> MixSource:
        if self._is_inside_another() and not ((track := self._track()) and track.restartable):
            self._warn_of_no_player(f"setting {field} does nothing", "Play it by itself.")
        elif self.source is None:
            self._point_out_likely_name()
        return self._definition.mix

    def _track(self) -> PlayerTrack | None:
        current = environment.opened(NoteOutput)[-1:]
        for track in reversed(cast(list[PlayerTrack], self._definition.listeners())):
            if track.definition is self._definition and current in ([], [track.output]):
                return track
        return None

    def _tell(self, command: str, *arguments: object) -> Self:
        player = self.player
        if player and not (player.state == "stopped" and self._is_inside_another()):
            getattr(player, command)(*arguments)
        elif self._is_inside_another():
            self._warn_of_no_player(f"{command}() does nothing", "Tell the player around it.")
        elif self.source is None and (hint := self._definition.hint()):
            warn(f"{self!r} is not defined, so {command}() does nothing{hint}")
        elif command in ("mute", "solo", "resume"):
            warn(f"{self!r} is not playing, so {command}() does nothing. Call play() first.")
        return self

    def _is_inside_another(self) -> bool:
        others = (one for one in self._definition.listeners() if not self._is_root_of(one))
        return any(one.is_playing(self._definition) for one in others)

    def _is_root_of(self, player: Listener) -> bool:
        return definition_of(player.pattern) is self._definition

    def _warn_of_no_player(self, outcome: str, advice: str) -> None:
        warn(f"{self!r} plays inside another pattern, so {outcome}. {advice}")

    def stop(self) -> Self:
        return self._tell("stop")

    def pause(self) -> Self:
        return self._tell("pause")

    def resume(self, quant: Quant | None = None) -> Self:
        return self._tell("resume", quant)

    def mute(self) -> Self:
        return self._tell("mute")

    def unmute(self) -> Self:
        return self._tell("unmute")

    def solo(self) -> Self:
        return self._tell("solo")

    def unsolo(self) -> Self:
        return self._tell("unsolo")
