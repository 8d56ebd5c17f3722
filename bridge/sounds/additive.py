"""Additive instruments: sums of sines, each with its own envelope and detune.

Where the server runs our kernel, a note is one synth. Elsewhere it is a few that read tables, each
a band of partials that stops as soon as it has died away, its upper half sooner still. High
partials fade first, so this halves the work. Both ways give a note the same chance and length.
"""

import math
from functools import cache, lru_cache

import numpy as np
import numpy.typing as npt

from scbridge.checks import checked_name, real_array
from scbridge.kernels.modulation.envelopes import ATTACK_SPREAD, envelope_rows
from scbridge.kernels.modulation.noise import noise_points
from scbridge.kernels.spectral.bandlimit import scsynth_format
from scbridge.kernels.spectral.partials import (
    HIGHEST_CUTOFF,
    NOISE_CHANNELS,
    NOISE_FRAMES,
    NOISE_SEED,
    STEEPEST_CURVE,
    lowpass_divisor,
)
from scbridge.kernels.spectral.spectra import partials_of, stretched
from scbridge.pcm import cycle_array
from scbridge.sc.server import Samples
from scbridge.sounds import additive_graph as graph
from scbridge.sounds import additive_native as native
from scbridge.sounds import registry
from scbridge.sounds.base import Floats, Instrument, Patch, Sound, Values, content_of

MAX_PARTIALS = 256
_CYCLE_PARTIALS = 52
_BAND_SIZES = (4, 4, 4, 8, 16, *[32] * 7)
# A partial stops below -90 dB, but from 60 to 80 dB below the strongest.
_INAUDIBLE, _SOONEST, _LATEST = 2.95e-5, 1e-3, 1e-4
_CURVE_STEP = 0.02  # curves this close share a table, and differ by under 0.2 dB


@cache
def _bands(partials: int) -> tuple[tuple[int, int], ...]:
    """The first partial and the size of each band."""
    bands, first = [], 0
    for size in _BAND_SIZES:
        if first >= partials:
            break
        bands.append((first, min(size, max(4, 1 << (partials - first - 1).bit_length()))))
        first += size
    return tuple(bands)


