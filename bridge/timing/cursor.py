"""A thread's place in musical time, from one wait() to the next."""

import math

from scbridge.sc.monotonic import monotonic

_HOLD_SECONDS = 0.06  # how long the notes after a wait() are kept back for the thread's changes
_PLACE_SECONDS = 0.15  # not counting the time that loading takes


class Cursor:
    """Its next wait counts from the end of its last, unless it has idled since, as at a prompt.

    `frontier` is the first beat whose notes have not been sent.
    """

    keeps_its_beat = False  # even a single note waits for it

    def __init__(self) -> None:
        self.beat = 0.0  # where its last wait ends
        self.lapses_at = -math.inf
        self.played_at = -math.inf  # the time of the last thing that it did at once

    @property
    def has_just_played(self) -> bool:
        return monotonic() < self.played_at + _PLACE_SECONDS

    def go_on_from(self, beat: float) -> None:
        """Have its next wait count from `beat`, unless it counts from its last."""
        if monotonic() >= self.lapses_at:
            self.beat, self.lapses_at = beat, math.inf

    def beat_for_changes(self, frontier: float) -> float:
        return frontier

    def before_wait(self) -> None:
        """The one call for which the scheduler's lock is not held."""

    def move_on(self, beats: float, frontier: float) -> float:
        """The beat at which this wait ends."""
        self.beat = (self.beat if monotonic() < self.lapses_at else frontier) + beats
        self.lapses_at = -math.inf  # a wait that is interrupted leaves no place to go on from
        return self.beat

    def check(self) -> None:
        """Called throughout a wait, which it may end by raising."""

    def arrive(self) -> None:
        self.lapses_at = monotonic() + _PLACE_SECONDS

    def holds_after(self, horizon: float) -> float:
        """The notes at its beat are kept back for as long as they are due after this time."""
        return horizon - _HOLD_SECONDS
