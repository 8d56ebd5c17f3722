"""The messages of an event of type "midi", by sclang's keys."""

from collections.abc import Callable
from typing import Any

from scbridge.checks import did_you_mean, number
from scbridge.files.midi import values as midi
from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.chords import WHOLE_LIST
from scbridge.patterns.events.notes import Note

_SYSEX_BEGINS, _SYSEX_ENDS, _SONG_POSITION = 0xF0, 0xF7, 0xF2
_FOURTEEN_BITS = (1 << 14) - 1
_BARE = {"midiClock": 0xF8, "start": 0xFA, "continue": 0xFB, "stop": 0xFC, "reset": 0xFF}
# The keys that each command reads.
_KEYS: dict[str, tuple[str, ...]] = {
    "noteOn": ("chan", "freq", "amp", "sustain", "hasGate"),
    "noteOff": ("chan", "freq", "amp"),
    "control": ("chan", "ctlNum", "control"),
    "program": ("chan", "progNum"),
    "bend": ("chan", "val"),
    "touch": ("chan", "val"),
    "polyTouch": ("chan", "freq", "polyTouch"),
    "allNotesOff": ("chan",),
    "songPtr": ("songPtr",),
    "sysex": ("array",),
    **dict.fromkeys(_BARE, ()),
}


def command_of(event: Event) -> str:
    command = event.get("midicmd", "noteOn")
    if not isinstance(command, str) or command not in _KEYS:
        raise ValueError(
            f"There is no midicmd {command!r}.{did_you_mean(str(command), _KEYS)} "
            f"There are: {', '.join(_KEYS)}."
        )
    return command


def midi_keys(event: Event) -> Event:
    given = event.get("midicmd", "noteOn")
    commands = given if type(given) is list else [given]
    keys = (key for one in commands if isinstance(one, str) for key in _KEYS.get(one, ()))
    return {key: WHOLE_LIST if key == "array" else 0 for key in ("midiout", "midicmd", *keys)}


def message_of(note: Note, remark: Callable[[str], None]) -> tuple[int, ...]:
    """For any command but noteOn. Values are rounded down, as in sclang."""
    event, command = note.event, command_of(note.event)

    def value(key: str, default: int | None, highest: int = midi.HIGHEST) -> int:
        if default is None and key not in event:
            raise ValueError(f"midicmd={command!r} needs the key {key}.")
        whole = int(number(event.get(key, default), key))
        if not 0 <= whole <= highest:
            remark(
                f"{key} of {command} goes from 0 to {highest}, so a value beyond counts as the end."
            )
        return min(max(whole, 0), highest)

    if command in _BARE:
        return (_BARE[command],)
    if command == "sysex":
        return _sysex(event.get("array"))
    if command == "songPtr":
        return _SONG_POSITION, *_in_two(value("songPtr", None, _FOURTEEN_BITS))
    channel = midi.channel_of(event)
    match command:
        case "noteOff":
            velocity = midi.velocity_of(number(note.amp, "amp"))
            return midi.NOTE_OFF | channel, _key(note), velocity
        case "control":
            return midi.CONTROL | channel, value("ctlNum", None), value("control", 125)
        case "program":
            return midi.PROGRAM | channel, value("progNum", 1)
        case "bend":
            return midi.BEND | channel, *_in_two(value("val", 125, _FOURTEEN_BITS))
        case "touch":
            return midi.PRESSURE | channel, value("val", 125)
        case "polyTouch":
            return midi.KEY_PRESSURE | channel, _key(note), value("polyTouch", 125)
    return midi.CONTROL | channel, midi.ALL_NOTES_OFF, 0


def _key(note: Note) -> int:
    return midi.key_of(number(note.freq, "freq"))


def _in_two(value: int) -> tuple[int, int]:
    return value & midi.HIGHEST, value >> 7


def _sysex(array: Any) -> tuple[int, ...]:
    """sclang's Int8Array makes 0xF0 negative, so that is taken too."""
    is_list = isinstance(array, list | bytes) and all(isinstance(one, int) for one in array)
    data = tuple(one + 256 if -128 <= one < 0 else one for one in array) if is_list else ()
    is_framed = data[:1] == (_SYSEX_BEGINS,) and data[-1:] == (_SYSEX_ENDS,)
    if not is_framed or not all(0 <= one <= midi.HIGHEST for one in data[1:-1]):
        raise ValueError(
            f"array for sysex is 0xF0, whole numbers from 0 to 127, and 0xF7, not {array!r}."
        )
    return data
