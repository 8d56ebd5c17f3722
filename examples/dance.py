"""A house track in F minor: `scbridge play examples/dance.py`."""

import scbridge as sb
from scbridge.patterns import *

b = sb.current()
b.bpm, b.level = 124, 0.85
BAR = 4
hall = sb.Bus("hall")
hall.effects = [Fx("delay", time=0.363, feedback=0.45, mix=0.4), Fx("reverb", room=0.85, mix=1)]
hall.effects += (Fx("filter", cutoff=250, highpass=1),)

key = {"scale": "minor", "root": -7}
chord = Pmini("<0 -2 2 -1>")  # Fm, Db, Ab, Eb
Pbindef("kick", instrument=Pmini("kick*4"), amp=0.26, pitch=49, decay=0.3)
Pbindef("hats", instrument=Pmini("hat*16").swing(8, 0.15), amp=Pmini("[.05 .03 .16 .04]*4"))
Pbindef("hats", decay=Pmini("[.04 .03 .16 .03]*4"), pan=0.25)
Pbindef("clap", instrument=Pmini("~ clap ~ <clap!3 [clap [~ clap]]>"), amp=0.17, pan=-0.1)
Pbindef("bass", instrument="bass", degree=Pmini("[~ 0]!3 [~ 0 7 0]") + chord % 7, octave=3, **key)
Pbindef("bass", amp=0.2, cutoff=220, resonance=0.55, legato=0.7)
Pbindef("pad", instrument="pad", degree=chord + Pmini("0,2,4,6"), amp=0.035, legato=1, **key)
Pbindef("keys", instrument="keys", degree=Pmini("[2,4,7](5,16,2)") + chord, amp=0.06, **key)
tune = Pmini("<[7 ~ ~ 9 ~ ~ 11 ~] [9@3 7@3 5 4] [6 ~ ~ 9 ~ ~ 11 13] [10@3 8@3 6 8]>")
Pbindef("tune", instrument="lead", degree=tune, octave=6, amp=0.06, legato=1.4, **key)

# The kick turns these down, so that they swell between its beats.
Pdef("pad").effects = Fx("compressor", sidechain=Pdef("kick"), threshold=-26, release=0.3)
Pdef("bass").effects = Fx("compressor", sidechain=Pdef("kick"), threshold=-20, release=0.1)
for name, send in {"clap": 0.15, "keys": 0.4, "tune": 0.5, "pad": 0.3}.items():
    Pdef(name).sends = {hall: send}


def section(bars, names):
    for name in ("kick", "hats", "clap", "bass", "pad", "keys", "tune"):
        Pdef(name).play() if name in names.split() else Pdef(name).stop()
    b.wait(bars * BAR)


Pbindef("pad", cutoff=Pseg([400, 2500, 2500], [8 * BAR, inf], "exp"))
section(4, "kick hats pad")
section(8, "kick hats clap bass pad keys")
section(4, "pad tune")
rise = Pseg([0.02, 0.16], 4 * BAR)
Pbind(instrument=Pmini("<snare*4 snare*8 snare*16 [snare*12@3 ~]>"), amp=rise).play()
section(4, "hats pad keys tune")
Pbindef("bass", cutoff=Pseg([250, 700, 200, 200], [6 * BAR, 4 * BAR, inf], "exp"))
Pbindef("tune", degree=tune.every(2, lambda p: p.off(1 / 16, lambda q: q - 7)), morph=0.55)
section(8, "kick hats clap bass pad keys tune")
section(4, "kick bass keys")
b.note("pad", degree=[-7, 0, 2, 4, 8], amp=0.04, sustain=2, rel=4, **key)
