"""The graph that a user's function builds, as its parts see it. This imports supriya."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from scbridge.checks import did_you_mean
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.events.mix import MixSource
from scbridge.sc.errors import ServerError
from scbridge.sc.server import Samples, Server
from scbridge.sounds import registry
from scbridge.sounds.additive import Additive
from scbridge.sounds.base import Instrument, Sound, graph_being_built
from scbridge.sounds.control import ControlFrames
from scbridge.sounds.graphs.build import Build, GraphNeeds, PerNote
from scbridge.sounds.graphs.finished import FinishedGraph
from scbridge.sounds.graphs.function import GraphFunction
from scbridge.sounds.graphs.parts import additive, sample, streams, wavetable
from scbridge.sounds.graphs.parts.arrays import ArrayBuffers
from scbridge.sounds.sample import Sample
from scbridge.sounds.tables import Tables
from scbridge.synthdefs.scsyndef import read_synthdefs
from scbridge.ugens.graph import Graph
from scbridge.ugens.signals import Constant, Input, Signal, as_signal, expand, raw
from scbridge.ugens.units import RATES

T = TypeVar("T")

WRITERS = frozenset({"Out", "OffsetOut"})
HIDDEN = "#"  # begins the name of a control that no event sets
_FROM_TABLES: dict[type[Sound], Any] = {Tables: wavetable, Additive: additive, Sample: sample}


class SoundGraph(Graph):
    def __init__(self, function: GraphFunction, server: Server | None) -> None:
        self.function, self.server, self.needs = function, server, GraphNeeds()
        self._arrays = ArrayBuffers(self, function.name)
        super().__init__(buffer=self._arrays.number_of)
        self._applied: list[str] = []
        self._handed: dict[str, Signal] = {}
        self._shared: dict[Hashable, Signal] = {}

    def run(self, inputs: Mapping[str, Signal]) -> object:
        """Call the function with these audio inputs and its controls."""
        for name, one in self.function.controls.items():
            self._handed[name] = self.control(name, one.default, one.rate, one.lag)
        with self._open_to_parts():
            return self.function.call({**inputs, **self._handed})

    @contextmanager
    def _open_to_parts(self) -> Iterator[None]:
        token = graph_being_built.set(self)
        try:
            # A part that is made in here would claim its name anew with each build.
            with registry.unclaimed():
                yield
        finally:
            graph_being_built.reset(token)

    def supply(self, name: str, default: float, rate: str = "kr") -> Signal:
        """The function's control of this name, or else a new one."""
        if (own := self.controls.get(name)) is None:
            self._applied.append(name)
            return self.control(name, default, rate=rate)
        if len(own.default) > 1:
            raise ValueError(self.function.blame(f"must have one number as its {name}, no array."))
        return self.control(name, rate=own.rate)

    def reads(self, name: str) -> bool:
        """Whether the function has a control of this name, and has done anything with it."""
        if name not in self._handed:
            return name in self.controls
        handed = {raw(one) for one in self._handed[name].flat()}
        return any(one in handed for ugen in self._ugens for one in ugen.inputs)

    def take_writers(self) -> list[tuple[str, list[Signal]]]:
        """Take out each audio `Out` and `OffsetOut`, and give its name and its inputs."""
        taken = [
            ugen
            for ugen in self._ugens
            if type(ugen).__name__ in WRITERS and RATES[ugen.calculation_rate] == "ar"
        ]
        self._ugens = [ugen for ugen in self._ugens if not any(ugen is one for one in taken)]
        return [(type(ugen).__name__, [*map(as_signal, ugen.inputs)]) for ugen in taken]

    def finish(self) -> Build:
        built = self.build("graph")
        [source] = read_synthdefs(bytes(built.compile()))
        declared = {name: one.default for name, one in self.controls.items()}
        by_index = sorted(source.controls, key=source.controls.__getitem__)
        defaults = tuple(one for name in by_index for one in declared[name])  # not cut to 32 bits
        in_order = {name: source.controls[name] for name in declared}
        source = replace(source, name=self.function.name, controls=in_order, defaults=defaults)
        self._arrays.finish()
        finished = FinishedGraph(built.ugens, source)
        unused = [name for name in self.function.controls if name not in finished.controls_read]
        return Build(source, finished, self.needs, self._applied, unused)

    def ask(self, question: Callable[[Server], T], default: T) -> T:
        answer = default
        if self.server is not None:
            with suppress(ServerError):  # it is away, and is asked again when it is back
                answer = question(self.server)
        self.needs.answers.append((question, answer))
        return answer

    def before_load(self, load: Callable[[Server], None]) -> None:
        self.needs.before_load.append(load)

    def per_note(self, value: PerNote, rate: str = "ir") -> Signal:
        name = f"{HIDDEN}{len(self.needs.per_note)}"
        self.needs.per_note[name] = value
        return self.control(name, 0.0, rate)

    def table(self, key: Hashable, make: Callable[[float], Samples]) -> Signal:
        needs = self.needs

        def control() -> Signal:
            needs.contents.append(key)
            return self.per_note(
                lambda patch, _: patch.table(
                    key, (), partial(make, patch.sample_rate), needs.owner(), True
                )
            )

        return self.shared(("table", key), control)

    def bus(self, bus: MixSource) -> Signal:
        def control() -> Signal:
            self.needs.contents.append(bus)
            self.needs.buses[name := f"{HIDDEN}bus{len(self.needs.buses)}"] = bus
            return self.control(name, 0.0, "ir")

        return self.shared(("bus", bus), control)

    def shared(self, key: Hashable, make: Callable[[], Signal]) -> Signal:
        """What `make` gave when this graph first saw `key`."""
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]

    def control_name(self, signal: Input) -> str | None:
        """The name of the control that `signal` is, if it is one and nothing more."""
        ugen = getattr(signal, "ugen", None)
        names = (name for name, one in self._parameters.items() if one is ugen and len(one) == 1)
        return next(names, None)

    def latest(self, sound: Sound) -> Sound:
        """What the name of `sound` holds now. The graph follows it from here on."""
        if sound.by_name and sound.name in registry.known:
            self.needs.followed.add((Instrument, sound.name))
            sound = unwrap(registry.known[sound.name])
        self.needs.origins += (one for one in sound.origins if one not in self.needs.origins)
        self.needs.parts.append(sound if sound.content is None else sound.content)
        return sound

    def part(self, sound: Sound, first: Input | None, controls: Mapping[str, Any]) -> Signal:
        return self.expand_part(self.latest(sound), first, controls)

    def expand_part(self, sound: Sound, first: Input | None, controls: Mapping[str, Any]) -> Signal:
        way = next((way for kind, way in _FROM_TABLES.items() if isinstance(sound, kind)), None)
        defaults = sound.part_controls or (way and way.controls_of(sound))
        if not defaults:
            raise TypeError(
                f"{sound.name} cannot stand in a graph. Wavetables, additive instruments, samples, "
                "oscillators and processors can; to share part of a synth, make that a function."
            )
        given = _arguments(sound, {**defaults, "mul": 1.0, "add": 0.0}, first, controls)
        mul, add = given.pop("mul"), given.pop("add")

        def channel(*inputs: Input) -> Input | None:
            lead, *rest = (float(one) if isinstance(one, Constant) else one for one in inputs)
            named = dict(zip([*given][1:], rest, strict=True))
            own = sound.signal(self, lead, named)
            return way.signal(self, sound, lead, named) if own is None and way else own

        return expand(channel, *given.values()).madd(mul, add)

    def control_stream(self, frames: ControlFrames, rate: Input) -> Signal:
        if frames.name is not None:
            self.needs.followed.add((ControlFrames, frames.name))
        return streams.signal(self, frames, rate)


def _arguments(
    sound: Sound, defaults: Mapping[str, float], first: Input | None, controls: Mapping[str, Any]
) -> dict[str, Any]:
    call, lead = f"{sound.name}.ar()", next(iter(defaults))
    if first is not None and lead in controls:
        raise TypeError(f"{call} got {lead} twice.")
    if first is None and sound.is_effect and lead not in controls:
        raise TypeError(f"{call} needs the signal that it is to change, as its first argument.")
    given: dict[str, Any] = {**defaults} if first is None else {**defaults, lead: first}
    for name, value in controls.items():
        if name not in defaults:
            raise TypeError(
                f"{call} has no control {name!r}.{did_you_mean(name, defaults)} "
                f"In a graph its controls are: {', '.join(defaults)}."
            )
        if isinstance(value, str):
            if value not in (choices := sound.choices.get(name, {})):
                wanted = f"one of {', '.join(choices)}" if choices else "a number or a signal"
                raise ValueError(f"{name} of {sound.name} is {wanted}, not {value!r}.")
            value = choices[value]
        given[name] = value
    return given
