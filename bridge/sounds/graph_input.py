"""`.ar()` and `.kr()` of a bus or an Ndef, which bring its signal into a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scbridge.checks import whole
from scbridge.patterns.events.buses import BusDefinition
from scbridge.patterns.events.mix import HasMix
from scbridge.sounds.base import open_graph

if TYPE_CHECKING:
    from scbridge.ugens.signals import Signal


class GraphInput(HasMix):
    def ar(self, numChannels: int | None = None) -> Signal:
        """Its signal in a graph, at audio rate: all its channels, or the first so many."""
        from scbridge.ugens import K2A

        signal = self._read(".ar()", numChannels or self._mix_().channels)
        return signal if self._mix_().rate == "audio" else K2A.ar(signal)

    def kr(self, numChannels: int | None = None) -> Signal:
        """Its signal in a graph, at control rate. Of an Ndef, one channel unless more are asked."""
        from scbridge.ugens import A2K

        source = self._mix_()
        usual = source.channels if isinstance(source, BusDefinition) else 1
        signal = self._read(".kr()", numChannels or usual)
        return A2K.kr(signal) if source.rate == "audio" else signal

    def _read(self, call: str, channels: int) -> Signal:
        from scbridge.ugens import In

        source = self._mix_()
        count = whole(channels, "numChannels", 1, source.channels)
        number = open_graph(f"{source}{call}").bus(source)
        return In.ar(number, count) if source.rate == "audio" else In.kr(number, count)
