"""`sb.sample`: a sound file, a folder of them or an array, as an instrument."""

import math
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import numpy.typing as npt

from scbridge.checks import MAX_SAMPLES, audio_array, checked_name, number
from scbridge.sc.server import Samples
from scbridge.sounds import registry
from scbridge.sounds.base import HELD, Instrument, Patch, Sound, Values, content_of
from scbridge.sounds.voicing import GLIDE, LIVE, SHORTEST, TIMING, elapsed, pan_gains, released
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

MIDDLE_C = 440 * 2 ** (-9 / 12)
_PRELOADED_FILES = 64
_MAX_FOLDER_SAMPLES = 4 * MAX_SAMPLES
_PADDING = 4  # frames of silence for the interpolation to run into
_SLOWEST = 1e-3


@synthdef("sample", fixed=(*TIMING, "frames", "first"), live=(*LIVE, "rate", "seconds"))
def _player(c: Controls, channels: int) -> None:
    # Rounded, so that middle C is exactly the file's own speed.
    speed = c.rate * (c.freq / MIDDLE_C).round(2**-20)
    sound = u.PlayBuf.ar(
        buffer_id=c.frames,
        rate=speed,
        start_position=c.first,
        channel_count=channels,
        done_action=2,
    )
    time = elapsed()
    # With no attack the very first frame is played as it is.
    rise = (time / c.attk.max(SHORTEST) + (c.attk <= 0)).min(1)
    level = u.Lag.kr(source=c.amp, lag_time=GLIDE) * rise * released(c, time)
    u.FreeSelf.kr(trigger=time >= c.seconds + u.ControlDur.ir())
    u.OffsetOut.ar(bus=c.out, source=sound * pan_gains(c.pan, level))


class _Clip:
    def __init__(self, samples: Samples, sample_rate: float) -> None:
        samples = samples.reshape(len(samples), -1)
        if samples.shape[1] > 2:
            samples = np.column_stack([samples[:, side::2].mean(axis=1) for side in (0, 1)])
        self.samples, self.sample_rate = np.ascontiguousarray(samples), sample_rate
        self.content = content_of(self.samples), sample_rate

    def at_rate(self, sample_rate: float) -> Samples:
        """Resampled here, where it can be done without aliasing."""
        samples = self.samples
        if sample_rate != self.sample_rate:
            import soxr

            samples = soxr.resample(samples, self.sample_rate, sample_rate, quality="HQ")
        return np.pad(samples, ((0, _PADDING), (0, 0)))


class Sample(Sound):
    def __init__(self, name: str, clips: list[_Clip]) -> None:
        controls = {
            "freq": MIDDLE_C,
            "amp": 0.1,
            "pan": 0.0,
            "out": 0.0,
            "attk": 0.0,
            "rel": 0.01,
            "sustain": HELD,
            "rate": 1.0,
            "start": 0.0,
            "index": 0.0,
        }
        super().__init__(name, controls, tuple(clip.content for clip in clips))
        self._clips = clips

    def _buffer(self, index: int, patch: Patch) -> int:
        owner = self if index < _PRELOADED_FILES else None
        clip = self._clips[index]
        return patch.table(clip.content, (), partial(clip.at_rate, patch.sample_rate), owner)

    def preload(self, patch: Patch) -> None:
        for index, clip in enumerate(self._clips[:_PRELOADED_FILES]):
            self._buffer(index, patch)
            patch.need(_player(clip.samples.shape[1]))

    def play(self, values: Values, patch: Patch) -> float:
        index = math.floor(values["index"]) % len(self._clips)
        clip = self._clips[index]
        frames = len(clip.samples) * patch.sample_rate / clip.sample_rate
        speed = values["rate"] * values["freq"] / MIDDLE_C
        played = min(max(values["start"], 0), 1) * frames
        if patch.note.elapsed:
            played = min(played + patch.note.elapsed * patch.sample_rate * abs(speed), frames)
            values["attk"] = max(values["attk"], 0.01)
        values["first"] = round(max(frames - 1 - played, 0) if speed < 0 else played)
        if not ("sustain" in patch.note.event or "legato" in patch.note.event):
            values["sustain"] = HELD
        for key in ("rate", "freq"):
            if sweep := patch.moving.get(key):
                slowest = max(sweep.low, -sweep.high, 0)
                speed = speed * slowest / values[key] if slowest else 0
        if abs(speed) < _SLOWEST:
            # It may never reach its end, so the note's length decides.
            values["sustain"] = min(values["sustain"], patch.note.sustain)
        seconds = (frames - played + _PADDING) / patch.sample_rate / max(abs(speed), _SLOWEST)
        values["seconds"] = min(
            HELD if patch.note.tied else seconds, values["sustain"] + max(values["rel"], 0)
        )
        values["frames"], values["gate"] = self._buffer(index, patch), 1.0
        patch.synth(_player(clip.samples.shape[1]), values)
        return min(values["seconds"], seconds)


def _read(path: Path) -> list[_Clip]:
    from scbridge.files.audio.folders import sound_files
    from scbridge.files.audio.reader import read_sound

    clips: list[_Clip] = []
    for file in sound_files(path) if path.is_dir() else [path]:
        clips.append(_Clip(*read_sound(file)))
        if sum(clip.samples.size for clip in clips) > _MAX_FOLDER_SAMPLES:
            raise ValueError(
                f"{path} holds more than {_MAX_FOLDER_SAMPLES:,} samples by {file.name}. "
                "Split it into smaller folders."
            )
    return clips


def sample(
    source: npt.ArrayLike | str | PathLike[str],
    /,
    *,
    name: str | None = None,
    sample_rate: float | None = None,
) -> Instrument:
    """Make an instrument of a sound file, of a folder of them, or of an array.

    An array is frames, or frames by channels, at `sample_rate` (48000 unless given). A note at
    middle C, which is what an event without a pitch has, plays the sound at its own pitch.
    """
    chosen = None if name is None else checked_name(name)
    if isinstance(source, str | PathLike):
        if sample_rate is not None:
            raise ValueError("A file states its own sample rate. To change its speed, use rate=.")
        path = Path(source).expanduser()
        made = Instrument(Sample(chosen or path.resolve().stem, _read(path)))
        return registry.define(made) if chosen else registry.offer(made)
    rate = 48_000 if sample_rate is None else number(sample_rate, "sample_rate", least=1000)
    made = Instrument(Sample(chosen or "sample", [_Clip(audio_array(source, "A sample"), rate)]))
    return registry.define(made) if chosen else made
