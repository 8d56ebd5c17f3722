"""Users' own SynthDefs, from supriya or from sclang, as instruments and effects."""

from collections.abc import Mapping
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from scbridge.sc import osc
from scbridge.sounds.base import HELD, Instrument, NoteRequest, Patch, Settings, Sound, Values
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.event_controls import EventControls, slot_name
from scbridge.synthdefs.scd.file import compile_scd, is_scd
from scbridge.synthdefs.scsyndef import Compiled, Rate, read_synthdefs
from scbridge.synthdefs.wiring import wiring_of

_MAX_FILE_BYTES = 16 << 20


class Precompiled(SynthDef):
    """A SynthDef that comes compiled, with its controls wherever its author put them.

    A synth starts with the values of its variant and an open gate. A change sends neither again.
    """

    is_replaceable = True

    def __init__(self, source: Compiled, slots: dict[str, int], variant: str) -> None:
        self.label = source.name.encode("ascii", "replace").decode()
        self.settable = slots
        self._data = source.data
        own, plain = source.variants.get(variant, source.defaults), source.defaults
        self._opening = {name: own[at] for name, at in slots.items() if own[at] != plain[at]}
        if "gate" in slots:
            self._opening["gate"] = 1.0

    def _bytes(self) -> bytes:
        return self._data

    def start(self, node: int, action: int, target: int, values: Mapping[str, float]) -> bytes:
        pairs = self.pairs({**self._opening, **values})
        return osc.pairs_encoder(self.compiled[0], len(pairs) // 2)(node, action, target, *pairs)

    def pairs(self, values: Mapping[str, float]) -> list[float]:
        slots = self.settable
        pairs: list[float] = []
        for name, value in values.items():
            if name in slots:
                pairs += slots[name], float(value)
        return pairs


class UserSynthDef(Sound):
    """`variant` is the one that it plays unless an event names another."""

    def __init__(
        self, source: Compiled, variant: str = "", definitions: dict[str, SynthDef] | None = None
    ) -> None:
        self._controls = controls = EventControls(source, variant)
        super().__init__(f"{source.name}.{variant}" if variant else source.name, controls.defaults)
        self.definitions = definitions or {
            name: Precompiled(source, controls.slots, name) for name in ("", *source.variants)
        }
        self.triggers, self.ranges = controls.triggers, {}
        self.fixed = [
            slot_name(name, place)
            for name, rate in source.rates.items()
            if rate is Rate.FIXED
            for place in range(source.sizes[name])
        ]
        self.options = ("variant",) if source.variants else ()
        self.wiring = wiring_of(source.data, controls.slots)
        self._gated = "gate" in source.controls
        self.told_length_once = controls.takes_sustain

    def keys_read(self, event: Settings) -> Settings:
        return self._controls.keys_read(event)

    def advice(self, event: Settings) -> str | None:
        return self._controls.advice(event)

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        if note.freq is None:
            values = self._controls.of_settings(note.event, note.sustain)
        else:
            sustain = note.sustain if note.own_sustain is None else note.own_sustain
            values = self._controls.of_note(note.event, note.freq, note.amp, sustain)
        if note.elapsed and "attk" in self.controls:
            values.setdefault("attk", 0.0)  # for the plan to put in the attack of a resumed note
        return values

    def play(self, values: Values, patch: Patch) -> None:
        variant = self._controls.variant_of(patch.note.event)
        patch.synth(self.definitions[variant], {**values})  # a copy, which stays without the gate
        if self._gated and (patch.note.tied or patch.note.event.get("sendGate", True)):
            values["gate"] = 1.0

    def preload(self, patch: Patch) -> None:
        for definition in self.definitions.values():
            patch.need(definition)

    def must_be_freed(self, note: NoteRequest) -> bool:
        held_by_sustain = note.sustain >= HELD and "sustain" in self.keys_read(note.event)
        return not self._gated and (note.tied or held_by_sustain)

    def lasts(self, sustain: float, seconds: float) -> bool:
        return sustain >= HELD or (self._gated and sustain > seconds)

    def tail(self, values: Values) -> None:
        return None


def sounds_in(data: bytes, what: str, *, needs_first: bool = True) -> list[UserSynthDef]:
    """Each SynthDef in a file's bytes, and after it its variants. An error calls them `what`."""
    if is_scd(what):
        data = compile_scd(data, what, needs_first=needs_first)
    try:
        sources = read_synthdefs(data)
    except ValueError as error:
        raise ValueError(
            f"Cannot read {what}: {error}. In sclang, SynthDef(...).writeDefFile writes one."
        ) from None
    sounds = []
    for source in sources:
        sounds.append(plain := UserSynthDef(source))
        sounds += (UserSynthDef(source, variant, plain.definitions) for variant in source.variants)
    return sounds


@lru_cache(maxsize=256)
def _instruments_in(data: bytes, what: str) -> list[Instrument]:
    return [*map(Instrument, sounds_in(data, what, needs_first=False))]


def read_file(path: Path) -> bytes:
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. Give a .scsyndef or a .scd file.")
    if path.stat().st_size > _MAX_FILE_BYTES:
        raise ValueError(f"{path} is over {_MAX_FILE_BYTES >> 20} MB, too large for a SynthDef.")
    return path.read_bytes()


def is_synthdef(source: object) -> bool:
    return hasattr(source, "compile") and hasattr(source, "ugens")


def from_synthdef(source: object) -> list[Instrument]:
    """The instruments in a supriya SynthDef, in a .scsyndef file, or in such a file's bytes."""
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        what, data = str(path), read_file(path)
    elif isinstance(source, bytes):
        what, data = "these bytes", source
    elif is_synthdef(source):
        what, data = "this SynthDef", source.compile()  # type: ignore[attr-defined]
    else:
        raise TypeError(f"Expected a supriya SynthDef or a .scsyndef file's path, not {source!r}.")
    return _instruments_in(data, what)
