"""A bus for the sound of each player, Ndef and bus, as it reaches the outputs."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from scbridge.loading.bus_numbers import in_pairs
from scbridge.mixer import sends
from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import MixSource
from scbridge.playback.sequencer import Sequencer
from scbridge.sounds.base import NoteRequest, Values
from scbridge.synthdefs.graph import Controls, Signal, u

_MOST_STEMS = 64
_FADED_IN = 0.06  # seconds by which the taps come before the recording


@dataclass(eq=False)
class Stem:
    title: str
    bus: BusDefinition

    @property
    def key(self) -> tuple[str, Hashable]:
        return self.title, self


def stem_signal(c: Controls, channels: int) -> Signal:
    """With the output's level, which the mixer applies only after the stems have been taken."""
    return u.In.ar(bus=c.stem, channel_count=channels) * u.In.kr(bus=c.gain)


class Stems:
    """`on_new` is called under the lock, as a source first sounds, and must not wait."""

    def __init__(self, sequencer: Sequencer, on_new: Callable[[Stem, float], None]) -> None:
        self._sequencer, self._on_new = sequencer, on_new
        self.channels = sequencer.server.specs.outputs
        self.most = _MOST_STEMS
        self.by_source: dict[MixSource, Stem] = {}
        self.prepare: Callable[[], None] = lambda: None  # before each play, where it may wait

    def begin(self) -> float:
        """Takes the lock. Returns the time from which all that sounds is in a stem."""
        sequencer, width = self._sequencer, in_pairs(self.channels)
        stages = [
            sends.send("stem", width, width),
            sends.gain("level", self.channels, reports=True),
        ]
        stages.append(sends.send("stem of out", 2, min(self.channels, 2)))
        sequencer.loader.load([NoteRequest(stage, {}) for stage in stages])
        with sequencer.editing() as beat:
            time = sequencer.time_for(beat)
            sequencer.mixer.sends.stems = self
            soonest = sequencer.timeline.earliest() if sequencer.timeline.live else 0.0
            sequencer.router.refresh(None, max(time - _FADED_IN, soonest))
        return time

    def end(self) -> None:
        """Takes the lock."""
        with self._sequencer.editing() as beat:
            self._sequencer.mixer.sends.stems = None
            self._sequencer.router.refresh(None, self._sequencer.time_for(beat))

    def bus_for(self, source: MixSource, time: float) -> MixSource | None:
        if source not in self.by_source:
            if len(self.by_source) >= self.most:
                self._sequencer.remark(
                    f"There are at most {self.most} stems, so later players go into other.wav. "
                    "Players with one bus as their out share a stem."
                )
                return None
            stem = Stem(source.title, BusDefinition(None, "audio", self.channels))
            self.by_source[source] = stem
            self._on_new(stem, time)
        return self.by_source[source].bus

    def values_for(self, stem: Stem, time: float = 0.0) -> Values:
        """Those that `stem_signal` reads."""
        buses, gain = self._sequencer.assets.buses, self._sequencer.mixer.sends.output_gain
        return {"stem": buses.number(stem.bus), "gain": buses.number(gain, time)}
