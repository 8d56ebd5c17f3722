"""The SynthDefs that read wavetables."""

from functools import cache, partial
from itertools import product

from scbridge.sounds.voicing import GLIDE, TIMING, sustained
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u

# Each cycle of a bank wraps round by this many points, for cubic interpolation.
POINTS_BEFORE, POINTS_AFTER = 1, 3

_LIVE = ("freq", "amp", "pan", "gate")


def _single(c: Controls) -> None:
    sustained(c, u.Osc.ar(buffer_id=c.lower, frequency=c.freq))


def _between(c: Controls) -> None:
    # Not VOsc, which needs its tables in consecutive buffers of one size, and a spare at the end.
    lower, upper = (u.Osc.ar(buffer_id=table, frequency=c.freq) for table in (c.lower, c.upper))
    sustained(c, u.MulAdd.new(source=upper, multiplier=c.share, addend=lower * (1 - c.share)))


SINGLE = SynthDef("table", _single, fixed=(*TIMING, "lower"), live=_LIVE)
BETWEEN = SynthDef("tables", _between, fixed=(*TIMING, "lower", "upper", "share"), live=_LIVE)


def _neighbours(position: Signal, last: Signal) -> list[tuple[Signal, Signal]]:
    """The even and the odd frame around `position`, with their weights.

    Each moves on only where its weight is zero, so no speed of sweep can click.
    """
    position = u.K2A.ar(source=position)
    even = position.round(2)
    odd = (position - 1).round(2) + 1
    odd_weight = abs(position - even)
    return [(even.min(last), 1 - odd_weight), (odd.clip(0, last), odd_weight)]


def _morphing(axes: tuple[str, ...], c: Controls) -> None:
    frames: Signal | int = 1
    corners = []
    for axis in reversed(axes):
        low, step, count = (getattr(c, f"{axis}_{part}") for part in ("low", "step", "count"))
        value = u.Lag.kr(source=getattr(c, axis), lag_time=GLIDE)
        around = _neighbours(((value - low) / step).clip(0, count - 1), count - 1)
        corners.append([(frame * frames, weight) for frame, weight in around])
        frames = frames * count
    stride = u.BufFrames.kr(buffer_id=c.bank) / frames
    phase = u.Phasor.ar(rate=c.freq * u.SampleDur.ir(), start=0, stop=1)
    point = phase * (stride - (POINTS_BEFORE + POINTS_AFTER)) + POINTS_BEFORE
    wave: Signal | int = 0
    for corner in product(*corners):
        frame = sum(offset for offset, _ in corner)
        part = u.BufRd.ar(buffer_id=c.bank, phase=point + frame * stride, interpolation=4)
        for _, weight in corner:
            part = part * weight
        wave = wave + part
    sustained(c, wave)


@cache
def morphing_definition(axes: tuple[str, ...]) -> SynthDef:
    """For notes that change as they sound: one buffer holds a grid of cycles along `axes`."""
    grid = [f"{axis}_{part}" for axis in axes for part in ("low", "step", "count")]
    return SynthDef(
        "bank", partial(_morphing, axes), fixed=(*TIMING, *grid), live=(*_LIVE, "bank", *axes)
    )
