"""The SynthDef of an oscillator that runs inside the server."""

from scbridge.native.algorithm import Algorithm
from scbridge.native.block import block_unit
from scbridge.native.inputs import Feed, remainders
from scbridge.native.unit import NativeUnit
from scbridge.sounds.base import Patch, Values
from scbridge.sounds.shaping import Shaping
from scbridge.sounds.voicing import GLIDE, LIVE, TIMING
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, u
from scbridge.synthdefs.native_ugen import native_ugen

_NOTE = block_unit(
    "the envelope",
    "scbridge.kernels.voicing.voice:fill_note",
    inputs=8,
    outputs=2,
    state=7,
    audio_inputs=2,
)


def _parts(control: str) -> tuple[str, str, str]:
    """With their spaces, the remainders are no control of a user's function."""
    return control, f"{control} fine", f"{control} finer"


def _graph(
    c: Controls, shaping: Shaping, wave: NativeUnit, note: NativeUnit, names: tuple[str, ...]
) -> None:
    arguments = [getattr(c, part) for name in names for part in _parts(name)]
    channels = [shaping.apply(c, one) for one in native_ugen(wave, arguments)]
    amp, pan = (u.Lag.kr(source=one, lag_time=GLIDE) for one in (c.amp, c.pan))
    controls = amp, pan, c.gate, c.sustain, c.attk, c.rel
    u.OffsetOut.ar(bus=c.out, source=native_ugen(note, [channels[0], channels[-1], *controls]))


class OscillatorSynth:
    def __init__(self, algorithm: Algorithm) -> None:
        self._names = ("freq", *algorithm.controls)
        self._unit = algorithm.unit((Feed.PITCH, *[Feed.SETTING] * len(algorithm.controls)))
        self._controls = [_parts(name) for name in dict.fromkeys(self._names)]
        self._definitions: dict[Shaping, SynthDef] = {}

    def _definition(self, shaping: Shaping) -> SynthDef:
        fixed = (*TIMING, *shaping.fixed)
        live = dict.fromkeys([*LIVE, *shaping.live, *(one for of in self._controls for one in of)])
        shape = shaping, self._unit, _NOTE, self._names
        label = self._unit.label.encode("ascii", "replace").decode()
        definition = SynthDef(
            label, _graph, *shape, fixed=fixed, live=[n for n in live if n not in fixed]
        )
        definition.before_load = (_NOTE.load, self._unit.load)
        return self._definitions.setdefault(shaping, definition)

    def play(self, shaping: Shaping, values: Values, patch: Patch) -> None:
        for name, fine, finer in self._controls:
            is_still = name not in patch.moving
            values[fine], values[finer] = remainders(values[name]) if is_still else (0.0, 0.0)
        patch.synth(self._definitions.get(shaping) or self._definition(shaping), values)
