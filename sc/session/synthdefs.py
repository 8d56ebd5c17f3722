"""Loading a SynthDef and finding out whether it worked, since scsynth says /done either way."""

import re
import tempfile
from pathlib import Path

from scbridge.sc import osc
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.errors import LimitError, ServerError, refusal
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import MAX_DATAGRAM, Connection
from scbridge.sc.network.quality import LARGE_PACKET
from scbridge.sc.session.client import Client
from scbridge.sc.synthdef_format import FIRST_WITH_FORMAT_3, is_format_3, needs_newer_server

_ENVELOPE = 600  # bytes of a packet that are not the definition
_ABOUT_NOTES = re.compile("FAILURE IN|not found|Cannot create|alloc failed|real time")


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
    if len(data) <= limit - _ENVELOPE or connection.transport.reliable:
        # Each network packet of a large datagram can lose the whole, so allow many tries.
        connection.do([osc.message("/d_recv", data)], seconds=60.0)
    elif connection.transport.endpoint.loopback:
        with tempfile.TemporaryDirectory(prefix="scbridge-") as folder:
            path = Path(folder, "large.scsyndef")
            path.write_bytes(data)
            connection.do([osc.message("/d_load", str(path))], work=1.0)
    else:
        raise LimitError(
            f"SynthDef {name!r} has {len(data)} bytes, and UDP carries {limit - _ENVELOPE}. "
            "Make it smaller, or start scsynth with -t and connect with protocol='tcp'."
        )
    known = not (engine and _complaints(engine, began)) and _can_start(connection, client, name)
    # Our own engine's log gives the reason, and tells when an older version stayed in place.
    if engine and (complaints := _complaints(engine, began)):
        raise refusal(f"SynthDef {name!r}", "; ".join(complaints))
    if known:
        return
    raise ServerError(
        f"The server did not accept SynthDef {name!r}; its own log says why. Likely causes: "
        "a UGen that is not installed there, too few wires (start scsynth with a larger -w), "
        "or too many definitions (a larger -d)."
    )


def _complaints(engine: LocalEngine, since: float) -> list[str]:
    lines = [line for when, line in list(engine.log.complaints) if when >= since]
    return [line for line in lines if not _ABOUT_NOTES.search(line)]


def _can_start(connection: Connection, client: Client, name: str) -> bool:
    """Start a synth and free it in the same bundle, before any of its UGens has run."""
    node = client.scratch_node()
    trial = [
        osc.message("/s_new", name, node, osc.HEAD, client.root),
        osc.QUIET,
        osc.message("/n_free", node),
    ]
    refusals = 0
    for _ in range(12):
        try:
            if connection.ask(trial, "/n_go", lambda reply: reply[0] == node, tries=1):
                return True
        except LimitError:
            return True  # it got as far as needing a node or memory
        except ServerError as error:
            if not error.command:
                raise
            refusals += 1  # one alone may have been meant for another synth
            if refusals == 3:
                break
    return False
