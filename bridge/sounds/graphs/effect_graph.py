"""The SynthDef around an effect's function: its inputs, its mix, and switching it in and out."""

from typing import Any

from scbridge.sc.server import Server
from scbridge.sounds.effect import effect_input, mix_into, switch
from scbridge.sounds.graphs.build import Build
from scbridge.sounds.graphs.function import GraphFunction
from scbridge.sounds.graphs.results import audio_channels
from scbridge.sounds.graphs.sound_graph import SoundGraph
from scbridge.sounds.voicing import GLIDE
from scbridge.synthdefs.graph import Controls
from scbridge.ugens.signals import Input, Signal, as_channels

_NO_BUS = -1


def build_effect(function: GraphFunction, server: Server | None, rings: bool = True) -> Build:
    """One that `rings` is switched at its input, and any other at its output."""
    for name in ("out", "gate"):
        if name in function.controls:
            complaint = f"cannot have a control {name!r}, which is set for it. Use another name."
            raise ValueError(function.blame(complaint))
    with SoundGraph(function, server) as graph:
        c = Controls(
            out=graph.supply("out", 0, "ir"),
            gate=graph.supply("gate", 1),
            opening=graph.supply("#opening", 0, "ir"),
        )
        dry, active = effect_input(c.out), switch(c)
        source, *others = function.inputs
        inputs = {name: _side_input(graph, name, as_channels(dry)) for name in others}
        inputs[source] = as_channels(dry * active if rings else dry)
        wet = audio_channels(graph.run(inputs), function)
        if len(wet) > 2:
            complaint = f"returns {len(wet)} channels, and an effect has two. Try Mix or Splay."
            raise ValueError(function.blame(complaint, at_end=True))
        if graph.frees_itself:
            complaint = (
                "frees itself, and an effect must stay until it is removed. Use no doneAction."
            )
            raise ValueError(function.blame(complaint))
        # A function that uses a `mix` of its own has done the mixing.
        mix = 1.0 if graph.reads("mix") else graph.supply("mix", 1).lag(GLIDE).clip(0, 1)
        heard = as_channels(wet) * (1 if rings else active)
        mix_into(c.out, dry, _for_supriya(heard), _for_supriya(mix), active)
        return graph.finish()


def _for_supriya(signal: Input) -> Any:
    """Each kind of signal takes the other's place in a graph, which type checkers cannot see."""
    return signal


def _side_input(graph: SoundGraph, name: str, dry: Signal) -> Signal:
    """The pair at the bus that the control `name` gives, or else the effect's own input."""
    bus = graph.supply(name, _NO_BUS)
    return dry * (bus < 0) + as_channels(effect_input(_for_supriya(bus.max(0)))) * (bus >= 0)
