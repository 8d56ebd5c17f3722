"""The part of a bridge that lets the user through to its server."""

from scbridge.checks import number, whole
from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import HasMix, mix_of
from scbridge.patterns.pattern import Pattern
from scbridge.playback.passthrough.bus_values import BusValues, BusWatch, watch_of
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
        own = mix_of(bus) if isinstance(bus, HasMix) else None
        if isinstance(own, BusDefinition) and own.rate == "control":
            return watch_of(self._sequencer, own)
        if own or getattr(bus, "calculation_rate", None) == _AUDIO_RATE:
            raise TypeError(
                f"Only a control bus has a value to read, not {bus!r}. "
                "Make one with sb.Bus.control(), and write to it with Out.kr."
            )
        first = whole(getattr(bus, "id_", bus), "A control bus, or its number,", 0, (1 << 31) - 1)
        return BusWatch(f"control bus {first}", lambda: first, getattr(bus, "count", 1))
