"""What a sound and playback may ask of each other for a note, and the handle that users hold."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np
import numpy.typing as npt

from scbridge.files.changes import Origin
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.handles import Handle
from scbridge.patterns.proxies.equality import same
from scbridge.sc.plugins.target import Target
from scbridge.sc.server import Samples, Server
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.wiring import Wiring

if TYPE_CHECKING:
    from scbridge.ugens.signals import Input, Signal

T = TypeVar("T")
Floats = npt.NDArray[np.float64]
Values = dict[str, float]
Settings = Mapping[str, object]  # an event, or an effect's controls, not yet checked
# The sustain of a note that sounds until it is released. Finite, so that the server can add to it.
HELD = 1e9
_UNKNOWN_TAIL = 10.0


def content_of(array: npt.NDArray[np.floating]) -> Hashable:
    """A key that equal arrays share."""
    return array.shape, hashlib.sha256(np.ascontiguousarray(array).data).digest()


@dataclass(eq=False, slots=True)
class NoteRequest:
    """Times are seconds. `freq` and `amp` are None where the event or the default decides."""

    sound: Sound
    event: Settings
    time: float = 0.0
    sustain: float = HELD
    freq: object = None
    amp: object = None
    random: float = 0.0  # in [0, 1), the same for the same seed
    tied: bool = False  # later notes will change this one, as in Pmono and Ndef
    elapsed: float = 0.0  # how much of the note is already past, when it is resumed
    own_sustain: float | None = None  # of this event alone, where a Pmono holds the note
    on_tables: bool = False  # it began without its native kernel, and must go on so


class Bounded(Protocol):
    low: float
    high: float


class Renderer(Protocol):
    """Computes every sample of a note in Python."""

    name: str
    parameters: tuple[str, ...]
    channels: int

    def new_state(self) -> Floats: ...

    def render(self, state: Floats, out: Floats, controls: Floats, sample_rate: float) -> str:
        """Fill each channel's row of `out`, carrying on from `state`. Says what went wrong, if any.

        `controls` has a row for the frequency, and one for each parameter.
        """


class Patch(Protocol):
    """Collects what one note needs. Nothing sounds until all of it is on the server."""

    note: NoteRequest

    @property
    def moving(self) -> Mapping[str, Bounded]:
        """The controls that follow a control stream."""

    @property
    def sample_rate(self) -> float: ...

    @property
    def is_live(self) -> bool: ...

    @property
    def native_target(self) -> Target | None:
        """What to compile for, if this server runs our unit generators."""

    def table(
        self,
        family: Hashable,
        at: tuple[float, ...],
        make: Callable[[], Samples],
        owner: object = None,
        evictable: bool = False,
    ) -> int:
        """The buffer that holds `make()`, which is known by `family` and `at`.

        If it cannot be loaded in time, the nearest one of its family stands in. It is evicted when
        unused, but while an `owner` exists only if it is `evictable` and room is short. With no
        samples, it is a number left vacant.
        """

    def check_channels(self, first: float, count: int) -> None:
        """Point it out if these buses go beyond the outputs."""

    def uploaded(self, buffer: object) -> int:
        """The number of a `Buffer` on this server."""

    def once(self, key: object, work: Callable[[Server], T]) -> T | None:
        """What `work` gives for this server, or None while it is being done on another thread.

        It is kept for as long as `key` exists, or until the server restarts.
        """

    def expect_input(self, channel: int) -> None:
        """Say so if the server has no such input."""

    def need(self, definition: SynthDef) -> None:
        """Have it loaded, though this note may not use it."""

    def has_loaded(self, definition: SynthDef) -> bool:
        """Have it loaded, and say whether it is. If not, the note goes ahead without it."""

    def synth(self, definition: SynthDef, values: Values) -> None: ...

    def stream(self, renderer: Renderer) -> None:
        """Have the note computed in Python and streamed to the server."""


class PartGraph(Protocol):
    """What a part may ask of the graph that it stands in, while that is being built."""

    server: Server | None  # for messages only: what decides the graph must go through `ask`

    def ask(self, question: Callable[[Server], T], default: T) -> T:
        """The graph is built again for a server that answers otherwise. A question may wait."""

    def before_load(self, load: Callable[[Server], None]) -> None:
        """Have `load` run each time before the SynthDef is sent. It may wait."""

    def table(self, key: Hashable, make: Callable[[float], Samples]) -> Signal:
        """The buffer that holds `make(sample_rate)`, and is shared by all who give this `key`."""

    def per_note(self, value: Callable[[Patch, Values], float], rate: str = "ir") -> Signal:
        """A number that is worked out as each note starts, and with "kr" as a Pmono changes it."""

    def bus(self, bus: Any) -> Signal:
        """The number of a bus, or of the one on which a player or an Ndef is listened to."""

    def part(self, sound: Sound, first: Input | None, controls: Mapping[str, Any]) -> Signal:
        """`expand_part` for the latest definition of `sound`."""

    def expand_part(self, sound: Sound, first: Input | None, controls: Mapping[str, Any]) -> Signal:
        """Check the arguments of `.ar`, and have `sound` make a signal for each channel."""

    def control_stream(self, frames: Any, rate: Input) -> Signal:
        """The channels of what `sb.control` made, in a flat list."""


graph_being_built: ContextVar[PartGraph | None] = ContextVar("graph", default=None)


def open_graph(call: str = "This") -> PartGraph:
    if (graph := graph_being_built.get()) is None:
        raise RuntimeError(
            f"{call} is a signal in a graph, so it belongs inside a function that is given to "
            "@sb.synth, @sb.effect or Ndef."
        )
    return graph


class Sound:
    """An instrument or effect as playback sees it. Users hold it in an `Instrument`."""

    by_name = False  # a later definition of the same name takes its place
    is_effect = False
    picks_tables_by_pitch = False  # as a note starts
    guesses_tail = False  # an effect's `tail` errs on the long side
    # What `.ar` takes in a graph, with defaults. The first may be given by position.
    part_controls: Mapping[str, float] | None = None
    told_length_once = False  # it reads its sustain as it starts, and never again
    choices: Mapping[str, Mapping[str, float]] = {}  # words that a control takes
    fixed: Collection[str] = ("out", "attk", "rel")  # controls that are read once, as a note starts
    ranges: Mapping[str, tuple[float, float]] = {"pan": (-1, 1)}  # values beyond count as an end
    triggers: Collection[str] = ()  # controls that fire each time they are set
    options: Collection[str] = ()  # what an Ndef or an effect can be given, beside the controls
    wiring = Wiring()  # which controls are the numbers of buses
    is_control = False  # its signal is for controls to follow, and is never heard
    origins: Sequence[Origin] = ()  # the files and folders that it was read from

    def __init__(self, name: str, controls: Mapping[str, Any], content: object = None) -> None:
        self.name, self.controls = name, controls
        self.content = content  # what makes its sound, where that can be compared

    def keys_read(self, event: Settings) -> Settings | None:
        """The keys of an event that reach it, each with its default; None if all do."""
        return self.controls

    def advice(self, event: Settings) -> str | None:
        """Why an event with these keys will not sound as it seems meant to."""
        return None

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        """What its controls get from `note`, not yet checked."""
        values = {**self.controls}
        event = note.event
        for key in event:
            if key in values:
                values[key] = event[key]
        if note.freq is not None and "freq" in values:
            values["freq"] = note.freq
        if note.amp is not None and "amp" in values:
            values["amp"] = note.amp
        if "sustain" in values:
            values["sustain"] = note.sustain
        return values

    def require_playable(self, values: Values) -> None:
        """Raise for a number that it cannot take."""

    def play(self, values: Values, patch: Patch) -> float | None:
        """Put one note into `patch`. Return its length in seconds, or None if that is not known."""
        raise NotImplementedError

    def preload(self, patch: Patch) -> None:
        """Ask for what later notes may need, beyond what one note shows."""

    def signal(self, graph: PartGraph, first: Input, controls: Mapping[str, Input]) -> Input | None:
        """One channel of `.ar`, for a sound that has `part_controls`. None leaves it to tables."""
        return None

    def sounds_like(self, other: Sound) -> bool:
        """Whether defining `other` in its place changes nothing."""
        return other is self or (self.content is not None and same(self.content, other.content))

    def lasts(self, sustain: float, seconds: float) -> bool:
        """Whether a note is worth picking up `seconds` in, after a restart or a redefinition."""
        return sustain > seconds

    def must_be_freed(self, note: NoteRequest) -> bool:
        """Whether releasing `note` would not end it."""
        return False

    def tail(self, values: Values) -> float | None:
        """Seconds that a held note goes on for after its release, or None if that is not known."""
        return max(values["rel"], 0.0)

    def longest_tail(self, values: Values) -> float:
        """The seconds to allow where `tail` is not known."""
        return _UNKNOWN_TAIL


class Outlet(Sound):
    """Its notes leave for another program, and it is silent in a render.

    Its methods run on the scheduler's thread, and must not wait.
    """

    def check(self, note: NoteRequest) -> None:
        """Raise what `send` would."""

    def send(self, note: NoteRequest) -> None:
        """Take a note, whose time is on the monotonic clock. Its sustain follows the tempo."""
        raise NotImplementedError

    def let_go(self, note: NoteRequest, time: float) -> None:
        """End a note that was sent, ahead of its own end."""

    def move_end(self, note: NoteRequest) -> None:
        """The sustain of a note that was sent has changed, and its old or new end is near."""

    def hush(self, time: float) -> None:
        """Forget the notes that are due from `time` on, and end those that sound then."""
        raise NotImplementedError


class MidiPort(Outlet):
    def send_message(self, message: Sequence[int], time: float) -> None:
        """Take any message but a note-on, whose time is on the monotonic clock."""
        raise NotImplementedError


def _shown(default: float | tuple[float, ...]) -> str:
    return f"[{', '.join(map(_shown, default))}]" if isinstance(default, tuple) else f"{default:g}"


@warns_of_unused_attributes(
    "an instrument", "A control is a key of a pattern: Pbind({name}=...).", ("name", "controls")
)
class Instrument(Handle[Sound]):
    """A sound that patterns play: pass it, or its `name`, as `instrument=`.

    `controls` maps each key that it listens to onto its default: a tuple for an array.
    """

    def __init__(self, sound: Sound) -> None:
        super().__init__(sound)
        self.name, self.controls = sound.name, sound.controls

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in ("name", "controls"):
            setattr(self._inner, name, value)

    def ar(self, freq: Input | None = None, /, **controls: Input | str) -> Signal:
        """Its bare signal, with no envelope or pan, inside an `@sb.synth` or `@sb.effect`.

        Controls may be signals, and a list makes channels. A processor takes its input first.
        """
        return open_graph(f"{self.name}.ar()").part(self._inner, freq, controls)

    def _identity_(self) -> object:
        """What stays the same when a file is run again. A name is followed, whatever it holds."""
        sound = self._inner
        return sound.name if sound.by_name else (sound.name, sound.content or id(sound))

    def __repr__(self) -> str:
        shown = ", ".join(
            f"{name}={_shown(value)}" for name, value in self.controls.items() if name != "sustain"
        )
        return f"<instrument {self.name!r}: {shown}>"
