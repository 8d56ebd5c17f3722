"""Logging in and out. Each login has a client ID, and by sclang's convention each ID owns an equal
share of the server's buffers and buses."""

import time
from dataclasses import dataclass
from typing import Any

from scbridge.sc import osc
from scbridge.sc.errors import ServerError, refusal
from scbridge.sc.monotonic import monotonic
from scbridge.sc.network.connection import Connection
from scbridge.sc.network.transport import Transport

_TRIES = 12


@dataclass(frozen=True)
class Grant:
    client: int
    logins: int | None  # how many the server allows; supernova does not say
    reclaimed: bool  # this address was logged in already, so there may be leftovers


class Login:
    """The connection's own login, or a further one on a `transport` that serves nothing else."""

    def __init__(self, connection: Connection, transport: Transport | None = None) -> None:
        self._connection = connection
        self.transport = transport

    def enter(self, wish: int) -> Grant:
        """Log in, as client `wish` if that ID is free."""
        reclaimed = False
        for _ in range(_TRIES):
            address, reply = self._exchange(1, wish)
            if address == "/done" and len(reply) > 1:
                return Grant(reply[1], reply[2] if len(reply) > 2 else None, reclaimed)
            if address == "/fail" and "already" in reply[1]:
                # This refusal tells the ID but not the number of logins, so enter anew.
                reclaimed, wish = True, reply[2] if len(reply) > 2 else wish
                self.leave()
            elif address == "/fail" and "not registered" not in reply[1]:
                raise refusal("/notify", reply[1])
        raise ServerError("The server did not let us log in.")

    def renew(self, wish: int) -> None:
        """Make sure of notifications, in case our own address has changed."""
        self._exchange(1, wish)

    def leave(self, tries: int = _TRIES) -> None:
        self._exchange(0, tries=tries)

    def discard_replies(self) -> None:
        """A further login gets every notification too, and they would hide the answer."""
        while self.transport and self.transport.receive(0.0):
            pass

    def _exchange(self, *arguments: int, tries: int = _TRIES) -> tuple[str, list[Any]]:
        connection, replies = self._connection, list[tuple[str, list[Any]]]()
        self.discard_replies()
        with (
            connection.listening("/done", lambda reply: replies.append(("/done", reply))),
            connection.listening("/fail", lambda reply: replies.append(("/fail", reply))),
        ):
            for _ in range(tries):
                (self.transport or connection.transport).send(osc.message("/notify", *arguments))
                deadline = monotonic() + 1.5 * connection.quality.reply_time + 0.1
                while monotonic() < deadline:
                    connection.require_usable()
                    for address, reply in self._collect(replies):
                        if reply[:1] == ["/notify"]:
                            return address, reply
        raise ServerError("The server did not answer /notify.")

    def _collect(self, heard: list[tuple[str, list[Any]]]) -> list[tuple[str, list[Any]]]:
        if not self.transport:
            time.sleep(0.002)
            return list(heard)
        packets = [packet for packet, _ in self.transport.receive(0.01)]
        wanted = [packet for packet in packets if osc.address_of(packet) in ("/done", "/fail")]
        return [(osc.address_of(packet), osc.arguments_of(packet)) for packet in wanted]
