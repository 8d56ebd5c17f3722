"""A pattern of whatever a knob or a message said last."""

from collections.abc import Iterator
from itertools import repeat
from typing import cast

from scbridge.patterns.core.moving import Knob, moving
from scbridge.patterns.library.filters import Pn
from scbridge.patterns.players.edits import PlayerRun
from scbridge.patterns.streams.context import Context
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.stepping import BridgeRun


class LiveValue(Pn):
    """To a render, and to whatever analyses a pattern, it is its default repeated for ever."""

    def __init__(self, knob: Knob, shown: str) -> None:
        super().__init__(moving(knob.default, knob))
        self.knob, self._shown = knob, shown

    def embed(self, context: Context) -> Iterator[object]:
        run = context.run
        if not isinstance(run, PlayerRun | BridgeRun):
            return iter(self.knob.value, None)
        if not (run.live if isinstance(run, BridgeRun) else _is_live(run)):
            return repeat(self.knob.default)
        run.has_moving = True
        return iter(self._moving, None)

    def _moving(self) -> object:
        return moving(self.knob.value(), self.knob)

    def __repr__(self) -> str:
        return f"<{self._shown}: {self.knob.value()!r}>"


def _is_live(run: PlayerRun) -> bool:
    return cast(Sequencer, run.output).timeline.live
