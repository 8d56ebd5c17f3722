"""Adding one voice into a stereo mix."""

from scbridge.kernels.checks import Floats
from scbridge.kernels.jit import kernel

RUNAWAY = 10.0


@kernel
def mix_voice(
    mix: Floats,
    wave: Floats,
    left: Floats,
    right: Floats,
    age: int,
    attack: float,
    sustain: float,
    release: float,
) -> bool:
    """Add `wave`, from `age` frames into its note, under its envelope and the gains of each side.

    Lengths are in frames. Stops and returns False at a sample that is NaN or has run away.
    """
    for frame in range(len(wave)):
        sample = wave[frame]
        if not abs(sample) <= RUNAWAY:
            return False
        time = age + frame
        remaining = min(max(1.0 - (time - sustain) / release, 0.0), 1.0)
        sample *= min(time / attack, 1.0) * remaining * remaining
        for side, gain in enumerate((left[frame], right[frame])):
            bound = max(abs(gain), 1.0)
            mix[frame, side] += min(max(sample * gain, -bound), bound)
    return True
