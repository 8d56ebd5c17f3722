"""Events are dicts of the keys that were set. Here are the defaults of the others, and time."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import inf
from typing import Any

from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import (
    REST_WORDS,
    SHORT_RESTS,
    Chord,
    Derived,
    Event,
    Operand,
    Rest,
    combine,
    derived,
    final,
    is_function,
    listed,
    so_far,
    sounding,
    value_in,
)
from scbridge.patterns.events.named_pitches import with_numbers
from scbridge.patterns.pitch.formulas import MAJOR, PitchKeys, freq_of, key_of, midinote_of, note_of
from scbridge.patterns.pitch.scales import ScaleWalk

# How Pmono and Pfx mark their events. Notes do not show these keys.
TIES, SCOPES = "_ties", "_scopes"
# The keys that the functions among an event's values have read.
KEYS_READ = "_read"

DEFAULTS: Event = {
    "degree": 0,
    "mtranspose": 0,
    "gtranspose": 0.0,
    "ctranspose": 0.0,
    "octave": 5.0,
    "root": 0.0,
    "scale": MAJOR,
    "stepsPerOctave": 12.0,
    "octaveRatio": 2.0,
    "harmonic": 1.0,
    "detune": 0.0,
    "db": -20.0,
    "dur": 1.0,
    "stretch": 1.0,
    "legato": 0.8,
    "strum": 0.0,
    "strumEndsTogether": False,
    "lag": 0.0,
    "timingOffset": 0,
    "type": "note",
    "instrument": "default",
    "pan": 0.0,
    "out": 0,
}


def amp_of(event: Event) -> Any:
    return 10.0 ** (event["db"] / 20.0) if "db" in event else 0.1


def sustain_of(event: Event) -> Any:
    return event.get("dur", 1.0) * event.get("legato", 0.8) * event.get("stretch", 1.0)


def tempo_of(event: Event) -> float:
    tempo = sounding(settle(event, "tempo"))
    if not (isinstance(tempo, int | float) and 0 < tempo < inf):
        raise PatternError(f"tempo must be beats a second, above zero, not {tempo!r}", "tempo")
    return tempo


# Each may depend on those before it.
FORMULAS: dict[str, Callable[..., Operand]] = {
    "note": note_of,
    "midinote": midinote_of,
    "freq": freq_of,
    "amp": amp_of,
    "sustain": sustain_of,
}
_INPUTS = {
    **dict.fromkeys(("note", "midinote", "freq"), tuple(PitchKeys.__annotations__)),
    "amp": ("db",),
    "sustain": ("dur", "legato", "stretch"),
}


# The keys that patterns interpret themselves. All others are for the instrument.
EVENT_KEYS = frozenset({*DEFAULTS, *FORMULAS, "delta", "tempo"} - {"pan", "out"})
NUMERIC_KEYS = EVENT_KEYS - {"instrument", "type", "scale", "strumEndsTogether"}


def with_chords(event: Event) -> Event:
    """The event as the formulas need it, if it may hold lists."""
    result = event.copy()
    for key, value in event.items():
        if type(value := so_far(value)) is list:
            result[key] = tuple(value) if key == "scale" else Chord(value)
    return result


def default_of(key: str, event: Event) -> Any:
    """The value of a key that is not set, or None if it has no default."""
    formula = FORMULAS.get(key)
    if formula is None:
        return list(MAJOR) if key == "scale" else DEFAULTS.get(key)

    def compute(event: Event) -> object:
        heard = {
            name: sounding(value)
            for name, value in event.items()
            if not (type(value) is str and value in REST_WORDS)
        }
        if waiting := [name for name in _INPUTS[key] if is_function(heard.get(name))]:
            return lambda finished: so_far(
                default_of(key, heard | {name: value_in(finished, heard[name]) for name in waiting})
            )
        if named := with_numbers(heard):
            if key in named.keys() - heard.keys():
                return named[key]
            heard = named
        return listed(formula(with_chords(heard)))

    if type(walk := event.get("scale")) is ScaleWalk:
        event = event | {"scale": walk.up}  # only the finished event moves the melody on
    return derived(compute(event), compute)


class WithDefaults(dict[str, Any]):
    """The event that a user's function sees: `event["freq"]` works whether or not it was set."""

    def __missing__(self, key: str) -> object:
        value = default_of(key, self)
        if value is None:
            raise KeyError(key)
        return value_in(self, so_far(value))


def _noting(lookup: Callable[..., object]) -> Callable[..., Any]:
    def note_and_look_up(event: "ObservedDict", key: str, *default: object) -> object:
        for keys_read in event.readers:
            keys_read.add(key)
        return lookup(event, key, *default)

    return note_and_look_up


