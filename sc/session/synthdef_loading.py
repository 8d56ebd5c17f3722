"""Loading a SynthDef and finding out whether it worked, since scsynth says /done either way."""

import re
import tempfile
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from scbridge.sc import osc
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.errors import ROOM_FOR_SYNTHDEFS, LimitError, ServerError, out_of
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import MAX_DATAGRAM, Connection
from scbridge.sc.network.quality import LARGE_PACKET
from scbridge.sc.session.client import Client
from scbridge.sc.synthdefs.formats import FIRST_WITH_FORMAT_3, is_format_3, needs_newer_server
from scbridge.sc.synthdefs.graph_writer import SCALAR, GraphWriter
from scbridge.sc.synthdefs.needs import (
    DEFAULT_WIRES,
    load_error,
    missing_ugen,
    needs_of,
    too_many_wires,
    wires_for,
)
from scbridge.sc.synthdefs.sc3_plugins import SC3_PLUGINS

_TRIES = 12
_NAMES_IN_A_PACKET = 24
_ENVELOPE = 600  # bytes of a packet that are not the definition
_ABOUT_OTHER_THINGS = re.compile(
    "FAILURE IN|not found|Cannot create|alloc failed|real time|could not be opened"
)


def load_synthdef(
    connection: Connection, client: Client, engine: LocalEngine | None, name: str, data: bytes
) -> None:
    began = monotonic()
    # An older server cannot be left to refuse it, as it may not say why.
    if is_format_3(data) and (reply := connection.ask([osc.message("/version")], "/version.reply")):
        program, major, minor = reply[:3]
        if (major, minor) < FIRST_WITH_FORMAT_3:
            raise needs_newer_server(name, f"and the server is {program} {major}.{minor}")
    limit = LARGE_PACKET if client.specs.parallel else MAX_DATAGRAM
    by_file = len(data) > limit - _ENVELOPE and not connection.transport.reliable
    if not by_file:
        # Each network packet of a large datagram can lose the whole, so allow many tries.
        connection.do([osc.message("/d_recv", data)], seconds=60.0)
    elif connection.transport.endpoint.loopback:
        within = engine.folder if engine else None
        with tempfile.TemporaryDirectory(prefix="scbridge-", dir=within) as folder:
            path = Path(folder, "large.scsyndef")
            path.write_bytes(data)
            try:
                connection.do([osc.message("/d_load", str(path))], work=1.0)
            except ServerError as error:
                if not error.command:  # a refusal names only the file; the cause is found below
                    raise
    else:
        raise LimitError(
            f"SynthDef {name!r} has {len(data)} bytes, and UDP carries {limit - _ENVELOPE}. "
            "Make it smaller, as with fewer partials or voices, or start scsynth with -t and "
            "connect with protocol='tcp'."
        )
    known = not (engine and _complaints(engine, began)) and _can_start(connection, client, name)
    # Our own engine's log gives the reason, and tells when an older version stayed in place.
    if engine and (complaints := _complaints(engine, began)):
        raise load_error(name, data, "; ".join(complaints))
    if known:
        return
    needs = needs_of(data)
    if not client.specs.parallel and not _has_ugens(connection, client, needs.ugens):
        if not _has_ugens(connection, client, []):
            raise out_of(ROOM_FOR_SYNTHDEFS, "-d")
        for ugen in sorted(needs.ugens, key=lambda ugen: ugen not in SC3_PLUGINS):
            if not _has_ugens(connection, client, [ugen]):
                raise missing_ugen(name, ugen)
    if wires_for(needs.wires) > DEFAULT_WIRES and not client.specs.parallel:
        raise too_many_wires(name, data)
    suspects = ", ".join(sorted(SC3_PLUGINS.intersection(needs.ugens)))
    raise ServerError(
        f"The server did not accept SynthDef {name!r}; its own log says why. "
        + (f"It may lack sc3-plugins, for {suspects}. " if suspects else "")
        + (
            "It was sent as a file, which a server with -P cannot read. "
            if by_file and not engine
            else ""
        )
        + "It may have too few wires (-w), or no room for more definitions (-d)."
    )


def free_synthdefs(connection: Connection, names: Iterable[str], seconds: float = 30.0) -> None:
    ordered = sorted(names)
    for at in range(0, len(ordered), _NAMES_IN_A_PACKET):
        some = ordered[at : at + _NAMES_IN_A_PACKET]
        connection.do([osc.QUIET, *(osc.message("/d_free", one) for one in some)], seconds=seconds)


def free_if_alone(connection: Connection, names: Iterable[str]) -> None:
    """On leaving. Another client of ours may use the same names, but it always has a synth."""
    with suppress(ServerError):
        status = connection.ask([osc.message("/status")], "/status.reply", tries=3, seconds=1.0)
        if status and status[2] == 0:
            free_synthdefs(connection, names, seconds=1.0)


def _has_ugens(connection: Connection, client: Client, ugens: Sequence[str]) -> bool:
    """Whether a SynthDef of these alone loads. It is never run: its group does not exist."""
    graph, node = GraphWriter(), client.scratch_node()
    for ugen in ugens:
        graph.add(ugen, SCALAR, outputs=0)
    name = f"scbridge_trial_{node}"
    connection.do([osc.message("/d_recv", graph.compile(name))])
    try:
        for _ in range(_TRIES):  # a refusal can be lost
            connection.do([osc.message("/s_new", name, node, osc.HEAD, node)])
    except ServerError as error:
        if not error.command:
            raise
        return "SynthDef not found" not in error.reason
    finally:
        connection.send([osc.QUIET, osc.message("/d_free", name)])
    return True


def _complaints(engine: LocalEngine, since: float) -> list[str]:
    lines = [line for when, line in list(engine.log.complaints) if when >= since]
    return [line for line in lines if not _ABOUT_OTHER_THINGS.search(line)]


def _can_start(connection: Connection, client: Client, name: str) -> bool:
    """Start a synth and free it in the same bundle, before any of its UGens has run."""
    node = client.scratch_node()
    trial = [
        osc.message("/s_new", name, node, osc.HEAD, client.root),
        osc.QUIET,
        osc.message("/n_free", node),
    ]
    refusals, started = 0, threading.Event()

    def hear(reply: list[Any]) -> None:
        if reply[0] == node:
            started.set()

    with connection.listening("/n_go", hear):
        for _ in range(_TRIES):
            try:
                connection.do(trial)
            except LimitError:
                return True  # it got as far as needing a node or memory
            except ServerError as error:
                if not error.command:
                    raise
                # A refusal does not say whose it is, and a note's spare copies draw many.
                refusals += "duplicate" not in error.reason
            if started.wait(connection.quality.spread + connection.quality.period):
                return True
            if refusals == 3:
                break
    return False
