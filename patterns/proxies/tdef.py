"""Routines that do things in time, and can be replaced while they run."""

from collections.abc import Iterator
from typing import Any

from scbridge.patterns.core.arguments import Function, number, required_arguments
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.operands import Event, Rest
from scbridge.patterns.core.randomness import drawing_from
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.proxies.pdef import Pdef
from scbridge.patterns.proxies.stream import pause
from scbridge.patterns.streams.context import Context, ValueStream


class Routine(Pattern):
    """A generator function's waits, as silent events."""

    def __init__(self, func: Function, envir: Event) -> None:
        self.func, self._envir = func, envir

    def embed(self, context: Context) -> ValueStream:
        run = context.run
        routine = context.apply(self.func, *[self._envir][: required_arguments(self.func)])
        for value in drawing_from(context.rng, routine) if isinstance(routine, Iterator) else ():
            if isinstance(value, Pattern | dict | Rest):
                yield from context.embed(value)
                continue
            beats = number(value, "what a Tdef's function yields, which is beats to wait,", 0)
            # It has no notes of its own, by which a version otherwise proves to be good.
            for proxy in run.proxies if isinstance(run, PlayerRun) else ():
                if proxy.version and proxy.version.pattern is self:
                    proxy.version.sounded = True
            yield pause(beats)

    def __repr__(self) -> str:
        return f"<routine {getattr(self.func, '__name__', self.func)}>"


@warns_of_unused_attributes("a Tdef", "To give its function a value, use .set({name}=...).")
class Tdef(Pdef):
    """A named generator function, which yields the beats to wait, or a pattern to play through.

    If it takes an argument, that is a dict of what `set` has given.
    """

    _label = "Tdef"

    def __init__(self, name: str, /, func: Function | None = None) -> None:
        if func is not None:
            self.source = func

    def _taken(self, source: Any) -> object:
        if isinstance(source, Routine):
            source = source.func
        if not callable(source):
            raise TypeError(
                f"{self!r} needs a generator function itself, as in Tdef(name, f), not {source!r}"
            )
        return Routine(source, self._definition.envir)

    def _repr_png_(self) -> None:
        """A picture would run the function, and so do at once all that it does in time."""

    def _admit(self, keys: Event) -> None:
        """Its function may make any use of them."""
