"""Steady tones, and how loud each of them is at a time."""

import numpy as np
import soundfile
from supriya import synthdef, ugens

from scbridge.patterns import Pbind
from support.sound import level_at, span


@synthdef()
def sine(freq=440, amp=0.1, gate=1, out=0):
    envelope = ugens.Linen.kr(gate=gate, attack_time=0.01, release_time=0.01, done_action=2)
    ugens.Out.ar(bus=out, source=[ugens.SinOsc.ar(frequency=freq) * amp * envelope] * 2)


@synthdef()
def through(source=0, gain=1, out=0):
    ugens.Out.ar(bus=out, source=ugens.In.ar(bus=source, channel_count=2) * gain)


@synthdef()
def ring(sidechain=0, out=0):
    """As an effect, the product of its input and another."""
    sound = ugens.In.ar(bus=out, channel_count=2) * ugens.In.ar(bus=sidechain, channel_count=2)
    ugens.ReplaceOut.ar(bus=out, source=sound * 10)


def tone(freq, **keys):
    return Pbind(**{"instrument": sine, "freq": freq, "dur": 100, "amp": 0.1, **keys})


def gains(samples, time, freqs, channel=0, seconds=0.2):
    """Of each tone against its amp of 0.1, from `time` on."""
    signal = span(samples[:, channel], time, time + seconds)
    return np.array([level_at(signal, freq) / 0.1 for freq in freqs])


def stems_in(folder):
    """The samples of each file there, hidden ones too, by its name."""
    files = (file for file in folder.iterdir() if file.is_file())
    return {file.stem: soundfile.read(file, dtype="float32")[0] for file in files}
