"""OSC as scsynth reads it. Encoded here, as a library would be the slowest part of a note."""

import enum
import struct
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
import numpy.typing as npt
from pythonosc.osc_message import OscMessage

IMMEDIATELY = 1
# Add actions of /s_new and /g_new.
HEAD, TAIL, BEFORE, AFTER = range(4)

_INT = struct.Struct(">i").pack
_FLOAT = struct.Struct(">f").pack
_BUNDLE_HEAD = struct.Struct(">8sQ").pack
_SIZED_HEAD_OF_ONE = struct.Struct(">i8sQi").pack


def _string(text: str) -> bytes:
    raw = text.encode()
    return raw + b"\0" * (4 - len(raw) % 4)


class Bracket(enum.Enum):
    BEGIN, END = "[", "]"


ARRAY_BEGINS, ARRAY_ENDS = Bracket


class Unrepeatable(tuple[bytes, ...]):
    """Messages that a lossy link must not send twice."""


def message(address: str, *arguments: int | float | str | bytes | Bracket) -> bytes:
    """One message, in the only four types that scsynth understands."""
    tags, parts = ",", []
    for argument in arguments:
        if isinstance(argument, int):
            tags += "i"
            parts.append(_INT(argument))
        elif isinstance(argument, str):
            tags += "s"
            parts.append(_string(argument))
        elif isinstance(argument, bytes):
            tags += "b"
            parts.append(_INT(len(argument)) + argument + b"\0" * (-len(argument) % 4))
        elif isinstance(argument, Bracket):
            tags += argument.value
        else:
            tags += "f"
            parts.append(_FLOAT(argument))
    return _string(address) + _string(tags) + b"".join(parts)


# Silences the server's complaints about the messages after it, to the end of its bundle.
QUIET = message("/error", -1)
NOT_QUIET = message("/error", -2)


def bundle(timetag: int, messages: Iterable[bytes]) -> bytes:
    """A flat bundle; scsynth mis-copies nested ones. `timetag` is in units of 2**-32 s."""
    packet = _BUNDLE_HEAD(b"#bundle", timetag & 0xFFFF_FFFF_FFFF_FFFF)
    for part in messages:
        packet += _INT(len(part)) + part
    return packet


def sized_bundles(bundles: Iterable[tuple[int, Sequence[bytes]]]) -> bytes:
    """Bundles as a score file holds them, each after its size."""
    parts: list[bytes] = []
    for timetag, messages in bundles:
        if len(messages) == 1:  # most notes, in half the time
            size = len(body := messages[0])
            parts += _SIZED_HEAD_OF_ONE(size + 20, b"#bundle", timetag, size), body
        else:
            parts += _INT(len(body := bundle(timetag, messages))), body
    return b"".join(parts)


def set_samples(buffer: int, start: int, samples: npt.NDArray[np.float32]) -> bytes:
    """A /b_setn message, straight from numpy's bytes."""
    head = b"/b_setn\0" + _string(",iii" + "f" * samples.size)
    return head + struct.pack(">iii", buffer, start, samples.size) + samples.astype(">f4").tobytes()


@lru_cache(maxsize=1024)
def synth_encoder(synthdef: str, controls: int) -> Callable[..., bytes]:
    """`encode(node, action, target, *values)`: a /s_new that sets the first `controls` controls."""
    head = b"/s_new\0\0" + _string(f",siiii[{'f' * controls}]") + _string(synthdef)
    return partial(struct.Struct(f">{len(head)}siii4x{controls}f").pack, head)


@lru_cache(maxsize=1024)
def pairs_encoder(synthdef: str, pairs: int) -> Callable[..., bytes]:
    """`encode(node, action, target, index, value, ...)`: a /s_new that sets any controls."""
    head = b"/s_new\0\0" + _string(f",siii{'if' * pairs}") + _string(synthdef)
    return partial(struct.Struct(f">{len(head)}siii{'if' * pairs}").pack, head)


def address_of(packet: bytes) -> str:
    return packet[: packet.find(b"\0")].decode(errors="replace")


def arguments_of(packet: bytes) -> list[Any]:
    """A reply's arguments. Those of /b_setn are its buffer, its start and one array."""
    if packet.startswith(b"/b_setn\0"):
        body = (packet.index(b"\0", 8) + 4) & ~3
        buffer, start, count = struct.unpack_from(">iii", packet, body)
        return [buffer, start, np.frombuffer(packet, ">f4", count, body + 12)]
    return OscMessage(packet).params


def floats_in(size: int) -> int:
    """How many samples a bundle of `size` bytes holds beside a /sync. Each has a type tag too."""
    return (size - 100) // 5
