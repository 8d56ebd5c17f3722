"""A note's envelope and panning, for a wave that is computed inside the server."""

import math
from typing import Any

from scbridge.kernels.checks import Floats
from scbridge.kernels.compiling.jit import inlined
from scbridge.kernels.compiling.status import DONE, GOING_ON
from scbridge.kernels.voicing.mixing import amplified, note_envelope

_SHORTEST = 1e-4  # seconds of attack or release
_AGE, _GATE_CLOSED_AT, _PAN, _PAN_GAINS, _GAINS = 0, 1, 2, 3, 5  # places in the state


@inlined
def _follow_pan(state: Floats, pan: float) -> None:
    if pan != state[_PAN] or not state[_AGE]:
        angle = (min(max(pan, -1.0), 1.0) + 1.0) * (math.pi / 4)
        state[_PAN] = pan
        state[_PAN_GAINS] = min(math.cos(angle) * math.sqrt(2.0), 1.0)
        state[_PAN_GAINS + 1] = min(math.sin(angle) * math.sqrt(2.0), 1.0)


def fill_note(state: Floats, inputs: Any, outputs: Any, frames: int, sample_rate: float) -> int:
    """The inputs are the left and right wave, amp, pan, gate, sustain, attack and release."""
    age = state[_AGE]
    if not age:
        state[_GATE_CLOSED_AT] = math.inf
    if inputs[4][0] <= 0.0:
        state[_GATE_CLOSED_AT] = min(state[_GATE_CLOSED_AT], age)
    sustain = min(inputs[5][0] * sample_rate, state[_GATE_CLOSED_AT])
    attack = max(inputs[6][0], _SHORTEST) * sample_rate
    release = max(inputs[7][0], _SHORTEST) * sample_rate
    _follow_pan(state, inputs[3][0])
    for side in range(2):
        wave, out = inputs[side], outputs[side]
        gain = inputs[2][0] * state[_PAN_GAINS + side]
        before = state[_GAINS + side] if age else gain
        if before == gain and attack <= age and age + frames <= sustain:
            for frame in range(frames):
                out[frame] = amplified(wave[frame], gain)
        else:
            slope = (gain - before) / frames
            for frame in range(frames):
                level = note_envelope(age + frame, attack, sustain, release)
                out[frame] = amplified(wave[frame] * level, before + slope * frame)
        state[_GAINS + side] = gain
    state[_AGE] = age + frames
    return GOING_ON if state[_AGE] <= sustain + release else DONE
