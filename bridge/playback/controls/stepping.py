"""Reading a pattern of events outside any player."""

from typing import Any, cast

from scbridge.patterns.core.beats import BeatSum, next_line
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.randomness import Rng
from scbridge.patterns.events.keys import as_event, delta_of, resolve_derived, user_view
from scbridge.patterns.players.definitions import definitions_in
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import END, FLOOD_BEATS, Context, Run
from scbridge.patterns.streams.tree import BasePattern, locate

_MOST_SPINS = 20_000


class BridgeRun(Run):
    """Live values ask whether it is `live`, as a render must not depend on them."""

    def __init__(self, live: bool) -> None:
        super().__init__(_MOST_SPINS, user_view)
        self.live = live


def is_live(run: Run) -> bool | None:
    """Whether a live bridge reads it or a render does. None for a plain iteration."""
    if isinstance(run, PlayerRun):
        return bool(cast(Any, run.output).timeline.live)
    return run.live if isinstance(run, BridgeRun) else None


class Stepper:
    def __init__(self, pattern: BasePattern, rng: Rng, live: bool) -> None:
        self._pattern, self._run, self._clock = pattern, BridgeRun(live), BeatSum()
        self._rng = rng
        self._open()

    def _open(self) -> None:
        self._versions = {one: one.current for one in definitions_in(self._pattern)}
        self._edit_due: float | None = None
        self._events = Context(self._run, self._rng).open(self._pattern)

    def follow_edits(self, beat: float) -> None:
        """Start again once a Pdefn in it has changed, and its grid has a line by `beat`."""
        for definition, version in self._versions.items():
            if definition.current is not version and self._edit_due is None:
                self._edit_due = next_line(beat, definition.quant)
        if self._edit_due is not None and beat >= self._edit_due:
            self._open()

    @property
    def beat(self) -> float:
        """That of the next event, from the start of the pattern."""
        return self._run.beat

    def next_event(self) -> Event | None:
        run = self._run
        try:
            run.spins = 0
            if (value := next(self._events, END)) is END:
                return None
            event = as_event(value)
            if run.has_derived:
                resolve_derived(event)
            run.beat = self._clock.add(delta := delta_of(event))
            if delta < FLOOD_BEATS:
                run.count_short_event()
        except PatternError as error:
            locate(error, self._pattern, run)
            raise
        return event
