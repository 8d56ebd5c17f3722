"""Additive notes on a server that runs our kernel: one synth, with a unit for each 32 partials."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from scbridge.kernels.spectral.partials import (
    CHUNK,
    UNIT_CONTROLS,
    UNIT_INPUTS,
    UNIT_PARTIALS,
    UNIT_STATE,
)
from scbridge.native.background import compilation_of
from scbridge.native.block import block_unit
from scbridge.notices import tell
from scbridge.sc.errors import BridgeError
from scbridge.sc.score import Score
from scbridge.sc.server import Samples, Server
from scbridge.sounds.additive_graph import MOVABLE, SPARE_BLOCKS
from scbridge.sounds.base import Floats, Patch
from scbridge.sounds.voicing import pan_gains
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u
from scbridge.synthdefs.native_ugen import native_ugen

UNIT = block_unit(
    "the additive kernel",
    "scbridge.kernels.oscillators.additive:additive_block",
    inputs=UNIT_INPUTS,
    outputs=2,
    state=UNIT_STATE,
)
_PLACE = f"{__name__}:UNIT"
_ALWAYS_FIXED = ("spectrum", "out", "attk", "rel", "curve", "count", "draw", "seconds")


def spectrum_frames(harmonics: Floats, levels: Floats, phases: Floats) -> Samples:
    """A buffer with a frame for each unit, which holds that unit's last inputs."""
    rows = np.column_stack([harmonics, levels, phases % 1]).astype(np.float32)
    return np.pad(rows, ((0, -len(rows) % UNIT_PARTIALS), (0, 0))).reshape(-1, 3 * UNIT_PARTIALS)


def whole_units(partials: int) -> int:
    return partials + -partials % UNIT_PARTIALS


def partial_sum(spectrum: Any, controls: Mapping[str, Any], partials: int) -> list[Signal]:
    """Both channels of up to this many partials. `controls` has `UNIT_CONTROLS` but `first`."""
    units = []
    for frame, first in enumerate(range(0, partials, UNIT_PARTIALS)):
        own = {**controls, "first": first, "count": controls["count"] - first}
        row = u.FixedBufRd.ir(buffer_id=spectrum, channel_count=3 * UNIT_PARTIALS, phase=frame)
        units.append(native_ugen(UNIT, [*(own[name] for name in UNIT_CONTROLS), *row]))
    return [sum(others, lowest) for lowest, *others in zip(*units, strict=True)]


def _graph(c: Controls, partials: int, unit_name: str) -> None:
    sound = partial_sum(c.spectrum, {**vars(c), "holds": 0}, partials)
    sides = zip(sound, pan_gains(c.pan, c.amp), strict=True)
    u.OffsetOut.ar(bus=c.out, source=[side * gain for side, gain in sides])
    spare = u.ControlDur.ir().max(CHUNK / u.SampleRate.ir()) * SPARE_BLOCKS
    u.Line.kr(duration=c.seconds + spare, done_action=2)


@cache
def note_definition(partials: int, movable: bool) -> SynthDef:
    fixed, live = (_ALWAYS_FIXED, MOVABLE) if movable else (_ALWAYS_FIXED + MOVABLE, ())
    definition = SynthDef("additive", _graph, partials, UNIT.name, fixed=fixed, live=live)
    definition.before_load = (UNIT.load,)
    return definition


def runs_natively(definition: SynthDef, patch: Patch) -> bool:
    """Whether this note is to use the kernel.

    Live, nobody waits for it to be compiled: the tables, which sound the same, play meanwhile.
    A render does wait, so that its samples never depend on what the cache held.
    """
    if (target := patch.native_target) is None or patch.note.on_tables:
        return False
    if not patch.is_live or (compilation := compilation_of(_PLACE, target)) is None:
        return True
    try:
        return compilation.is_usable and patch.has_loaded(definition)
    except BridgeError as error:
        compilation.is_usable = False
        tell(f"The additive instruments go on with their tables: {error}")
        return False


def serves_graphs(server: Server) -> bool:
    """Likewise for a user's graph, which keeps the way that it was built with."""
    if (target := server.native_target) is None:
        return False
    compilation = None if isinstance(server, Score) else compilation_of(_PLACE, target)
    return compilation is None or compilation.is_usable
