"""Reading cycles in a Pbind: as its rhythm, or for the value at the time of each event."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter
from typing import Any

from scbridge.patterns.core.arguments import NUMBERS, plain
from scbridge.patterns.core.operands import Event, Rest, derived, sounding
from scbridge.patterns.mini.cycles import Cycles, Step
from scbridge.patterns.mini.timing import exact
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import Context, Run

# A dense cycle is read in slices of about this many steps, so that no other player waits long.
_STEPS_A_READ = 32


@dataclass
class Rhythm:
    """A Pbind's offer of its next event's timing, which the first Pmini that is read takes up."""

    binder: object
    beat: Fraction | None = None  # of the event, from the start of the leader's first cycle
    pan: float = 0.0


def _origin(context: Context) -> tuple[float, float]:
    """The beat on which the first cycle began, and the beats that are about to be skipped.

    One that an edit brings in counts from the start of the Pdef, and so keeps its place.
    """
    run = context.run
    for proxy in run.proxies if isinstance(run, PlayerRun) else ():
        if proxy.changed_at == run.beat and context.within(proxy.context):
            return proxy.began_at, proxy.skipping
    return run.beat, 0.0


class CycleReader:
    def __init__(self, cycles: Cycles, beats: Fraction, context: Context) -> None:
        self._cycles, self._beats, self._context = cycles, beats, context
        self._slices = math.ceil(cycles.density / _STEPS_A_READ)
        self._origin: float | None = None
        self._seed = 0
        self._position: Fraction | None = None  # in cycles, for as long as it gives the rhythm
        self._ahead: deque[Step] = deque()  # the notes that start from there on
        self._read_until = Fraction()
        self._slice: tuple[int, list[Step]] | None = None

    def __iter__(self) -> CycleReader:
        return self

    def __next__(self) -> Any:
        run = self._context.run
        rhythm = run.rhythm
        if isinstance(rhythm, Rhythm) and rhythm.binder is run.binder:
            if rhythm.beat is not None:
                return self._value_at(rhythm.beat)
            if is_untimed(run.event):
                return self._lead(rhythm, run.event)
        elif run.binder is None and not (run.event or isinstance(run, PlayerRun)):
            return self._lead(Rhythm(None), {})  # iterated by itself, so time stands still
        return self._value_at(exact(self._elapsed()[0]))

    def _elapsed(self) -> tuple[float, float]:
        skipping = 0.0
        if self._origin is None:
            self._origin, skipping = _origin(self._context)
            if self._cycles.has_chance:
                self._seed = self._context.rng.below(1 << 30)
        return self._context.run.beat - self._origin, skipping

    def _steps_in(self, number: int) -> list[Step]:
        begin, end = Fraction(number, self._slices), Fraction(number + 1, self._slices)
        return [*self._cycles.steps(begin, end, self._seed)]

    def _value_at(self, beat: Fraction) -> Any:
        self._elapsed()
        self._position, time = None, beat / self._beats
        number = math.floor(time * self._slices)
        if self._slice is None or self._slice[0] != number:
            self._slice = number, self._steps_in(number)
        steps = [step for step in self._slice[1] if step.begin <= time < step.end]
        if any(step.pan for step in steps):
            self._context.run.remark("jux pans only a Pmini that gives a Pbind its rhythm.")
        values = [plain(step.value) for step in steps]
        if len(values) > 1:
            return [one for value in values for one in (value if type(value) is list else [value])]
        return values[0] if values else Rest()

    def _where(self) -> Fraction:
        if self._position is None:
            elapsed, skipping = self._elapsed()
            self._position = self._read_until = exact(elapsed - skipping) / self._beats
            self._ahead.clear()
        return self._position

    def _move_on(self) -> float:
        """Go to the next note, or to the end of the cycle. Returns the beats that this takes."""
        position = self._where()
        cycle_end = Fraction(math.floor(position) + 1)
        while not self._ahead and self._read_until < cycle_end:
            number = math.floor(self._read_until * self._slices)
            steps = self._steps_in(number)
            notes = (one for one in steps if one.start == one.begin >= self._read_until)
            self._ahead.extend(sorted(notes, key=attrgetter("start")))
            self._read_until = Fraction(number + 1, self._slices)
        self._position = self._ahead[0].start if self._ahead else cycle_end
        return float((self._position - position) * self._beats)

    def skip_silence(self) -> float:
        """The beats before its next note, or before the next cycle; 0 if a note is due."""
        return 0.0 if self._ahead and self._ahead[0].start == self._position else self._move_on()

    def _lead(self, rhythm: Rhythm, event: Event) -> Any:
        rhythm.beat = self._where() * self._beats
        if silence := self.skip_silence():
            event["dur"] = silence
            return Rest()
        step = self._ahead.popleft()
        rhythm.pan, gap = step.pan, self._move_on()
        length = event["dur"] = float((step.stop - step.start) * self._beats)
        if gap != length:

            def delta(event: Event) -> Any:
                share = sounding(event["dur"]) / length
                return gap * share * sounding(event.get("stretch", 1.0))

            # Patterns further out may yet stretch the event.
            event["delta"] = derived(gap, delta)
        return plain(step.value)


def is_untimed(event: Event) -> bool:
    return "dur" not in event and "delta" not in event


def in_rhythm(events: Iterator[Event], run: Run, binder: object, first: object) -> Iterator[Event]:
    """A Pbind's events, timed by a Pmini in it. `first` is the stream of the likely one.

    If that is a plain Pmini, its rests pass without using up a value of any other key.
    """
    reader = first if isinstance(first, CycleReader) else None
    while True:
        if reader and is_untimed(run.event) and (silence := reader.skip_silence()):
            yield run.event | {"dur": Rest(silence)}
            continue
        outer, run.rhythm = run.rhythm, (rhythm := Rhythm(binder))
        try:
            event = next(events, None)
        finally:
            run.rhythm = outer
        if event is None:
            return
        if rhythm.pan:
            pan = event.get("pan", 0.0)
            if type(pan) in NUMBERS:
                event["pan"] = min(max(pan + rhythm.pan, -1.0), 1.0)
            else:
                run.remark("jux adds its sides only to a pan that is a number.")
        yield event
