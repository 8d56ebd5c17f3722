"""A control of a sounding note that follows a knob."""

import math
import operator
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from scbridge.patterns.core.moving import Formula, Knob, Moving, applied, evaluate, knobs_in
from scbridge.patterns.pitch.formulas import midinote_of
from scbridge.sounds.base import Floats, NoteRequest, Sound
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

# Values arrive once an audio period at best, so the glide must outlast two of those.
_GLIDE_SECONDS = 0.06
_LARGEST = 1e30
_ENDLESS = 1e6  # a wider range is that of an OSC value, which has none
_SLOWING = 8
_WIDEST_BAND = 1.5  # one set of tables serves a pitch that stays within this ratio
_HEADROOM = 2 ** (2 / 12)
_NEVER_FOLLOW = frozenset({"sustain", "gate", "out", "index", "alias", "buf", "bufnum"})
_PITCH_KEYS = ("midinote", "ctranspose", "harmonic", "detune")


@synthdef("knob", fixed=("bus",), live=("source", "token", "value"))
def knob_reader(c: Controls) -> None:
    """It starts from `value`, and takes that of its `source` buses once they bear its `token`.

    So it needs no message to have arrived, and cannot pick up what a former user of them left.
    """
    value, token = u.In.kr(bus=c.source, channel_count=2)
    wanted = u.Select.kr(selector=abs(token - c.token) < 0.5, sources=[c.value, value])
    u.ReplaceOut.kr(bus=c.bus, source=u.Lag2.kr(source=wanted, lag_time=_GLIDE_SECONDS))


def value_of(formula: Formula, read: Any = Knob.value) -> float | None:
    """None where it has none that a server could take."""
    with suppress(Exception):  # the formula may hold any function of the user's
        if abs(value := float(evaluate(formula, read))) < _LARGEST:
            return value
    return None


@lru_cache(maxsize=1024)
def _bounds(formula: Formula) -> tuple[float, float]:
    """Its lowest and highest value, as far as a grid of its knobs' places shows."""
    knobs = [*dict.fromkeys(knobs_in(formula))]
    if len(knobs) > 5:
        return -_LARGEST, _LARGEST
    steps = 8 if len(knobs) == 1 else 2
    places = [[*np.linspace(*knob.ends, steps + 1).tolist(), knob.default] for knob in knobs]
    values = [value_of(formula, dict(zip(knobs, one, strict=True)).get) for one in product(*places)]
    found = [value for value in values if value is not None]
    if len(found) < len(values) and any(abs(knob.ends[0]) > _ENDLESS for knob in knobs):
        return min(found, default=0.0), _LARGEST
    return min(found, default=0.0), max(found, default=0.0)


def ranges_widely(freq: object) -> bool:
    """Whether a table instrument must change tables to follow it."""
    if not isinstance(freq, Moving):
        return False
    low, high = _bounds(freq.formula)
    return not 0 < high <= low * _WIDEST_BAND


class Follower:
    """What a sound sees in place of a control stream. All are equal, as any can replace another."""

    name = None

    def __init__(self, key: str, number: Any) -> None:
        self.formula: Formula = number.formula
        now = value_of(self.formula)
        self.value = float(number) if now is None else now
        low, high = _bounds(self.formula)
        self.low, self.high = min(low, self.value), max(high, self.value)
        if key == "freq" and ranges_widely(number):
            self.high = abs(self.value) * _HEADROOM
            self.low = min(max(self.low, 0.0), self.high)
        if key in ("freq", "rate") and self.value > 0 and high - low > _ENDLESS:
            # With no lower end, a sample could not tell how long it lasts, and would be cut short.
            self.low = self.value / _SLOWING
        self._reached = self.value

    def at(self, seconds: Floats | float) -> Floats:
        """For a streamed note, which asks for each block in turn."""
        wanted = value_of(self.formula)
        wanted = self._reached if wanted is None else wanted
        times = np.atleast_1d(seconds)
        left = np.exp((times[0] - times) * (3 / _GLIDE_SECONDS))
        curve: Floats = wanted + (self._reached - wanted) * left
        self._reached = float(curve[-1])
        return curve.reshape(np.shape(seconds))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Follower)

    def __hash__(self) -> int:
        return 0


def can_follow(sound: Sound, key: str) -> bool:
    """Not what is read once, fires, or picks one thing of several."""
    return not (
        key in _NEVER_FOLLOW
        or key in sound.fixed
        or key in sound.triggers
        or sound.choices.get(key)
    )


def _freq(midinote: float, ctranspose: float, harmonic: float, detune: float) -> float:
    return float(440.0 * 2.0 ** ((midinote + ctranspose - 69.0) / 12.0) * harmonic + detune)


def _amp(db: float) -> float:
    return float(10.0 ** (db / 20.0))


def follow_pitch_and_level(note: NoteRequest) -> None:
    """Have its `freq` and `amp` move with the keys that they were worked out from."""
    event: Any = note.event
    if type(note.amp) is float and "amp" not in event and isinstance(event.get("db"), Moving):
        note.amp = applied(_amp, event["db"])
    keys = ("freq", "detune") if "freq" in event else _PITCH_KEYS
    if type(note.freq) in (float, int) and any(isinstance(event.get(key), Moving) for key in keys):
        with suppress(TypeError, ArithmeticError):  # where one is a control stream
            if "freq" in event:
                freq = applied(operator.add, event["freq"], event.get("detune", 0.0))
            else:
                midinote = event["midinote"] if "midinote" in event else midinote_of(event)
                others = (
                    event.get("ctranspose", 0),
                    event.get("harmonic", 1),
                    event.get("detune", 0),
                )
                freq = applied(_freq, midinote, *others)
            # Lists of several lengths can give a chord's note a pitch that its own keys do not.
            if math.isclose(freq, note.freq):  # type: ignore[arg-type]
                note.freq = freq
    freq = event.get("freq") if note.freq is None else note.freq
    if note.sound.picks_tables_by_pitch and ranges_widely(freq):
        note.tied = True  # such a note can be given other tables as it plays
