"""The user's handle on a playing pattern."""

from typing import Any, Self

from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.beats import Quant
from scbridge.patterns.core.errors import warn
from scbridge.patterns.core.handles import Handle
from scbridge.patterns.events.effects import Fx, effect_chain
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.events.mixable import Mixable
from scbridge.patterns.players.playhead import State
from scbridge.patterns.players.tracks import PlayerTrack


@warns_of_unused_attributes("a player", "To change keys as it plays, play a Pbindef.")
class Player(Handle[PlayerTrack], Mixable):
    """Its properties follow each command at once; the sound follows as soon as it can."""

    @property
    def name(self) -> str:
        """Its Pdef's name, or else the class of its pattern and a number."""
        return self._inner.name

    @property
    def pattern(self) -> Any:  # a Pattern, which cannot be named here as it names this class
        return self._inner.pattern

    @property
    def state(self) -> State:
        return self._inner.state

    @property
    def playing(self) -> bool:
        """True from `play` until it is paused or ends, even while it waits for the bar."""
        return self.state == "playing"

    @property
    def muted(self) -> bool:
        return self._inner.muted

    @property
    def soloed(self) -> bool:
        return self._inner.soloed

    @property
    def end_beat(self) -> float | None:
        """The beat at which it was stopped or its last event ran out; None until then."""
        return self._inner.end_beat

    @property
    def effects(self) -> tuple[Fx, ...]:
        """The chain that it is heard through, first to last."""
        return self._inner.effects

    @effects.setter
    def effects(self, effects: object) -> None:
        self._inner.set_effects(effect_chain(effects))

    def _mix_(self) -> MixSource:
        return self._inner.routing

    def stop(self) -> Self:
        """End it for good. Notes that have started ring on."""
        with self._inner.output.editing() as beat:
            self._inner.stop(beat)
        return self

    def pause(self) -> Self:
        with self._inner.output.editing() as beat:
            self._inner.pause(beat)
        return self

    def resume(self, quant: Quant | None = None) -> Self:
        """Go on with the next event, on the grid."""
        grid = self._inner.grid(quant)
        if self.state not in ("playing", "paused"):
            warn(f"{self.name} has {self.state}, so resume() does nothing. Play its pattern again.")
        with self._inner.output.editing() as beat:
            self._inner.resume(beat, grid)
        return self

    def reset(self, quant: Quant | None = None) -> Self:
        """Start again from the top, on the grid."""
        grid = self._inner.grid(quant)
        if self.state not in ("playing", "paused"):
            warn(f"{self.name} has {self.state}, so reset() does nothing. Play its pattern again.")
        with self._inner.output.editing() as beat:
            self._inner.reset(beat, grid)
        return self

    def mute(self) -> Self:
        """Go on in silence."""
        return self._mix(True, self.soloed)

    def unmute(self) -> Self:
        return self._mix(False, self.soloed)

    def solo(self) -> Self:
        """Silence every player that is not soloed."""
        return self._mix(self.muted, True)

    def unsolo(self) -> Self:
        return self._mix(self.muted, False)

    def _mix(self, muted: bool, soloed: bool) -> Self:
        self._inner.mix(muted, soloed)
        return self

    def __repr__(self) -> str:
        flags = [self.state, *["muted"] * self.muted, *["solo"] * self.soloed]
        return f"<Player {self.name!r}: {', '.join(flags)}>"


def player_of(track: PlayerTrack) -> Player:
    if not isinstance(track.handle, Player):
        track.handle = Player(track)
    return track.handle
