"""One reading of a whole pattern, by a player or by `iter`, and the limits that keep it moving."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.streams.ties import Ties
from scbridge.patterns.streams.truncation import Timing

if TYPE_CHECKING:
    from scbridge.patterns.library.binding import Binder
    from scbridge.patterns.players.edits import Edits
    from scbridge.patterns.proxies.stream import ProxyStream
    from scbridge.patterns.streams.context import Context

# More events than this, in fewer beats than that, means that time has stopped.
FLOOD_EVENTS, FLOOD_BEATS = 10_000, 0.1


class Run:
    """What all the streams of one iteration, or of one player, share."""

    def __init__(self, most_spins: int, edits: Edits | None = None) -> None:
        self.beat = 0.0  # since the start
        self.event: Event = {}  # the keys set so far
        self.spins = 0
        self.most_spins = most_spins
        self._short_events, self._checked_beat = 0, 0.0
        self.has_derived = False  # whether events may hold values for `resolve_derived`
        self.held: list[tuple[Context, Callable[[], None]]] = []
        self.ended_ties: list[Ties] = []
        self.edits = edits  # None away from an output
        # Who had a hand in the latest event, in case it turns out to be wrong.
        self.binder: Binder | None = None
        self.timing = Timing()  # the binder's
        self.proxies: tuple[ProxyStream, ...] = ()

    def spin(self) -> None:
        """Count a turn of a loop that may give nothing. Each value that comes out resets it."""
        self.spins += 1
        if self.spins > self.most_spins:
            self.spins = 0
            raise PatternError(
                f"the pattern went round {self.most_spins:,} times without giving a value; "
                "look for an endless repeat of something empty, or a filter that passes nothing"
            )

    def count_short_event(self) -> None:
        """For each event that takes less than FLOOD_BEATS."""
        self._short_events += 1
        if self._short_events == FLOOD_EVENTS:
            stuck = self.beat - self._checked_beat < FLOOD_BEATS
            self._short_events, self._checked_beat = 0, self.beat
            if stuck:
                raise PatternError(
                    f"the pattern gave {FLOOD_EVENTS:,} events in under {FLOOD_BEATS} beats; "
                    "its dur must not stay at zero",
                    "dur",
                )
