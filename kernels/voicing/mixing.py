"""Adding one voice into a stereo mix."""

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.jit import inlined, kernel

RUNAWAY = 10.0


@inlined
def note_envelope(time: float, attack: float, sustain: float, release: float) -> float:
    remaining = min(max(1.0 - (time - sustain) / release, 0.0), 1.0)
    return min(time / attack, 1.0) * remaining * remaining


@inlined
def amplified(sample: float, gain: float) -> float:
    """Never beyond full scale, unless the gain itself is."""
    bound = max(abs(gain), 1.0)
    return min(max(sample * gain, -bound), bound)


@kernel
def mix_voice(
    mix: Floats,
    waves: Floats,
    gains: Floats,
    age: int,
    attack: float,
    sustain: float,
    release: float,
) -> None:
    """Add one wave or two, from `age` frames into their note, under its envelope.

    `gains` has a row for each side. Lengths are in frames.
    """
    for frame in range(waves.shape[1]):
        level = note_envelope(age + frame, attack, sustain, release)
        mix[frame, 0] += amplified(waves[0, frame] * level, gains[0, frame])
        mix[frame, 1] += amplified(waves[-1, frame] * level, gains[1, frame])
