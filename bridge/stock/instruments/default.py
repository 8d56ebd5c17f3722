"""A plain sine, for events that name no instrument."""

from scbridge.sounds.base import Instrument, Patch, Sound, Values
from scbridge.sounds.voicing import LIVE, SUSTAINING, TIMING, sustained, sustained_seconds
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u


@synthdef("default", fixed=TIMING, live=LIVE)
def _sine(c: Controls) -> None:
    below_nyquist = abs(c.freq) < u.SampleRate.ir() / 2
    sustained(c, u.SinOsc.ar(frequency=c.freq * below_nyquist))


class Default(Sound):
    def play(self, values: Values, patch: Patch) -> float:
        seconds = sustained_seconds(values)
        patch.synth(_sine(), values)
        return seconds


INSTRUMENT = Instrument(Default("default", {**SUSTAINING}))
