"""The nodes of a note or an effect on the server."""

from collections.abc import Iterator
from dataclasses import dataclass

from scbridge.loading.assets import Assets
from scbridge.loading.plan import Plan
from scbridge.mixer.knob_buses import KnobBuses
from scbridge.sc import osc
from scbridge.sc.score import Score
from scbridge.sounds.base import NoteRequest
from scbridge.sounds.control import control_reader
from scbridge.sounds.knobs import knob_reader

_LENGTHS = ("sustain", "seconds")  # the controls by which the stock envelopes end


@dataclass(eq=False, slots=True)
class Synth(NoteRequest):
    plan: Plan | None = None  # set while it is on the server
    nodes: tuple[int, ...] = ()
    readers: tuple[tuple[int, int], ...] = ()  # the node and the bus of each control stream


def _mappings(
    nodes: tuple[int, ...], plan: Plan, control: str, bus: int, command: str = "/n_map"
) -> list[bytes]:
    return [
        osc.message(command, node, definition.settable[control], bus)
        for node, (definition, _) in zip(nodes, plan.synths, strict=True)
        if control in definition.settable
    ]


class Synths:
    def __init__(self, assets: Assets) -> None:
        self._server, self.assets = assets.server, assets
        self.knobs = KnobBuses(assets.server)
        self.guessed_a_tail = False  # of an effect, so that a render may end in silence
        self.readers_group = 0  # where control streams are read, ahead of all sound

    def start(self, synth: Synth, plan: Plan, action: int, target: int) -> list[bytes]:
        """The messages that start `synth`, which from here on owns numbers and tables."""
        messages = []
        for definition, values in plan.synths:
            synth.nodes += (node := self._server.nodes.take(),)
            messages.append(definition.start(node, action, target, values))
        if plan.moving:
            messages += self._start_readers(synth, plan)
            if plan.synths:
                messages += self._start_knob_readers(synth, plan)
            messages += self._map_buses(synth, plan)
        synth.plan = plan
        for table in plan.tables:
            table.readers += 1
        return messages

    def _map_buses(self, synth: Synth, plan: Plan) -> Iterator[bytes]:
        for key, bus, _, is_mapped in plan.connections:
            if is_mapped:
                command = "/n_mapa" if bus.rate == "audio" else "/n_map"
                yield from _mappings(synth.nodes, plan, key, self.assets.buses.number(bus), command)

    def _start_readers(self, synth: Synth, plan: Plan) -> Iterator[bytes]:
        for name, values in plan.readers:
            reader, bus = self._server.nodes.take(), self._server.control_buses.take()
            synth.readers += ((reader, bus),)
            values = {**values, "bus": bus}
            yield control_reader().start(reader, osc.TAIL, self.readers_group, values)
            yield from _mappings(synth.nodes, plan, name, bus)

    def _start_knob_readers(self, synth: Synth, plan: Plan) -> Iterator[bytes]:
        for name, follower in plan.knobs.items():
            values = self.knobs.values_for(synth, name, follower)
            values["bus"] = bus = self._server.control_buses.take()
            synth.readers += ((reader := self._server.nodes.take(), bus),)
            yield knob_reader().start(reader, osc.TAIL, self.readers_group, values)
            yield from _mappings(synth.nodes, plan, name, bus)

    def _change_knob_readers(self, synth: Synth, plan: Plan) -> Iterator[bytes]:
        assert synth.plan is not None
        readers = dict(zip(plan.knobs, synth.readers[-len(plan.knobs) :], strict=True))
        for name in plan.other_knobs(synth.plan):
            self.knobs.leave(synth, name, synth.plan.knobs[name])
            values = self.knobs.values_for(synth, name, plan.knobs[name])
            yield knob_reader().change(readers[name][0], values)

    def change(self, synth: Synth, plan: Plan, time: float, only: set[str] | None = None) -> None:
        """Move a running synth over to a plan of the same shape, setting `only` these if given."""
        # Setting a control would cut it loose from its stream.
        kept = plan.moving if only is None else {*plan.moving, *(plan.values.keys() - only)}
        messages = [
            definition.change(node, {k: v for k, v in values.items() if k not in kept})
            for node, (definition, values) in zip(synth.nodes, plan.synths, strict=True)
            if only is None or only
        ]
        if plan.knobs and plan.synths:
            messages += self._change_knob_readers(synth, plan)
        if messages:
            self._server.send(time, [osc.QUIET, *messages], vital=True)
        for table in plan.tables:
            table.readers += 1
        self._let_go_of_tables(synth, time)
        synth.plan = plan

    def set_length(self, synth: Synth, plan: Plan, time: float) -> None:
        """Give a running synth the length that `plan`, a newer one for its note, has."""
        assert synth.plan is not None
        length = {name: plan.values[name] for name in _LENGTHS if name in plan.values}
        messages = [
            definition.change(node, length)
            for node, (definition, _) in zip(synth.nodes, synth.plan.synths, strict=True)
        ]
        self._server.send(time, [osc.QUIET, *messages], vital=True)

    def amend_length(self, synth: Synth, plan: Plan, action: int, target: int) -> None:
        """Have it start with that length, as only a score still can."""
        assert synth.plan is not None
        if isinstance(score := self._server, Score):
            for node, *versions in zip(synth.nodes, synth.plan.synths, plan.synths, strict=True):
                score.amend(*(one.start(node, action, target, values) for one, values in versions))
            synth.plan.synths = plan.synths

    def close_gate(self, synth: Synth, time: float) -> None:
        assert synth.plan is not None
        messages = [
            definition.change(node, {"gate": 0.0})
            for node, (definition, _) in zip(synth.nodes, synth.plan.synths, strict=False)
            if "gate" in definition.settable and "gate" in synth.plan.values
        ]
        if messages:
            self._server.send(time, [osc.QUIET, *messages], vital=True)

    def free(self, nodes: tuple[int, ...], time: float) -> None:
        self._server.send(time, [osc.QUIET, osc.message("/n_free", *nodes)], vital=True)

    def finish(self, synth: Synth, time: float) -> None:
        """Take back what a synth held, once it is over."""
        for node in synth.nodes:
            self._server.nodes.give_back(node)
        if synth.readers:
            self._free_readers(synth, time)
        if synth.plan and synth.plan.tables:
            self._let_go_of_tables(synth, time)
        synth.plan, synth.nodes, synth.readers = None, (), ()

    def _free_readers(self, synth: Synth, time: float) -> None:
        for reader, bus in synth.readers:
            self.free((reader,), time)
            self._server.nodes.give_back(reader)
            self._server.control_buses.give_back(bus)

    def _let_go_of_tables(self, synth: Synth, time: float) -> None:
        for table in synth.plan.tables if synth.plan else ():
            table.needed_until = max(table.needed_until, time)
            table.readers -= 1
