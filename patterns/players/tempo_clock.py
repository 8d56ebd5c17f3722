"""The user's handle on a tempo, at which players may go apart from the bridge's."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, cast

from scbridge.patterns.core.arguments import number
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.environment import environment
from scbridge.patterns.players.clock_queue import ClockQueue, times_of
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.players.tracks import Host, Tracks

_NO_BRIDGE = "the default clock is a bridge's: call sb.boot() or sb.connect(host) first"


def _checked(tempo: object) -> float:
    if not (value := number(tempo, "tempo")) > 0:
        raise ValueError(f"tempo must be beats a second, above zero, not {tempo!r}")
    return float(value)


def _tracks_of(output: NoteOutput) -> Tracks:
    return cast(Tracks, cast(Any, output).tracks)


@environment.wrappable
def new_clock(make: Callable[[], TempoClock]) -> TempoClock:
    return make()


class _ClockClass(type):
    def __call__(cls, tempo: float = 1.0) -> Any:
        return new_clock(partial(super().__call__, tempo))

    def __setattr__(cls, name: str, value: Any) -> None:
        """As in sclang, `TempoClock.tempo = 2` sets the default clock's."""
        if name == "tempo":
            TempoClock.default.tempo = value
        else:
            super().__setattr__(name, value)


@warns_of_unused_attributes("a clock")
class TempoClock(metaclass=_ClockClass):
    """A tempo in beats a second, for `pattern.play(clock)`. It starts with its first player."""

    default: ClassVar[TempoClock]

    def __init__(self, tempo: float = 1.0) -> None:
        self._tempo = _checked(tempo)

    def _first_tempo_(self) -> float:
        return self._tempo

    def _queue(self) -> ClockQueue | None:
        current = environment.opened(Host)[-1:]
        return _tracks_of(current[0]).clocks.get(self) if current else None

    @property
    def tempo(self) -> float:
        """Beats a second. Its players change together, and keep their places."""
        return queue.wanted_tempo if (queue := self._queue()) else self._tempo

    @tempo.setter
    def tempo(self, tempo: float) -> None:
        self._tempo = tempo = _checked(tempo)
        for output in environment.opened(Host):
            if queue := _tracks_of(output).clocks.get(self):
                with output.editing() as beat:
                    queue.wanted_tempo = tempo
                    _tracks_of(output).act(beat, partial(queue.set_tempo, beat, tempo))

    @property
    def beats(self) -> float:
        """Its count at the first moment that can still be changed; 0 until it has started."""
        if (queue := self._queue()) is None:
            return 0.0
        with queue.output.editing() as beat:
            return max(queue.own_beat(beat), 0.0)

    def __repr__(self) -> str:
        return f"TempoClock({self.tempo:g})"


class _BridgeClock(TempoClock):
    @property
    def tempo(self) -> float:
        return times_of(environment.current(Host, _NO_BRIDGE)).bpm / 60

    @tempo.setter
    def tempo(self, tempo: float) -> None:
        bpm, output = _checked(tempo) * 60, environment.current(Host, _NO_BRIDGE)
        with output.editing() as beat:
            times_of(output).change(beat, bpm)

    @property
    def beats(self) -> float:
        with environment.current(Host, _NO_BRIDGE).editing() as beat:
            return beat

    def __repr__(self) -> str:
        return "TempoClock.default"


TempoClock.default = _BridgeClock()


def own_clock(clock: object) -> TempoClock | None:
    """None for the bridge's."""
    if not (clock is None or isinstance(clock, TempoClock)):
        raise TypeError(f"clock must be a TempoClock, such as TempoClock(2), not {clock!r}")
    return None if clock is TempoClock.default else clock
