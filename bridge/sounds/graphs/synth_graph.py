"""The SynthDef around a synth's function, with the envelope, level, pan and output it lacks."""

from typing import Any

from scbridge.sc.server import Server
from scbridge.sounds.base import HELD
from scbridge.sounds.graphs.build import Build
from scbridge.sounds.graphs.function import GraphFunction
from scbridge.sounds.graphs.results import audio_channels, is_control_rate, is_nothing
from scbridge.sounds.graphs.sound_graph import WRITERS, SoundGraph
from scbridge.sounds.voicing import GLIDE, SHORTEST, SUSTAINING, elapsed, pan_gains, released
from scbridge.synthdefs.graph import Controls
from scbridge.ugens import K2A, OffsetOut, Out
from scbridge.ugens.signals import Constant, Input, Signal, as_channels, as_signal, unit

# With one of these a graph does something, though it returns nothing.
_SINKS = WRITERS | {"ReplaceOut", "XOut", "SendReply", "SendTrig", "SendPeakRMS", "Poll"}
_SINKS |= {"RecordBuf", "BufWr", "DiskOut", "ScopeOut", "ScopeOut2", "Free", "Pause", "RandSeed"}


def build_synth(function: GraphFunction, bare: bool, server: Server | None) -> Build:
    with SoundGraph(function, server) as graph:
        result = graph.run({})
        frees_itself, is_control = graph.frees_itself, bare and is_control_rate(result)
        channels: list[Signal] = []
        if is_control:
            Out.ar(graph.supply("out", 0, "ir"), K2A.ar(as_channels(result).flat()))
        else:
            if not (is_nothing(result) and graph.unit_names & _SINKS):
                channels = audio_channels(result, function)
            _send_out(graph, channels, enveloped=not (frees_itself or bare), bare=bare)
        build = graph.finish()
    build.frees_itself, build.is_control = frees_itself or bare, is_control
    build.channels = len(channels)
    return build


def _send_out(graph: SoundGraph, channels: list[Signal], *, enveloped: bool, bare: bool) -> None:
    named, writers = {*graph.controls}, graph.take_writers()
    level: Input = _envelope(graph) if enveloped else 1.0
    if "amp" not in named and (channels or writers):
        # A graph with its own Out is complete as it stands, so it is not turned down unasked.
        default = SUSTAINING["amp"] if channels and not bare else 1.0
        level = graph.supply("amp", default).lag(GLIDE) * level

    def gains(count: int, *, panned: bool) -> list[Any]:
        if "pan" in named or count != 2 or not panned:
            return [level] * count
        return [*pan_gains(graph.supply("pan", 0).lag(GLIDE), level)]  # type: ignore[arg-type]

    for kind, (bus, *sources) in writers:
        if isinstance(bus, Constant) and not channels and "out" not in named:
            bus = graph.supply("out", 0, "ir") + bus
        scaled = zip(sources, gains(len(sources), panned=not channels), strict=True)
        unit(kind, "ar", [bus, *(source * gain for source, gain in scaled)], outputs=0)
    if channels:
        channels = channels * 2 if len(channels) == 1 else channels
        scaled = zip(channels, gains(len(channels), panned=True), strict=True)
        OffsetOut.ar(graph.supply("out", 0, "ir"), [source * gain for source, gain in scaled])


def _envelope(graph: SoundGraph) -> Signal:
    """A function that names `gate` or `sustain` has its own use for them, and ends by the gate."""
    is_timed = not graph.controls.keys() & {"gate", "sustain"}
    c = Controls(
        attk=graph.supply("attk", SUSTAINING["attk"], "ir"),
        rel=graph.supply("rel", SUSTAINING["rel"], "ir"),
        gate=graph.supply("gate", 1),
        sustain=graph.supply("sustain", SUSTAINING["sustain"]) if is_timed else as_signal(HELD),
    )
    time = elapsed()
    return as_signal((time / c.attk.max(SHORTEST)).min(1) * released(c, time))
