"""The sound that comes in: from a microphone when live, and from a file in a render."""

from typing import Any

from scbridge.sounds.base import Instrument, NoteRequest, Patch, Sound, Values
from scbridge.sounds.voicing import (
    GLIDE,
    SHORTEST,
    TIMING,
    elapsed,
    pan_gains,
    released,
    sustained_seconds,
)
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

_CONTROLS = {"channel": 0.0, "channels": 2.0, "amp": 1.0, "pan": 0.0, "out": 0.0}
_CONTROLS |= {"attk": 0.01, "rel": 0.05, "sustain": 1.0}


@synthdef("input", fixed=(*TIMING, "channel", "channels"), live=("amp", "pan", "gate", "sustain"))
def _input(c: Controls) -> None:
    inputs, time = u.NumInputBuses.ir(), elapsed()
    envelope = (time / c.attk.max(SHORTEST)).min(1) * released(c, time)
    level = u.Lag.kr(source=c.amp, lag_time=GLIDE) * envelope * (c.channel < inputs)
    gains = pan_gains(u.Lag.kr(source=c.pan, lag_time=GLIDE), level)
    sides = (c.channel, (c.channel + c.channels - 1).min(inputs - 1).max(0))
    sound = [u.In.ar(bus=u.NumOutputBuses.ir() + side) for side in sides]
    # Not OffsetOut, which would delay the input by a part of a block.
    u.Out.ar(bus=c.out, source=[side * gain for side, gain in zip(sound, gains, strict=True)])


class SoundInput(Sound):
    fixed = (*TIMING, "channel", "channels")

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        values = super().values_for(note)
        if "amp" not in note.event and "db" not in note.event:
            values["amp"] = 1.0  # a pattern's usual 0.1 is meant for oscillators at full scale
        return values

    def require_playable(self, values: Values) -> None:
        if values["channel"] < 0 or values["channel"] % 1:
            raise ValueError(
                f"channel of input counts from 0, and cannot be {values['channel']:g}."
            )
        if values["channels"] not in (1, 2):
            raise ValueError(f"channels of input is 1 or 2, not {values['channels']:g}.")

    def play(self, values: Values, patch: Patch) -> float:
        self.require_playable(values)
        seconds = sustained_seconds(values)
        patch.expect_input(int(values["channel"]))
        patch.synth(_input(), values)
        return seconds


INSTRUMENT = Instrument(SoundInput("input", _CONTROLS))
