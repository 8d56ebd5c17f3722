"""What the parts in this folder ask of a graph, beyond what any part may."""

from collections.abc import Callable, Hashable
from typing import Protocol

from scbridge.sounds.base import PartGraph, Sound
from scbridge.sounds.graphs.build import GraphNeeds
from scbridge.ugens.signals import Input, Signal


class PartHost(PartGraph, Protocol):
    needs: GraphNeeds

    def latest(self, sound: Sound) -> Sound: ...

    def shared(self, key: Hashable, make: Callable[[], Signal]) -> Signal: ...

    def control_name(self, signal: Input) -> str | None: ...
