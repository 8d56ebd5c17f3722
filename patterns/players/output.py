"""The small protocol between players and whatever makes their notes sound."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

if TYPE_CHECKING:
    from scbridge.patterns.core.beats import Quant
    from scbridge.patterns.events.effects import Fx
    from scbridge.patterns.events.notes import Note
    from scbridge.patterns.pattern import Pattern
    from scbridge.patterns.players.player import Player


@runtime_checkable
class NoteOutput(Protocol):
    """Implemented by the bridge, live and offline."""

    def play(self, pattern: Pattern, quant: Quant | None = None) -> Player:
        """Prepare `pattern`, then hand it to the output's Tracks."""

    def prepare(self, pattern: Any) -> None:
        """Load what `pattern` needs, or raise. It may take seconds: never call it while editing."""

    def editing(self) -> AbstractContextManager[float]:
        """Keep the Tracks from advancing, and give the first beat that can still be changed."""

    def sound(self, player: Player, note: Note) -> None:
        """Play `note` at its beat. Raising counts as an error in the player's pattern."""

    def release(self, voice: object, beat: float) -> None:
        """End the synth that a Pmono's notes have shared."""

    def set_tempo(self, beat: float, beats_a_second: float) -> None:
        """Follow an event's `tempo` key."""

    def set_effects(self, player: Player, effects: tuple[Fx, ...]) -> None: ...

    def report(self, player: Player, error: BaseException, outcome: str) -> None:
        """Show an error of a pattern, and what became of its player."""
