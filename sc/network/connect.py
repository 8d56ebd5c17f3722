"""Reaching a server that someone else started."""

import contextlib
import time

from scbridge.sc import osc
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.transport import Endpoint, Transport, resolve

_SECONDS = 2.6
_UDP_ALONE = 0.8  # seconds before TCP is tried as well


def open_transport(host: str, port: int, protocol: str | None) -> Transport:
    """A transport on which the server has answered."""
    deadline = monotonic() + _SECONDS
    addresses = resolve(host, _SECONDS - 0.5)
    if not addresses:
        raise ServerError(
            f"The name {host!r} was not found. Check its spelling and that both machines are on "
            "one network; a .local name needs mDNS (avahi-daemon). Or use the IP address."
        )
    transports = _open(addresses, port, protocol or "udp", deadline)
    tcp_at = deadline if protocol else min(monotonic() + _UDP_ALONE, deadline - 0.4)
    try:
        while monotonic() < deadline:
            if monotonic() >= tcp_at:
                tcp_at = deadline
                transports += _open(addresses, port, "tcp", deadline)
            for transport in transports:
                if _answers(transport, 0.1 / len(transports)):
                    transports.remove(transport)
                    return transport
            if not transports:
                time.sleep(0.05)
    finally:
        for transport in transports:
            transport.close()
    raise ServerError(
        f"No server answered at {host}:{port}. Likely causes:\n"
        f"  - scsynth is not running there, or not on this port (scsynth -u {port})\n"
        "  - it listens only to its own machine: start it with -B and that machine's address\n"
        f"  - a firewall blocks port {port}, or the network keeps its clients apart\n"
        "  - the machine is off, or on another network"
    )


def _open(addresses: list[str], port: int, protocol: str, deadline: float) -> list[Transport]:
    transports = []
    for ip in addresses[:3]:
        with contextlib.suppress(OSError):
            wait = min(max(deadline - monotonic(), 0.01), 0.5)
            transports.append(Transport(Endpoint(ip, port, protocol), seconds=wait))
    return transports


def _answers(transport: Transport, seconds: float) -> bool:
    transport.send(osc.message("/status"))
    deadline = monotonic() + seconds
    while (left := deadline - monotonic()) > 0:
        if any(packet.startswith(b"/status.reply") for packet, _ in transport.receive(left)):
            return True
    return False
