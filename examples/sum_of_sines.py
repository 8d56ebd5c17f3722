"""An additive instrument like `saw_approx`, built from two kernels and a row of sines.

    scbridge play examples/sum_of_sines.py
    scbridge render examples/sum_of_sines.py -o sum_of_sines.wav

numba works out each partial's envelope and detune once. The server only reads them.
"""

import numpy as np

import scbridge as sb
from scbridge.kernels import detune_streams, partial_envelopes
from scbridge.patterns import *
from scbridge.ugens import *

POINTS_A_SECOND = 750
harmonics = np.arange(1, 21)
levels = (-1.0) ** (harmonics + 1) / (np.pi * harmonics)  # a sawtooth's Fourier series
shapes = partial_envelopes(harmonics, 0.01, 5, sample_rate=POINTS_A_SECOND, seed=1)
ratios = detune_streams(20, len(shapes), detune=0.005, sample_rate=POINTS_A_SECOND, seed=2)
seconds = len(shapes) / POINTS_A_SECOND
envelopes, detunes = sb.control(shapes * levels, seconds), sb.control(ratios, seconds)


@sb.synth
def sum_of_sines(freq=220, cutoff=1500):
    pitches = freq * harmonics * detunes.kr()  # for each partial, a left and a right
    partials = SinOsc.ar(pitches) * envelopes.kr() * (pitches < SampleRate.ir() / 2)
    Line.kr(dur=seconds, doneAction=Done.freeSelf)
    return LPF.ar(partials.sum(), cutoff)


with sb.boot() as b:
    Pbind(
        instrument=sum_of_sines,
        degree=Pshuf([0, 2, 5, 6, 8, 11], 2),
        octave=Prand([3, 4], inf),
        dur=Pshuf([1 / 4, 1 / 2, 1], inf),
        amp=0.3,
    ).play()
    b.wait(7 + seconds)
