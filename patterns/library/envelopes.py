"""An envelope as a pattern of values."""

import copy
from typing import Any, Protocol

from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.beats import snap
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import Context, ValueStream


class LevelsInTime(Protocol):
    offset: Any

    def at(self, time: Any) -> Any: ...
    def asArray(self) -> list[Any]: ...


class EnvelopeLevels(Pattern):
    """The level at each event's beat, with the times read as beats. It never ends."""

    def __init__(self, envelope: LevelsInTime) -> None:
        self._envelope = copy.deepcopy(envelope)
        self.shape = plain([envelope.offset, envelope.asArray()])  # tells it from another

    def embed(self, context: Context) -> ValueStream:
        run = context.run
        # After a Pstep or a Pseg, go on from where that ended, which may be before now.
        start = min(context.step_end, run.beat)
        while True:
            yield plain(self._envelope.at(snap(run.beat - start)))

    def __repr__(self) -> str:
        return repr(self._envelope)
