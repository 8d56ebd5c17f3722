"""A sine that is driven through the curve of a wavefolder circuit, harder as each note starts.

    scbridge play examples/waveshaper.py
    scbridge render examples/waveshaper.py -o waveshaper.wav

The kernel solves the circuit once for each of 4097 input levels. The server only looks them up.
"""

import numpy as np

import scbridge as sb
from scbridge.kernels import lockhart_fold
from scbridge.patterns import *
from scbridge.ugens import *

curve = lockhart_fold(1.5 * np.linspace(-1, 1, 4097))
curve /= np.abs(curve).max()


@sb.synth
def folded(freq=110, drive=1):
    strike = Env.perc(0.005, 1.2).ar(Done.freeSelf)
    return Shaper.ar(curve, SinOsc.ar(freq) * strike * drive)


with sb.boot() as b:
    Pbind(
        instrument=folded,
        degree=Pseq([0, 0, 7, 4], 4),
        octave=3,
        drive=Pseries(0.25, 0.05),
        dur=0.25,
        amp=0.25,
    ).play()
    b.wait(5.5)
