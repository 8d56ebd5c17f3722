"""A Freeverb room."""

from scbridge.sounds.base import Instrument, Values
from scbridge.sounds.effect import Effect, ring_seconds
from scbridge.synthdefs.graph import Controls, Signal, u

_LONGEST_COMB = 1617 / 44_100
_SPREAD_SECONDS = 0.011
_RANGES = {"room": (0, 1), "damp": (0, 1)}


def _process(c: Controls, dry: Signal) -> Signal:
    left, right = dry
    # A late right side keeps the room from collapsing to the middle.
    right = u.DelayN.ar(
        source=right, maximum_delay_time=_SPREAD_SECONDS, delay_time=_SPREAD_SECONDS
    )
    return u.FreeVerb.ar(source=[left, right], mix=1, room_size=c.room, damping=c.damp)


def _tail(values: Values) -> float:
    return ring_seconds(_LONGEST_COMB, 0.7 + 0.28 * min(max(values["room"], 0), 1))


INSTRUMENT = Instrument(
    Effect("reverb", {"mix": 0.3, "room": 0.7, "damp": 0.5}, _process, _tail, ranges=_RANGES)
)
