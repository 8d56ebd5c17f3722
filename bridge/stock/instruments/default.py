"""A plain sine, for events that name no instrument."""

from scbridge.sounds.base import Instrument, Patch, Sound, Values
from scbridge.sounds.voicing import SUSTAINING, TIMING, sustained, sustained_seconds
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, u


def _graph(c: Controls) -> None:
    below_nyquist = abs(c.freq) < u.SampleRate.ir() / 2
    sustained(c, u.SinOsc.ar(frequency=c.freq * below_nyquist))


_SINE = SynthDef("default", _graph, fixed=TIMING, live=("freq", "amp", "pan", "gate"))


class Default(Sound):
    def play(self, values: Values, patch: Patch) -> float:
        seconds = sustained_seconds(values)
        patch.synth(_SINE, values)
        return seconds


INSTRUMENT = Instrument(Default("default", {**SUSTAINING}))
