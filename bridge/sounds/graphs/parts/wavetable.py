"""A wavetable as a signal in a graph, band-limited for the pitch that it has at each moment."""

import math
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from scbridge.notices import tell_once
from scbridge.sc.server import Samples
from scbridge.sounds.graphs.parts.host import PartHost
from scbridge.sounds.graphs.parts.mip_bank import (
    HARMONICS,
    ROW,
    SILENT_LEVELS,
    WEIGHT_SUM,
    mip_bank,
)
from scbridge.sounds.tables import HIGHEST_HZ, Axis, Tables
from scbridge.ugens import DC, K2A, Delay1, Index, Phasor, SampleDur, SampleRate
from scbridge.ugens.signals import Input, Signal, as_signal

_MOST_CYCLES = (81, 14, 6)  # along each axis, when one, two or three controls are signals
# A level fades in over this part of its half octave. The margin before it lets the weight reach
# zero a block before the table changes, in sweeps of up to 37 octaves a second.
_FADE_START, _FADE_WIDTH = 0.1, 0.3
_SLOW_BYTES = 2e6  # over a second on Wi-Fi

Weighted = list[tuple[Input, Input]]


def controls_of(tables: Tables) -> Mapping[str, float]:
    return {"freq": tables.controls["freq"], **{axis.name: axis.default for axis in tables.axes}}


def signal(graph: PartHost, tables: Tables, freq: Input, controls: Mapping[str, Input]) -> Signal:
    grid, cycles = _cycles(tables, controls)
    is_far = graph.server is not None and not graph.server.prompt_samples

    def make(sample_rate: float) -> Samples:
        made = mip_bank([tables.spectrum(*place) for place in product(*grid)])
        if is_far and made.nbytes > _SLOW_BYTES:
            tell_once(
                f"Sending {made.nbytes / 1e6:.0f} MB of {tables.name}'s cycles to the server. "
                "It takes less with fewer cycles, or with numbers for its controls."
            )
        return made

    bank = graph.table(("mips", tables.content, grid), make)
    pitch = as_signal(freq)
    # A pitch that moved in steps, once a block, would have sidebands.
    step = pitch * SampleDur.ir()
    phase = Phasor.ar(DC.ar(0), step if step.rate == "ar" else K2A.ar(step), 0, 1)
    wave = as_signal(0)
    for level, level_weight in _levels(pitch):
        # At audio rate, as the server would ramp a control from its last value.
        row = level * ROW
        first, size, stride = (Index.ar(bank, row + column) for column in range(ROW))
        position = phase * size
        point = position.floor()
        taps, start = _spline_weights(position - point), point + first
        blend = as_signal(0)
        for cycle, weight in cycles:
            at, value = stride.madd(cycle, start), as_signal(0)
            for offset, tap in enumerate(taps):
                value = Index.ar(bank, at + offset).madd(tap, value)
            blend = value.madd(weight, blend)
        wave = blend.madd(level_weight, wave)
    return wave


def _spline_weights(fraction: Signal) -> list[Signal]:
    before, after = (1 - fraction).cubed(), fraction.cubed()
    upper = fraction.madd(6, before) - 2 * after
    return [before, WEIGHT_SUM - (before + upper + after), upper, after]


def _levels(pitch: Signal) -> Iterator[tuple[Signal, Signal]]:
    """The two fullest levels that stay below Nyquist, an even and an odd one, with their weights.

    Each moves on only where its weight is zero.
    """
    top = pitch.abs()
    if top.rate == "kr":
        top = top.max(Delay1.kr(top))  # the pitch glides from its last value during a block
    room = (SampleRate.ir() / 2).min(HIGHEST_HZ) / top.max(1)
    # The fundamental alone starts to fade in right at Nyquist.
    place = (room.log2() * 2 + SILENT_LEVELS).clip(1, len(HARMONICS) - 0.5)
    upper = place.floor()
    share = ((place - upper - _FADE_START) / _FADE_WIDTH).clip(0, 1)
    share = share.squared() * share.madd(-2, 3)
    is_odd = upper % 2
    odd_weight = is_odd * share + (1 - is_odd) * (1 - share)
    yield upper - is_odd, 1 - odd_weight
    yield upper + is_odd - 1, odd_weight


def _cycles(
    tables: Tables, controls: Mapping[str, Input]
) -> tuple[tuple[tuple[float, ...], ...], Weighted]:
    """The positions along each axis that the bank holds, and the cycles to read from it now."""
    moving = [
        axis
        for axis in tables.axes
        if axis.high > axis.low and not isinstance(controls[axis.name], float)
    ]
    grid, cycles = [], [(as_signal(0), as_signal(1))]
    for axis in tables.axes:
        value = controls[axis.name]
        if axis not in moving:
            place = axis.position(value if isinstance(value, float) else axis.low)
            grid.append((axis.nearest(value) if axis.choices else round(place, 4),))  # type: ignore[arg-type]
            continue
        last = axis.position(axis.high)
        count = min(math.ceil(last - 1e-6) + 1, _MOST_CYCLES[min(len(moving), 3) - 1])
        grid.append(tuple(np.linspace(0, last, count).tolist()))
        around = _neighbours(axis, as_signal(value), count - 1)
        cycles = [(at * count + one, weight * own) for at, weight in cycles for one, own in around]
    return tuple(grid), [*cycles]


def _neighbours(axis: Axis, value: Signal, last: int) -> Weighted:
    """The even and the odd cycle around `value`. At audio rate, so no speed of sweep can click."""
    position = ((value - axis.low) * (last / (axis.high - axis.low))).clip(0, last)
    position = position if position.rate == "ar" else K2A.ar(position)
    even, odd = position.round(2), (position - 1).round(2) + 1
    odd_weight = (position - even).abs()
    return [(even.min(last), 1 - odd_weight), (odd.clip(0, last), odd_weight)]
