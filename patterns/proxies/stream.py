"""A Pdef or Pdefn in a player: the stream that moves from one version to the next."""

from functools import partial

from scbridge.patterns.core.beats import BAR, EPSILON, next_line, since_line
from scbridge.patterns.core.errors import FAILURES, PatternError
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.keys import as_event, delta_of
from scbridge.patterns.library.binding import Binder, KeyStreams, Pbindf, mini_rhythm
from scbridge.patterns.library.pairs import Slots, names_of
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.definitions import ProxyDefinition, Version
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.proxies.crossfade import Crossfade
from scbridge.patterns.streams.context import END, FLOOD_EVENTS, Context, ValueStream
from scbridge.patterns.streams.truncation import TIME_KEYS, only_if


def undefined(definition: ProxyDefinition) -> PatternError:
    return PatternError(f"{definition!r} has not been defined{definition.hint()}")


def is_constant(source: object) -> bool:
    return source is not None and not isinstance(source, Pattern)


def pause(beats: float) -> Event:
    return {"type": "rest", "delta": beats}


class ProxyStream:
    def __init__(self, definition: ProxyDefinition, context: Context, run: PlayerRun) -> None:
        self.run, self.edits = run, run.edits
        self.history = run.edits.history(definition)
        self.gives_events = definition.kind == "Pdef"
        self.context = context.fork(context.truncate)
        self.version: Version | None = None
        self._key_streams = self._new_streams()
        self._joins_late = False
        self.began_at, self.skipping = run.beat, 0.0
        self.changed_at: float | None = None
        self._fade: Crossfade | None = None
        self._delta = self._cut = 0.0  # of its last event, and what an edit took off that

    def values(self, in_list: bool) -> ValueStream:
        run, history = self.run, self.history
        if self.gives_events and self.context.truncate:
            history.on_change(self._cut_in, self.context)
        stream: ValueStream = iter(())
        envir = history.definition.envir
        while True:
            if self not in run.proxies:
                run.proxies += (self,)
            try:
                if self.version is not history.version:
                    self._fade_from(stream, history.version)
                    stream = self._open(history.version)
                    if self._joins_late:
                        self._joins_late = False
                        stream = self._in_phase(stream)
                if self._fade or envir:
                    value = run.read_under(envir, self._through_fade(stream))
                else:
                    value = next(stream, END)
                if value is END:
                    break
                if type(value) is dict:
                    self._delta = delta_of(value)  # here, before a Ppar around it trips on it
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

    def _fade_from(self, stream: ValueStream, new: Version) -> None:
        """With a `fadeTime`, have the old version play on for a while beside a new one."""
        old, beats, cut = self.version, self.history.definition.fade_beats, self._cut
        self._cut = 0.0
        if old is None or old.family == new.family:
            if self._fade and cut:
                self._fade.cut_short(cut)
        elif beats and old.pattern is not None:
            scopes, self._key_streams = [self._key_streams.context], self._new_streams()
            if earlier := self._fade:
                scopes, stream = scopes + earlier.scopes, iter(partial(earlier.next, stream), END)
            self._fade = Crossfade(stream, scopes, cut, beats, self.context)
        else:
            self._end_fade()

    def _through_fade(self, stream: ValueStream) -> ValueStream:
        if self._fade and self._fade.is_over:
            self._fade = None
        return iter(partial(self._fade.next, stream), END) if self._fade else stream

    def _end_fade(self) -> None:
        if self._fade:
            self._fade.close()
            self._fade = None

    def _new_streams(self) -> KeyStreams:
        # During a fade, the event that is being played may be the other version's.
        truncate = only_if(self.context.truncate, lambda: self._fade is None)
        return KeyStreams(self.context.fork(truncate))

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
        return iter(lambda: pause(BAR), None)

    def _in_phase(self, stream: ValueStream) -> ValueStream:
        """`stream` as if it had begun on the last line of the grid, so that no gap is heard."""
        behind = self.skipping = since_line(self.run.now(), self.history.definition.quant)
        if behind and self.history.definition.label in ("Tdef", "TaskProxy"):
            # To catch up, a routine would have to do all at once what it has missed.
            behind = self.run.now() - next_line(self.run.now(), self.history.definition.quant)
        for _ in range(FLOOD_EVENTS):
            if behind <= EPSILON:
                break
            if (event := next(stream, END)) is END:
                return
            behind -= delta_of(as_event(event))
        self.skipping = 0.0
        if behind < -EPSILON:
            yield pause(-behind)
        yield from stream

    def _drop_streams(self) -> None:
        self._key_streams.context.close()
        self._key_streams = self._new_streams()

    def start_again(self) -> None:
        """After an error. Events join in where they would be by now; values begin at their top."""
        self._drop_streams()
        self._end_fade()
        self.version = None
        self._joins_late = self.gives_events

    def cut_short(self) -> bool:
        """Have the next event read now, if the patterns around this one allow it."""
        truncate = self.context.truncate
        cut = truncate(self._delta) if self.gives_events and truncate else None
        self._cut += cut or 0.0
        return cut is not None

    def _cut_in(self) -> None:
        if not self._keeps_rhythm(self.history.version):
            self.cut_short()

    def _keeps_rhythm(self, new: Version) -> bool:
        old = self.version
        if old is None or old.family != new.family or old.pattern is None:
            return False
        if self._key_streams.phrases:
            return True  # the event that is being played may be one of a phrase
        before, after = _own_keys(old.pattern, new.pattern), _own_keys(new.pattern, None)
        timing = (slot for slot in {*before, *after} if {*names_of(slot)}.intersection(TIME_KEYS))
        if mini_rhythm(before)[1] is not mini_rhythm(after)[1]:
            return False
        return all(before.get(slot) is after.get(slot) for slot in timing)


def _own_keys(pattern: object, successor: object) -> Slots:
    wrapped = isinstance(successor, Pbindf) and successor.pattern is pattern
    return {} if wrapped or not isinstance(pattern, Binder) else pattern.slots
