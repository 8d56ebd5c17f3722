"""Playing an event by its `type`."""

from collections.abc import Hashable
from typing import Any, cast

from scbridge.checks import did_you_mean
from scbridge.notices import tell_once
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events import dependencies
from scbridge.patterns.events.chords import WHOLE_LIST, KeysRead
from scbridge.patterns.events.keys import EVENT_KEYS, WithDefaults
from scbridge.patterns.events.notes import Note
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.playback.event_types.midi import command_of, message_of, midi_keys
from scbridge.playback.event_types.server_commands import COMMANDS, command_for, command_keys
from scbridge.playback.event_types.targets import Action, Targets
from scbridge.playback.passthrough.commands import Commands
from scbridge.playback.sequencer import Sequencer
from scbridge.sounds.base import HELD, MidiPort, Sound
from scbridge.voices.voice import Voice

_USUAL_ARGS = ["freq", "amp", "pan", "trig"]
_OUR_KEYS = ("type", "id", "midiout", "midicmd", "hasGate")


def _as_a_note(note: Note, **keys: object) -> Note:
    event = {key: value for key, value in note.event.items() if key not in _OUR_KEYS} | keys
    plain = Note(note.beat, note.freq, note.amp, note.sustain, event, frozenset(event))
    plain.scopes = note.scopes
    return plain


class EventTypes:
    def __init__(self, sequencer: Sequencer, commands: Commands) -> None:
        self._sequencer, self._commands = sequencer, commands
        self._targets = Targets(sequencer, commands)

    def keys_read(self, event: Event) -> KeysRead:
        kind = event["type"]
        if kind in COMMANDS:
            return command_keys(kind)
        if kind == "midi":
            return midi_keys(event)
        if kind == "set":
            names = self._args(event) or {"freq", "amp", *(event.keys() - EVENT_KEYS)}
            return {**dict.fromkeys([*names, "id"], 0), "args": WHOLE_LIST}
        if kind == "on":
            own = self._sequencer.keys_read({**event, "type": "note"})
            return None if own is None else {**own, "id": 0}
        return {"id": 0, "hasGate": 0, "gate": 0}

    def _args(self, event: Event) -> list[str]:
        args = event.get("args", _USUAL_ARGS)
        names = [args] if isinstance(args, str) else args
        if type(names) is not list or not all(isinstance(name, str) for name in names):
            raise TypeError(f"args is a list of the controls to set, as in ['freq'], not {args!r}.")
        return names

    def play(self, track: Hashable, note: Note) -> None:
        sequencer, event, kind = self._sequencer, note.event, note.event["type"]
        if kind == "on":
            held = _as_a_note(note)
            held.voice = cast(Any, self._targets.new_tie(event.get("id")))
            sequencer.sound(track, held)
            return
        if kind == "midi" and command_of(event) == "noteOn":
            self._note_on(track, note)
            return
        action = self._action(kind, note)
        self._point_out_unread(cast(PlayerTrack, track), event)
        if note.beat > sequencer.tracks.now:
            sequencer.moments.at(note.beat, lambda time: self._run(action, time))
        else:
            sequencer.voices.launch()
            action(sequencer.tempo.time_of(note.beat))

    def _run(self, action: Action, time: float) -> None:
        self._sequencer.voices.launch()
        try:
            action(time)
        except Exception as error:
            if not self._sequencer.timeline.live:
                raise
            tell_once(f"An event could not be played: {error}")

    def _action(self, kind: str, note: Note) -> Action:
        sequencer, event = self._sequencer, note.event
        if kind == "midi":
            port, message = self._port(event), message_of(note, sequencer.remark)
            return lambda time: sequencer.outgoing.send_message(port, message, time)
        if kind in COMMANDS:
            messages = self._commands.encoded([command_for(kind, event)])
            return lambda time: self._commands.send_at(messages, time)
        if "id" not in event:
            raise ValueError(
                f"An event of type {kind!r} needs the key id: a note from note(), an Ndef, "
                "the id of an 'on' event, or a node's number."
            )
        if kind == "set":
            return self._targets.set(event["id"], self._values(note))
        at_once = kind == "kill" or not event.get("hasGate", True)
        return self._targets.end(event["id"], note, at_once=at_once)

    def _values(self, note: Note) -> Event:
        """With no args, all that the event has for its target, as for a note."""
        event, target = note.event, self._targets.sound_of(note.event["id"])
        if not (names := self._args(event)):
            sound = target or self._sequencer.lookup.find(event.get("instrument", "default"))
            names = [one for one in sound.controls if one in event or one in ("freq", "amp")]
        elif target and "args" in event:
            self._point_out_unknown(target, names)
        known = WithDefaults({"trig": 0.5} | event | {"freq": note.freq, "amp": note.amp})
        values = {}
        for name in names:
            try:
                values[name] = known[name]
            except KeyError:
                self._sequencer.remark(f"args names {name}, but the event has no such key.")
        return values

    def _point_out_unknown(self, sound: Sound, names: list[str]) -> None:
        for name in (name for name in names if name not in sound.controls):
            hint = did_you_mean(name, sound.controls)
            self._sequencer.remark(f"{sound.name} has no control {name!r} to set.{hint}")

    def _port(self, event: Event) -> MidiPort:
        wanted = event.get("midiout", event.get("instrument"))
        port = None if wanted is None else self._sequencer.lookup.find(wanted)
        if not isinstance(port, MidiPort):
            raise TypeError("An event of type 'midi' needs a port: midiout=sb.midi_out(...).")
        return port

    def _note_on(self, track: Hashable, note: Note) -> None:
        sequencer, port = self._sequencer, self._port(note.event)
        if note.event.get("hasGate", True):
            port_handle = note.event.get("midiout", note.event.get("instrument"))
            sequencer.sound(track, _as_a_note(note, instrument=port_handle))
        elif sequencer.timeline.live:
            port.check(voice := Voice(port, note.event, 0.0, HELD, note.freq, note.amp))

            def strike(time: float) -> None:
                voice.time = time
                sequencer.outgoing.send(port, voice)

            sequencer.moments.at(note.beat, strike)

    def _point_out_unread(self, track: PlayerTrack, event: Event) -> None:
        """A MIDI pattern may have keys for several commands, so only a set is looked at."""
        if event["type"] == "set" and (names := self._args(event)):
            for key in event.keys() - dependencies.PLAYER_KEYS - {"id", "args"}:
                is_read = dependencies.is_read_through(key, track.playhead.keys_read, event)
                if not (is_read or key.startswith("_") or dependencies.reaches(key, names)):
                    self._sequencer.remark(
                        f"An event of type 'set' changes only {', '.join(names)}, so {key} is "
                        "ignored. Name it in args, or use args=[] for all."
                    )
