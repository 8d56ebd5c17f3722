"""Groups, which put notes in an order of the user's own and let them be changed together."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import Self

from scbridge.checks import number
from scbridge.loading.plan import check_values
from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.handles import Handle
from scbridge.patterns.events import groups
from scbridge.patterns.events.groups import GroupPlace
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.single_notes import require_keys
from scbridge.voices.voice import Voice

_FREE_FADE = 0.005


@warns_of_unused_attributes("a group", "To change a control of its notes, use .set({name}=...).")
class Group(Handle[GroupPlace]):
    """A value for the `group` key. As in sclang, a new one is at the head of `target`."""

    def __init__(self, target: Group | None = None, addAction: str | int = "addToHead") -> None:
        try:
            place = groups.group_of(target), groups.add_action(addAction)
        except PatternError as error:
            raise ValueError(f"Group(): {error}") from None
        super().__init__(groups.made_by_user(*place))

    @classmethod
    def head(cls, target: Group | None = None) -> Self:
        return cls(target, groups.HEAD)

    @classmethod
    def tail(cls, target: Group | None = None) -> Self:
        return cls(target, groups.TAIL)

    @classmethod
    def before(cls, target: Group | None = None) -> Self:
        return cls(target, groups.BEFORE)

    @classmethod
    def after(cls, target: Group | None = None) -> Self:
        return cls(target, groups.AFTER)

    def set(self, **controls: object) -> Self:
        """Change the notes that sound in it, each as far as it has these controls."""

        def change(sequencer: Sequencer, voice: Voice, time: float) -> None:
            wanted = copy(voice)
            wanted.event, wanted.time = {**voice.event, **controls}, time
            wanted.freq = controls.get("freq", voice.freq) if voice.freq is not None else None
            wanted.amp = controls.get("amp", voice.amp) if voice.amp is not None else None
            check_values(wanted)
            sequencer.voices.adjust(voice, wanted, controls)

        for sequencer in environment.opened(Sequencer):
            with sequencer.editing():
                if sounds := [voice.sound for voice in self._voices(sequencer)]:
                    require_keys(sounds, controls)
        return self._each(change)

    def release(self, seconds: float | None = None) -> Self:
        """End its notes, by their own envelopes or in so many `seconds`."""
        if seconds is None:
            return self._each(lambda sequencer, voice, time: sequencer.voices.release(voice, time))
        fade = max(number(seconds, "seconds", least=0), _FREE_FADE)
        return self._each(lambda sequencer, one, time: sequencer.voices.fade_out(one, time, fade))

    def freeAll(self) -> Self:
        """End its notes at once."""
        return self.release(0)

    def _voices(self, sequencer: Sequencer) -> list[Voice]:
        sequencer.voices.launch()
        return [
            voice
            for voice in sequencer.voices.sounding
            if "group" in voice.event
            and self._inner
            in groups.note_place(voice.event["group"], voice.event.get("addAction", 0))[0]
        ]

    def _each(self, action: Callable[[Sequencer, Voice, float], None]) -> Self:
        for sequencer in environment.opened(Sequencer):
            with sequencer.editing() as beat:
                for voice in self._voices(sequencer):
                    action(sequencer, voice, sequencer.time_for(beat))
        return self

    def _identity_(self) -> object:
        return id(self._inner)

    def __repr__(self) -> str:
        return "Group()"
