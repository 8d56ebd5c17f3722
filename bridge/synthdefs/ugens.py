"""The unit generators that graphs are written in: supriya's, and those that it lacks."""

from typing import TYPE_CHECKING

from supriya.ugens import UGen, param, ugen

if TYPE_CHECKING:  # only then, as supriya's __all__ has names that it lacks
    from supriya.ugens import *  # noqa: F403


@ugen(ar=True, kr=True, is_pure=True)
class Osc(UGen):
    """A wavetable oscillator. supriya has one, but not among its public names."""

    buffer_id = param()
    frequency = param(440.0)
    initial_phase = param(0.0)


@ugen(ir=True, is_pure=True)
class FixedIndex(UGen):
    """One sample of a buffer, read once as the synth starts."""

    buffer_id = param()
    source = param()


@ugen(ir=True, is_multichannel=True)
class FixedBufRd(UGen):
    """One frame of a buffer, read once as the synth starts."""

    buffer_id = param()
    phase = param()
    loop = param(1)
    interpolation = param(1)


@ugen(ir=True, is_pure=True)
class FixedMulAdd(UGen):
    """Worked out once. supriya would make two unit generators of it."""

    source = param()
    multiplier = param()
    addend = param()


@ugen(ar=True, kr=True, is_pure=True)
class IndexL(UGen):
    """A buffer read between its samples, held at both ends."""

    buffer_id = param()
    source = param()


@ugen(kr=True, is_pure=True)
class TwoRamps(UGen):
    """The level at `time` on two straight lines, held beyond their end."""

    time = param()
    offset = param(0)
    start = param()
    stages = param(2)
    total_time = param()
    first_time = param()
    first_shape = param(1)
    first_curve = param(0)
    middle = param()
    second_time = param()
    second_shape = param(1)
    second_curve = param(0)
    end = param()


# supriya tells the server a class's name.
FixedIndex.__name__, FixedBufRd.__name__, FixedMulAdd.__name__ = "Index", "BufRd", "MulAdd"
TwoRamps.__name__ = "IEnvGen"
