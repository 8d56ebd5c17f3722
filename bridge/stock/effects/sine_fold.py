"""The sine folder, on any signal."""

from scbridge.sounds.base import Instrument
from scbridge.sounds.effect import Effect
from scbridge.synthdefs.graph import Controls, Signal, u


def _process(c: Controls, dry: Signal) -> Signal:
    gain = u.K2A.ar(source=abs(c.gain).max(0.001))
    # The kernel jumps from silence to the plain signal at gain 0. This reaches it smoothly.
    return (dry * gain).sin() / gain.min(1)


INSTRUMENT = Instrument(Effect("sine_fold", {"gain": 1.0}, _process))
