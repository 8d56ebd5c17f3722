"""Working out what a note needs, and whether the server has it."""

from __future__ import annotations

import enum
from collections.abc import Callable, Hashable, Mapping, Sequence
from os import PathLike
from typing import TypeVar

from scbridge.checks import did_you_mean, number
from scbridge.loading.assets import Assets
from scbridge.loading.buffers import Buffer, Upload
from scbridge.loading.bus_numbers import OwnBus
from scbridge.loading.connections import BusConnection, Mapped, connection, is_connection, mapped
from scbridge.loading.tables import Table
from scbridge.patterns.core.errors import note_key
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.core.moving import MOVING, Knob, evaluate, formula_of
from scbridge.patterns.events.mix import HasMix, MixSource
from scbridge.sc.plugins.target import Target
from scbridge.sc.score import Score
from scbridge.sc.server import Samples, Server
from scbridge.sounds.base import NoteRequest, Renderer, Sound, Values
from scbridge.sounds.control import Control, ControlStream, control_reader
from scbridge.sounds.knobs import Follower, can_follow, follow_pitch_and_level, knob_reader
from scbridge.sounds.user_synthdef import UserSynthDef
from scbridge.synthdefs.definition import SynthDef

T = TypeVar("T")

_LARGEST = 1e30  # well within float32
UNHEARD_BUS = "a bus beyond the outputs"  # the topic of a warning, with its number
_RESUMED_ATTACK = 0.05
_STILL: Mapping[str, ControlStream | Follower] = {}
_NO_KNOBS: Mapping[str, Follower] = {}


class IfMissing(enum.Enum):
    """What to do about a table or SynthDef that is not on the server."""

    WAIT = enum.auto()
    DEFER = enum.auto()  # have it loaded, and give up for now
    USE_NEAREST = enum.auto()  # have it loaded, and use the nearest table


class NotReady(Exception):
    """What a note needs is still on its way to the server."""


def _plain_number(sound: Sound, key: str, value: object) -> float:
    what = f"{key} of {sound.name}"
    if isinstance(value, str) and (choices := sound.choices.get(key)):
        if value not in choices:
            hint = did_you_mean(value, choices)
            raise ValueError(f"{what} is one of {', '.join(choices)}, not {value!r}.{hint}")
        return choices[value]
    if isinstance(value, PathLike):
        raise TypeError(f"{what} takes no path. For a buffer, give it bridge.upload({value!r}).")
    result = number(value, what)
    if abs(result) >= _LARGEST:
        raise ValueError(f"{what} is {value}, too large for the server's 32-bit floats.")
    return result


def _no_bus(out: float) -> ValueError:
    error = ValueError(f"out must be the number of a bus, from 0, not {out}.")
    note_key(error, "out")
    return error


def lacks_input(sound: Sound, channel: int, inputs: int) -> str:
    there = {0: "are none", 1: "is only one"}.get(inputs, f"are only {inputs}")
    return (
        f"{sound.name} listens to input {channel}, and there {there}. Give boot "
        f"inputs={channel + 1}, or render a sound file as inputs. The commands have --inputs."
    )


def check_values(note: NoteRequest) -> list[str]:
    """Raise as a plan would, but load nothing. Returns a remark for each value out of range."""
    sound = note.sound
    given = sound.values_for(note)
    for key in [key for key, value in given.items() if is_connection(sound, key, value)]:
        connection(sound, key, given.pop(key))
    values = {
        key: _plain_number(sound, key, value)
        for key, value in given.items()
        if not isinstance(value, Control | Buffer)
    }
    if values.get("out", 0) < 0:
        raise _no_bus(values["out"])
    sound.require_playable({**sound.controls, **values})
    return [
        f"{key} of {sound.name} goes from {low:g} to {high:g}, so a value beyond counts as the end."
        if low < high
        else f"{key} of {sound.name} is always {low:g}, so it is ignored."
        for key, (low, high) in sound.ranges.items()
        if key in note.event and not low <= values.get(key, low) <= high
    ]


