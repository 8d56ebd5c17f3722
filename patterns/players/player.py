"""The user's handle on a playing pattern."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, Self

from scbridge.patterns.core.beats import BAR, Quant, checked_quant
from scbridge.patterns.core.errors import warns_of_typos
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.events.effects import Fx, effect_chain
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import ProxyDefinition, Version
from scbridge.patterns.players.playhead import Playhead
from scbridge.patterns.proxies.pdef import PLAYER_SETTINGS, Pdef

if TYPE_CHECKING:
    from scbridge.patterns.players.tracks import Tracks

State = Literal["playing", "paused", "stopped", "finished", "failed"]


@warns_of_typos("a player", PLAYER_SETTINGS)
class Player:
    """Its properties follow each command at once; the sound follows at the output's beat."""

    def __init__(self, tracks: Tracks, pattern: Pattern, rank: int, rng: Rng) -> None:
        self._tracks = tracks
        self._output = tracks.output
        self._pattern = pattern
        self._rank = rank
        self._definition = pattern._definition if isinstance(pattern, Pdef) else None
        self._playhead = Playhead(self, tracks, rank, rng)
        self._state: State = "playing"
        self._muted = self._soloed = False
        self._effects: tuple[Fx, ...] = ()
        self._end_beat: float | None = None
        # Changes to its own Pdef that wait for their beat. Each starts it again if it has ended.
        self._own_cues: set[Callable[[], None]] = set()

    @property
    def name(self) -> str:
        """Its Pdef's name, or else the class of its pattern and a number."""
        if self._definition is not None:
            return str(self._definition.name)
        return f"{type(self._pattern).__name__} {self._rank}"

    @property
    def pattern(self) -> Pattern:
        return self._pattern

    @property
    def state(self) -> State:
        return self._state

    @property
    def playing(self) -> bool:
        """True from `play` until it is paused or ends, even while it waits for the bar."""
        return self._state == "playing"

    @property
    def muted(self) -> bool:
        return self._muted

    @property
    def soloed(self) -> bool:
        return self._soloed

    @property
    def end_beat(self) -> float | None:
        """The beat at which it was stopped or its last event ran out; None until then."""
        return self._end_beat

    @property
    def effects(self) -> tuple[Fx, ...]:
        """The chain that it is heard through, first to last."""
        return self._effects

    @effects.setter
    def effects(self, effects: Any) -> None:
        chain = effect_chain(effects)
        self._output.set_effects(self, chain)
        self._effects = chain

    def stop(self) -> Self:
        """End it for good. Notes that have started ring on."""
        with self._output.editing() as beat:
            self._stop(beat)
        return self

    def pause(self) -> Self:
        with self._output.editing() as beat:
            if self._state == "playing":
                self._state = "paused"
                self._tracks.act(beat, lambda: self._playhead.pause(beat))
        return self

    def resume(self, quant: Quant | None = None) -> Self:
        """Go on with the next event, on the grid."""
        grid = self._grid(quant)
        with self._output.editing() as beat:
            self._resume(beat, grid)
        return self

    def mute(self) -> Self:
        """Go on in silence."""
        return self._mix(True, self._soloed)

    def unmute(self) -> Self:
        return self._mix(False, self._soloed)

    def solo(self) -> Self:
        """Silence every player that is not soloed."""
        return self._mix(self._muted, True)

    def unsolo(self) -> Self:
        return self._mix(self._muted, False)

    def __repr__(self) -> str:
        flags = [self._state, *["muted"] * self._muted, *["solo"] * self._soloed]
        return f"<Player {self.name!r}: {', '.join(flags)}>"

    # The rest is for the Tracks, the definitions and the output.
    # All but `_redefine` need the output's lock.

    @property
    def _next_beat(self) -> float:
        return self._playhead.beat

    @property
    def _heard_mix(self) -> tuple[bool, bool]:
        """Whether it is muted and soloed at the beat that the output has reached."""
        return self._playhead.muted, self._playhead.soloed

    def _keep_back(self, beat: float) -> None:
        """Play nothing until `_start_at`, while its state stays "playing"."""
        self._playhead.pause(beat)

    def _start_at(self, beat: float) -> None:
        self._playhead.go_on_at(beat)

    @property
    def _restartable(self) -> bool:
        return self._definition is not None and self._state != "stopped"

    def _grid(self, quant: Quant | None) -> Quant:
        if quant is not None:
            return checked_quant(quant)
        return BAR if self._definition is None else self._definition.quant

    def _mix(self, muted: bool, soloed: bool) -> Self:
        def apply() -> None:
            self._playhead.muted, self._playhead.soloed = muted, soloed
            self._tracks.remix()

        with self._output.editing() as beat:
            self._muted, self._soloed = muted, soloed
            self._tracks.act(beat, apply)
        return self

    def _stop(self, beat: float) -> None:
        if self._state in ("playing", "paused"):
            self._state = "stopped"
            self._tracks.act(beat, lambda: self._ended("stopped", beat))
        elif self._restartable:
            self._state = "stopped"
            self._tracks.leave(self)
        self._tracks.forget(self)

    def _resume(self, beat: float, quant: Quant) -> None:
        def apply() -> None:
            line = playhead.free_line(beat, quant)
            if playhead.stream is not None:
                playhead.go_on_at(line)
            elif self._restartable:
                self._restart(line)

        playhead = self._playhead
        if self._state == "paused":
            self._state = "playing"
            self._tracks.act(beat, apply)

    def _ended(self, state: State, beat: float) -> None:
        playhead = self._playhead
        if playhead.stream is not None or self._end_beat is None:
            self._end_beat = beat
        playhead.end(beat)
        if self._definition is not None and state == "failed":
            playhead.edits.discard_history(self._definition)
        if self._state != "stopped":
            if self._own_cues and not playhead.edits.aborted:
                self._end_beat = None
                return
            self._state = state
        self._tracks.leave(self)

    def _redefine(self, definition: ProxyDefinition, version: Version) -> None:
        """Move to `version` at the next line of its definition's grid."""
        if self not in self._tracks.present and not self._restartable:
            return
        with self._output.editing() as beat:
            playhead = self._playhead
            own = definition is self._definition
            if own and self._state in ("finished", "failed"):
                self._rejoin()
            elif own and version is playhead.edits.history(definition).version:
                return
            playhead.edits.watch(version.pattern)
            line = playhead.free_line(beat, definition.quant)
            change = self._change(definition, version, line)
            if own:
                self._own_cues.add(change)
            self._tracks.cue(line, self, change)

    def _change(
        self, definition: ProxyDefinition, version: Version, line: float
    ) -> Callable[[], None]:
        def apply() -> None:
            self._playhead.edits.apply(definition, version)
            if apply in self._own_cues:
                self._own_cues.remove(apply)
                if self._playhead.stream is None and self._state == "playing":
                    self._restart(line)

        return apply

    def _rejoin(self) -> None:
        self._state, self._end_beat = "playing", None
        self._playhead.edits.aborted = False
        self._tracks.join(self)

    def _restart(self, beat: float) -> None:
        if self._effects:
            self._output.set_effects(self, self._effects)
        self._playhead.begin(beat)

    def _play_again(self, beat: float, quant: Quant) -> None:
        """What `play` means for a Pdef that has a player already."""
        assert self._definition is not None
        self._resume(beat, quant)
        playhead = self._playhead
        if playhead.stream is None:
            self._rejoin()
            self._own_cues.clear()
            playhead.edits.apply(self._definition, self._definition.current)
            self._restart(playhead.free_line(beat, quant))
