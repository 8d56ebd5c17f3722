"""SynthDefs whose output is the value of their controls."""

import struct

import numpy as np
from supriya import SynthDefBuilder
from supriya.ugens import K2A, Integrator, Line, Out

from support.sound import RATE


def meter(shown, name="meter", seconds=None, **controls):
    """Plays the control `shown`. With `seconds` it frees itself; a trigger shows its sum."""
    with SynthDefBuilder() as builder:
        for control, default in controls.items():
            rate = "tr" if control.startswith("t_") else "kr"
            builder.add_parameter(name=control, value=default, rate=rate)
        value = builder[shown]
        if shown.startswith("t_"):
            value = Integrator.kr(source=value, coefficient=1)
        if seconds:
            Line.kr(duration=seconds, done_action=2)
        Out.ar(bus=0, source=K2A.ar(source=value))
    return builder.build(name=name)


def with_variants(synthdef, **variants):
    """Its bytes. Each variant has a default for every control."""
    data = synthdef.compile()[:-2] + struct.pack(">H", len(variants))
    for variant, defaults in variants.items():
        name = f"{synthdef.name}.{variant}".encode()
        data += bytes([len(name)]) + name + struct.pack(f">{len(defaults)}f", *defaults)
    return data


def shown_at(samples, *times, channel=0):
    return np.round(
        [samples[round(time * RATE), channel].astype(float) for time in times], 3
    ).tolist()
