"""A Pdef or Pdefn in a player: the stream that moves from one version to the next."""

from scbridge.patterns.core.beats import BAR, EPSILON, since_line
from scbridge.patterns.core.errors import FAILURES, PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.keys import as_event, delta_of
from scbridge.patterns.library.binding import Binder, KeyStreams, Pbindf, mini_rhythm
from scbridge.patterns.library.pairs import Slots, names_of
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import ProxyDefinition, Version
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import END, FLOOD_EVENTS, Context, ValueStream
from scbridge.patterns.streams.truncation import TIME_KEYS


def undefined(definition: ProxyDefinition) -> PatternError:
    return PatternError(f"{definition!r} has not been defined{definition.hint()}")


def is_constant(source: object) -> bool:
    return source is not None and not isinstance(source, Pattern)


def _pause(beats: float) -> Event:
    return {"type": "rest", "delta": beats}


class ProxyStream:
    def __init__(self, definition: ProxyDefinition, context: Context, run: PlayerRun) -> None:
        self.run, self.edits = run, run.edits
        self.history = run.edits.history(definition)
        self.gives_events = definition.kind == "Pdef"
        self.context = context.fork(context.truncate)
        self.version: Version | None = None
        self._key_streams = KeyStreams(self.context.fork(context.truncate))
        self._joins_late = False
        self.began_at, self.skipping = run.beat, 0.0
        self.changed_at: float | None = None

    def values(self, in_list: bool) -> ValueStream:
        run, history = self.run, self.history
        if self.gives_events and self.context.truncate:
            history.on_change(self._cut_in, self.context)
        stream: ValueStream = iter(())
        while True:
            if self not in run.proxies:
                run.proxies += (self,)
            try:
                if self.version is not history.version:
                    stream = self._open(history.version)
                    if self._joins_late:
                        self._joins_late = False
                        stream = self._in_phase(stream)
                value = next(stream, END)
                if value is END:
                    break
                if type(value) is dict:
                    delta_of(value)  # here, before a Ppar around it trips on it
            except FAILURES as error:
                inside = [each for each in run.proxies if each.context.within(self.context)]
                if self.edits.fall_back(error, inside) is None:
                    raise
                self.start_again()
            else:
                once = in_list and is_constant(history.version.pattern)
                yield value
                if once:
                    break
        self.context.close()

    def _open(self, version: Version) -> ValueStream:
        self.changed_at = self.run.beat
        if self.version is None or self.version.family != version.family:
            self._drop_streams()
        self.version = version
        pattern = version.pattern
        if isinstance(pattern, Binder):
            return pattern.bind(self._key_streams)
        if pattern is not None:
            return self._key_streams.inner(pattern)
        if not self.gives_events:
            raise undefined(self.history.definition)
        return iter(lambda: _pause(BAR), None)

    def _in_phase(self, stream: ValueStream) -> ValueStream:
        """`stream` as if it had begun on the last line of the grid, so that no gap is heard."""
        behind = self.skipping = since_line(self.run.now(), self.history.definition.quant)
        for _ in range(FLOOD_EVENTS):
            if behind <= EPSILON:
                break
            if (event := next(stream, END)) is END:
                return
            behind -= delta_of(as_event(event))
        self.skipping = 0.0
        if behind < -EPSILON:
            yield _pause(-behind)
        yield from stream

    def _drop_streams(self) -> None:
        self._key_streams.context.close()
        self._key_streams = KeyStreams(self.context.fork(self.context.truncate))

    def start_again(self) -> None:
        """After an error. Events join in where they would be by now; values begin at their top."""
        self._drop_streams()
        self.version = None
        self._joins_late = self.gives_events

    def cut_short(self) -> bool:
        """Have the next event read now, if the patterns around this one allow it."""
        truncate = self.context.truncate
        return self.gives_events and truncate is not None and truncate(0.0) is not None

    def _cut_in(self) -> None:
        if not self._keeps_rhythm(self.history.version):
            self.cut_short()

    def _keeps_rhythm(self, new: Version) -> bool:
        old = self.version
        if old is None or old.family != new.family or old.pattern is None:
            return False
        before, after = _own_keys(old.pattern, new.pattern), _own_keys(new.pattern, None)
        timing = (slot for slot in {*before, *after} if {*names_of(slot)}.intersection(TIME_KEYS))
        if mini_rhythm(before)[1] is not mini_rhythm(after)[1]:
            return False
        return all(before.get(slot) is after.get(slot) for slot in timing)


def _own_keys(pattern: object, successor: object) -> Slots:
    wrapped = isinstance(successor, Pbindf) and successor.pattern is pattern
    return {} if wrapped or not isinstance(pattern, Binder) else pattern.slots
