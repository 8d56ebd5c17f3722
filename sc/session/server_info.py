"""Asks a server what it runs with, through a tiny SynthDef."""

import time
from dataclasses import dataclass

from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection
from scbridge.sc.synthdefs.graph_writer import CONTROL, SCALAR, GraphWriter

_NAME = "scbridge_server_info"
_REPLY = "/scbridge/server_info"
_QUESTIONS = (
    "SampleRate",
    "ControlRate",
    "NumOutputBuses",
    "NumInputBuses",
    "NumAudioBuses",
    "NumControlBuses",
    "NumBuffers",
)


@dataclass(frozen=True)
class ServerInfo:
    sample_rate: float
    block_size: int
    outputs: int
    inputs: int
    audio_buses: int
    control_buses: int
    buffers: int


def ask_server_info(connection: Connection, node: int, group: int) -> ServerInfo:
    start = osc.message("/s_new", _NAME, node, osc.HEAD, group)
    load = osc.message("/d_recv", _definition(0.001), start)
    reply = connection.ask([load], _REPLY, lambda reply: reply[0] == node)
    if reply is None:
        raise ServerError(
            "The server answers but cannot run a synth. Its plug-ins may be missing, or it has no "
            "room for another SynthDef (start scsynth with a larger -d); see its log."
        )
    rate, control_rate, *counts = reply[2:]
    return ServerInfo(rate, round(rate / control_rate), *map(int, counts))


def keeps_time(connection: Connection, node: int, group: int) -> bool:
    """False on a null device, where the engine computes sound as fast as it can."""
    seconds = 0.3
    start = osc.message("/s_new", _NAME, node, osc.HEAD, group)
    ends: list[float] = []
    with connection.listening("/n_end", lambda reply: ends.extend([1.0] * (reply[0] == node))):
        connection.do([osc.message("/d_recv", _definition(seconds), start)])
        began = monotonic()
        time.sleep(seconds / 4)
        return not ends or monotonic() - began > seconds / 2


def _definition(seconds: float) -> bytes:
    """A synth that reports once and frees itself after `seconds`."""
    graph = GraphWriter()
    graph.reply(CONTROL, 1, _REPLY, *(graph.add(name, SCALAR) for name in _QUESTIONS))
    graph.free_after(seconds)
    return graph.compile(_NAME)
