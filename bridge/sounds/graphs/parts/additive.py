"""An additive instrument as a signal in a graph: a sine for each partial."""

import math
from collections.abc import Mapping

from scbridge.kernels.envelopes import ATTACK_SPREAD, RELEASE_SPREAD
from scbridge.sounds.additive import Additive
from scbridge.sounds.additive_graph import HIGHEST_CUTOFF
from scbridge.sounds.graphs.parts.host import PartHost
from scbridge.ugens import LPF, Env, LFNoise1, Rand, SampleRate, SinOsc
from scbridge.ugens.signals import Input, Signal, as_signal

_SHARED = ("freq", "detune", "detuneFreq", "cutoff", "stiffness", "partials", "attk", "curve")
_FADE_SHARE = 0.05  # of the range below Nyquist, over which a rising partial fades out


def controls_of(sound: Additive) -> Mapping[str, float]:
    """The partials hold their levels, unless they are given a `rel`."""
    return {**{name: sound.controls[name] for name in _SHARED}, "rel": math.inf}


def signal(graph: PartHost, sound: Additive, freq: Input, controls: Mapping[str, Input]) -> Signal:
    wanted = controls["partials"]
    if isinstance(wanted, float):
        sound.require_playable({"partials": wanted})
    count = round(wanted if isinstance(wanted, float) else sound.controls["partials"])
    nyquist, detune = SampleRate.ir() / 2, as_signal(controls["detune"])
    stiffness = as_signal(controls["stiffness"]).max(0)
    fade_per_hertz = -1 / (nyquist * _FADE_SHARE)
    total = as_signal(0)
    for place, (harmonic, level, phase) in enumerate(sound.partial_list()[:count]):
        stretch = ((stiffness * harmonic**2 + 1) / (stiffness + 1)).sqrt()
        pitch = as_signal(freq).abs() * (stretch * harmonic)
        if not _is(controls["detune"], 0):
            pitch = pitch * LFNoise1.kr(controls["detuneFreq"]).madd(detune, 1)
        gain = pitch.madd(fade_per_hertz, 1 / _FADE_SHARE).clip(0, 1) * level
        gain = gain * (as_signal(wanted) > place + 0.5) * _envelope(harmonic, controls)
        total = SinOsc.ar(pitch, phase % 1 * math.tau).madd(gain, total)
    return LPF.ar(total, as_signal(controls["cutoff"]).clip(1, nyquist * 2 * HIGHEST_CUTOFF))


def _is(value: Input, number: float) -> bool:
    return isinstance(value, float) and value == number


def _envelope(harmonic: float, controls: Mapping[str, Input]) -> Input:
    if _is(controls["rel"], math.inf):
        return 1
    attack = Rand(1 - ATTACK_SPREAD, 1 + ATTACK_SPREAD) * controls["attk"]
    release = Rand(1 - RELEASE_SPREAD, 1 + RELEASE_SPREAD) * controls["rel"]
    return Env.perc(attack, release, 1, controls["curve"]).kr().max(0) ** ((harmonic + 2) / 3)
