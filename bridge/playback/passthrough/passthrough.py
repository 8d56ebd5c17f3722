"""The part of a bridge that lets the user through to its server."""

from scbridge.checks import number, whole
from scbridge.patterns.pattern import Pattern
from scbridge.playback.passthrough.bus_values import BusValues, BusWatch
from scbridge.playback.passthrough.commands import Commands
from scbridge.playback.passthrough.replies import Replies
from scbridge.playback.sequencer import Sequencer

_AUDIO_RATE = 2  # supriya's


class Passthrough:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self.commands, self.replies = Commands(sequencer), Replies(sequencer)
        self._values = BusValues(sequencer)

    def read(self, bus: object, default: object) -> Pattern:
        return self._values.pattern(self._watch(bus), number(default, "default"))

    def _watch(self, bus: object) -> BusWatch:
        if getattr(bus, "calculation_rate", None) == _AUDIO_RATE:
            raise TypeError("An audio bus has no one value to read. Use a control bus.")
        first = whole(getattr(bus, "id_", bus), "A control bus, or its number,", 0, (1 << 31) - 1)
        return BusWatch(f"control bus {first}", lambda: first, getattr(bus, "count", 1))
