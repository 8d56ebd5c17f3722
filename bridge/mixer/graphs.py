"""The SynthDefs that frame a part of the mix.

Voices always write to the real output buses, so any SynthDef works as its author wrote it. To treat
some of them apart, a bypass first moves aside what is on those buses, and a fader adds it back.

A synth that is freed empties its OffsetOut onto the bus, which would click. So voices are never
freed along with their fader: a reaper frees them first, while the fader still shuts them out.
"""

import math

import numpy as np

from scbridge.sounds.voicing import SHORTEST
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, Signal, u

STEREO = 2
LIMITER_SECONDS = 0.002  # it delays the sound by twice this
_CEILING = 0.98
WATCHDOG_SECONDS = 3.0
_WATCHDOG_FADE = 0.2
REAPING_SECONDS = 0.01
KEEP, FREE_SIBLINGS, FREE_GROUP = 0, 13, 14  # done actions


def limiter_frames(sample_rate: float) -> int:
    """By which the limiter delays the sound. It rounds up from a 32-bit float."""
    return 2 * math.ceil(float(np.float32(LIMITER_SECONDS)) * sample_rate)


def _act_when_zero(level: Signal, done_action: Signal | int) -> None:
    # Not EnvGen: one whose gate starts closed runs its done action as the synth is made.
    u.Linen.kr(gate=level, attack_time=0, release_time=0, done_action=done_action)


@synthdef("bypass", fixed=("out", "bypass"))
def bypass(c: Controls, channels: int) -> None:
    before = u.In.ar(bus=c.out, channel_count=channels)
    u.ReplaceOut.ar(bus=c.bypass, source=before)
    # Silence that depends on the input, so that the buses are read before they are cleared.
    silence = u.DC.ar(source=0).first_arg(next(iter(before)))
    u.ReplaceOut.ar(bus=c.out, source=[silence] * channels)


def closing(c: Controls) -> Signal:
    """From 1 to 0 in `fade` seconds, once `closing` is set."""
    return (1 - u.Sweep.kr(rate=c.closing / c.fade.max(SHORTEST))).max(0)


@synthdef("fader", fixed=("out", "bypass", "start", "opening", "done"), live=("closing", "fade"))
def fader(c: Controls, channels: int, bypassed: bool, linear: bool = False) -> None:
    """Sounds cross over at equal power, and signals for controls in a `linear` way."""
    opening, left = u.Line.kr(start=c.start, stop=1, duration=c.opening), closing(c)
    _act_when_zero(u.Sweep.kr(rate=left <= 0) < 2 * REAPING_SECONDS, c.done)
    gain = opening * left if linear else (opening * left * (math.pi / 2)).sin()
    sound = u.In.ar(bus=c.out, channel_count=channels) * gain
    if bypassed:
        sound += u.In.ar(bus=c.bypass, channel_count=channels)
    u.ReplaceOut.ar(bus=c.out, source=sound)


@synthdef("master", fixed=("bypass", "heartbeat", "watched"))
def master(c: Controls, channels: int, limiter: bool) -> None:
    """Guards our share of the output, and frees all our nodes when Python falls silent."""
    sound = u.Sanitize.ar(source=u.In.ar(bus=0, channel_count=channels))
    if limiter:
        sound = u.Limiter.ar(source=sound, level=_CEILING, duration=LIMITER_SECONDS)
    # Python's heartbeat keeps setting this bus back to 0.
    silence = u.In.kr(bus=c.heartbeat) + u.ControlDur.ir() * c.watched
    u.ReplaceOut.kr(bus=c.heartbeat, source=silence)
    overdue = (silence - WATCHDOG_SECONDS) / _WATCHDOG_FADE
    _act_when_zero(overdue < 2, FREE_SIBLINGS)
    sound *= (1 - overdue).clip(0, 1)
    # Not only other clients' sound is there: supernova empties the OffsetOut of a synth that has
    # freed itself onto the bus before the next block.
    sound += u.Sanitize.ar(source=u.In.ar(bus=c.bypass, channel_count=channels))
    u.ReplaceOut.ar(bus=0, source=sound.clip2(1) if limiter else sound)


@synthdef("reaper", fixed=("seconds",))
def reaper(c: Controls) -> None:
    u.Line.kr(duration=c.seconds + REAPING_SECONDS, done_action=FREE_GROUP)


@synthdef("watchdog", fixed=("heartbeat",))
def watchdog(c: Controls) -> None:
    """The master's reaper."""
    _act_when_zero(u.In.kr(bus=c.heartbeat) < WATCHDOG_SECONDS + 1.5 * _WATCHDOG_FADE, FREE_GROUP)
