"""The tokens by which the notes of a Pmono share their synths."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf


class Tie:
    """Stands for one synth. A note's `voice` is one of these."""

    __slots__ = ("group", "last_beat", "slot")

    def __init__(self, group: Ties, slot: int) -> None:
        self.group = group
        self.slot = slot
        self.last_beat = -inf


class Ties(dict[int, Tie]):
    """The ties of one playing of a Pmono, by their place in its chords."""

    # For a PmonoArtic: whether a note has used them, and the beats that the last one is held.
    is_begun = False
    last_note_lasts: float | None = None

    def __missing__(self, slot: int) -> Tie:
        tie = self[slot] = Tie(self, slot)
        return tie

    def __repr__(self) -> str:
        return "<Pmono>"


class HeldTies:
    """The ties of one player whose synths are sounding."""

    def __init__(self, end_synth: Callable[[Tie, float], None]) -> None:
        self._end_synth = end_synth
        self._held: dict[Tie, None] = {}

    def hold(self, tie: Tie, note_beat: float, chord: list[Tie | None], event_beat: float) -> None:
        """A note has sounded. After the last of a chord that has shrunk, the spare ties go."""
        self._held[tie] = None
        tie.last_beat = note_beat
        if tie is chord[-1] and len(tie.group) > len(chord):
            self.release((other for other in tie.group.values() if other not in chord), event_beat)

    def release(self, ties: Iterable[Tie], beat: float) -> None:
        for tie in [*ties]:
            # If its Pmono goes on, it does so with a new synth.
            tie.group.pop(tie.slot, None)
            if tie in self._held:
                del self._held[tie]
                self._end_synth(tie, max(beat, tie.last_beat))

    def release_all(self, beat: float) -> None:
        self.release(self._held, beat)
