"""Ways for a pattern to come in and to go out: late, with a fade, or on the grid."""

import operator
from collections.abc import Iterator

from scbridge.patterns.core.arguments import NUMBERS, Count, argument, count, number
from scbridge.patterns.core.arithmetic import divide, round_to
from scbridge.patterns.core.beats import EPSILON, Quant, checked_quant, next_line
from scbridge.patterns.core.operands import Event, combine, is_function, so_far
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.keys import read_key
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import Context, ValueStream, closing


def faded(event: Event, gain: float, context: Context) -> Event:
    """`event`, quieter. An `amp` that only the server knows, as from a control stream, stays."""
    amp = so_far(level := read_key("amp", event, context.run))
    if gain < 1 and (type(amp) in NUMBERS or type(amp) is list or is_function(amp)):
        context.note_read("db")
        event["amp"] = combine(operator.mul, level, gain)
    return event


class Plag(Pattern):
    """`pattern`, after `lag` beats of silence."""

    def __init__(self, lag: Count, pattern: Events) -> None:
        self.beats = count(lag, "lag", 0, finite=True)  # as `lag` is a method of patterns
        self.pattern = event_pattern(pattern, self)

    def embed(self, context: Context) -> ValueStream:
        yield silent(context.number(self.beats), context.run.event)
        yield from context.open(self.pattern, context.truncate)

    def __repr__(self) -> str:
        return f"Plag({self.beats!r}, {self.pattern!r})"


class PfadeIn(Pattern):
    """`pattern` after `holdTime` beats of silence, with an `amp` that rises for `fadeTime`."""

    def __init__(
        self,
        pattern: Events,
        fadeTime: float = 1.0,
        holdTime: float = 0.0,
        tolerance: float = 0.0001,
    ) -> None:
        self.pattern = event_pattern(pattern, self)
        self.fadeTime = number(fadeTime, "fadeTime", 0)
        self.holdTime = number(holdTime, "holdTime", 0)
        self.tolerance = number(tolerance, "tolerance", 0)

    def embed(self, context: Context) -> Iterator[Event]:
        if self.holdTime:
            yield silent(self.holdTime, context.run.event)
        elapsed = 0.0
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            if elapsed < self.fadeTime:
                elapsed += delta_of(event)
                faded(event, elapsed / self.fadeTime, context)
            yield event


class PfadeOut(PfadeIn):
    """`pattern` for `holdTime` beats, and then with an `amp` that falls for `fadeTime` beats."""

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        elapsed = 0.0
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            elapsed += delta_of(event)
            if round_to(elapsed, self.tolerance) > self.holdTime:
                gone = divide(elapsed - self.holdTime, self.fadeTime)
                if not gone < 1:
                    return
                faded(event, 1 - gone, context)
            yield event


class PfinQuant(Pattern):
    """The values of `pattern` up to the next line of the grid `quant`."""

    def __init__(self, pattern: object, quant: Quant) -> None:
        self.pattern = argument(pattern, "pattern")
        self.quant = checked_quant(quant)

    @closing
    def embed(self, context: Context) -> ValueStream:
        now = context.run.beat_on_grid
        end = next_line(now(), self.quant)
        for value in context.open(self.pattern, context.truncate):
            if now() > end - EPSILON:
                return
            yield value
