"""What to tell a user about a key that an instrument does not read, or reads only once."""

from scbridge import stock
from scbridge.checks import did_you_mean
from scbridge.notices import Told
from scbridge.patterns.events.dependencies import outcome_of
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.sounds import registry
from scbridge.sounds.base import NoteRequest, Settings, Sound
from scbridge.sounds.voicing import SUSTAINING

# Importing the stock sounds to ask them would take seconds.
STOCK_CONTROLS = {
    "reverb": ("room", "damp", "mix"),
    "delay": ("time", "feedback"),
    "filter": ("cutoff", "resonance", "highpass"),
    "triangle_fold": ("threshold",),
    "saw_approx": ("partials", "curve", "detuneFreq", "stiffness"),
    "rpm": ("beta", "morph", "k"),
    "fold": ("gain", "shape"),
    "taylor": ("terms1", "terms2", "blend"),
    "phase_delay": ("damping", "asym", "wobble"),
}
_ELSEWHERE = {
    **dict.fromkeys(("effects", "fx"), "Set .effects on the player or the Pdef, or use Pfx."),
    **dict.fromkeys(("rate", "start", "index"), "It belongs to samples."),
    "quant": "Give it to play(), or set .quant on the Pdef.",
    "bpm": "Set .bpm on the bridge, or the key tempo in beats a second.",
    "seed": "Wrap the pattern in Pseed.",
    "chan": "It belongs to MIDI.",
    "fadeTime": "It belongs to an Ndef.",
    "group": "To place a note, give it an sb.Group().",
    **dict.fromkeys(("callback", "finish"), "To call a function for each event, use Pcollect."),
    "gate": "A note ends after its sustain.",
}


def why_unread(sound: Sound, key: str) -> str:
    if sound.keys_read({}) is None:
        return f"{sound.name} sends only numbers and words, so {key} is left out."
    if (outcome := outcome_of(key)) != key:
        return f"{sound.name} has no control {outcome!r}, so {key} is ignored."
    return f"{sound.name} has no control {key!r}, so it is ignored."


def hint_for(sound: Sound, key: str, event: Settings) -> str:
    if (read := sound.keys_read(event)) is None:
        return ""
    if key in EVENT_KEYS:
        rings = outcome_of(key) == "sustain" and "rel" in read
        return " Its notes last for rel seconds." if rings else ""
    if key in _ELSEWHERE:
        return f" {_ELSEWHERE[key]}"
    if stock.folders().get(key) == "effects":
        return f" It is an effect: Fx({key!r})."
    home, meant = _home_of(key), did_you_mean(key, {*EVENT_KEYS, *read} - {key})
    if home or meant:
        return home + meant
    controls = f" Its controls are: {', '.join(sound.controls)}." if sound.controls else ""
    return f"{controls} A key of your own is quiet as _{key}."


def _home_of(key: str) -> str:
    if key in SUSTAINING:
        return ""
    for name, controls in STOCK_CONTROLS.items():
        if key in controls and stock.folders()[name] == "effects":
            return f" It belongs to the {name} effect: Fx({name!r}, {key}=...)."
        if key in controls:
            return f" It belongs to {name}."
    homes = (name for name, one in [*registry.known.items()] if key in one.controls)
    return next((f" It belongs to {name}." for name in homes), "")


def point_out_fixed(controls: list[str], note: NoteRequest, before: Settings, told: Told) -> None:
    """For a Pmono or an Ndef whose synth keeps its old values of `controls`."""
    for control in (one.partition("[")[0] for one in controls):
        # The rhythm and a resumed note's attack change these without anyone asking.
        is_set = control in note.event and note.event[control] != before.get(control)
        if control in ("dur", "delta", "stretch") or (
            control in ("sustain", "attk") and not is_set
        ):
            continue
        if note.freq is None:
            holder, advice = "an Ndef", "Define the Ndef again with the new value."
        elif not note.tied:
            holder, advice = "a note", "Play a new one."
        else:
            holder, advice = "a Pmono", "A Pbind starts a new one for each note."
        told.say(
            f"{note.sound.name} reads {control} only as its synth starts, "
            f"so it cannot change during {holder}. {advice}"
        )
