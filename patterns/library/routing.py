"""Patterns that put their notes into a group, or on a bus, of their own."""

from collections.abc import Iterator

from scbridge.patterns.core.arguments import Count, number
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.effects import BusScope
from scbridge.patterns.events.groups import HEAD, TAIL, GroupPlace, group_of, new_group
from scbridge.patterns.events.keys import SCOPES, as_event
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.keys import Pfx
from scbridge.patterns.library.parallel import Ppar, Ptpar
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import END, Context, closing


def _events_in(group: GroupPlace, pattern: object, context: Context) -> Iterator[Event]:
    """The group is in the event before the pattern reads it, so the pattern may name another."""
    run, stream = context.run, context.open(pattern, context.truncate)
    while True:
        around = run.event
        run.event = around | {"group": group}
        try:
            value = next(stream, END)
        finally:
            run.event = around
        if value is END:
            return
        yield as_event(value)


def _group_within(context: Context, action: int) -> GroupPlace:
    return new_group(group_of(context.run.event.get("group")), action)


class Pgroup(Pattern):
    """The notes of `pattern` in a new group, at the head of the one that they would be in."""

    def __init__(self, pattern: Events) -> None:
        self.pattern = event_pattern(pattern, self)

    def embed(self, context: Context) -> Iterator[Event]:
        yield from _events_in(_group_within(context, HEAD), self.pattern, context)


class PparGroup(Pgroup):
    """A Pgroup. supernova spreads the notes of any group over cores, unless their order counts."""


class _InGroup(Pattern):
    def __init__(self, group: GroupPlace, pattern: object) -> None:
        self.group, self.pattern = group, pattern

    def embed(self, context: Context) -> Iterator[Event]:
        yield from _events_in(self.group, self.pattern, context)


class Pgpar(Ppar):
    """A Ppar with each pattern in a group of its own, so that later ones hear the earlier ones."""

    def embed(self, context: Context) -> Iterator[Event]:
        items: list[Count | _InGroup] = []
        for start, pattern in self.parts():
            items += start, _InGroup(_group_within(context, TAIL), pattern)
        yield from Ptpar(items, self.repeats).embed(context)


class Pgtpar(Pgpar, Ptpar):
    """Like Pgpar, from a list of start, pattern, start, pattern..."""


class Pbus(Pattern):
    """`pattern` apart from all other sound. It fades out `dur` seconds after its end."""

    def __init__(
        self,
        pattern: Events,
        dur: float = 2.0,
        fadeTime: float = 0.02,
        numChannels: int = 2,
        rate: str = "audio",
    ) -> None:
        if rate != "audio":
            raise ValueError(
                f"Pbus carries sound, so its rate is 'audio', not {rate!r}. "
                "For controls, give the pattern out=sb.Bus.control()."
            )
        self.pattern = event_pattern(pattern, self)
        self.dur, self.fadeTime = number(dur, "dur", 0), abs(number(fadeTime, "fadeTime"))
        self.numChannels = number(numChannels, "numChannels", 1)  # it has room for all outputs

    @closing
    def embed(self, context: Context) -> Iterator[Event]:
        scope = BusScope(self.dur, self.fadeTime)
        context.hold(scope.end)
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            event[SCOPES] = (scope, *event.get(SCOPES, ()))
            yield event


class Pfxb(Pfx):
    """A Pfx, which has its pattern to itself in any case."""