@cache
def _halves(partials: int) -> npt.NDArray[np.intp]:
    """Where each half of each band begins. One with no partials gets the last, to stand for it."""
    starts = [first + half * size // 2 for first, size in _bands(partials) for half in (0, 1)]
    return np.minimum(starts, partials - 1)


@cache
def _noise() -> Samples:
    return noise_points(NOISE_FRAMES, NOISE_CHANNELS, NOISE_SEED)


@cache
def _release_factors() -> Samples:
    return graph.release_factors(_noise(), MAX_PARTIALS)


def _sine() -> Samples:
    return scsynth_format(np.sin(np.arange(graph.SINE_POINTS) * (math.tau / graph.SINE_POINTS)))


def _no_samples() -> Samples:
    return np.zeros(0, np.float32)


def _on_log_grid(value: float, steps_per_octave: int) -> float:
    return float(2 ** (round(math.log2(max(value, 1e-9)) * steps_per_octave) / steps_per_octave))


class Additive(Sound):
    fixed = (*Sound.fixed, "curve", "partials")

    def __init__(
        self,
        name: str,
        harmonics: Floats,
        levels: Floats,
        phases: Floats,
        partials: int,
        cutoff: float,
    ) -> None:
        controls = {
            "freq": 220.0,
            "amp": 0.5,
            "attk": 0.01,
            "rel": 5.0,
            "curve": -4.0,
            "detune": 0.015,
            "detuneFreq": 5.0,
            "cutoff": cutoff,
            "pan": 0.0,
            "out": 0.0,
            "partials": partials,
            "stiffness": 0.0,
        }
        super().__init__(name, controls, content_of(np.stack([harmonics, levels, phases])))
        steepest = (-STEEPEST_CURVE, STEEPEST_CURVE)
        self.ranges = {**Sound.ranges, "curve": steepest, "partials": (1, len(harmonics))}
        order = np.argsort(harmonics, kind="stable")
        self._harmonics, self._levels, self._phases = harmonics[order], levels[order], phases[order]
        self._lifetimes = lru_cache(maxsize=1024)(self._audible_shares)

    def partial_list(self) -> list[list[float]]:
        """The harmonic, level and phase of each partial, lowest first."""
        return [*np.column_stack([self._harmonics, self._levels, self._phases]).tolist()]

    def _rows(self, count: int, curve: float) -> Samples:
        harmonics = self._harmonics[:count]
        shapes = envelope_rows(harmonics, curve, graph.ATTACK_POINTS, graph.RELEASE_POINTS)
        columns = [
            harmonics,
            self._phases[:count] % 1 * math.tau,
            shapes * self._levels[:count, None],
        ]
        return np.column_stack(columns).astype(np.float32).ravel()

    def _audible_shares(
        self, count: int, curve: float, pitch: float, cutoff: float, stiffness: float, amp: float
    ) -> Floats:
        """The share of its release for which each partial is heard. Pitches are cycles a sample."""
        harmonics = self._harmonics[:count]
        # A little flat, so that the rounding of `pitch` never shortens a band.
        pitches = np.minimum(stretched(harmonics, stiffness) * pitch * 0.9, 0.5)
        ratios = np.tan(np.pi * pitches) / math.tan(math.pi * min(cutoff, HIGHEST_CUTOFF))
        peaks = np.abs(self._levels[:count]) / np.hypot(*lowpass_divisor(ratios)) + 1e-30
        faintest = np.clip(_INAUDIBLE / amp, peaks.max() * _LATEST, peaks.max() * _SOONEST)
        floor = np.minimum(faintest / peaks, 1) ** (3 / (harmonics + 2))
        fallen = np.log1p((1 - floor) * math.expm1(curve)) / curve if curve else 1 - floor
        return np.where(pitches < 0.5, np.clip(fallen, 0.05, 1), 0)

    def require_playable(self, values: Values) -> None:
        if not 1 <= values["partials"] <= MAX_PARTIALS:
            raise ValueError(
                f"partials must be from 1 to {MAX_PARTIALS}, not {values['partials']}."
            )

    def spectrum_frames(self) -> Samples:
        return native.spectrum_frames(self._harmonics, self._levels, self._phases)

    def _band_shares(self, values: Values, curve: float, rate: float, movable: bool) -> list[float]:
        """The share of `rel` for which each half of each band is heard."""
        count = int(values["count"])
        lengths: npt.NDArray[np.floating] = _release_factors()[int(values["draw"]), :count]
        if not movable:
            lengths = lengths * self._lifetimes(
                count,
                curve,
                _on_log_grid(abs(values["freq"]) / rate, 12),
                _on_log_grid(values["cutoff"] / rate, 12),
                _on_log_grid(values["stiffness"], 12),
                _on_log_grid(abs(values["amp"]), 6),
            )
        shares: list[float] = np.maximum.reduceat(lengths, _halves(count)).tolist()
        return shares

    def play(self, values: Values, patch: Patch) -> float:
        self.require_playable(values)
        count = values["count"] = min(round(values["partials"]), len(self._harmonics))
        values["draw"] = int(patch.note.random * NOISE_FRAMES)
        curve = max(-STEEPEST_CURVE, min(values["curve"], STEEPEST_CURVE))
        curve = round(curve / _CURVE_STEP) * _CURVE_STEP
        movable = patch.note.tied or bool(patch.moving)
        shares = self._band_shares(values, curve, patch.sample_rate, movable)
        attack, release = max(values["attk"], 0.0) * (1 + ATTACK_SPREAD), max(values["rel"], 0.0)
        seconds = values["seconds"] = attack + release * max(shares)

        bands = _bands(count)
        rows = sum(bands[-1])
        # A tied note is struck anew when its bands change, in the kernel as on the tables.
        definition = native.note_definition(rows if movable else native.whole_units(count), movable)
        if patch.native_target:  # also while the kernel is compiled, so that no note waits later
            values["spectrum"] = patch.table((self.content, "spectrum"), (), self.spectrum_frames)
        if native.runs_natively(definition, patch):
            if any(shares):
                patch.synth(definition, values)
            return seconds

        patch.note.on_tables = True
        values["rows"] = patch.table(
            (self.content, rows), (curve,), lambda: self._rows(rows, curve)
        )
        values["noise"] = patch.table("noise", (), _noise)
        values["sine"] = patch.table("sine", (), _sine)
        values["vacant"] = patch.table("vacant", (), _no_samples)
        detuned = movable or values["detune"] != 0
        for (first, size), lower, upper in zip(bands, shares[::2], shares[1::2], strict=True):
            if share := max(lower, upper):
                band = {**values, "first": first, "seconds": attack + release * share}
                band["upper"] = attack + release * upper
                patch.synth(graph.band_definition(size, movable, detuned), band)
        return seconds

    def lasts(self, sustain: float, seconds: float) -> bool:
        return False  # it would be struck a second time

    def tail(self, values: Values) -> float:
        return math.inf  # a struck note rings on whatever the key does


def additive(
    name: str,
    harmonics: npt.ArrayLike | None = None,
    amps: npt.ArrayLike | None = None,
    phases: npt.ArrayLike | None = None,
    *,
    cycle: npt.ArrayLike | None = None,
) -> Instrument:
    """Define an instrument like `saw_approx` from your own partials.

    `harmonics` are multiples of the note's pitch (1, 2, 3... unless given), `amps` their levels
    (1/(πk) unless given), and `phases` where they start, in cycles. Or pass one `cycle` of any
    wave, of any length, to take its spectrum.
    """
    name = checked_name(name)
    given = {
        what: real_array(data, what)
        for what, data in (("harmonics", harmonics), ("amps", amps), ("phases", phases))
        if data is not None
    }
    if cycle is not None:
        if given:
            raise ValueError(f"cycle sets the whole spectrum: leave out {' and '.join(given)}.")
        wave = cycle_array(cycle, "cycle")
        if len(wave) < 3:
            raise ValueError(f"cycle needs at least 3 points to hold a sine, and has {len(wave)}.")
        levels, radians = partials_of(wave, min((len(wave) - 1) // 2, MAX_PARTIALS))
        count = int(np.flatnonzero(levels >= levels.max() * _LATEST)[-1]) + 1
        given = {"amps": levels[:count], "phases": radians[:count] / math.tau}
    if not given:
        raise TypeError("additive needs harmonics=, amps= or cycle=, such as harmonics=[1, 3, 5].")
    lengths = {what: len(data) for what, data in given.items()}
    count = max(lengths.values())
    if min(lengths.values()) != count:
        raise ValueError(f"Give one value for each partial; the lengths are {lengths}.")
    if count > MAX_PARTIALS:
        raise ValueError(f"{count} partials are more than {MAX_PARTIALS}: use sb.wavetable.")
    multiples = given.get("harmonics", np.arange(1.0, count + 1))
    if multiples.min() <= 0:
        raise ValueError("harmonics must be above 0. To invert a partial, make its amp negative.")
    sound = Additive(
        name,
        multiples,
        given.get("amps", 1 / (np.pi * multiples)),
        given.get("phases", np.zeros(count)),
        partials=count if cycle is None else min(count, _CYCLE_PARTIALS),
        cutoff=20_000,
    )
    return registry.define(Instrument(sound))
