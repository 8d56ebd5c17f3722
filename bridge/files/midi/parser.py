"""From the bytes of a Standard MIDI File to the messages that notes depend on.

mido's reader is not used here: it loses the delta time of a meta event that it does not know, and
gives up on unknown chunks and on bad values in events that do not matter, such as key signatures.
"""

import struct
from dataclasses import dataclass, field

from scbridge.files.chunks import chunks_of, required
from scbridge.files.damage import damaged, truncated, wrong_kind
from scbridge.files.midi.values import CONTROL, NOTE_OFF, NOTE_ON

_META, _SYSEX = 0xFF, (0xF0, 0xF7)
_TRACK_NAME, _END_OF_TRACK, _SET_TEMPO = 0x03, 0x2F, 0x51
# These have no place in a file, but recorders let them through. The values count data bytes.
_SYSTEM_LENGTHS = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_FRAME_RATES = {24: 24.0, 25: 25.0, 29: 30_000 / 1001, 30: 30.0}
_MAC_BINARY_HEADER = 128


@dataclass
class Track:
    name: bytes = b""
    messages: list[tuple[int, int, int, int]] = field(default_factory=list)  # tick, status, data
    tempos: list[tuple[int, int]] = field(default_factory=list)  # tick, microseconds a beat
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


def _parse_track(body: bytes, offset: int, index: int) -> Track:
    track = Track()
    position = event = tick = running = 0

    def bad(cause: str) -> Exception:
        return damaged(offset + event, f"in track {index}, {cause}")

    def take(count: int) -> bytes:
        nonlocal position
        position += count
        if position > len(body):
            raise bad("an event runs past the end")
        return body[position - count : position]

    def quantity() -> int:
        value = 0
        for _ in range(4):
            (byte,) = take(1)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise bad("a time or length takes more than 4 bytes")

    while position < len(body):
        event = position
        tick += quantity()
        (status,) = take(1)
        if status < 0x80:
            if not running:
                raise bad("a message has no status byte")
            status, position = running, position - 1
        if status < 0xF0:
            running = status
            values = take(1 if 0xC0 <= status < 0xE0 else 2)
            if not values.isascii():
                raise bad(f"a message has a data byte of {max(values)}, where 127 is the highest")
            if status & 0xF0 in (NOTE_OFF, NOTE_ON, CONTROL):
                track.messages.append((tick, status, values[0], values[1]))
        elif status == _META:
            (kind,) = take(1)
            if kind == _END_OF_TRACK:
                break
            values = take(quantity())
            if kind == _SET_TEMPO:
                if len(values) < 3 or not any(values[:3]):
                    raise bad("a tempo change gives a beat no length")
                track.tempos.append((tick, int.from_bytes(values[:3])))
            elif kind == _TRACK_NAME:
                track.name = track.name or values
        else:
            take(quantity() if status in _SYSEX else _SYSTEM_LENGTHS.get(status, 0))
    track.end = tick
    return track
