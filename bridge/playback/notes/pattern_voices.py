"""Starting the voices of patterns' notes, and keeping those that a Pmono ties together."""

from contextlib import suppress
from functools import partial

from scbridge.loading.plan import NotReady, Plan
from scbridge.mixer.strips import Mixer
from scbridge.patterns.events.notes import Note
from scbridge.playback.notes.postponed import PostponedNotes
from scbridge.sounds.base import HELD
from scbridge.timing.tempo import Tempo
from scbridge.voices.polyphony import Voices
from scbridge.voices.voice import Voice


class PatternVoices:
    def __init__(
        self, voices: Voices, mixer: Mixer, postponed: PostponedNotes, tempo: Tempo
    ) -> None:
        self._voices, self._postponed, self._tempo = voices, postponed, tempo
        self._assets, self._actions = mixer.synths.assets, mixer.actions
        self.tied: dict[object, Voice] = {}

    def postpone(self, voice: Voice, note: Note) -> None:
        voice.tied = note.voice is not None
        with suppress(NotReady):  # a mistake must show now, while its player can be blamed
            Plan(voice, self._assets, self._voices.if_missing)
        self._postponed.add(voice, note, partial(self.start, voice, note.voice))

    def start(self, voice: Voice, tie: object) -> None:
        self._voices.launch()
        if tie is not None:
            voice.tied, voice.own_sustain, voice.sustain = True, voice.sustain, HELD
            if running := self.tied.get(tie):
                self.tied[tie] = self._voices.change(running, voice)
                return
            self.tied[tie] = voice
        self._voices.start(voice)

    def release(self, tie: object, beat: float) -> None:
        self._voices.launch()
        if not self._postponed.follow(tie, beat, self.release) and tie in self.tied:
            self._actions.add(self._tempo.time_of(beat), self._voices.release, self.tied.pop(tie))

    def forget_if_over(self, tie: object) -> bool:
        """For a tie that may never be released."""
        if (voice := self.tied.get(tie)) and voice.latest().ended:
            del self.tied[tie]
        return tie not in self.tied and not self._postponed.has(tie)
