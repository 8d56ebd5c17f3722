"""Moves sounding notes over when an instrument or a control stream is defined again."""

from collections.abc import Callable

from scbridge.patterns.core.handles import unwrap
from scbridge.playback.preload import likely_picks
from scbridge.playback.sequencer import Sequencer
from scbridge.sounds.base import Instrument, NoteRequest, Sound
from scbridge.sounds.control import ControlStream
from scbridge.voices.voice import Voice


class Redefinitions:
    """The part of a bridge that listens for definitions."""

    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer

    def prepare_swap(self, instrument: Instrument) -> Callable[[], None]:
        """Load a new definition of a name. The call returned moves sounding notes over to it."""
        sequencer = self._sequencer
        with sequencer.editing():
            voices = [*sequencer.voices.sounding, *sequencer.voices.waiting]
        new = unwrap(instrument)
        namesakes = [voice for voice in voices if voice.sound.name == new.name][-8:]
        likely = [
            NoteRequest(new, old.event, 0.0, 1.0, old.freq, tied=old.tied) for old in namesakes
        ]
        picks = likely_picks(notes := [NoteRequest(new, {}), *likely])
        picks.any_index = sequencer.sound_files.has_played(new.name)
        sequencer.load(notes, strict=False, picks=picks)

        def replacement(voice: Voice) -> Sound | None:
            old = voice.sound
            follows = old.by_name or isinstance(voice.event.get("instrument"), str)
            return new if follows and old.name == new.name and not old.sounds_like(new) else None

        def swap() -> None:
            with sequencer.editing() as beat:
                if sequencer.lookup.added.get(instrument.name) is not instrument:
                    sequencer.lookup.added.pop(instrument.name, None)
                sequencer.voices.swap(replacement, sequencer.time_for(beat))

        return swap

    def swap_control(self, control: ControlStream) -> None:
        """Move sounding notes over to a new definition of a control stream. Takes the lock."""
        sequencer = self._sequencer

        def replacement(voice: Voice) -> Sound | None:
            moving = voice.plan.moving.values() if voice.plan else ()
            return voice.sound if any(one.name == control.name for one in moving) else None

        with sequencer.editing():
            affected = [voice for voice in sequencer.voices.sounding if replacement(voice)]
        sequencer.load(affected, strict=False)
        with sequencer.editing() as beat:
            sequencer.voices.swap(replacement, sequencer.time_for(beat))
            for strip in sequencer.mixer.strips():
                sequencer.update_inserts(strip.channel, sequencer.time_for(beat))
