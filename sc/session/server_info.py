"""Asks a server what it runs with, through a tiny SynthDef that is written out here by hand, since
importing a SynthDef compiler would take longer than booting."""

import struct
import time
from dataclasses import dataclass

from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection

_NAME = "scbridge_server_info"
_REPLY = "/scbridge/server_info"
_SCALAR, _CONTROL = 0, 1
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
    constants = [0.0, 1.0, 2.0, seconds, len(_REPLY), *_REPLY.encode()]
    zero, one, free_self, duration, *address = [(-1, index) for index in range(len(constants))]
    answers = [(index, 0) for index in range(len(_QUESTIONS))]
    ugens = [_ugen(name, _SCALAR, [], 1) for name in _QUESTIONS]
    ugens.append(_ugen("SendReply", _CONTROL, [one, zero, *address, *answers], 0))
    ugens.append(_ugen("Line", _CONTROL, [zero, one, duration, free_self], 1))
    return b"".join(
        [
            b"SCgf" + struct.pack(">ih", 2, 1) + _text(_NAME),
            struct.pack(f">i{len(constants)}f", len(constants), *constants),
            struct.pack(">iii", 0, 0, len(ugens)),  # no controls, no control names
            *ugens,
            struct.pack(">h", 0),  # no variants
        ]
    )


def _ugen(name: str, rate: int, inputs: list[tuple[int, int]], outputs: int) -> bytes:
    head = _text(name) + struct.pack(">biih", rate, len(inputs), outputs, 0)
    return (
        head + b"".join(struct.pack(">ii", *source) for source in inputs) + bytes([rate] * outputs)
    )


def _text(text: str) -> bytes:
    return bytes([len(text)]) + text.encode()