class ObservedDict(dict[str, Any]):
    """Notes the keys that a function reads. Copying or unpacking it reads them all."""

    readers: Sequence[set[str]] = ()
    __getitem__, get = _noting(dict.__getitem__), _noting(dict.get)
    pop, setdefault = _noting(dict.pop), _noting(dict.setdefault)
    items, values = Mapping.items, Mapping.values  # type: ignore[assignment]

    def __iter__(self) -> Iterator[str]:
        return super().__iter__()  # with dict's own, `**event` would get past __getitem__

    def __contains__(self, key: Any) -> bool:
        for keys_read in self.readers if key not in EVENT_KEYS else ():
            keys_read.add(key)  # a key of the user's own may matter just by being there
        return super().__contains__(key)


class ObservedEvent(ObservedDict, WithDefaults):
    def __missing__(self, key: str) -> object:
        return WithDefaults(dict.items(self))[key]  # or working it out would read every key


def user_view(event: Event, readers: list[set[str]]) -> Event:
    if not readers:
        return WithDefaults(event)
    view = ObservedEvent(event)
    view.readers = readers
    return view


def call_with_event(key: str, function: object, event: Event) -> Any:
    """Call the function that `key` holds. To the function, that key is not set."""
    read: set[str] = set()
    view = user_view({name: value for name, value in event.items() if name != key}, [read])
    result = value_in(view, function)
    if read:
        event[KEYS_READ] = frozenset(read.union(event.get(KEYS_READ, ())))
    return result


def settle(event: Event, key: str) -> Any:
    """The value of a key that decides time. A function is called, once, and gives way to it."""
    if is_function(event[key]):
        event[key] = call_with_event(key, event[key], event)
    return event[key]


def resolve_derived(event: Event) -> None:
    """Work out the values that had to wait for the finished event."""
    walk = event.get("scale")
    # As in sclang, the pitch takes its step through a two-way scale before any other key does.
    pitch = _follow_direction(event, walk) if type(walk) is ScaleWalk else {}
    for key in (*FORMULAS, *event):
        if isinstance(event.get(key), Derived):
            event[key] = event[key].recompute(event)
    event.update(pitch)


def _follow_direction(event: Event, walk: ScaleWalk) -> Event:
    """The keys that give the event its pitch without `walk`."""
    keys: Event = {"scale": list(walk.up)}
    if is_rest(event):
        event.update(keys)
    elif {"note", "midinote", "freq"}.isdisjoint(event):
        degree = combine(operator.add, event.get("degree", 0), event.get("mtranspose", 0))
        if isinstance(degree, list):
            steps = event.get("stepsPerOctave", 12.0)
            keys["note"] = combine(lambda one, steps: key_of(one, walk, steps), degree, steps)
        else:
            keys["scale"] = list(walk.to(degree))
    return keys


def is_rest(event: Event) -> bool:
    values = event.values()
    if Rest in map(type, values) or "rest" in values:
        return True
    words = ((key, value) for key, value in event.items() if type(value) is str)
    return any(value in SHORT_RESTS and key in NUMERIC_KEYS for key, value in words)


def resting_keys(event: Event) -> list[str]:
    """Those of the user's own that silence the event."""
    own = ((key, event[key]) for key in event.keys() - EVENT_KEYS)
    return [
        key for key, value in own if type(value) is Rest or (type(value) is str and value == "rest")
    ]


def silent(beats: float, base: Event) -> Event:
    """An event that only takes time."""
    return base | {"dur": Rest(beats), "delta": beats * sounding(base.get("stretch", 1))}


def as_event(value: object) -> Event:
    if type(value) is dict:
        return value
    if type(value) is Rest:
        return silent(value.value, {})
    if isinstance(value, dict):
        return dict(value)
    key = "instrument" if isinstance(value, str) and not any(map(str.isdigit, value)) else "degree"
    raise PatternError(
        f"the pattern gave {value!r} where an event was needed; "
        f"give values a key, as in Pbind({key}=...), and write a pause as Rest(beats)"
    )


def delta_of(event: Event) -> float:
    """The beats from this event to the next."""
    try:
        if "delta" in event:
            delta = event["delta"]
        else:
            delta = event.get("dur", 1.0) * event.get("stretch", 1.0)
        if type(delta) is float and 0.0 <= delta < inf:
            return delta
    except TypeError:
        pass
    delta = 1.0
    for key in ("delta",) if "delta" in event else ("dur", "stretch"):
        factor = sounding(settle(event, key)) if key in event else 1.0
        factor = final(factor, event) if key == "delta" else factor
        if not isinstance(factor, (int, float)) or not 0 <= delta * factor < inf:
            raise PatternError(
                f"{key} must be one finite number, not negative, but it is {event[key]!r}", key
            )
        delta *= factor
    return float(delta)