class Plan:
    """The `Patch` that a sound fills in for one note."""

    __slots__ = (
        *("moving", "note", "readers", "seconds", "streamed", "synths", "tables", "values"),
        *("_assets", "_missing", "_if_missing", "knobs", "connections"),
    )

    def __init__(self, note: NoteRequest, assets: Assets, if_missing: IfMissing) -> None:
        self.moving = _STILL
        self.knobs = _NO_KNOBS  # those of `moving` that follow a knob
        self.streamed: Renderer | None = None
        self.readers: Sequence[tuple[str, Values]] = ()
        self.connections: tuple[BusConnection, ...] = ()
        self._missing = False
        self.note = note
        self.synths: list[tuple[SynthDef, Values]] = []
        self.tables: list[Table] = []
        self._assets, self._if_missing = assets, if_missing
        self.values = self._read(note)
        self.seconds = note.sound.play(self.values, self)
        if self.moving:
            self._point_out_unmoved()
            if not self.streamed:
                self._plan_readers()
        if self._missing:
            raise NotReady

    @property
    def sample_rate(self) -> float:
        return self._assets.server.specs.sample_rate

    def _plan_readers(self) -> None:
        settable = {key for definition, _ in self.synths for key in definition.settable}
        self.knobs = {key: self.knobs[key] for key in sorted(settable & self.knobs.keys())}
        self.readers = [
            (name, one.reader_values(self))
            for name, one in self.moving.items()
            if not isinstance(one, Follower | Mapped)
        ]
        if self.knobs:
            self.need(knob_reader())
        if self.readers:
            self.need(control_reader())

    def _values_with_knobs(self, note: NoteRequest) -> Values:
        follow_pitch_and_level(note)
        values = note.sound.values_for(note)
        if not MOVING.isdisjoint(map(type, values.values())):
            self._follow_knobs(note.sound, values)
        return values

    def _follow_knobs(self, sound: Sound, values: Values) -> None:
        for key, value in values.items():
            if type(value) in MOVING and not self.is_live:
                values[key] = evaluate(formula_of(value), lambda knob: knob.default)
            elif type(value) in MOVING and can_follow(sound, key):
                self.knobs = {**self.knobs, key: (follower := Follower(key, value))}
                values[key] = follower.value
        self.moving = self.knobs

    @property
    def native_target(self) -> Target | None:
        return self._assets.server.native_target

    @property
    def is_live(self) -> bool:
        return not isinstance(self._assets.server, Score)

    def _read(self, note: NoteRequest) -> Values:
        values = self._values_with_knobs(note) if Knob.in_use else note.sound.values_for(note)
        try:
            total = sum(values.values(), 0.0)  # the quickest way to see that all are numbers
        except (TypeError, ValueError, OverflowError):
            total = None
        if type(total) is not float or not abs(total) < _LARGEST:
            for key, value in values.items():
                values[key] = self._number(note, key, value)
        if out := values.get("out"):
            self._check_bus(out)
        if note.elapsed and "attk" in values:
            values["attk"] = _RESUMED_ATTACK
        return values

    def _check_bus(self, out: float) -> None:
        if out < 0.0:
            raise _no_bus(out)
        if isinstance(self.note.event.get("out"), OwnBus | str | HasMix | MixSource):
            return
        outputs = self._assets.server.specs.outputs
        # For a SynthDef of the user's own, other buses are the usual way to reach another synth.
        if out >= outputs and not isinstance(self.note.sound, UserSynthDef):
            self._assets.told.say(
                f"out is beyond the last output, {outputs - 1}, so {self.note.sound.name} is not "
                "heard unless a synth reads that bus. For more, use outputs= or channels=.",
                topic=(UNHEARD_BUS, out),
            )

    def check_channels(self, first: float, count: int) -> None:
        outputs = self._assets.server.specs.outputs
        if first < outputs < first + count:
            self._assets.told.say(
                f"{self.note.sound.name} has {count} channels, and those beyond output "
                f"{outputs - 1} are not heard. Mix them down with .sum() or Splay.ar, or use "
                "outputs= or channels=."
            )

    def _number(self, note: NoteRequest, key: str, value: object) -> float:
        if isinstance(value, Control):
            latest = unwrap(value).latest()
            self.moving = {**self.moving, key: latest}
            return float(latest.at(note.elapsed))
        if isinstance(value, Buffer):
            return self._buffer(unwrap(value))
        try:
            if is_connection(note.sound, key, value):
                return self._connect(connection(note.sound, key, value))
            return _plain_number(note.sound, key, value)
        except (TypeError, ValueError) as error:
            note_key(error, key)
            raise

    def _connect(self, made: BusConnection) -> float:
        self.connections += (made,)
        number = self._assets.buses.number(made.bus, self.note.time)
        if not made.is_mapped:
            return number
        follower = mapped(self.note.sound, made.key, made.bus)
        self.moving = {**self.moving, made.key: follower}  # type: ignore[dict-item]
        return follower.resting

    def _point_out_unmoved(self) -> None:
        sound = self.note.sound
        for key in self.moving.keys() - self.knobs.keys():
            if self.streamed and isinstance(self.moving[key], Mapped):
                self._assets.told.say(
                    f"{sound.name} is computed in Python here, so {key} cannot follow a bus."
                )
            is_live = self.streamed or any(key in one.settable for one, _ in self.synths)
            if key in sound.fixed or (self.synths and not is_live):
                self._assets.told.say(
                    f"{sound.name} reads {key} only as a note starts, "
                    "so it takes the first value of a control stream."
                )

    def fixed_changes(self, running: Plan) -> list[str]:
        """The controls that differ from `running`, and that its synths will not read again."""
        fixed = self.note.sound.fixed
        return [key for key in fixed if self.values.get(key) != running.values.get(key)]

    def _buffer(self, upload: Upload) -> int:
        samples = upload.contents()
        if upload.home.assets is not self._assets:
            return self.table(upload, (), lambda: samples)  # as when a live piece is rendered
        self._missing |= not upload.loaded
        return upload.number

    def table(
        self,
        family: Hashable,
        at: tuple[float, ...],
        make: Callable[[], Samples],
        owner: object = None,
        evictable: bool = False,
    ) -> int:
        key, time = (family, at), self.note.time
        wait = self._if_missing is IfMissing.WAIT
        table = self._assets.table(key, make, owner, time, wait, evictable)
        if table is None and at and self._if_missing is IfMissing.USE_NEAREST:
            table = self._assets.nearest(key, time)
        if table is None:
            self._missing = True
            return 0
        self.tables.append(table)
        return table.buffer

    def uploaded(self, buffer: object) -> int:
        if not isinstance(buffer, Buffer):
            raise TypeError(f"A buffer is an array, a sound file or a Buffer, not {buffer!r}.")
        return self._buffer(unwrap(buffer))

    def once(self, key: object, work: Callable[[Server], T]) -> T | None:
        result = self._assets.once(key, work, self._if_missing is IfMissing.WAIT)
        self._missing |= result is None
        return result

    def has_loaded(self, definition: SynthDef) -> bool:
        assets, wait = self._assets, self._if_missing is IfMissing.WAIT
        is_there = assets.definitions.claim(definition, self.note.time)
        return is_there or assets.definition(definition, wait)

    def expect_input(self, channel: int) -> None:
        if channel >= (inputs := self._assets.server.specs.inputs):
            self._assets.told.say(lacks_input(self.note.sound, channel, inputs))

    def need(self, definition: SynthDef) -> None:
        if not self.has_loaded(definition):
            self._missing = True

    def synth(self, definition: SynthDef, values: Values) -> None:
        if not self._assets.definitions.claim(definition, self.note.time):
            self.need(definition)
        self.synths.append((definition, values))

    def stream(self, renderer: Renderer) -> None:
        self.streamed = renderer

    def check(self) -> None:
        if self._missing:
            raise NotReady

    def other_knobs(self, running: Plan) -> list[str]:
        """The controls that follow another knob, or other arithmetic, than those of `running`."""
        return [key for key, one in self.knobs.items() if one.formula != running.knobs[key].formula]

    def has_shape_of(self, other: Plan) -> bool:
        """Whether synths that follow `other` can be changed over to this plan as they run."""
        return (
            [definition for definition, _ in self.synths] == [one for one, _ in other.synths]
            and self.moving == other.moving
            and self.connections == other.connections
            and self.streamed is other.streamed
            and not (self.streamed and self.other_knobs(other))
        )
