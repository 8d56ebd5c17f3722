"""Percussive envelopes with SuperCollider's curve, alone or one for each partial."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scbridge.kernels.checks import Floats, Singles, number, positive, vector, whole
from scbridge.kernels.compiling.jit import inlined, kernel
from scbridge.kernels.modulation.noise import noise_points
from scbridge.kernels.spectral.partials import envelope_exponent

ATTACK_SPREAD = 0.2
RELEASE_SPREAD = 0.1
_STRAIGHT = 0.001  # scsynth draws a smaller curve as a straight line


@inlined
def curved(done: Any, curve: float, span: float) -> Any:
    """How far a segment has moved when this share of its time is over. `span` is e^-|curve| - 1."""
    if curve <= -_STRAIGHT:
        return math.expm1(curve * done) / span
    if curve >= _STRAIGHT:  # the negative curve turned about its middle, so exp cannot overflow
        return 1.0 - math.expm1(-curve * (1.0 - done)) / span
    return done


@kernel
def _fill(out: Floats, attacks: Floats, releases: Floats, exponents: Floats, curve: float) -> None:
    """One envelope a column, with times in frames."""
    span = math.expm1(-abs(curve))
    for frame in range(out.shape[0]):
        for column in range(out.shape[1]):
            attack, release = attacks[column], releases[column]
            if frame >= attack + release:
                out[frame, column] = 0.0
                continue
            rising = frame < attack
            done = frame / attack if rising else (frame - attack) / release
            moved = curved(done, curve, span)
            out[frame, column] = abs(moved if rising else 1.0 - moved) ** exponents[column]


def _envelopes(attacks: Floats, releases: Floats, exponents: Floats, curve: float) -> Floats:
    out = np.empty((math.ceil((attacks + releases).max()) + 1, len(exponents)))
    _fill(out, attacks, releases, exponents, number("curve", curve))
    return out


def _exponents(harmonics: ArrayLike) -> Floats:
    exponents: Floats = envelope_exponent(np.abs(vector("harmonics", harmonics)))
    return exponents


def _in_frames(attack: float, release: float, sample_rate: float) -> Floats:
    seconds: Floats = np.array([[number("attack", attack, 0)], [number("release", release, 0)]])
    return seconds * positive("sample_rate", sample_rate)


def perc_envelope(
    attack: float = 0.01, release: float = 1.0, *, curve: float = -4.0, sample_rate: float = 48000
) -> Floats:
    """SuperCollider's `Env.perc`: up to 1 in `attack` seconds, then down to 0 in `release`."""
    attacks, releases = _in_frames(attack, release, sample_rate)
    return _envelopes(attacks, releases, np.ones(1), curve)[:, 0]


def partial_envelopes(
    harmonics: ArrayLike,
    attack: float = 0.01,
    release: float = 5.0,
    *,
    curve: float = -4.0,
    sample_rate: float = 48000,
    seed: int | None = None,
) -> Floats:
    """An envelope for each of a list of harmonic numbers, frames by partials.

    Harmonic k gets `perc_envelope` to the power 1 + (|k| - 1)/3, so that high partials fade first.
    Each draws its own attack within ±20% and its own release within ±10%.
    """
    exponents = _exponents(harmonics)
    spreads = np.array([[ATTACK_SPREAD], [RELEASE_SPREAD]])
    scatter = 1.0 + spreads * noise_points(2, len(exponents), seed)
    attacks, releases = _in_frames(attack, release, sample_rate) * scatter
    return _envelopes(attacks, releases, exponents, curve)


def envelope_rows(
    harmonics: ArrayLike, curve: float, attack_points: int, release_points: int
) -> Singles:
    """Each partial's shaped envelope as a table row: 0 first, 1 at `attack_points`, 0 last."""
    exponents = _exponents(harmonics)
    attacks = np.full_like(exponents, whole("attack_points", attack_points, 1))
    releases = np.full_like(exponents, whole("release_points", release_points, 1))
    rows = _envelopes(attacks, releases, exponents, curve).T
    rows[rows < 1e-20] = 0.0  # denormal numbers are slow on the server
    return np.ascontiguousarray(rows, dtype=np.float32)
