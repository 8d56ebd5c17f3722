"""The melody of `scbridge demo`: sawtooth partials, each with its own envelope and detune."""

from scbridge.patterns import Pbind, Pdup, Prand, Pseq, Pshuf, Pwhite, inf

MELODY = Pbind(
    instrument="saw_approx",
    dur=Pshuf([2.0**power for power in range(-4, 2)], inf),
    rel=6.0,
    detune=Pwhite(0.001, 0.01),
    detuneFreq=20,
    amp=0.3,
    octave=Pdup(Prand([2, 3, 4], inf), Pseq([3, 4, 5], inf)),
    degree=Pshuf([0, 2, 5, 6, 8, 11], inf),
)
