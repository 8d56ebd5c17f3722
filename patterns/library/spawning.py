"""Starting and stopping patterns from a function, as it goes along."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from scbridge.patterns.core.arguments import Function, function, number
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.randomness import drawing_from
from scbridge.patterns.events.keys import silent
from scbridge.patterns.library.binding import event_pattern
from scbridge.patterns.library.parallel import Interleaver, ParallelPart
from scbridge.patterns.pattern import Events, Pattern
from scbridge.patterns.streams.context import Context, Source, ValueStream

_MOST_COMMANDS = 20_000


class Spawned:
    """A pattern that `par` has started, for `suspend`."""

    def __init__(self) -> None:
        self._part: ParallelPart | None = None


class Spawner:
    """What a Pspawner's function is given.

    Its commands are carried out in order, once the function yields or returns.
    """

    def __init__(self, context: Context, parts: Interleaver) -> None:
        self._context, self._parts = context, parts
        self._commands: deque[Callable[[], Iterable[object] | None]] = deque()

    def par(self, pattern: Events, delta: float = 0) -> Spawned:
        """Start `pattern` after `delta` beats, and go on at once."""
        pattern, delta, spawned = event_pattern(pattern, self), number(delta, "delta", 0), Spawned()

        def start() -> None:
            spawned._part = self._parts.add(self._parts.now + delta, pattern)

        self._later(start)
        return spawned

    def seq(self, pattern: Events) -> None:
        """Play `pattern`, and go on when it has ended."""
        pattern = event_pattern(pattern, self)
        self._later(lambda: self._context.embed(pattern))

    def wait(self, dur: float) -> None:
        beats = number(dur, "dur", 0)
        self._later(lambda: [silent(beats, self._context.run.event)])

    def suspend(self, stream: Spawned) -> None:
        """Stop a pattern, given what `par` returned for it."""
        if not isinstance(stream, Spawned):
            raise TypeError(f"suspend needs what par() returned, not {stream!r}")
        self._later(lambda: self._parts.remove(lambda part: part is stream._part))

    def suspendAll(self) -> None:
        """Stop all that `par` has started."""
        self._later(lambda: self._parts.remove(lambda part: True))

    def _later(self, command: Callable[[], Iterable[object] | None]) -> None:
        if len(self._commands) == _MOST_COMMANDS:
            raise PatternError(
                f"the function of a Pspawner gave {_MOST_COMMANDS:,} commands at once; "
                "in an endless loop, write `yield sp.wait(1)` and `yield sp.seq(pattern)`"
            )
        self._commands.append(command)

    def _follow(self, yielded: object) -> ValueStream:
        if isinstance(yielded, Pattern | dict):
            self.seq(yielded)
        elif not (yielded is None or isinstance(yielded, Spawned)):
            self.wait(number(yielded, "what the function of a Pspawner yields", 0))
        self._context.run.spin()
        while self._commands:
            yield from self._commands.popleft()() or ()


class _Conductor(Source):
    """The part that runs the function, and plays its `seq` and `wait`."""

    def __init__(self, func: Callable[[Spawner], object], parts: Interleaver) -> None:
        self._func, self._parts = func, parts

    def embed(self, context: Context) -> ValueStream:
        spawner = Spawner(context, self._parts)
        routine = context.apply(self._func, spawner)
        is_generator = isinstance(routine, Iterator) and not isinstance(routine, Pattern)
        for yielded in drawing_from(context.rng, routine) if is_generator else ():
            yield from spawner._follow(yielded)
        yield from spawner._follow(None)


def spawn(func: Callable[[Spawner], object], context: Context) -> Iterator[Event]:
    parts = Interleaver(context)
    parts.add(0.0, _Conductor(func, parts))
    return parts.events()


class Pspawner(Pattern):
    """The patterns that `routineFunc(sp)` starts with `sp.par` and `sp.seq`."""

    def __init__(self, routineFunc: Function) -> None:
        self.routineFunc = function(routineFunc, self)

    def embed(self, context: Context) -> Iterator[Event]:
        return spawn(self.routineFunc, context)
