"""Patterns that say where the sound of their events goes."""

from collections.abc import Iterator

from scbridge.patterns.core.arguments import show_keys
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.effects import Fx, FxScope
from scbridge.patterns.events.keys import SCOPES, as_event
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import Context


class Pfx(Pattern):
    """The events of `pattern`, heard through an effect."""

    def __init__(self, pattern: Events, name: object, /, **controls: object) -> None:
        self.pattern = event_pattern(pattern, self)
        if isinstance(name, Fx):
            name, controls = name.name, {**name.controls, **controls}
        self.fx = Fx(name, **controls)

    def embed(self, context: Context) -> Iterator[Event]:
        scope = FxScope(self.fx)
        for event in map(as_event, context.open(self.pattern, context.truncate)):
            event[SCOPES] = (scope, *event.get(SCOPES, ()))
            yield event

    def __repr__(self) -> str:
        return show_keys("Pfx", [self.pattern, self.fx.name], dict(self.fx.controls))
