"""What the controls of a user's SynthDef get from an event, by sclang's rules."""

from collections.abc import Callable, Mapping
from typing import Any

from scbridge.checks import did_you_mean
from scbridge.files.midi import values as midi
from scbridge.patterns.core.arguments import plain
from scbridge.patterns.events.keys import DEFAULTS
from scbridge.patterns.pitch.formulas import midinote_of, note_of
from scbridge.patterns.pitch.scales import Scale
from scbridge.synthdefs.scsyndef import Compiled, Rate

Settings = Mapping[str, Any]

# sclang has defaults for these too. They say nothing about the note, and a SynthDef often means
# something else by the name, so its own default stands.
_KEPT = frozenset(
    {"detune", "pan", "out", "lag", "strum", "strumEndsTogether", "timingOffset", "velocity"}
    | {"scale", "type", "bufnum", "frame", "numframes", "numchannels", "bufpos"}
)
_SENT = {
    key: value for key, value in DEFAULTS.items() if key not in _KEPT and key != "instrument"
} | {"trig": 0.5}
_WORKED_OUT = frozenset({"freq", "detunedFreq", "amp", "sustain", "note", "midinote"})
_MIDI_PITCHES = (24, 127)  # as the default of a `note`, these cannot mean steps above the root
_AFTER_MIDINOTE = ("freq", "ctranspose", "harmonic", "detune")
_AFTER_NOTE = ("midinote", "octave", "root", "gtranspose", *_AFTER_MIDINOTE)
_PITCH_CONTROL = "midinoteControl"
SPELLINGS = {"in": "in_", "in_": "in"}  # sclang's usual name for a bus to read is a keyword here


def _key_for(control: str) -> str:
    """`t_trig` reads the key `trig`, and so on for any one letter."""
    if control in SPELLINGS:
        return SPELLINGS[control]
    return control[2:] if control[1:2] == "_" and control[2:] else control


def slot_name(control: str, place: int) -> str:
    """An array's values are set one by one, so that each can be a Buffer or a control stream."""
    return f"{control}[{place}]" if place else control


