"""The instrument that plays recorded sounds, one of which `index` picks."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from types import MappingProxyType

from scbridge.checks import MAX_SAMPLES
from scbridge.files.changes import Origin
from scbridge.sounds.base import HELD, Patch, Sound, Values
from scbridge.sounds.clips import PADDING, Clip, HeldClip
from scbridge.sounds.shaping import PLAIN, Shaped, Shaping, shaped_synthdef
from scbridge.sounds.voicing import GLIDE, LIVE, SHORTEST, TIMING, elapsed, pan_gains, released
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, u

MIDDLE_C = 440 * 2 ** (-9 / 12)
MAX_FOLDER_SAMPLES = 4 * MAX_SAMPLES
_ALWAYS_LOADED = 64
_SLOWEST = 1e-3


def index_in(instrument: object) -> int | None:
    """The 3 of "bd:3"."""
    if type(instrument) is not str or ":" not in instrument:
        return None
    digits = instrument.rpartition(":")[2]
    return int(digits) if digits.removeprefix("-").isdecimal() else None


@shaped_synthdef(
    "sample", fixed=(*TIMING, "frames", "first", "step"), live=(*LIVE, "rate", "seconds")
)
def _player(c: Controls, shaping: Shaping, channels: int) -> None:
    # Rounded, so that middle C is exactly the file's own speed.
    speed = c.rate * (c.freq / MIDDLE_C).round(2**-20)
    sound = u.PlayBuf.ar(
        buffer_id=c.frames,
        rate=speed * c.step,
        start_position=c.first,
        channel_count=channels,
        done_action=2,
    )
    time = elapsed()
    # With no attack the very first frame is played as it is.
    rise = (time / c.attk.max(SHORTEST) + (c.attk <= 0)).min(1)
    level = u.Lag.kr(source=c.amp, lag_time=GLIDE) * rise * released(c, time)
    u.FreeSelf.kr(trigger=time >= c.seconds + u.ControlDur.ir())
    u.OffsetOut.ar(bus=c.out, source=shaping.apply(c, sound) * pan_gains(c.pan, level))


class Sample(Shaped):
    fixed = (*Sound.fixed, "start", "index")
    ranges = MappingProxyType({**Sound.ranges, "start": (0, 1)})

    def __init__(self, name: str, clips: Sequence[Clip], origins: Sequence[Origin] = ()) -> None:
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
        super().__init__(name, controls, tuple(clip.key for clip in clips))
        self.clips, self.origins = list(clips), origins
        self._in_memory = isinstance(clips[0], HeldClip)
        # How many of its first sounds stay on a server for as long as it exists.
        self.always_loaded = min(len(clips), _ALWAYS_LOADED) if self._in_memory else 0

    def positions(self, indices: Iterable[float]) -> list[int]:
        """Which of `clips` these values of `index` pick."""
        return list(dict.fromkeys(math.floor(index) % len(self.clips) for index in indices))

    def keeper(self, position: int, clip: Clip) -> tuple[object, bool]:
        """The owner of a sound's buffer, and whether that may be evicted all the same."""
        # A bank's sounds outlast the instrument, which is made anew by each run of a script.
        return self if self._in_memory else clip, position >= self.always_loaded

    def players(self, shaping: Shaping = PLAIN) -> list[SynthDef]:
        """The SynthDefs that its sounds may need."""
        if not self._in_memory:
            return [_player(shaping, 1), _player(shaping, 2)]
        counts = {clip.extent.channels for clip in self.clips if clip.extent}
        return [_player(shaping, channels) for channels in counts]

    def preload(self, patch: Patch) -> None:
        if shaping := self.shaping({}, patch.note):
            # One sample stands for all of a pattern's, whose channels may differ.
            patch.need(_player(shaping, 1))
            patch.need(_player(shaping, 2))

    def play(self, values: Values, patch: Patch) -> float:
        index = math.floor(values["index"]) + (index_in(patch.note.event.get("instrument")) or 0)
        position = index % len(self.clips)
        clip = self.clips[position]
        make = partial(clip.for_server, patch.sample_rate)
        values["frames"] = patch.table(clip.key, (), make, *self.keeper(position, clip))
        if (extent := clip.extent) is None:  # the file is still being read, so the note waits
            for player in self.players(self.shaping(values, patch.note)):
                patch.need(player)
            return 0.0
        rate = extent.rate_on(patch.sample_rate)
        frames = extent.frames * rate / extent.sample_rate
        speed = values["rate"] * values["freq"] / MIDDLE_C
        played = min(max(values["start"], 0), 1) * frames
        if patch.note.elapsed:
            played = min(played + patch.note.elapsed * rate * abs(speed), frames)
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
        seconds = (frames - played + PADDING) / rate / max(abs(speed), _SLOWEST)
        values["seconds"] = min(
            HELD if patch.note.tied else seconds, values["sustain"] + max(values["rel"], 0)
        )
        values["step"], values["gate"] = rate / patch.sample_rate, 1.0
        patch.synth(_player(self.shaping(values, patch.note), extent.channels), values)
        return min(values["seconds"], seconds)
