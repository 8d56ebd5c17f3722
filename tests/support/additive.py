"""An additive note as its definition has it, sample by sample in float64."""

import numpy as np

from scbridge.kernels.modulation.noise import noise_points

CHUNK = 64
_NUMBERS = np.arange(1.0, 257)
SAW = _NUMBERS, (-1) ** (_NUMBERS + 1) / np.pi / _NUMBERS, np.zeros(256)


def _length(seconds, spread, draw, rate):
    chunks = max(seconds * rate / CHUNK, 1)
    return np.rint(chunks + draw * max(chunks * spread - 0.5, 0))


def _curved(done, curve):
    done = np.clip(done, 0, 1)
    return np.expm1(curve * done) / np.expm1(curve) if curve else done


def exact_note(values, frames, rate=48_000, spectrum=SAW):
    """Both channels, for `values` that stand still. Pitches step once in 64 frames."""
    c = {key: float(np.float32(value)) for key, value in values.items()}
    noise = noise_points(1024, 8, 0).astype(float)
    chunks, out = np.arange(frames) / CHUNK, np.zeros((frames, 2))
    wandered = np.arange(1, frames // CHUNK + 2) * (CHUNK / rate * c["detuneFreq"])
    rows = np.float32(spectrum).astype(float).T[: round(c["partials"])]
    for index, (harmonic, level, phase) in enumerate(rows):
        stretch = np.sqrt((1 + c["stiffness"] * harmonic**2) / (1 + c["stiffness"]))
        pitch = c["freq"] * harmonic * stretch / rate
        if pitch * (1 + abs(c["detune"])) >= 0.5:
            continue
        ratio = np.tan(np.pi * pitch) / np.tan(np.pi * min(c["cutoff"] / rate, 0.499))
        response = 1 / (1 - ratio**2 + 1j * np.sqrt(2) * ratio)

        frame, pair = (index // 4 * 60 + int(c["draw"])) % 1024, 2 * (index % 4)
        attack = _length(c["attk"], 0.2, noise[frame, pair], rate)
        release = _length(c["rel"], 0.1, noise[frame, pair + 1], rate)
        rise, fall = (
            _curved(x, c["curve"]) for x in (chunks / attack, (chunks - attack) / release)
        )
        gain = level * abs(response) * np.minimum(rise, 1 - fall) ** ((harmonic + 2) / 3)
        for side in (0, 1):
            place = wandered + frame + 512
            wander = np.interp(place, np.arange(1024), noise[:, pair + side], period=1024)
            steps = np.repeat(pitch * (1 + c["detune"] * wander), CHUNK)[:frames]
            cycles = phase + np.cumsum(steps) - steps
            out[:, side] += gain * np.sin(2 * np.pi * cycles + np.angle(response))
    return out * c["amp"]
