"""Users' own SynthDefs, from supriya or from sclang, as instruments and effects."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from os import PathLike
from pathlib import Path

from scbridge.checks import keyword_controls
from scbridge.sc import osc
from scbridge.sounds.base import HELD, Instrument, Patch, Sound, Values
from scbridge.synthdefs.definition import SynthDef, building
from scbridge.synthdefs.graph import Signal, u
from scbridge.synthdefs.scsyndef import Compiled, read_synthdefs

_MAX_FILE_BYTES = 16 << 20
_AUDIO_RATE = 2


class _Precompiled(SynthDef):
    """A SynthDef that comes compiled, with its controls wherever its author put them."""

    def __init__(self, source: Compiled) -> None:
        self.label = source.name.encode("ascii", "replace").decode()
        self.settable = {name: index for name, (index, _) in source.controls.items()}
        self._data = source.data

    def _bytes(self) -> bytes:
        return self._data

    def start(self, node: int, action: int, target: int, values: Mapping[str, float]) -> bytes:
        return osc.message("/s_new", self.compiled[0], node, action, target, *self.pairs(values))


class UserSynthDef(Sound):
    def __init__(self, source: Compiled) -> None:
        controls = {name: default for name, (_, default) in source.controls.items()}
        super().__init__(source.name, controls)
        self._definition = _Precompiled(source)
        self._gated = "gate" in source.controls

    def play(self, values: Values, patch: Patch) -> None:
        if self._gated:
            values["gate"] = 1.0
        patch.synth(self._definition, values)

    def lasts(self, sustain: float, seconds: float) -> bool:
        return sustain >= HELD or (self._gated and sustain > seconds)

    def tail(self, values: Values) -> None:
        return None


@lru_cache(maxsize=256)
def _instruments_in(data: bytes) -> list[Instrument]:
    return [Instrument(UserSynthDef(source)) for source in read_synthdefs(data)]


def from_graph(function: Callable[..., Signal], name: str) -> Instrument:
    """The instrument of a function that returns supriya unit generators, mono or stereo."""
    defaults = keyword_controls(
        inspect.signature(function).parameters.values(), "lambda freq=220: ..."
    )
    with building, u.SynthDefBuilder(**defaults) as builder:
        sound = function(**{control: builder[control] for control in defaults})
        sides = list(sound) if isinstance(sound, Sequence) else [sound]
        if not all(getattr(side, "calculation_rate", None) == _AUDIO_RATE for side in sides):
            raise TypeError(f"{name} must return audio, such as SinOsc.ar() * 0.1, not {sound!r}.")
        u.OffsetOut.ar(bus=0, source=sides * 2 if len(sides) == 1 else sides)
        return from_synthdef(builder.build(name=name.encode("ascii", "replace").decode()))[0]


def is_synthdef(source: object) -> bool:
    return hasattr(source, "compile") and hasattr(source, "ugens")


def from_synthdef(source: object) -> list[Instrument]:
    """The instruments in a supriya SynthDef, in a .scsyndef file, or in such a file's bytes."""
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise FileNotFoundError(f"There is no file {path}. Give the path of a .scsyndef file.")
        if path.stat().st_size > _MAX_FILE_BYTES:
            raise ValueError(
                f"{path} is over {_MAX_FILE_BYTES >> 20} MB, too large for a SynthDef."
            )
        what, data = str(path), path.read_bytes()
    elif isinstance(source, bytes):
        what, data = "these bytes", source
    elif is_synthdef(source):
        what, data = "this SynthDef", source.compile()  # type: ignore[attr-defined]
    else:
        raise TypeError(f"Expected a supriya SynthDef or a .scsyndef file's path, not {source!r}.")
    try:
        return _instruments_in(data)
    except ValueError as error:
        raise ValueError(
            f"Cannot read {what}: {error}. In sclang, SynthDef(...).writeDefFile writes one."
        ) from None
