"""Instruments that play band-limited tables of a family of cycles, and their SynthDefs."""

import math
from bisect import bisect_right
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import product
from operator import itemgetter

import numpy as np

from scbridge.checks import did_you_mean, number, whole
from scbridge.kernels.checks import Spectrum
from scbridge.kernels.spectral.bandlimit import bandlimited, scsynth_format, spectrum_of, table_size
from scbridge.priority import give_way
from scbridge.sc.server import Samples
from scbridge.sounds.base import Floats, Patch, Values
from scbridge.sounds.shaping import Shaped, Shaping, shaped_synthdef
from scbridge.sounds.voicing import GLIDE, LIVE, SUSTAINING, TIMING, sustained, sustained_seconds
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u

CYCLE_POINTS = 16384
PHASES = np.arange(CYCLE_POINTS) / CYCLE_POINTS

# Harmonics kept, in steps of half an octave: every note reaches two thirds of the way to Nyquist.
_MIP_HARMONICS = sorted({int(2 ** (step / 2)) for step in range(23)} | {3})
_RAW = len(_MIP_HARMONICS)  # the level above the last: no band-limiting at all
HIGHEST_HZ = 24_000
_BANK_FRAMES = (81, 20, 10)  # along each axis, when one, two or three controls move
_FILE_POINTS = 2048
_KEPT_SPECTRA = _KEPT_PLACES = 256
# Each cycle of a bank wraps round by this many points, for cubic interpolation.
_POINTS_BEFORE, _POINTS_AFTER = 1, 3


@shaped_synthdef("table", fixed=(*TIMING, "lower"), live=LIVE)
def _single(c: Controls, shaping: Shaping) -> None:
    sustained(c, shaping.apply(c, u.Osc.ar(buffer_id=c.lower, frequency=c.freq)))


@shaped_synthdef("tables", fixed=(*TIMING, "lower", "upper", "share"), live=LIVE)
def _between(c: Controls, shaping: Shaping) -> None:
    # Not VOsc, which needs its tables in consecutive buffers of one size, and a spare at the end.
    lower, upper = (u.Osc.ar(buffer_id=table, frequency=c.freq) for table in (c.lower, c.upper))
    wave = u.MulAdd.new(source=upper, multiplier=c.share, addend=lower * (1 - c.share))
    sustained(c, shaping.apply(c, wave))


def _neighbours(position: Signal, last: Signal) -> list[tuple[Signal, Signal]]:
    """The even and the odd frame around `position`, with their weights.

    Each moves on only where its weight is zero, so no speed of sweep can click.
    """
    position = u.K2A.ar(source=position)
    even = position.round(2)
    odd = (position - 1).round(2) + 1
    odd_weight = abs(position - even)
    return [(even.min(last), 1 - odd_weight), (odd.clip(0, last), odd_weight)]


def _morphing(c: Controls, shaping: Shaping, axes: tuple[str, ...]) -> None:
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
    point = phase * (stride - (_POINTS_BEFORE + _POINTS_AFTER)) + _POINTS_BEFORE
    parts = []
    for corner in product(*corners):
        frame = sum(offset for offset, _ in corner)
        part = u.BufRd.ar(buffer_id=c.bank, phase=point + frame * stride, interpolation=4)
        for _, weight in corner:
            part = part * weight
        parts.append(part)
    sustained(c, shaping.apply(c, sum(parts[1:], parts[0])))


@cache
def _morphing_definition(shaping: Shaping, axes: tuple[str, ...]) -> SynthDef:
    """For notes that change as they sound: one buffer holds a grid of cycles along `axes`."""
    grid = [f"{axis}_{part}" for axis in axes for part in ("low", "step", "count")]
    fixed, live = (*TIMING, *grid, *shaping.fixed), (*LIVE, "bank", *axes, *shaping.live)
    return SynthDef("bank", _morphing, shaping, axes, fixed=fixed, live=live)


