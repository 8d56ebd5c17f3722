"""What the `id` of an event stands for, and changing or ending that."""

from collections.abc import Callable, Container, Hashable
from copy import copy
from itertools import count

from scbridge.checks import whole
from scbridge.loading.plan import check_values
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.groups import GroupPlace, note_place
from scbridge.patterns.events.notes import Note
from scbridge.playback.ndefs import NdefDefinition
from scbridge.playback.passthrough.commands import Commands
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.single_notes import SingleNote
from scbridge.sounds.base import NoteRequest, Sound
from scbridge.voices.voice import Voice

_KILL_FADE = 0.005  # just enough not to click
_KEPT_TIES = 256

Action = Callable[[float], None]  # gets the time


def _groups_of(voice: Voice) -> Container[GroupPlace]:
    return note_place(voice.event["group"], voice.event.get("addAction", 0))[0]


class Targets:
    """An id is a note, an Ndef, a Group, the id of an "on" event, or else a node's number.

    Each method checks what it can, and gives what is to be done at the event's time.
    """

    def __init__(self, sequencer: Sequencer, commands: Commands) -> None:
        self._sequencer, self._commands = sequencer, commands
        self._ties: dict[Hashable, list[Hashable]] = {}
        self._serial, self._sweep_at = count(), _KEPT_TIES
        sequencer.on_hush.append(lambda time: self._ties.clear())

    def new_tie(self, name: Hashable) -> Hashable:
        """Holds the note of an "on" event, as a Pmono's are held."""
        if (serial := next(self._serial)) >= self._sweep_at:
            is_over = self._sequencer.pattern_voices.forget_if_over
            going = {
                id: [one for one in ties if not is_over(one)] for id, ties in self._ties.items()
            }
            self._ties = {id: ties for id, ties in going.items() if ties}
            self._sweep_at = serial + _KEPT_TIES + sum(map(len, going.values()))
        self._ties.setdefault(name, []).append(tie := ("on", serial))
        return tie

    def _voices(self, target: object) -> list[Voice] | None:
        """None for a node of the user's own."""
        sequencer, inner = self._sequencer, unwrap(target) if isinstance(target, Handle) else None
        if isinstance(inner, SingleNote):
            return inner.voices if inner.sequencer is sequencer else []
        if isinstance(inner, NdefDefinition):
            if (ndef := sequencer.ndefs.get(inner.name)) and not isinstance(ndef.source, Voice):
                raise TypeError(f"Ndef({inner.name!r}) plays a pattern, so it has no controls.")
            return [ndef.source] if ndef and isinstance(ndef.source, Voice) else []
        if isinstance(inner, GroupPlace):
            grouped = (one for one in sequencer.voices.sounding if "group" in one.event)
            return [one for one in grouped if inner in _groups_of(one)]
        if isinstance(target, str) or (isinstance(target, Hashable) and target in self._ties):
            tied = map(sequencer.pattern_voices.tied.get, self._ties.get(target, ()))
            return [voice for voice in tied if voice]
        return None

    def sound_of(self, target: object) -> Sound | None:
        return voices[0].latest().sound if (voices := self._voices(target)) else None

    def _node(self, target: object) -> int:
        node = self._commands.number_of(target)
        what = "id, unless it is a note, an Ndef or the id of an 'on' event,"
        return whole(getattr(node, "id_", node), what, -1, (1 << 31) - 1)

    def _command(self, *command: object) -> Action:
        messages = self._commands.encoded([command])
        return lambda time: self._commands.send_at(messages, time)

    def set(self, target: object, values: Event) -> Action:
        if self._voices(target) is None:
            pairs = (part for pair in values.items() for part in pair)
            return self._command("/n_set", self._node(target), *pairs)
        if sound := self.sound_of(target):
            check_values(
                NoteRequest(sound, {k: v for k, v in values.items() if k in sound.controls})
            )

        def change(time: float) -> None:
            for voice in map(Voice.latest, self._voices(target) or ()):
                wanted = copy(voice)
                wanted.event, wanted.time = {**voice.event, **values}, time
                if voice.freq is not None:  # else they are among its settings, as in an Ndef
                    wanted.freq = values.get("freq", voice.freq)
                    wanted.amp = values.get("amp", voice.amp)
                self._sequencer.voices.adjust(voice, wanted, values)

        return change

    def end(self, target: object, note: Note, *, at_once: bool) -> Action:
        sequencer, inner = self._sequencer, unwrap(target) if isinstance(target, Handle) else None
        if isinstance(inner, NdefDefinition):
            return lambda time: inner.stop_at(sequencer, time)
        if self._voices(target) is None:
            if at_once:
                return self._command("/n_free", self._node(target))
            return self._command(
                "/n_set", self._node(target), "gate", min(note.event.get("gate", 0), 0)
            )

        def end(time: float) -> None:
            for voice in map(Voice.latest, self._voices(target) or ()):
                if at_once and voice in sequencer.voices.sounding:
                    sequencer.voices.fade_out(voice, time, _KILL_FADE)
                elif isinstance(inner, GroupPlace):
                    sequencer.voices.release(voice, time)
            if isinstance(inner, SingleNote):
                inner.release_at(time)
            elif isinstance(target, Hashable):
                for tie in self._ties.get(target, ()):
                    sequencer.pattern_voices.release(tie, note.beat)

        return end
