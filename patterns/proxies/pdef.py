"""Patterns that can be replaced by name while they play."""

from collections.abc import Callable
from functools import partial
from typing import Any, Self, cast

from scbridge.patterns.core.arguments import argument
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.beats import Quant, checked_quant
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import Origin, calling_line, warn
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.spelling import is_slip, suggestion
from scbridge.patterns.events.effects import Fx, effect_chain, setting_effects
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.events.mixable import Mixable
from scbridge.patterns.library.binding import Binder, Pbind, Pbindf, event_pattern
from scbridge.patterns.library.pairs import Slots, final_values, names_of, slots_of
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.players.definitions import (
    Listener,
    NamedPattern,
    Version,
    definition_of,
    definitions_in,
    lookup,
)
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.player import Player, player_of
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.patterns.proxies.equality import same
from scbridge.patterns.proxies.stream import ProxyStream, is_constant, undefined
from scbridge.patterns.streams.context import Context, ValueStream
from scbridge.patterns.streams.tree import walk


class Proxy(Pattern, NamedPattern):
    _reads_event = True  # or its next version may
    _kind: str

    def __setattr__(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)  # unlike other patterns, it can change

    def __new__(cls, name: object = None, /, *args: object, **kwargs: object) -> Self:
        named = lookup(cls._kind, name)
        if cls not in named.handles:
            self = super().__new__(cls)
            self._definition = named
            named.handles[cls] = self
        result: Self = named.handles[cls]
        return result

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.name,)

    @property
    def name(self) -> Any:
        return self._definition.name

    @property
    def source(self) -> Any:
        """The latest definition, or None."""
        return self._definition.current.pattern

    @property
    def quant(self) -> Quant:
        """The grid on which changes take effect, in beats."""
        return self._definition.quant

    @quant.setter
    def quant(self, quant: Quant) -> None:
        self._definition.quant = checked_quant(quant)

    def contents(self) -> list[object]:
        return [self.source]

    def _define(self, pattern: object, make: Callable[[object], Version] = Version) -> None:
        if self._definition in definitions_in(pattern):
            raise ValueError(
                f"{self._definition!r} cannot contain itself; "
                f"build on {self._definition!r}.source, or repeat with Pn"
            )
        current = self._definition.current
        self._definition.define(current if same(pattern, current.pattern) else make(pattern))

    def _point_out_likely_name(self) -> None:
        """For a new name that nothing plays, which may have been meant as an edit."""
        if self._definition.is_played():
            return
        for other in self._definition.others():
            if is_slip(str(self.name), str(other.name)) and other.is_played():
                warn(f"{self!r} is new, and is not playing; did you mean {other.name!r}?")

    def embed(self, context: Context) -> ValueStream:
        return self._values(context, in_list=True)

    def stream(self, context: Context) -> ValueStream:
        return self._values(context, in_list=False)

    def _values(self, context: Context, in_list: bool) -> ValueStream:
        """A constant comes once in a list and for ever as an argument, as if it had no name."""
        if isinstance(context.run, PlayerRun):
            yield from ProxyStream(self._definition, context, context.run).values(in_list)
        elif self.source is None:
            raise undefined(self._definition)
        elif in_list and is_constant(self.source):
            yield from context.embed(self.source)
        else:
            yield from context.open(self.source)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"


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

    def __init__(self, name: str, /, pattern: Events | None = None) -> None:
        if pattern is not None:
            self._define(event_pattern(pattern, self))

    def play(self, quant: Quant | None = None) -> Player:
        """Start it, unless it plays already. One that is not defined yet waits in silence."""
        if self.source is None and (hint := self._definition.hint()):
            warn(f"{self!r} is silent until it is defined{hint}")
        return super().play(quant)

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
        with setting_effects(self._definition.mix, chain):
            self._definition.effects = chain

    def _mix_(self) -> MixSource:
        return self._definition.mix

    def _mix_to_change(self, field: str) -> MixSource:
        if self._is_inside_another() and not ((track := self._track()) and track.restartable):
            self._warn_of_no_player(f"setting {field} does nothing", "Play it by itself.")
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


class Pbindef(Pdef):
    """Changes some keys of the Pdef of this name. The others keep their place; None removes one."""

    def __init__(self, name: str, /, *pairs: object, **keys: object) -> None:
        if slots := slots_of(pairs, keys, self):
            self._edit(slots)

    def _edit(self, slots: Slots) -> None:
        given = {
            key: None if value is None else argument(value, f"the key {key!r}")
            for key, value in slots.items()
        }
        current = self._definition.current
        apply = partial(_with_keys, given, calling_line())
        pattern = apply(current.pattern)
        before = current.pattern.slots if isinstance(current.pattern, Binder) else {}
        new = (slot for slot in given if pattern.slots.get(slot) is not before.get(slot))
        changed = tuple(key for slot in new for key in names_of(slot))
        self._define(pattern, partial(current.edited, keys=changed, apply=apply))
        self._point_out_slips(given, current.pattern, before)

    def _point_out_slips(self, given: Event, earlier: object, own: Event) -> None:
        if earlier is None and given.keys().isdisjoint(("instrument", "dur")):
            self._point_out_likely_name()
        absent = (slot for slot, value in given.items() if value is None and slot not in own)
        for key in (key for slot in absent for key in names_of(slot)):
            if any(isinstance(part, Binder) and part.sets(key) for part in walk(earlier)):
                warn(f"{self!r} cannot remove {key}, which a pattern inside it sets.")
            elif hint := suggestion(key, final_values(own)):
                warn(f"{self!r} has no key {key!r} to remove{hint}")


def _with_keys(keys: Slots, line: Origin, pattern: Any) -> Binder:
    if isinstance(pattern, Binder):
        base = pattern
    else:
        base = Pbind() if pattern is None else Pbindf(pattern)
    # A call that names every key also says in what order they are read.
    merged = dict.fromkeys(keys) if keys.keys() >= base.slots.keys() else dict(base.slots)
    for key, value in keys.items():
        if value is None:
            merged = {slot: one for slot, one in merged.items() if names_of(slot) != names_of(key)}
        else:
            merged[key] = base.slots[key] if same(value, base.slots.get(key)) else value
    return base.edited(merged, line, final_values(keys).keys())
