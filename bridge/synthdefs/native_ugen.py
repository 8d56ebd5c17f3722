"""A unit generator of our own in a graph."""

from collections.abc import Sequence
from typing import Any

from scbridge.native.unit import NativeUnit
from scbridge.synthdefs.graph import Signal


def native_ugen(unit: NativeUnit, inputs: Sequence[Signal | float]) -> list[Signal]:
    """Its outputs. The SynthDef needs `unit.load` among its `before_load`."""
    from supriya.ugens import UGen, param, ugen

    members: dict[str, Any] = {"inputs_": param(unexpanded=True)}
    # supriya tells the server a class's name.
    kind: Any = ugen(ar=True, channel_count=unit.layout.outputs, fixed_channel_count=True)(
        type(unit.name, (UGen,), members)
    )
    made = kind.ar(inputs_=list(inputs))
    return [made] if unit.layout.outputs == 1 else list(made)
