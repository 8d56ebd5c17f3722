"""OSC addresses, and packets from programs that may send anything."""

import re
import socket
from collections.abc import Iterator
from typing import Any

from pythonosc.osc_message import OscMessage, ParseError

from scbridge.checks import checked_host

Message = tuple[str, list[object]]

_BUNDLE, _BUNDLE_HEAD = b"#bundle\0", 16
_HEAD = re.compile(rb"(/[^\0]*)\0{1,4}(?:(,[^\0]*)\0|\Z)")
_ADDRESS = re.compile(r"/[^\s\0#*,?\[\]{}]*")
_LEAST_BYTES = dict.fromkeys(b"ifsbrm", 4) | dict.fromkeys(b"hdt", 8) | dict.fromkeys(b"TFN[]", 0)
# python-osc does not know symbols, characters and impulses.
_LIKE_KNOWN = bytes.maketrans(b"ScI", b"siT")


def checked_address(address: object) -> str:
    if not isinstance(address, str):
        raise TypeError(f"An OSC address is a string such as '/cutoff', not {address!r}.")
    if not _ADDRESS.fullmatch(address):
        raise ValueError(
            f"An OSC address starts with / and has no spaces or wildcards, unlike {address!r}."
        )
    return address


def resolve(host: object, port: int) -> tuple[socket.AddressFamily, Any]:
    """The family and socket address of `host`. Most OSC programs speak only IPv4, so it wins."""
    if not (name := checked_host(host)):
        raise TypeError("host must be a name or an address such as '127.0.0.1', not empty.")
    try:
        found = socket.getaddrinfo(name, port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise ValueError(f"The host {host!r} was not found ({error}). Check its name.") from None
    family, *_, address = min(found, key=lambda one: one[0] != socket.AF_INET)
    return family, address


def messages_of(packet: bytes) -> list[Message]:
    """All the messages of a packet, or a ValueError if any part of it is malformed."""
    try:
        return list(_messages(packet))
    except (ParseError, ValueError, OverflowError, RecursionError) as error:
        raise ValueError(str(error.args[-1])) from None


def _messages(packet: bytes) -> Iterator[Message]:
    # python-osc's own bundle reader never returns from a negative size.
    if not packet.startswith(_BUNDLE):
        yield _message(packet)
        return
    at = _BUNDLE_HEAD
    while at < len(packet):
        start = at + 4
        at = start + int.from_bytes(packet[at:start])
        if at <= len(packet):
            yield from _messages(packet[start:at])
    if at != len(packet):
        raise ValueError("its bundle is cut short")


def _message(packet: bytes) -> Message:
    if len(packet) % 4 or not (head := _HEAD.match(packet)):
        raise ValueError("it is not an OSC message")
    tags = (head[2] or b"").translate(_LIKE_KNOWN)
    if not _LEAST_BYTES.keys() >= set(tags[1:]):
        raise ValueError("it has an unknown type tag")
    if tags:
        packet = packet[: head.start(2)] + tags + packet[head.end(2) :]
    message = OscMessage(packet)
    arguments = message.params
    # python-osc makes up zeros for a float that is missing.
    if head.end() + sum(_LEAST_BYTES[tag] for tag in tags[1:]) + _beyond(arguments) > len(packet):
        raise ValueError("its arguments are cut short")
    return message.address, arguments


def _beyond(value: object) -> int:
    """The bytes that strings and blobs take beyond their first four."""
    if isinstance(value, list):
        return sum(map(_beyond, value))
    if isinstance(value, str):
        return len(value.encode()) // 4 * 4
    return (len(value) + 3) // 4 * 4 if isinstance(value, bytes) else 0
