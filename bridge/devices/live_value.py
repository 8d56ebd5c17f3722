"""A pattern of whatever a knob or a message said last."""

from collections.abc import Iterator
from itertools import repeat

from scbridge.patterns.core.moving import Knob, moving
from scbridge.patterns.library.filters import Pn
from scbridge.patterns.streams.context import Context
from scbridge.playback.controls.stepping import is_live


class LiveValue(Pn):
    """To a render, and to whatever analyses a pattern, it is its default repeated for ever."""

    def __init__(self, knob: Knob, shown: str) -> None:
        super().__init__(moving(knob.default, knob))
        self.knob, self._shown = knob, shown

    def embed(self, context: Context) -> Iterator[object]:
        if (live := is_live(context.run)) is None:
            return iter(self.knob.value, None)
        if not live:
            return repeat(self.knob.default)
        context.run.has_moving = True
        return iter(self._moving, None)

    def _moving(self) -> object:
        return moving(self.knob.value(), self.knob)

    def __repr__(self) -> str:
        return f"<{self._shown}: {self.knob.value()!r}>"
