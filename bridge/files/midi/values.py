"""Between an event's values and MIDI's, for files and ports alike."""

import math
from collections.abc import Mapping

from scbridge.checks import whole

HIGHEST = 127
NOTE_OFF, NOTE_ON, CONTROL = 0x80, 0x90, 0xB0
KEY_PRESSURE, PROGRAM, PRESSURE, BEND = 0xA0, 0xC0, 0xD0, 0xE0
BEND_CENTRE = 8192
PEDAL, ALL_SOUND_OFF, RESET_CONTROLLERS, ALL_NOTES_OFF = 64, 120, 121, 123
NOTE_KEYS = dict.fromkeys(("freq", "amp", "sustain", "chan"), 0)  # all that a MIDI note can tell


def checked_channel(channel: object) -> int | None:
    """None stands for any."""
    return None if channel is None else whole(channel, "channel", 0, 15)


def channel_of(event: Mapping[str, object]) -> int:
    return whole(event.get("chan", 0), "chan", 0, 15)


def velocity_of(amp: float) -> int:
    """sclang's `amp * 127`, rounded down and clipped. Only silence gives 0, which is a note-off."""
    if math.isnan(amp):
        raise ValueError("amp is NaN, which has no MIDI velocity. Give a number from 0 to 1.")
    if amp <= 0:
        return 0
    # The nudge keeps velocity_of(amp_of(v)) == v, even after a trip through float32 or decibels.
    return max(1, int(min(amp, 1.0) * HIGHEST + 1e-4))


def amp_of(velocity: int) -> float:
    return velocity / HIGHEST


def midinote_of(freq: float) -> float:
    """The exact pitch of `freq` Hz in semitones, where 69 is 440 Hz."""
    if not 0 < freq < math.inf:
        raise ValueError(f"freq {freq} has no MIDI note. Give a frequency above 0 Hz.")
    return 69 + 12 * math.log2(freq / 440)


def key_of(freq: float) -> int:
    """The MIDI key nearest to `freq` Hz. Quarter tones go up."""
    key = math.floor(midinote_of(freq) + 0.5 + 1e-9)
    if not 0 <= key <= HIGHEST:
        raise ValueError(
            f"{freq:g} Hz is MIDI note {key}, and MIDI has only 0 to {HIGHEST}. Transpose it."
        )
    return key
