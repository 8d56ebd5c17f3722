"""The SynthDef of a band of additive partials, and the layout of the buffers that it reads."""

import math
from functools import cache

import numpy as np
import numpy.typing as npt

from scbridge.kernels.modulation.envelopes import ATTACK_SPREAD, RELEASE_SPREAD
from scbridge.kernels.spectral.partials import (
    GROUP,
    HIGHEST_CUTOFF,
    LONGEST_SEGMENT,
    NOISE_CHANNELS,
    NOISE_FRAMES,
    noise_frame,
)
from scbridge.sounds.voicing import LONGEST_NOTE, pan_gains
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u
from scbridge.synthdefs.ugen_order import like_with_like

# The envelope buffer has a row for each partial: harmonic, phase in radians, then the envelope.
ROW_HEAD = 2
ATTACK_POINTS = 64
RELEASE_POINTS = 445
_PEAK = ROW_HEAD + ATTACK_POINTS
ROW = _PEAK + RELEASE_POINTS + 1

SINE_POINTS = 512  # clean to -94 dB; unlike SinOsc's table it fits the fastest cache
SPARE_BLOCKS = 3  # envelopes are rounded to whole blocks

_BUFFERS = ("rows", "noise", "sine", "vacant")
_ALWAYS_FIXED = (*_BUFFERS, "out", "attk", "rel", "first", "count", "draw", "seconds", "upper")
MOVABLE = ("freq", "amp", "pan", "detune", "detuneFreq", "cutoff", "stiffness")


def release_factors(noise: npt.NDArray[np.float32], partials: int) -> npt.NDArray[np.float32]:
    """What the graph will scale each partial's release by, for each value of `draw`."""
    read, pair = np.divmod(np.arange(partials), GROUP)
    frames = noise_frame(read * GROUP, np.arange(NOISE_FRAMES)[:, None])
    return np.array(1 + RELEASE_SPREAD * noise[frames, 2 * pair + 1], np.float32)


def _scaled(source: Signal, multiplier: Signal | float, addend: Signal | float) -> Signal:
    parts = {"source": source, "multiplier": multiplier, "addend": addend}
    is_fixed = not any(getattr(part, "calculation_rate", 0) for part in parts.values())
    return u.FixedMulAdd.ir(**parts) if is_fixed else u.MulAdd.new(**parts)


class _Band:
    """Every unit generator takes real-time memory, even one that runs only once, and a stock
    server has little. So all that the partials share is worked out here, a single time."""

    def __init__(self, c: Controls) -> None:
        self._c = c
        rate, block = u.SampleRate.ir(), u.ControlDur.ir()
        self._blocks = u.Linen.kr(attack_time=LONGEST_NOTE, sustain_level=LONGEST_NOTE / block)
        self._first_row, self._left = c.first * ROW, c.count - c.first
        self._freq = abs(c.freq)
        stiffness = c.stiffness.max(0)
        self._slack = 1 / (stiffness + 1)
        self._stiffness = stiffness * self._slack
        self._highest = rate / 2 / (abs(c.detune) + 1)
        self._radians = math.pi / rate
        corner = (c.cutoff.clip(1, rate * HIGHEST_CUTOFF) * self._radians).tan()
        self._openness = math.sqrt(2) / corner
        self._lengths = []
        for seconds, spread in ((c.attk, ATTACK_SPREAD), (c.rel, RELEASE_SPREAD)):
            blocks = (seconds.min(LONGEST_SEGMENT) / block).max(1)
            # Less half a block, so that rounding to whole blocks keeps within the spread.
            self._lengths.append(((blocks * spread - 0.5).max(0), blocks))

    def _row(self, index: int, column: int) -> Signal:
        return self._first_row + (index * ROW + column)

    def envelope(self, index: int, draws: list[Signal]) -> Signal:
        """Read from the partial's row, at a speed that changes where the attack ends."""
        attack, release = (
            _scaled(draw, *length).round(1)
            for draw, length in zip(draws, self._lengths, strict=True)
        )
        start, peak, end = (self._row(index, at) for at in (ROW_HEAD, _PEAK, ROW - 1))
        position = u.TwoRamps.kr(
            time=self._blocks,
            start=start,
            total_time=attack + release,
            first_time=attack,
            middle=peak,
            second_time=release,
            end=end,
        )
        return u.IndexL.kr(buffer_id=self._c.rows, source=position)

    def sine_until(self, seconds: Signal) -> Signal:
        """The sine's buffer, then a vacant one, on which an oscillator does no work."""
        c = self._c
        per_block = 1 / (seconds / u.ControlDur.ir() + SPARE_BLOCKS)
        return u.Select.kr(selector=self._blocks * per_block, sources=[c.sine, c.vacant])

    def tone(self, index: int) -> tuple[Signal, Signal, Signal]:
        """A partial's frequency, and its gain and phase after the low-pass."""
        harmonic, phase = (
            u.FixedIndex.ir(buffer_id=self._c.rows, source=self._row(index, at))
            for at in range(ROW_HEAD)
        )
        stretch = _scaled(harmonic.squared(), self._stiffness, self._slack).sqrt()
        frequency = self._freq * harmonic * stretch
        audible = (frequency < self._highest) * (self._left > index)
        # A two-pole Butterworth low-pass only scales and shifts a sine, so no filter need run.
        imaginary = (frequency * self._radians).tan() * self._openness
        real = _scaled(imaginary.squared(), -0.5, 1)
        return frequency, audible / real.hypot(imaginary), phase - imaginary.atan2(real)


def _graph(c: Controls, size: int, detuned: bool) -> None:
    band = _Band(c)
    travelled = u.Sweep.kr(rate=c.detuneFreq) if detuned else 0
    sides: list[Signal | float] = [0, 0] if detuned else [0]
    upper_sine = band.sine_until(c.upper)
    for first in range(0, size, GROUP):
        frame = noise_frame(c.first + first, c.draw)
        draws = [*u.FixedBufRd.ir(buffer_id=c.noise, channel_count=NOISE_CHANNELS, phase=frame)]
        if detuned:
            place = travelled + (frame + NOISE_FRAMES // 2)
            wanderings = [*u.BufRd.kr(buffer_id=c.noise, channel_count=NOISE_CHANNELS, phase=place)]
        for pair in range(GROUP):
            channels = slice(2 * pair, 2 * pair + 2)
            frequency, gain, phase = band.tone(first + pair)
            level = band.envelope(first + pair, draws[channels]) * gain
            pitches = [frequency]
            if detuned:
                swing = frequency * c.detune
                pitches = [_scaled(one, swing, frequency) for one in wanderings[channels]]
            table = c.sine if first + pair < size // 2 else upper_sine
            for side, pitch in enumerate(pitches):
                sine = u.Osc.ar(buffer_id=table, frequency=pitch, initial_phase=phase)
                sides[side] = _scaled(sine, level, sides[side])
    left, right = pan_gains(c.pan, c.amp)
    u.OffsetOut.ar(bus=c.out, source=[sides[0] * left, sides[-1] * right])
    u.Line.kr(duration=c.seconds + u.ControlDur.ir() * SPARE_BLOCKS, done_action=2)


@cache
def band_definition(size: int, movable: bool, detuned: bool) -> SynthDef:
    """A note whose controls stand still works out its pitches and its filter only once.

    One with no detune is the same in both channels, and so needs half the oscillators.
    """
    fixed, live = (_ALWAYS_FIXED, MOVABLE) if movable else (_ALWAYS_FIXED + MOVABLE, ())
    label = f"band{size}"
    return SynthDef(label, _graph, size, detuned, fixed=fixed, live=live, order=like_with_like)
