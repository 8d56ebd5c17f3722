"""The sound that stands in for the inputs in a render."""

from os import PathLike

from scbridge.audio import Audio
from scbridge.checks import MAX_CHANNELS
from scbridge.files.audio.resampling import resampled
from scbridge.pcm import sound_array
from scbridge.sc.samples import as_frames
from scbridge.sc.server import Samples


def input_frames(inputs: object, sample_rate: int) -> Samples | None:
    """From a sound file, a render, or an array at the render's rate."""
    if inputs is None:
        return None
    if isinstance(inputs, str | PathLike):
        from scbridge.files.audio.reader import read_sound

        samples, rate = read_sound(inputs)
    elif isinstance(inputs, Audio):
        samples, rate = inputs.samples, inputs.sample_rate
    elif isinstance(inputs, int | float):
        raise TypeError(
            f"A render has no sound card, so inputs is the sound file that stands in for one, "
            f"not {inputs!r}."
        )
    else:
        samples, rate = sound_array(inputs, "inputs"), sample_rate
    if (frames := as_frames(samples)).shape[1] > MAX_CHANNELS:
        raise ValueError(f"inputs has {frames.shape[1]} channels, and the limit is {MAX_CHANNELS}.")
    return resampled(frames, rate, sample_rate)
