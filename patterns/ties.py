"""The tokens by which the notes of a Pmono share their synths."""

from __future__ import annotations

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

    def __missing__(self, slot: int) -> Tie:
        tie = self[slot] = Tie(self, slot)
        return tie

    def __repr__(self) -> str:
        return "<Pmono>"
