"""The controls of an effect or an Ndef, where some are patterns."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from scbridge.loading.lookup import require_controls
from scbridge.loading.plan import check_values
from scbridge.patterns.analysis import literal_values
from scbridge.patterns.core.arguments import as_pattern
from scbridge.patterns.core.beats import BAR, checked_quant, next_line, snap
from scbridge.patterns.core.errors import FAILURES
from scbridge.patterns.core.moving import formula_of, still
from scbridge.patterns.core.operands import Event, Rest
from scbridge.patterns.core.randomness import Rng, python_rng
from scbridge.patterns.library.binding import Pbind
from scbridge.patterns.library.envelopes import EnvelopeLevels
from scbridge.patterns.library.timed import Pstep
from scbridge.patterns.pattern import Pattern, may_read_event
from scbridge.patterns.players.definitions import pdef_of
from scbridge.patterns.streams.tree import walk
from scbridge.playback.controls.stepping import Stepper
from scbridge.sounds.base import NoteRequest, Settings, Sound

_TIMING = ("dur", "delta", "stretch", "quant")
_FINE_BEATS = 1 / 48  # meets triplets and sixteenths alike
_MOST_BEATS_BEHIND = 256
_GUESSES = 8

Report = Callable[[str, BaseException, str], None]


def is_pattern(value: object) -> bool:
    """A Pdef gives notes, and as a control stands for its sound."""
    return isinstance(as_pattern(value), Pattern) and not pdef_of(value)


def has_patterns(controls: Settings) -> bool:
    return any(map(is_pattern, controls.values()))


def timing_keys(sound: Sound, controls: Settings) -> set[str]:
    """Those that say when the patterns move on. A control of that name comes first."""
    return {key for key in _TIMING if key in controls and key not in sound.controls}


def likely_settings(sound: Sound, controls: Settings) -> list[Settings]:
    """Some that its patterns can be seen to give, to check and load. Raises for a wrong name."""
    if not has_patterns(controls):
        require_controls(sound, controls)
        return [controls]
    timing = timing_keys(sound, controls)
    require_controls(sound, (key for key in controls if key not in timing))
    if "quant" in timing:
        checked_quant(controls["quant"])
    own = {key: value for key, value in controls.items() if key not in timing}
    seen = {key: literal_values(value) for key, value in own.items() if isinstance(value, Pattern)}
    steady = {key: value for key, value in own.items() if not is_pattern(value)}
    turns = range(min(max([1, *map(len, seen.values())]), _GUESSES))
    return [steady | {key: of[n % len(of)] for key, of in seen.items() if of} for n in turns]


def _bindings(controls: Settings, timing: Settings) -> Iterator[Pbind]:
    """Each pattern keeps its own time, unless they are given one, or read each other."""
    groups = [{key: value} for key, value in controls.items() if is_pattern(value)]
    for keys in [{**controls}] if timing or read_each_other(controls) else groups:
        is_timed = any(isinstance(one, Pstep | EnvelopeLevels) for one in walk(Pbind(**keys)))
        pace = timing or ({"delta": _FINE_BEATS} if is_timed else {})
        yield Pbind(**pace, **keys)


def read_each_other(controls: Settings) -> bool:
    return may_read_event([value for value in controls.values() if isinstance(value, Pattern)])


class ControlSteps(Mapping[str, object]):
    """The values of the moment. Its patterns are first read when one is asked for."""

    def __init__(
        self, sound: Sound, controls: Settings, rng: Rng, live: bool, report: Report
    ) -> None:
        self.sound, self.controls = sound, controls
        self.origin = 0.0  # the beat at which its patterns start
        self._rng, self._live, self._report = rng, live, report
        self._timing = timing_keys(sound, controls)
        self._keys = {key for key, one in controls.items() if is_pattern(one)} - self._timing
        self._steppers: list[Stepper] = []

    def start_from(self, beat: float, quant: float = BAR) -> None:
        own = self.controls["quant"] if "quant" in self._timing else quant
        self.origin = next_line(beat, checked_quant(own))

    @cached_property
    def current(self) -> Event:
        own = {key: one for key, one in self.controls.items() if key not in self._timing}
        timing = {key: self.controls[key] for key in self._timing - {"quant"}}
        self.current = {key: one for key, one in own.items() if not is_pattern(one)}
        rng = python_rng(repr(self._rng.fine()))
        self._steppers = [Stepper(one, rng, self._live) for one in _bindings(own, timing)]
        self.step()
        return self.current

    @property
    def next_beat(self) -> float:
        self.current  # noqa: B018  (opens the patterns)
        return (
            snap(self.origin + min(one.beat for one in self._steppers))
            if self._steppers
            else math.inf
        )

    def let_go_of(self, keys: Iterable[str]) -> bool:
        """Set these no more. Returns whether any are left."""
        self._keys.difference_update(keys)
        return bool(self._keys)

    def catch_up(self, beat: float) -> None:
        """Go on in silence to `beat`. After a long time unheard, whole bars are left out."""
        if (behind := beat - self.next_beat) > _MOST_BEATS_BEHIND:
            self.origin += behind // BAR * BAR
        while self.next_beat <= beat:
            self.step()

    def step(self) -> Event:
        """Move on to `next_beat`, and give the controls to set. A rest or an end leaves one be."""
        changes: Event = {}
        beat = min(one.beat for one in self._steppers)
        for stepper in list(self._steppers):
            try:
                while stepper in self._steppers and stepper.beat == beat:
                    changes |= self._read(stepper)
            except FAILURES as error:
                self._steppers.remove(stepper)
                self._report(f"a control of {self.sound.name}", error, "it stays where it is")
        self.current.update(changes)
        return changes

    def _read(self, stepper: Stepper) -> Event:
        stepper.follow_edits(snap(self.origin + stepper.beat))
        if (event := stepper.next_event()) is None:
            self._steppers.remove(stepper)
            return {}
        if any(type(event.get(key)) is Rest for key in ("dur", "delta")):
            return {}
        changes = {
            key: value
            for key, value in event.items()
            if key in self._keys and not _is_rest(value) and self._is_new(key, value)
        }
        if changes:
            check_values(NoteRequest(self.sound, {key: still(one) for key, one in changes.items()}))
        return changes

    def _is_new(self, key: str, value: object) -> bool:
        is_same = key in self.current and formula_of(value) == formula_of(self.current[key])
        return not is_same or key in self.sound.triggers

    def __getitem__(self, key: str) -> object:
        return self.current[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.current)

    def __len__(self) -> int:
        return len(self.current)


def _is_rest(value: object) -> bool:
    return type(value) is Rest or (type(value) is str and value == "rest")
