"""From a user's command to OSC, in the only four types that scsynth reads."""

import math
from collections.abc import Iterator, Sequence
from os import PathLike, fspath
from typing import Any, Protocol

from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.moving import still
from scbridge.sc import osc
from scbridge.sounds.user_synthdef import is_synthdef


class Resolver(Protocol):
    def number_of(self, value: object) -> object:
        """That of a handle. Anything else is given back as it is."""

    def for_server(self, address: str, arguments: list[object]) -> list[object]:
        """With SynthDefs and files named as the server knows them."""


_TAKE_ARRAYS = ("/s_new", "/n_set")
_LARGEST_FLOAT = 3.4e38


def checked_address(address: object) -> str:
    if not isinstance(address, str) or not address or "\0" in address or " " in address:
        raise ValueError(f"A command starts with its address, such as '/n_set', not {address!r}.")
    return address if address.startswith("/") else f"/{address}"


def is_command(value: object) -> bool:
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return is_list and isinstance(first := value[0], str) and first.startswith("/")  # type: ignore[index]


def encode(address: str, arguments: Sequence[object], resolve: Resolver) -> bytes:
    named = resolve.for_server(address, [*arguments])
    parts = (part for one in named for part in _parts(address, one, resolve))
    return osc.message(address, *parts)


def _parts(address: str, given: object, resolve: Resolver) -> Iterator[Any]:
    value = still(plain(resolve.number_of(given)))
    if is_command(value):  # to be run when this one is done
        yield encode(value[0], value[1:], resolve)
    elif isinstance(value, list):
        brackets = address in _TAKE_ARRAYS
        yield from [osc.ARRAY_BEGINS] * brackets
        yield from (part for item in value for part in _parts(address, item, resolve))
        yield from [osc.ARRAY_ENDS] * brackets
    else:
        yield _scalar(address, value)


def _scalar(address: str, value: Any) -> int | float | str | bytes:
    if value is None:
        return 0  # as sclang sends nil
    if isinstance(value, int):
        if not -(1 << 31) <= value < 1 << 31:
            raise ValueError(f"{value} in {address} is beyond the server's 32-bit integers.")
        return int(value)
    if isinstance(value, float):
        if math.isnan(value) or _LARGEST_FLOAT < abs(value) < math.inf:
            raise ValueError(f"{value} in {address} is no number that the server can take.")
        return value
    if isinstance(value, str | PathLike):
        if "\0" in (text := str(fspath(value))):
            raise ValueError(f"{text!r} in {address} holds a zero byte. Send bytes instead.")
        return text
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    if is_synthdef(value):
        return bytes(value.compile())
    if hasattr(value, "id_"):  # supriya's nodes, buses and buffers
        return int(value.id_)
    raise TypeError(
        f"{address} cannot take {value!r}. Arguments are numbers, strings, bytes, lists of "
        "them, and handles such as a Buffer or a Bus."
    )
