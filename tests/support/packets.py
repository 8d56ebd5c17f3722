"""What a bridge really sends to its server."""

from contextlib import contextmanager
from typing import NamedTuple

from scbridge.sc import osc
from scbridge.sc.monotonic import monotonic


class Sent(NamedTuple):
    at: float
    timetag: int
    address: str
    arguments: list


class Log(list):
    def of(self, *addresses):
        return [one for one in self if one.address in addresses]

    def add(self, packet):
        timetag, place = int.from_bytes(packet[8:16]), 16
        while packet.startswith(b"#bundle") and place < len(packet):
            size = int.from_bytes(packet[place : place + 4])
            message = packet[place + 4 : place + 4 + size]
            self.append(
                Sent(monotonic(), timetag, osc.address_of(message), osc.arguments_of(message))
            )
            place += 4 + size


@contextmanager
def sent_to(server):
    """Gives a log of the messages in each bundle that goes out meanwhile."""
    log, transport = Log(), server._connection.transport
    send = transport.send

    def logged(packet):
        send(packet)
        log.add(packet)

    transport.send = logged
    try:
        yield log
    finally:
        del transport.send
