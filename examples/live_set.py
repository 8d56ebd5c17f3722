"""A set to edit as it plays: `scbridge play --watch examples/live_set.py`.

Each save is heard on the next bar. Raise STAGE from 1 to 4, and change anything else on the way.
"""

import scbridge as sb
from scbridge.patterns import *
from scbridge.ugens import RLPF, Env, LeakDC

STAGE = 4
b = sb.current()
b.bpm, b.level = 132, 0.85
key = {"scale": "phrygian", "root": 4}


@sb.wavetable
def ramp(phase, morph):
    return (2 * phase - 1) * (1 - morph) + morph * (0.7 if phase > 0.5 else -0.7)


@sb.synth  # try another resonance than 0.15, or more drive than 2
def acid(freq=82, cutoff=400, accent=0, morph=0, attk=0.002, rel=0.04):
    sweep = Env.perc(0.003, 0.2, 1.5 + 1.5 * accent).kr()
    filtered = RLPF.ar(ramp.ar(freq, morph=morph), cutoff * 2**sweep, 0.15)
    return LeakDC.ar((2 * filtered).tanh())


dub = sb.Bus("dub")
dub.effects = [Fx("delay", time=0.341, feedback=0.6, mix=1), Fx("reverb", mix=0.5)]

Pbindef("kick", instrument=Pmini("kick ~ [~ kick] ~, <~ [~@7 kick]>"), amp=0.28, pitch=46).play()
hats = Pmini("hat*16").degrade(0.25).sometimes(Pmini.fast, 0.08).swing(8, 0.12)
Pbindef("hats", instrument=hats, amp=Pmini("[.12 .05]*8"), pan=Pwhite(-0.4, 0.4)).play()

if STAGE >= 2:
    Pbindef("snare", instrument=Pmini("~ [snare, clap] ~ [snare <~ [~ snare]>]"), amp=0.13).play()
    line = Pmini("0 0 [~ 7] 0 1 ~ [0 <3 4>] <0 -1>").every(4, Pmini.rev)
    Pbindef("acid", instrument=acid, degree=line, octave=3, amp=0.11, **key)
    Pbindef("acid", accent=Pmini("{1 0 0}%8"), cutoff=Pseg([180, 900, 180], 32, "exp", inf)).play()
    Pdef("acid").effects = Fx("compressor", sidechain=Pdef("kick"), threshold=-22)

if STAGE >= 3:
    stabs = Pmini("<[~ e3'min7 ~@6] [~@3 e3'min7 ~@2 f3'maj7 ~]>")
    Pbindef("stabs", instrument="keys", note=stabs, amp=0.045, brightness=0.8, legato=0.5).play()
    Pdef("stabs").sends = {dub: 0.7}

if STAGE >= 4:
    motif = Pmini("<[7 ~ 8 ~ 4 ~ ~ ~] ~ [11 ~ 9 8 ~ 7 ~ ~] ~>").off(3 / 16, lambda p: p + 2)
    Pbindef("pluck", instrument="pluck", degree=motif.jux(Pmini.rev, 0.7), amp=0.06, **key).play()
    Pdef("pluck").sends = {dub: 0.3}
