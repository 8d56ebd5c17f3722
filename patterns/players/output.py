"""The small protocol between players and whatever makes their notes sound."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from typing import Any, Protocol, runtime_checkable

from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.chords import KeysRead
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.notes import Note
from scbridge.patterns.streams.ties import Tie


@runtime_checkable
class NoteOutput(Protocol):
    """Implemented by the bridge, live and offline. To it, a track is only a key."""

    def prepare(self, pattern: object) -> None:
        """Load what `pattern` needs, or raise. It may take seconds: never call it while editing."""

    def vet(self, pattern: object, resolve: Callable[[Any], object]) -> None:
        """Raise for a constant that can never play. `resolve` gives each definition's pattern."""

    def editing(self) -> AbstractContextManager[float]:
        """Keep the tracks from advancing, and give the first beat that can still be changed."""

    def keys_read(self, event: Event) -> KeysRead:
        """The keys that reach the event's instrument. Only lists in those make a chord."""

    def sound(self, track: Hashable, note: Note) -> None:
        """Play `note` at its beat. Raising counts as an error in the track's pattern."""

    def release(self, voice: Tie, beat: float) -> None:
        """End the synth that a Pmono's notes have shared."""

    def set_tempo(self, beat: float, beats_a_second: float) -> None:
        """Follow an event's `tempo` key."""

    def set_effects(self, track: Hashable, effects: tuple[Fx, ...]) -> None: ...

    def report(self, name: str, error: BaseException, outcome: str) -> None:
        """Show an error of a pattern, and what became of the player of that name."""

    def remark(self, text: str) -> None:
        """Say once why something that a pattern holds has no effect."""
