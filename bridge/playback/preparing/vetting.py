"""Refusing a pattern with a constant that can never play, before it changes anything."""

from scbridge.loading.lookup import InstrumentLookup
from scbridge.loading.plan import check_values
from scbridge.notices import Told
from scbridge.patterns.constants import ConstantKey, constants, require_events, require_playable
from scbridge.patterns.key_sources import Resolve, key_sources
from scbridge.patterns.players.definitions import definition_of
from scbridge.sounds.base import NoteRequest, Sound


def vet_pattern(pattern: object, lookup: InstrumentLookup, told: Told, resolve: Resolve) -> None:
    """Also points out the settings that can be seen at once to have no effect."""
    require_events(pattern, resolve)
    for _, named in key_sources(pattern, resolve).named:
        if named.effects and named is not definition_of(pattern):
            told.say(
                f"{named!r} plays inside another pattern, so its effects are not heard. Use Pfx."
            )
        if named.mix.settings != named.mix.default_settings and named is not definition_of(pattern):
            told.say(
                f"{named!r} plays inside another pattern, so its level, sends and out do nothing. "
                "Play it by itself; sb.render takes a list of patterns."
            )
    for constant in constants(pattern, resolve):
        try:
            require_playable(constant.key, constant.value)
            if isinstance(constant.value, str) and constant.value == "rest":
                continue
            _check_control(constant, [*dict.fromkeys(map(lookup.find, constant.instruments))], told)
        except (TypeError, ValueError) as error:
            if callable(constant.value) and constant.key != "scale":
                error.add_note("For a function to give the values, wrap it in Pfunc.")
            if constant.owner:
                constant.owner.blame(error, constant.key)
            raise


def _check_control(constant: ConstantKey, sounds: list[Sound], told: Told) -> None:
    event = {constant.key: constant.value}
    errors, remarks = [], []
    for sound in sounds:
        if constant.key in (sound.keys_read(event) or ()) and constant.key != "sustain":
            note = NoteRequest(sound, event, 0.0, 1.0, event.get("freq", 440.0), event.get("amp"))
            try:
                remarks += check_values(note)
            except (TypeError, ValueError) as error:
                errors.append(error)
    # Among several instruments, the value may be meant for another.
    if errors and (constant.is_for_all or len(errors) == len(sounds)):
        raise errors[0]
    if constant.is_for_all or len(sounds) == 1:
        told.say_all(remarks)
