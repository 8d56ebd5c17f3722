"""Loading what a pattern will need before it plays, so that the scheduler never has to wait."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from scbridge.loading.assets import Assets
from scbridge.loading.lookup import InstrumentLookup
from scbridge.loading.plan import IfMissing, NotReady, Plan
from scbridge.patterns.analysis import Analysis
from scbridge.patterns.events.notes import notes
from scbridge.sounds import registry
from scbridge.sounds.outlet import Outlet
from scbridge.voices.streams import Streams
from scbridge.voices.voice import Voice

_EVENTS_A_BINDING = 8


def _sample_events(binding: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    """A few events that between them take the values which the keys are seen to have."""
    keys = {key: values for key, values in binding.items() if values and key != "instrument"}
    for turn in range(min(max(map(len, keys.values()), default=1), _EVENTS_A_BINDING)):
        yield {key: values[turn % len(values)] for key, values in keys.items()}


def likely_voices(found: Analysis, lookup: InstrumentLookup) -> list[Voice]:
    """Notes like those that a pattern will play. An unknown instrument raises here."""
    named = [name for binding in found.bindings for name in binding.get("instrument", ())]
    everyone = list(dict.fromkeys(map(lookup.find, named))) or [lookup.find("default")]
    # What a function will give cannot be seen, but the names in its code are a good guess.
    names = found.words & {*registry.built_in(), *registry.known, *lookup.added}
    voices = [Voice(lookup.find(name), {}, 0.0) for name in sorted(names)]
    for binding in found.bindings or [{}]:
        own = list(dict.fromkeys(map(lookup.find, binding.get("instrument", ()))))
        for instrument in own:
            lookup.check(instrument, binding)
        # Without an instrument it may be plain, or may add keys to any other part of the pattern.
        for instrument in own or dict.fromkeys([*everyone, lookup.find("default")]):
            if isinstance(instrument, Outlet):
                continue
            tied = (False, True) if found.tied else (False,)
            for event in _sample_events(binding):
                pitches: list[Any] = [None]
                with suppress(ValueError, TypeError):  # the player will report it, with its place
                    pitches = [note.freq for note in notes([event])] or pitches
                for pitch in pitches:
                    for is_tied in tied:
                        voices.append(voice := Voice(instrument, event, 0.0, 1.0, pitch))
                        voice.tied = is_tied
    return voices


def preload(voices: Sequence[Voice], assets: Assets, streams: Streams, *, strict: bool) -> None:
    """Load what `voices` need. Unless `strict`, their values are guesses, and may be wrong."""
    excused = () if strict else (ValueError, TypeError)
    # Asking for everything first lets the loads overlap.
    for if_missing in (IfMissing.DEFER, IfMissing.WAIT) if len(voices) > 1 else (IfMissing.WAIT,):
        for voice in voices:
            with suppress(NotReady, *excused):
                plan = Plan(voice, assets, if_missing)
                voice.instrument._preload(plan)
                if plan.streamed:
                    streams.preload(plan)
