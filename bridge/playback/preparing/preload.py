"""Loading what a pattern will need before it plays, so that the scheduler never has to wait."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from numbers import Real

from scbridge.loading.assets import Assets
from scbridge.loading.lookup import InstrumentLookup
from scbridge.loading.plan import IfMissing, NotReady, Plan
from scbridge.loading.sample_preload import Picks, preload_samples
from scbridge.patterns.analysis import Analysis, notes
from scbridge.patterns.core.handles import unwrap
from scbridge.sounds import registry
from scbridge.sounds.base import NoteRequest, Outlet, Settings
from scbridge.sounds.graphs.sound import GraphSound
from scbridge.sounds.sample import Sample, index_in
from scbridge.voices.streams import Streams

_EVENTS_A_BINDING = 8


def _sample_events(binding: Mapping[str, Sequence[object]]) -> Iterator[Settings]:
    """A few events that between them take the values which the keys are seen to have."""
    keys = {key: values for key, values in binding.items() if values and key != "instrument"}
    for turn in range(min(max(map(len, keys.values()), default=1), _EVENTS_A_BINDING)):
        yield {key: values[turn % len(values)] for key, values in keys.items()}


def likely_notes(found: Analysis, lookup: InstrumentLookup) -> list[NoteRequest]:
    """Notes like those that a pattern will play. An unknown instrument raises here."""
    named = [name for binding in found.bindings for name in binding.get("instrument", ())]
    everyone = list(dict.fromkeys(map(lookup.find, named))) or [lookup.find("default")]
    # What a function will give cannot be seen, but the names in its code are a good guess.
    names = found.words & lookup.names()
    requests = [NoteRequest(lookup.find(name), {}) for name in sorted(names)]
    for binding in found.bindings or [{}]:
        own = list(dict.fromkeys(map(lookup.find, binding.get("instrument", ()))))
        for sound in own:
            lookup.check(sound, binding)
        # Without an instrument it may be plain, or may add keys to any other part of the pattern.
        for sound in own or dict.fromkeys([*everyone, lookup.find("default")]):
            if isinstance(sound, Outlet):
                continue
            tied = (False, True) if found.tied else (False,)
            for event in _sample_events(binding):
                pitches: list[object] = [None]
                with suppress(ValueError, TypeError):  # the player will report it, with its place
                    pitches = [note.freq for note in notes([event])] or pitches
                requests += (
                    NoteRequest(sound, event, 0.0, 1.0, pitch, tied=is_tied)
                    for pitch, is_tied in product(pitches, tied)
                )
    return requests


def likely_picks(requests: Sequence[NoteRequest], found: Analysis | None = None) -> Picks:
    """The recorded sounds that these notes, and the pattern that they were found in, may play."""
    samples = list(dict.fromkeys(one.sound for one in requests if isinstance(one.sound, Sample)))
    if found is None:
        return Picks(samples)
    values = (value for binding in found.bindings for value in binding.get("index", ()))
    indices = [float(one) for one in values if isinstance(one, Real) and math.isfinite(one)]
    names = (name for binding in found.bindings for name in binding.get("instrument", ()))
    if offsets := {offset for name in names if (offset := index_in(name))}:
        indices += [index + offset for index in {*indices, 0} for offset in sorted(offsets)]
    # Without a binding, or where a function names the key, whole events come from a function.
    unseen = found.open_keys | found.words if found.bindings else {"index", "instrument"}
    named = [*registry.named_after_files.values(), *registry.known.values()]
    sounds = map(unwrap, named if "instrument" in unseen else ())
    guessed = [sound for sound in sounds if isinstance(sound, Sample)]
    return Picks(samples, list(dict.fromkeys([*indices, 0])), "index" in unseen, guessed)


def _one_sample_an_event(requests: Sequence[NoteRequest]) -> list[NoteRequest]:
    """Samples differ only in their sounds, and `Picks` decides which of those are loaded."""
    distinct: dict[object, NoteRequest] = {}
    for note in requests:
        values = tuple((key, id(value)) for key, value in note.event.items())
        distinct.setdefault(values if isinstance(note.sound, Sample) else note, note)
    return list(distinct.values())


def preload(
    requests: Sequence[NoteRequest], picks: Picks, assets: Assets, streams: Streams, *, strict: bool
) -> int:
    """Load what `requests` need. Unless `strict`, their values are guesses, and may be wrong.

    Returns how many streams they would open in one strip.
    """
    streamed = set()
    excused = () if strict else (ValueError, TypeError)
    requests = requests if strict else _one_sample_an_event(requests)
    if picks.samples or picks.guessed:
        preload_samples(picks, assets)
    # Asking for everything first lets the loads overlap.
    several = len(requests) > 1 or any(isinstance(one.sound, GraphSound) for one in requests)
    for if_missing in (IfMissing.DEFER, IfMissing.WAIT) if several else (IfMissing.WAIT,):
        for note in requests:
            with suppress(NotReady, *excused):
                plan = Plan(note, assets, if_missing)
                note.sound.preload(plan)
                if plan.streamed:
                    streams.preload(plan)
                    streamed.add((plan.streamed.name, plan.values["out"]))
    return len(streamed)
