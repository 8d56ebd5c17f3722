"""A pattern of whatever a knob or a message said last."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any, Protocol, cast

from scbridge.patterns.library.filters import Pn
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import Context
from scbridge.playback.sequencer import Sequencer


class Sender(Protocol):
    def latest(self, *which: Any) -> float | str | None:
        """The last value that came, or None."""


class LiveValue(Pn):
    """To a render, and to whatever analyses a pattern, it is its default repeated for ever."""

    def __init__(
        self, sender: Sender, which: tuple[object, ...], default: object, shown: str
    ) -> None:
        super().__init__(default)
        self.sender, self.which, self._shown = sender, which, shown

    def embed(self, context: Context) -> Iterator[object]:
        run = context.run
        if isinstance(run, PlayerRun) and not cast(Sequencer, run.output).timeline.live:
            return repeat(self.pattern)
        return iter(self._value, None)

    def _value(self) -> object:
        latest = self.sender.latest(*self.which)
        return self.pattern if latest is None else latest

    def __repr__(self) -> str:
        return f"<{self._shown}: {self._value()!r}>"
