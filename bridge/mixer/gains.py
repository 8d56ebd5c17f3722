"""Levels and sends that move. Each goes on from when it was set, whether it is heard or not."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.proxies.equality import same
from scbridge.sounds.base import Settings


class MovingGain(NamedTuple):
    given: object  # a control stream, a pattern or a knob
    since: float
    settings: Settings  # with its value of the moment as "level"


class Gains:
    def __init__(self) -> None:
        self.settings_for: Callable[[object], Settings] = lambda given: {"level": given}
        self._known: WeakKeyDictionary[MixSource, dict[object, MovingGain]] = WeakKeyDictionary()

    def follow(self, mix: MixSource, time: float) -> dict[object, MovingGain]:
        """Those of `mix`: its level under None, and each send under its bus."""
        given = [(None, mix.settings.level), *mix.settings.sends.items()]
        before, now = self._known.get(mix, {}), dict[object, MovingGain]()
        for key, value in given:
            if not isinstance(value, int | float):
                if (known := before.get(key)) is None or not same(known.given, value):
                    known = MovingGain(value, time, self.settings_for(value))
                now[key] = known
        if now or before:
            self._known[mix] = now
        return now
