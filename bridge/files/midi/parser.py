"""From the bytes of a Standard MIDI File to the messages that notes depend on.

mido's reader is not used here: it loses the delta time of a meta event that it does not know, and
gives up on unknown chunks and on bad values in events that do not matter, such as key signatures.
"""

import struct
from array import array
from dataclasses import dataclass, field

from scbridge.files.chunks import chunks_of, required
from scbridge.files.damage import damaged, truncated, wrong_kind
from scbridge.files.midi.values import CONTROL, NOTE_OFF, NOTE_ON

_META, _SYSEX = 0xFF, (0xF0, 0xF7)
_TRACK_NAME, _END_OF_TRACK, _SET_TEMPO = 0x03, 0x2F, 0x51
# These have no place in a file, but recorders let them through. The values count data bytes.
_SYSTEM_LENGTHS = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_KEPT = frozenset(kind | channel for kind in (NOTE_OFF, NOTE_ON, CONTROL) for channel in range(16))
_FRAME_RATES = {24: 24.0, 25: 25.0, 29: 30_000 / 1001, 30: 30.0}
_MAC_BINARY_HEADER = 128


@dataclass
class Track:
    """In arrays, as a file may hold millions of messages."""

    name: bytes = b""
    ticks: "array[int]" = field(default_factory=lambda: array("q"))
    messages: bytearray = field(default_factory=bytearray)  # a status and two data bytes a tick
    tempos: "array[int]" = field(default_factory=lambda: array("q"))  # tick, microseconds a beat
    end: int = 0


@dataclass(frozen=True)
class Song:
    tracks: list[Track]
    simultaneous: bool  # False for type 2, where each track is a piece of its own
    ticks_per_beat: int  # 0 if the file counts in SMPTE time
    ticks_per_second: float  # 0 if it counts in beats


def parse_midi(data: bytes) -> Song:
    """Parse a whole file, or raise BadContent."""
    start = _header_offset(data)
    if start + 14 > len(data):
        raise truncated(len(data), "its header is cut short")
    size, kind, count, division = struct.unpack_from(">IHHH", data, start + 4)
    if size < 6 or kind > 2:
        raise damaged(start + 4, f"its header of {size} bytes gives MIDI file type {kind}")
    if division & 0x8000:
        per_beat, per_second = 0, _FRAME_RATES.get(256 - (division >> 8), 0) * (division & 0xFF)
    else:
        per_beat, per_second = division, 0.0
    if not per_beat and not per_second:
        raise damaged(start + 12, f"its time division, {division:#06x}, gives a tick no length")

    tracks: list[Track] = []
    position = start + 8 + size
    # Some writers count too few tracks, and no note should be lost to that.
    while len(tracks) < count or data[position : position + 4] == b"MTrk":
        if position + 8 > len(data):
            raise truncated(len(data), f"it has {len(tracks)} of its {count} tracks")
        name, size = struct.unpack_from(">4sI", data, position)
        if not name.isascii() or not name.decode().isprintable():
            raise damaged(position, f"track {len(tracks)} should start here")
        body, position = position + 8, position + 8 + size
        if position > len(data):
            what = f"track {len(tracks)}" if name == b"MTrk" else f"its {name.decode()!r} chunk"
            raise truncated(len(data), f"{what} has {len(data) - body:,} of {size:,} bytes")
        if name == b"MTrk":
            tracks.append(_parse_track(data[body:position], body, len(tracks)))
    return Song(tracks, kind != 2, per_beat, per_second)


def _header_offset(data: bytes) -> int:
    if data[:4] == b"RIFF" and data[8:12] == b"RMID":
        offsets = [required(data, chunks_of(data), b"data").start]
    else:
        offsets = [0, _MAC_BINARY_HEADER]
    for offset in offsets:
        if data[offset : offset + 4] == b"MThd":
            return offset
    raise wrong_kind(data, "a MIDI file")


class _BadEvent(Exception):
    pass


def _parse_track(body: bytes, offset: int, index: int) -> Track:
    track = Track()
    add_tick, messages, size = track.ticks.append, track.messages, len(body)
    position = event = tick = running = 0
    try:
        # Notes are read without a call, since this loop is most of the time that a file takes.
        while position < size:
            event = position
            delta = body[position]
            if delta < 0x80:
                position += 1
            else:
                delta, position = _quantity(body, position)
            tick += delta
            status = body[position]
            if status >= 0xF0:
                if status == _META and body[position + 1] == _END_OF_TRACK:
                    break
                position = _parse_system_event(body, position, track, tick)
                continue
            if status >= 0x80:
                running, position = status, position + 1
            elif not running:
                raise _BadEvent("a message has no status byte")
            first = second = body[position]
            if 0xC0 <= running < 0xE0:
                position += 1
            else:
                second, position = body[position + 1], position + 2
            if first | second >= 0x80:
                raise _BadEvent(
                    f"a message has a data byte of {max(first, second)}, where 127 is the highest"
                )
            if running in _KEPT:
                add_tick(tick)
                messages.append(running)
                messages.append(first)
                messages.append(second)
    except IndexError:
        raise damaged(offset + event, f"in track {index}, an event runs past the end") from None
    except _BadEvent as cause:
        raise damaged(offset + event, f"in track {index}, {cause}") from None
    track.end = tick
    return track


def _parse_system_event(body: bytes, position: int, track: Track, tick: int) -> int:
    """Note a tempo or a name in `track`, and give the position after the event."""
    status = body[position]
    if status == _META or status in _SYSEX:
        length, start = _quantity(body, position + (2 if status == _META else 1))
    else:
        length, start = _SYSTEM_LENGTHS.get(status, 0), position + 1
    if start + length > len(body):
        raise IndexError
    kind = body[position + 1] if status == _META else None
    if kind == _SET_TEMPO:
        microseconds = int.from_bytes(body[start : start + 3])
        if length < 3 or not microseconds:
            raise _BadEvent("a tempo change gives a beat no length")
        track.tempos.extend((tick, microseconds))
    elif kind == _TRACK_NAME:
        track.name = track.name or body[start : start + length]
    return start + length


def _quantity(body: bytes, position: int) -> tuple[int, int]:
    """A number of variable length, and the position after it."""
    value = 0
    for place in range(position, position + 4):
        value = value << 7 | body[place] & 0x7F
        if body[place] < 0x80:
            return value, place + 1
    raise _BadEvent("a time or length takes more than 4 bytes")