@dataclass(frozen=True)
class Axis:
    """A control that changes the cycle. Tables are `step` apart, and are crossfaded in between."""

    name: str
    default: float
    low: float
    high: float
    step: float
    rounding: float = 0.0  # for a control that is not crossfaded; `step` if 0
    choices: Mapping[str, float] = field(default_factory=dict, compare=False)

    def position(self, value: float) -> float:
        return (min(max(value, self.low), self.high) - self.low) / self.step

    def nearest(self, value: float) -> float:
        fineness = self.step / (self.rounding or self.step)
        return round(self.position(value) * fineness) / fineness


# The frame of the morph at or below a timbre, the share of the next, and the other axes' frames.
_Place = tuple[float, float, list[float]]


class Tables(Shaped):
    """`cycle` takes a value for each axis; the first is the morph."""

    content: Hashable
    picks_tables_by_pitch = True

    def __init__(
        self, name: str, content: Hashable, axes: Sequence[Axis], cycle: Callable[..., Floats]
    ) -> None:
        defaults = {axis.name: axis.default for axis in axes}
        super().__init__(name, {**SUSTAINING, **defaults, "alias": 0.0}, content)
        self.axes, self._cycle = tuple(axes), cycle
        self.ranges = {**self.ranges, **{axis.name: (axis.low, axis.high) for axis in axes}}
        self.choices = {axis.name: axis.choices for axis in axes if axis.choices}
        self._spectra: dict[tuple[float, ...], Spectrum] = {}
        self._timbre_of = itemgetter(*defaults)
        self._places: dict[Hashable, _Place] = {}  # by timbre, of which most music has few

    def _cycle_at(self, *positions: float) -> Floats:
        pairs = zip(self.axes, positions, strict=True)
        return self._cycle(*(round(axis.low + at * axis.step, 9) for axis, at in pairs))

    def spectrum(self, *positions: float) -> Spectrum:
        # Not lru_cache, whose cycle would keep a redefined instrument's megabytes alive.
        if (spectrum := self._spectra.get(positions)) is None:
            give_way()
            if len(self._spectra) >= _KEPT_SPECTRA:
                self._spectra = {}
            spectrum = spectrum_of(self._cycle_at(*positions))[: _MIP_HARMONICS[-1] + 1].copy()
            self._spectra[positions] = spectrum
        return spectrum

    def _cycles(self, mip: int, places: Sequence[Sequence[float]], thinning: int = 1) -> Floats:
        """Band-limited cycles of one size, the smallest that keeps them clean."""
        if mip == _RAW:
            size = CYCLE_POINTS // 2 // thinning**2
            raw = [self._cycle_at(*place) for place in places]
            return np.array([cycle[np.arange(size) * len(cycle) // size] for cycle in raw])
        spectra = [self.spectrum(*place) for place in places]
        size = max(table_size(spectrum, _MIP_HARMONICS[mip]) for spectrum in spectra) // thinning
        harmonics = min(_MIP_HARMONICS[mip], size // 2 - 1)
        return np.array([bandlimited(spectrum, harmonics, size) for spectrum in spectra])

    def _table(self, mip: int, *place: float) -> Samples:
        return scsynth_format(self._cycles(mip, [place])[0])

    def _bank(self, mip: int, grid: Sequence[Sequence[float]]) -> Samples:
        # Cubic interpolation is as clean as linear with half the points.
        cycles = self._cycles(mip, list(product(*grid)), thinning=2)
        wrapped = np.pad(cycles, ((0, 0), (_POINTS_BEFORE, _POINTS_AFTER)), mode="wrap")
        return wrapped.astype(np.float32).ravel()

    def play(self, values: Values, patch: Patch) -> float:
        sweep = (moving := patch.moving).get("freq")
        top = max(abs(sweep.low), abs(sweep.high)) if sweep else abs(values["freq"])
        room = min(patch.sample_rate / 2, HIGHEST_HZ) * 0.999 / max(top, 1.0)
        mip = _RAW if values["alias"] else bisect_right(_MIP_HARMONICS, room) - 1
        if mip < 0 and not sweep:
            values["amp"] = 0.0  # even the fundamental is beyond Nyquist
        seconds = sustained_seconds(values)
        if patch.note.tied or (moving and any(axis.name in moving for axis in self.axes)):
            self._play_morphing(max(mip, 0), values, patch)
        else:
            self._play_steady(max(mip, 0), values, patch)
        return seconds

    def preload(self, patch: Patch) -> None:
        shaping = self.shaping({}, patch.note)
        patch.need(_single(shaping))
        patch.need(_between(shaping))

    def _find_place(self, values: Values) -> _Place:
        morph, *others = self.axes
        lower, share = divmod(round(morph.position(values[morph.name]), 4), 1)
        place = lower, share, [axis.nearest(values[axis.name]) for axis in others]
        if len(self._places) >= _KEPT_PLACES:
            self._places = {}
        self._places[self._timbre_of(values)] = place
        return place

    def _play_steady(self, mip: int, values: Values, patch: Patch) -> None:
        lower, share, rest = self._places.get(self._timbre_of(values)) or self._find_place(values)

        def table(frame: float) -> int:
            # A stand-in of another timbre is better than one that aliases or is dull.
            at = (mip * 100, frame, *rest)
            return patch.table(self.content, at, partial(self._table, mip, frame, *rest))

        values["lower"] = table(lower)
        if share:
            values["upper"], values["share"] = table(lower + 1), share
        definition = _between if share else _single
        patch.synth(definition(self.shaping(values, patch.note)), values)

    def _play_morphing(self, mip: int, values: Values, patch: Patch) -> None:
        moving = [axis for axis in self.axes if axis.name in patch.moving] or [self.axes[0]]
        grid = {
            axis: (axis.nearest(values[axis.name]),) for axis in self.axes if axis not in moving
        }
        still = [positions[0] for positions in grid.values()]
        spans: dict[Axis, tuple[float, ...]] = {}
        for axis in moving:
            sweep = patch.moving.get(axis.name)
            low, high = (sweep.low, sweep.high) if sweep else (axis.low, axis.high)
            first = math.floor(axis.position(low) + 1e-6)
            last = math.ceil(axis.position(high) - 1e-6)
            count = min(last - first + 1, _BANK_FRAMES[min(len(moving), 3) - 1])
            step = (last - first) / (count - 1) if count > 1 else 1
            spans[axis] = tuple(first + step * frame for frame in range(count))
            values[f"{axis.name}_low"] = axis.low + first * axis.step
            values[f"{axis.name}_step"] = step * axis.step
            values[f"{axis.name}_count"] = count
        places = [spans.get(axis) or grid[axis] for axis in self.axes]
        family = (self.content, tuple(spans.items()))
        values["bank"] = patch.table(family, (mip * 100, *still), partial(self._bank, mip, places))
        names = tuple(axis.name for axis in moving)
        patch.synth(_morphing_definition(self.shaping(values, patch.note), names), values)

    def sweep(self, frames: int | None, controls: Mapping[str, object], top: float) -> Floats:
        """Cycles from the start of the morph to `top`."""
        morph, *others = self.axes
        names = [axis.name for axis in others]
        for name in controls.keys() - names:
            raise TypeError(
                f"{self.name} sweeps {morph.name}, and can hold {names or 'nothing else'} still, "
                f"not {name!r}.{did_you_mean(name, names)}"
            )
        rest = []
        for axis in others:
            value = controls.get(axis.name, axis.default)
            if isinstance(value, str):
                value = axis.choices.get(value, value)
            rest.append(axis.nearest(number(value, axis.name)))
        last = morph.position(top)
        count = min(round(last) + 1, 256) if frames is None else whole(frames, "frames", 1, 256)
        spectra = [self.spectrum(float(at), *rest) for at in np.linspace(0, last, count)]
        return np.array([bandlimited(one, _FILE_POINTS // 2 - 1, _FILE_POINTS) for one in spectra])
