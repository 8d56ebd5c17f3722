"""What a compiled SynthDef needs of a server, and the errors for a server that lacks it."""

import re
from collections import Counter
from typing import NamedTuple

from scbridge.sc.errors import LimitError, ServerError, refusal
from scbridge.sc.packages import how_to_install
from scbridge.sc.synthdefs.graph_writer import AUDIO
from scbridge.sc.synthdefs.sc3_plugins import SC3_PLUGINS
from scbridge.sc.synthdefs.units import read_units

DEFAULT_WIRES = 64
_NOT_INSTALLED = re.compile(r"(?:UGen|Unit generator) '?(\w+)'? not installed")


class Needs(NamedTuple):
    ugens: list[str]  # each kind once
    wires: int  # audio signals that are in use at one time


def needs_of(data: bytes) -> Needs:
    """Of a file of one SynthDef, which is known to be whole."""
    units = read_units(data)[1]
    graph = [
        (unit.inputs, [(index, n) for n, rate in enumerate(unit.outputs) if rate == AUDIO])
        for index, unit in enumerate(units)
    ]
    readers = Counter(source for sources, _ in graph for source in sources)
    in_use: set[tuple[int, int]] = set()
    most = 0
    for sources, results in graph:
        readers.subtract(sources)
        in_use -= {source for source in sources if not readers[source]}
        most = max(most, len(in_use) + len(results))
        in_use |= {result for result in results if readers[result]}
    return Needs(list(dict.fromkeys(unit.name for unit in units)), most)


def wires_for(count: int) -> int:
    """With room for the unit generators that may not write where they read."""
    return 1 << (count + count // 8 + 1).bit_length()


def too_many_wires(name: str, data: bytes) -> LimitError:
    needed = needs_of(data).wires
    return LimitError(
        f"SynthDef {name!r} has about {needed} audio signals in use at once, and the server has "
        f"fewer wires. Start scsynth with -w {wires_for(needed)}, or mix them down sooner."
    )


def missing_ugen(name: str, ugen: str) -> ServerError:
    lacks = f"SynthDef {name!r} uses {ugen}, which the server does not have."
    if ugen in SC3_PLUGINS:
        return ServerError(
            f"{lacks} It comes from sc3-plugins. Install those where the server runs "
            f"({how_to_install('sc3-plugins')}); the embedded engine has most of them."
        )
    return ServerError(
        f"{lacks} It comes from an extension or from a newer SuperCollider: install that where "
        "the server runs."
    )


def load_error(name: str, data: bytes, said: str) -> ServerError:
    """For what an engine has printed about it."""
    if found := _NOT_INSTALLED.search(said):
        return missing_ugen(name, found[1])
    if "interconnect buffers" in said:
        return too_many_wires(name, data)
    return refusal(f"SynthDef {name!r}", said)


def is_about(data: bytes, said: str) -> bool:
    """Whether an engine's complaint is that it lacks a unit generator of this SynthDef."""
    found = _NOT_INSTALLED.search(said)
    return found is not None and found[1] in needs_of(data).ugens
