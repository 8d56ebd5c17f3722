"""An additive instrument as a signal in a graph: our kernel, or else a sine for each partial."""

import math
from collections.abc import Mapping

from scbridge.kernels.modulation.envelopes import ATTACK_SPREAD, RELEASE_SPREAD
from scbridge.kernels.spectral.partials import HIGHEST_CUTOFF, NOISE_FRAMES
from scbridge.sounds import additive_native as native
from scbridge.sounds.additive import Additive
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
    # The kernel reads its controls once a block, and its count of partials only once.
    is_slow = all(as_signal(one).rate in ("ir", "kr") for one in (freq, *controls.values()))
    if is_slow and isinstance(wanted, float) and graph.ask(native.serves_graphs, False):
        return _from_kernel(graph, sound, {**controls, "freq": freq}, count)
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


def _from_kernel(
    graph: PartHost, sound: Additive, controls: Mapping[str, Input], count: int
) -> Signal:
    count, holds = min(count, len(sound.partial_list())), _is(controls["rel"], math.inf)
    spectrum = graph.table((sound.content, "spectrum"), lambda rate: sound.spectrum_frames())
    graph.before_load(native.UNIT.load)
    own = {"count": count, "draw": Rand(0, NOISE_FRAMES), "holds": float(holds)}
    return as_signal(native.partial_sum(spectrum, {**controls, **own}, count)[0])


def _is(value: Input, number: float) -> bool:
    return isinstance(value, float) and value == number


def _envelope(harmonic: float, controls: Mapping[str, Input]) -> Input:
    if _is(controls["rel"], math.inf):
        return 1
    attack = Rand(1 - ATTACK_SPREAD, 1 + ATTACK_SPREAD) * controls["attk"]
    release = Rand(1 - RELEASE_SPREAD, 1 + RELEASE_SPREAD) * controls["rel"]
    return Env.perc(attack, release, 1, controls["curve"]).kr().max(0) ** ((harmonic + 2) / 3)
