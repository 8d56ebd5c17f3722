"""Measuring sound: pitch, spectrum, level and onsets."""

from functools import cache

import numpy as np
from scipy.signal.windows import kaiser

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import Pbind, Pfin
from scbridge.patterns.core.handles import unwrap

RATE = 48_000


def db(level):
    return 20 * np.log10(np.abs(level) + 1e-15)


def cents(freq, reference):
    return 1200 * np.log2(freq / reference)


def span(samples, start, stop, rate=RATE):
    """The left channel between two times."""
    mono = samples[:, 0] if samples.ndim == 2 else samples
    return mono[round(start * rate) : round(stop * rate)].astype(np.float64)


def rms(signal):
    return float(np.sqrt(np.mean(np.square(signal))))


@cache
def _window(size):
    return kaiser(size, 10)


def level_at(signal, freq, rate=RATE):
    """The amplitude of the sine at `freq`."""
    window = _window(len(signal))
    turns = np.exp(-2j * np.pi * freq * np.arange(len(signal)) / rate)
    return 2 * abs(np.sum(signal * window * turns)) / window.sum()


def pitch(signal, low=20, high=20_000, rate=RATE):
    """The frequency of the strongest sine between `low` and `high`."""
    size = 1 << (8 * len(signal)).bit_length()
    levels = db(np.fft.rfft(signal * kaiser(len(signal), 10), size))
    first, last = round(low * size / rate), round(high * size / rate)
    peak = first + int(np.argmax(levels[first:last]))
    before, at, after = levels[peak - 1 : peak + 2]
    return (peak + (before - after) / (2 * (before - 2 * at + after))) * rate / size


def non_harmonic_db(signal, freq, rate=RATE):
    """The energy away from all multiples of `freq`, relative to the whole."""
    power = np.abs(np.fft.rfft(signal * kaiser(len(signal), 18))) ** 2
    bins = np.fft.rfftfreq(len(signal), 1 / rate)
    away = np.abs(bins - np.round(bins / freq) * freq) > 7 * rate / len(signal)
    return 10 * np.log10(power[away].sum() / power.sum())


def first_sound(samples, threshold=0.0):
    """The first frame that is not silent."""
    return int(np.flatnonzero(np.abs(samples.reshape(len(samples), -1)).max(axis=1) > threshold)[0])


def note_starts(samples, threshold=0.003, gap_seconds=0.02, rate=RATE):
    """The times at which sound begins after a silence."""
    loud = np.flatnonzero(np.abs(samples[:, 0] if samples.ndim == 2 else samples) > threshold)
    return loud[np.diff(loud, prepend=-len(samples)) > gap_seconds * rate] / rate


def roughness(signal):
    """The largest second difference, in which a click stands far above any low tone."""
    return float(np.abs(np.diff(signal, 2)).max())


def one_note(instrument, seconds=None, options=None, **keys):
    """The samples of a single rendered note. `options` are for `sb.render`."""
    keys = {"dur": 1, "legato": 1, "amp": 0.5, **keys}
    pattern = Pfin(1, Pbind(instrument=instrument, **keys))
    return sb.render(pattern, seconds=seconds, **(options or {})).samples


def always_streamed(oscillator):
    """The same instrument, which is now computed in Python on any server."""
    unwrap(oscillator).fits_server = False
    return oscillator


def scripted(script, seconds):
    """The samples of a render in which `script(bridge)` has run."""
    with OfflineBridge(seconds=seconds) as bridge:
        bridge._activate()
        script(bridge)
        return bridge.finish(None).samples
