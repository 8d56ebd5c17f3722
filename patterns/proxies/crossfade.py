"""The passage from one version of a Pdef to the next, when it has a `fadeTime`."""

from math import inf

from scbridge.patterns.core.beats import EPSILON
from scbridge.patterns.events.keys import as_event, delta_of, silent
from scbridge.patterns.library.entrances import faded
from scbridge.patterns.streams.context import END, Context, ValueStream


class Crossfade:
    """Both versions play, and each note's `amp` says how far the fade has got by its end."""

    def __init__(
        self,
        old: ValueStream,
        scopes: list[Context],
        old_due: float,
        beats: float,
        context: Context,
    ) -> None:
        """`scopes` hold the old version's streams, whose next event is `old_due` beats away."""
        self._old, self.scopes, self._beats, self._context = old, scopes, beats, context
        self._now, self._old_due, self._new_due = 0.0, old_due, 0.0

    @property
    def is_over(self) -> bool:
        return self._old_due == inf and self._now == self._new_due >= self._beats

    def next(self, new: ValueStream) -> object:
        """The next event of either. The new version may have been edited since the last."""
        event: object = END
        if self._old_due <= self._new_due + EPSILON:
            if self._old_due < inf and (value := next(self._old, END)) is not END:
                self._old_due += delta_of(own := as_event(value))
                if self._old_due < self._beats:
                    event = faded(own, 1 - self._old_due / self._beats, self._context)
            if event is END:
                self.close()
        elif (value := next(new, END)) is END:
            self._new_due = inf
        else:
            self._new_due += delta_of(own := as_event(value))
            event = faded(own, self._new_due / self._beats, self._context)
        if (due := min(self._old_due, self._new_due)) == inf:
            return END
        delta, self._now = max(due - self._now, 0.0), due
        timed = silent(delta, self._context.run.event) if event is END else as_event(event)
        timed["delta"] = delta
        return timed

    def cut_short(self, beats: float) -> None:
        """The last event has lost `beats`, so that the new version's next comes now."""
        self._new_due = self._now = self._now - beats

    def close(self) -> None:
        self._old_due = inf
        while self.scopes:
            self.scopes.pop().close()