class EventControls:
    """The values are not yet checked. A control that gets none keeps what it has.

    With `own_defaults`, a key that an event lacks leaves the SynthDef's default, not sclang's.
    """

    def __init__(self, source: Compiled, variant: str = "", *, own_defaults: bool = False) -> None:
        self._name, self._variant, self._own_defaults = source.name, variant, own_defaults
        self._sizes = source.sizes
        self._arrays = [name for name, size in source.sizes.items() if size > 1]
        self.slots = {
            slot_name(name, place): index + place
            for name, (index, _) in source.controls.items()
            for place in range(source.sizes[name])
        }
        self.triggers = frozenset(
            name for name, rate in source.rates.items() if rate is Rate.TRIGGER
        )
        own = source.variants.get(variant, source.defaults)
        self.defaults: dict[str, Any] = {
            name: own[index : index + size] if (size := source.sizes[name]) > 1 else own[index]
            for name, (index, _) in source.controls.items()
        }
        self._keys = keys = {name: _key_for(name) for name in source.controls if name != "gate"}
        self._same_name = keys.keys() - {"instrument"}
        self._prefixed = [(name, key) for name, key in keys.items() if key != name]
        self._worked_out = [(name, key) for name, key in keys.items() if key in _WORKED_OUT]
        self.takes_sustain = "sustain" in keys.values()
        self._scales = [name for name, key in keys.items() if key == "scale"]
        self._has_variants = bool(source.variants)
        self._notes: dict[str, dict[str, float]] = {}
        self._steady: dict[str, dict[str, float]] = {}
        for name in ("", *source.variants):
            self._notes[name], self._steady[name] = self._defaults_sent(source, name)
        self._in_midi = {
            name
            for name, key in self._worked_out
            if key == "note" and _MIDI_PITCHES[0] <= own[self.slots[name]] <= _MIDI_PITCHES[1]
        }
        self._read = {key: self.defaults[name] for name, key in self._prefixed}
        self._read |= {name: self.defaults[name] for name in keys} | {_PITCH_CONTROL: ""}
        if "detunedFreq" in self._read:
            self._read.setdefault("freq", self._read["detunedFreq"])
        if "gate" in source.controls:
            self._read = {"sustain": 0.0, "sendGate": True} | self._read
        if source.variants:
            self._read["variant"] = ""

    def _defaults_sent(
        self, source: Compiled, variant: str
    ) -> tuple[dict[str, float], dict[str, float]]:
        """What a note is sent, and what an Ndef or an effect is, unless a key says otherwise."""
        own = source.variants.get(variant, source.defaults)
        note, steady = {}, {}
        for name, key in self._keys.items():
            if key in _SENT:
                note[name] = _SENT[key]
            if name in self.triggers:
                continue  # sending its default would fire it
            first = self.slots[name]
            if key in _KEPT:
                note[name] = own[first]
            for place in range(source.sizes[name]):
                steady[slot_name(name, place)] = own[first + place]
        return note | steady if self._own_defaults else note, steady

    def keys_read(self, event: Settings) -> Settings:
        """Each with a default, which is a tuple where the key sets an array."""
        return {"freq": 0.0} | self._read if _PITCH_CONTROL in event else self._read

    def of_note(self, event: Any, freq: Any, amp: object, sustain: float) -> dict[str, Any]:
        """For an event of a pattern."""
        values: dict[str, Any] = {**self._notes[self.variant_of(event)]}
        names = self._same_name
        for key in event:
            if key in names:
                values[key] = event[key]
        for name, key in self._prefixed:
            if key in event and name not in event:
                values[name] = event[key]
        for name, key in self._worked_out:
            if key != name and name in event:
                continue
            if key == "freq":
                values[name] = freq
            elif key == "amp":
                if amp is not None:
                    values[name] = amp
            elif key == "sustain":
                values[name] = sustain
            elif key in event:
                continue
            elif key == "midinote":
                values[name] = midinote_of(event)
            elif key == "detunedFreq":
                # sclang adds it a second time, to a freq that it has detuned already.
                values[name] = _each(freq, lambda one: _plus(one, event.get("detune", 0.0)))
            elif name not in self._in_midi or "degree" in event or "mtranspose" in event:
                values[name] = note_of(event)
        if _PITCH_CONTROL in event:
            values[self._pitch_control(event)] = _each(freq, lambda one: self._in_keys(one, event))
        for name in self._scales:
            if isinstance(steps := values.get(name), Scale | list):
                steps = list(steps.semitones) if isinstance(steps, Scale) else steps
                values[name] = steps if name in self._arrays else self.defaults[name]
        return self._spread(values) if self._arrays else values

    def of_settings(self, settings: Settings, sustain: float) -> dict[str, Any]:
        """For an Ndef or an effect, which has controls but no pitch or level of its own."""
        values: dict[str, Any] = {**self._steady[self.variant_of(settings)]}
        if "sustain" in self._sizes:
            values["sustain"] = sustain
        for key, value in settings.items():
            key = key if key in self._sizes else SPELLINGS.get(key, key)
            if key in self._same_name or (key == "gate" and key in self._sizes):
                values[key] = plain(value)
                match values[key]:
                    case [list() as array]:  # as a pattern would have it
                        values[key] = array
        return self._spread(values)

    def variant_of(self, event: Settings) -> str:
        variant = event.get("variant", self._variant) if self._has_variants else ""
        if not isinstance(variant, str) or variant not in self._notes:
            names = [name for name in self._notes if name]
            raise ValueError(
                f"{self._name} has no variant {variant!r}.{did_you_mean(str(variant), names)} "
                f"Its variants are: {', '.join(names)}."
            )
        return variant

    def _spread(self, values: dict[str, Any]) -> dict[str, Any]:
        for name in self._arrays:
            if isinstance(array := values.get(name), list | tuple):
                if not 0 < len(array) <= self._sizes[name]:
                    raise ValueError(
                        f"{name} of {self._name} is an array of {self._sizes[name]} values, "
                        f"and cannot take {len(array)}."
                    )
                values.update((slot_name(name, place), one) for place, one in enumerate(array))
        return values

    def _pitch_control(self, event: Settings) -> str:
        name = event[_PITCH_CONTROL]
        if not isinstance(name, str) or name not in self._keys:
            raise ValueError(
                f"{_PITCH_CONTROL} names the control that takes the pitch, and {self._name} has "
                f"no {name!r}.{did_you_mean(str(name), self._keys)} "
                f"Its controls are: {', '.join(self._keys)}."
            )
        return name

    def _in_keys(self, freq: object, event: Settings) -> float:
        if not isinstance(freq, int | float):
            raise ValueError(f"freq is {freq!r}, and {_PITCH_CONTROL} needs a plain number.")
        # With a detune of its own, such a SynthDef means semitones by it, not hertz.
        detune = event.get("detune", 0.0) if "detune" in self._read else 0.0
        return midi.midinote_of(freq - detune if isinstance(detune, int | float) else freq)

    def advice(self, event: Settings) -> str | None:
        """Why the pitch that these keys ask for will not be heard, if it will not."""
        if "freq" in self._read or _PITCH_CONTROL in event:
            return None
        controls = {key: name for name, key in self._worked_out}
        name = controls.get("midinote") or controls.get("note")
        if name is None or (name in event and name not in ("note", "midinote")):
            return None
        fix = f"If it takes MIDI numbers, add {_PITCH_CONTROL}={name!r}."
        if name in self._in_midi and "degree" in event and "note" not in event:
            return f"{self._name} gets steps above the root in {name!r}, as in sclang. {fix}"
        later = _AFTER_MIDINOTE if "midinote" in controls else _AFTER_NOTE
        if lost := [key for key in later if key in event and key not in self._read]:
            return f"{self._name} has no freq, and {lost[0]} does not change its {name!r}. {fix}"
        return None


def _each(value: object, function: Callable[[Any], object]) -> object:
    return tuple(map(function, value)) if isinstance(value, tuple) else function(value)


def _plus(freq: object, detune: object) -> object:
    """Either may be a control stream, and is then left as it is."""
    numbers = isinstance(freq, int | float) and isinstance(detune, int | float)
    return freq + detune if numbers else freq  # type: ignore[operator]
