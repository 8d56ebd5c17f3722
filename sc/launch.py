"""The three ways to a `LiveServer`: boot an engine, connect to one, or join supriya's."""

import operator
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scbridge.sc.engines.listing import LOOPBACK
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.engines.plugin_setup import why_switched_off
from scbridge.sc.engines.programs import find_engine
from scbridge.sc.engines.routes import AudioSettings
from scbridge.sc.errors import ServerError
from scbridge.sc.live import LiveServer
from scbridge.sc.network.connect import open_transport
from scbridge.sc.network.transport import Endpoint, Transport
from scbridge.sc.plugins.remote import NoPlugins, SshPlugins
from scbridge.sc.plugins.ssh import ssh_arguments
from scbridge.sc.session.guest import is_online


def boot(
    *,
    engine: str | os.PathLike[str] | None = None,
    driver: str | None = None,
    sample_rate: float | None = None,
    buffer_size: int | None = None,
    outputs: int = 2,
    inputs: int = 0,
    input_device: str | None = None,
    device: str | None = None,
    port: int | None = None,
    options: Sequence[str] = (),
    native: bool = True,
) -> LiveServer:
    """Start an engine on loopback. `driver` is "dummy", "jack" or "alsa"; by default what works."""
    port = None if port is None else _checked(port)
    rate = None if sample_rate is None else int(sample_rate)
    settings = AudioSettings(
        find_engine(engine),
        engine is None,
        driver,
        device,
        rate,
        int(outputs),
        int(inputs),
        input_device,
    )
    local = LocalEngine(replace(settings, buffer_size=buffer_size), port, options, native)
    try:
        return LiveServer(Transport(Endpoint(LOOPBACK, local.port)), LOOPBACK, local, local.plugins)
    except BaseException:
        local.close()
        raise


def connect(
    host: str,
    port: int = 57110,
    *,
    protocol: str | None = None,
    ssh: bool | str | Sequence[str] | None = None,
    native: bool = True,
) -> LiveServer:
    """Join a running server, by UDP if it answers there and else by TCP. Plugins go by `ssh`."""
    if not isinstance(host, str):
        raise TypeError(f"host must be a name or an IP address, not {host!r}")
    if protocol not in (None, "udp", "tcp"):
        raise ValueError(f"protocol must be 'udp' or 'tcp', not {protocol!r}")
    if host.count(":") == 1 or not host:
        raise ValueError(f"host must be a name or an IP address, with the port apart: not {host!r}")
    login = None if ssh is None or ssh is False else ssh_arguments(ssh, host)
    if login and not native:
        raise ValueError("ssh is for copying native code, which is turned off. Leave one out.")
    transport, switched_off = (
        open_transport(host, _checked(port), protocol),
        why_switched_off(native),
    )
    try:
        plugins = SshPlugins(login) if login and not switched_off else NoPlugins(switched_off)
    except BaseException:
        transport.close()
        raise
    server = LiveServer(transport, host, None, plugins)
    if transport.reliable:
        warnings.warn(
            "Connected by TCP, over which scsynth never frees what it receives: uploads and "
            f"streams will fill its memory. Start it with -u {port} to use UDP.",
            RuntimeWarning,
            stacklevel=2,
        )
    return server


def join(supriya_server: Any) -> LiveServer:
    """Join the server of a supriya `Server`, beside it."""
    if not is_online(supriya_server):
        raise ServerError("This supriya Server is offline. Call its boot() or connect() first.")
    host, port = supriya_server.options.ip_address, supriya_server.options.port
    host = LOOPBACK if host == "0.0.0.0" else host
    return LiveServer(open_transport(host, port, "udp"), host, guest_of=supriya_server)


def _checked(port: int) -> int:
    if not 0 < operator.index(port) < 65536:
        raise ValueError(f"port must be from 1 to 65535, not {port}")
    return int(port)
