"""Moves sounding notes over when an instrument or a control stream is defined again."""

from collections.abc import Callable

from scbridge.patterns.core.handles import unwrap
from scbridge.playback.preparing.preload import likely_picks
from scbridge.playback.sequencer import Sequencer
from scbridge.sc.server import Server
from scbridge.sounds.base import Instrument, NoteRequest, Settings, Sound
from scbridge.sounds.control import ControlStream
from scbridge.voices.voice import Voice


class Redefinitions:
    """The part of a bridge that listens for definitions."""

    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer

    @property
    def server(self) -> Server:
        return self._sequencer.server

    def prepare_swap(self, instrument: Instrument) -> Callable[[], None]:
        """Load a new definition of a name. The call returned moves sounding notes over to it."""
        sequencer, new = self._sequencer, unwrap(instrument)
        self._load(new, lambda old: old.name == new.name)

        def is_replaced(old: Sound, *, asked_by_name: bool) -> bool:
            follows = old.by_name or asked_by_name
            return follows and old.name == new.name and not old.sounds_like(new)

        def replacement(voice: Voice) -> Sound | None:
            by_name = isinstance(voice.event.get("instrument"), str)
            is_due = not new.is_effect and is_replaced(voice.sound, asked_by_name=by_name)
            return new if is_due else None

        def swap() -> None:
            with sequencer.editing() as beat:
                if sequencer.lookup.added.get(instrument.name) is not instrument:
                    sequencer.lookup.added.pop(instrument.name, None)
                sequencer.voices.swap(replacement, time := sequencer.time_for(beat))
                for channel in sequencer.channels() if new.is_effect else ():
                    olds = (old for old, _ in channel.inserts)
                    due = {old: new for old in olds if is_replaced(old, asked_by_name=True)}
                    if channel.replace_effects(due):
                        sequencer.inserts.update(channel, time)

        return swap

    def prepare_renewal(self, sound: Sound, renewed: Sound) -> Callable[[], None]:
        """Load what `sound` is about to become. The call returned starts its synths afresh."""
        sequencer = self._sequencer
        self._load(renewed, lambda old: old is sound)

        def swap() -> None:
            with sequencer.editing() as beat:
                time = sequencer.time_for(beat)
                sequencer.voices.swap(lambda voice: sound if voice.sound is sound else None, time)
                for channel in sequencer.channels():
                    if any(effect is sound for effect, _ in channel.inserts):
                        sequencer.inserts.update(channel, time)

        return swap

    def _load(self, new: Sound, replaces: Callable[[Sound], bool]) -> None:
        """For notes like those that it is to take over."""
        sequencer = self._sequencer
        with sequencer.editing():
            voices = [*sequencer.voices.sounding, *sequencer.voices.waiting]
            inserts = [one for channel in sequencer.channels() for one in channel.inserts]
        namesakes = [voice for voice in voices if replaces(voice.sound)][-8:]
        likely = [
            NoteRequest(new, old.event, 0.0, 1.0, old.freq, tied=old.tied) for old in namesakes
        ]
        picks = likely_picks(notes := [NoteRequest(new, {}), *likely])
        picks.any_index = sequencer.sound_files.has_played(new.name)
        sequencer.loader.load(notes, strict=False, picks=picks)
        for old, controls in inserts:
            if new.is_effect and replaces(old):
                _vet_insert(sequencer, new, controls)

    def swap_control(self, control: ControlStream) -> None:
        """Move sounding notes over to a new definition of a control stream. Takes the lock."""
        sequencer = self._sequencer

        def replacement(voice: Voice) -> Sound | None:
            moving = voice.plan.moving.values() if voice.plan else ()
            return voice.sound if any(one.name == control.name for one in moving) else None

        with sequencer.editing():
            affected = [voice for voice in sequencer.voices.sounding if replacement(voice)]
        sequencer.loader.load(affected, strict=False)
        with sequencer.editing() as beat:
            sequencer.voices.swap(replacement, sequencer.time_for(beat))
            for strip in sequencer.mixer.strips():
                sequencer.inserts.update(strip.channel, sequencer.time_for(beat))


def _vet_insert(sequencer: Sequencer, effect: Sound, controls: Settings) -> None:
    """An `Fx` that is in use may set a control that the new definition lacks."""
    sequencer.loader.load([NoteRequest(effect, controls)])
    for key in controls.keys() - effect.controls.keys():
        sequencer.remark(f"{effect.name} no longer has a control {key!r}, so it is ignored.")
