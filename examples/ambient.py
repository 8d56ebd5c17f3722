"""Slow music from three kernels of its own: `scbridge play examples/ambient.py`."""

import math

import numpy as np

import scbridge as sb
from scbridge import kernels
from scbridge.patterns import *
from scbridge.ugens import LPF, Env, LFNoise2, Splay


@sb.wavetable  # a hollow tone whose formant climbs with the morph
def reed(phase, morph):
    window = math.sin(math.pi * phase) ** 4
    formant = window * math.sin(math.tau * (phase - 0.5) * (1 + 9 * morph))
    return formant - 0.3 * math.sin(math.tau * phase)


drift = sb.control(0.35 + 0.3 * kernels.lf_noise(0.2, 4000, sample_rate=100, seed=1), 40, loop=True)
bowl = sb.additive("bowl", [1, 2.76, 5.4, 8.93], amps=[1, 0.4, 0.15, 0.06])


@sb.synth
def choir(freq=220, gate=1):
    wander = LFNoise2.kr(np.linspace(0.1, 0.3, 3))
    voices = reed.ar(freq * (1 + 0.004 * wander), morph=drift.kr() + 0.2 * wander)
    return LPF.ar(Splay.ar(voices), 2500) * Env.asr(4, 1, 6, "sine").kr(2, gate)


@sb.processor(state=2)  # the wobble and warmth of an old tape, one sample at a time
def tape(state, x, drive=1.2):
    state[0] = (state[0] + 1e-5) % 1
    bent = math.tanh(drive * x) / drive * (1 + 0.1 * math.sin(math.tau * state[0]))
    state[1] += 0.5 * (bent - state[1])
    return state[1]


b = sb.current()
b.effects = [Fx("tape"), Fx("reverb", room=0.95, damp=0.4, mix=0.45)]
key = {"scale": Scale.lydian("just"), "root": 2}
chords = Pseq([[-7, 0, 4, 9], [-6, 1, 5, 10], [-9, 0, 2, 6], [-10, -1, 1, 6]], 2)
Pdef("choir", Pbind(instrument=choir, degree=chords, octave=4, dur=9, legato=1, amp=0.16, **key))
Pdef("choir").play()
b.wait(12)

Pbindef("bowls", instrument=bowl, degree=Pxrand([0, 1, 2, 4, 6, 7, 9], inf), **key)
Pbindef("bowls", dur=Pexprand(1.5, 4), rel=7, detune=0.002, pan=Pwhite(-0.8, 0.8))
Pbindef("bowls", amp=Pexprand(0.2, 0.45)).play()
Pdef("bowls").effects = Fx("delay", time=1.125, feedback=0.55, mix=0.35)
b.wait(20)
Pbindef("bowls", dur=Pexprand(0.25, 1.5), octave=Prand([5, 6], inf), amp=Pexprand(0.1, 0.3))
b.wait(20)
Pbindef("bowls", dur=Pexprand(2, 5), octave=Prand([4, 5], inf))
b.wait(16)
