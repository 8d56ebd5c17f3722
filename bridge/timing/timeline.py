"""What playback needs to know about time."""

from contextlib import AbstractContextManager
from typing import Protocol

from scbridge.timing.tempo import Tempo

WAIT_IN_PATTERN = "wait() would stop the music from inside a pattern. Yield a Rest."


class Timeline(Protocol):
    """The scheduler, live; a script's own progress, offline."""

    tempo: Tempo
    live: bool
    wanted: bool = False  # something has been played
    running: bool = True  # beats have begun to count

    @property
    def lookahead(self) -> float:
        """Seconds by which notes are sent ahead of their time."""
        return 0.0

    def not_yet_streamed(self, time: float) -> float:
        """`time`, or the first after it for which Python has not computed its instruments."""
        return time

    def now(self) -> float:
        """The time of what is being heard."""

    def earliest(self) -> float:
        """The first time that a bundle sent now is sure to meet."""

    def editing(self) -> AbstractContextManager[float]:
        """Keep time from moving on, and give the first beat that can still be changed."""

    def preparing(self) -> AbstractContextManager[bool]:
        """Mark slow work before a change. Gives False on a thread that must not wait for it."""

    def begin(self) -> None:
        """Something is playing, so beats must start to count."""
        self.wanted = True

    def wait(self, beats: float) -> None: ...
