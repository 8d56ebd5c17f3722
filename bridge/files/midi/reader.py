"""A MIDI file as a table of events."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from scbridge.checks import whole
from scbridge.files.damage import BadContent, reading
from scbridge.files.midi.notes import channels_of, paired_notes
from scbridge.files.midi.parser import Song, Track, parse_midi
from scbridge.files.midi.values import checked_channel
from scbridge.patterns.core.paths import PathLike, existing_file

MAX_BYTES = 10_000_000
_DEFAULT_MICROSECONDS = 500_000  # 120 bpm, by the standard
_MOST_TRACKS_LISTED = 64

# A rest has no velocity, and a tempo of 0 is no change.
EVENT = np.dtype(
    [
        *((name, "u1") for name in ("midinote", "velocity", "chan")),
        *((name, "f8") for name in ("sustain", "dur", "tempo")),
    ]
)
Ticks = NDArray[np.int64]
Floats = NDArray[np.float64]


def read_events(
    path: PathLike, track: int | str | None, channel: int | None, with_tempo: bool
) -> NDArray[np.void]:
    channel = checked_channel(channel)
    if track is not None and not isinstance(track, str):
        track = whole(track, "track", 0, 65535)
    file = existing_file(path)
    with reading(file, MAX_BYTES):
        song = parse_midi(file.read_bytes())
        chosen = {index for index, each in enumerate(song.tracks) if _matches(index, each, track)}
        if not song.simultaneous and len(chosen) > 1:
            raise BadContent(
                f"is of type 2, with {len(chosen)} separate pieces. Choose one with track. "
                + _contents(song)
            )
        # The other tracks still give the tempo, the pedal and the length.
        playing = {
            index: each
            for index, each in enumerate(song.tracks)
            if song.simultaneous or index in chosen
        }
        end = max((each.end for each in playing.values()), default=0)
        notes = paired_notes(playing, end)
        if track is not None:
            notes = notes[np.isin(notes["track"], list(chosen))]
        if channel is not None:
            notes = notes[notes["channel"] == channel]
        if not len(notes) and (track, channel) != (None, None):
            raise BadContent(f"has no notes for {track=}, {channel=}. {_contents(song)}")

    clock = _TempoMap(song, playing.values())
    del song, playing  # their messages take more room than the events will
    return _events(notes, clock, end, with_tempo)


class _TempoMap:
    """The tempo, in beats a second, from each of `ticks` on. The first is tick 0."""

    def __init__(self, song: Song, tracks: Iterable[Track]) -> None:
        self._per_beat, self._per_second = song.ticks_per_beat, song.ticks_per_second
        stated = np.frombuffer(b"".join(track.tempos for track in tracks), np.int64)
        # Backwards, since of the changes at one tick the last holds.
        changes = np.append([0, _DEFAULT_MICROSECONDS], stated).reshape(-1, 2)[::-1]
        self.ticks, latest = np.unique(changes[:, 0], return_index=True)
        self.tempos = 1e6 / changes[latest, 1]

    def beats(self, ticks: Ticks) -> Floats:
        if self._per_beat:
            return ticks / self._per_beat
        # SMPTE ticks are real time, so the tempo says how many beats they make.
        lengths = np.diff(self.ticks) / self._per_second * self.tempos[:-1]
        starts = np.append(0.0, np.cumsum(lengths))
        index = np.searchsorted(self.ticks, ticks, "right") - 1
        since = (ticks - self.ticks[index]) / self._per_second * self.tempos[index]
        return np.asarray(starts[index] + since)


def _events(
    notes: NDArray[np.void], clock: _TempoMap, end: int, with_tempo: bool
) -> NDArray[np.void]:
    changing = (np.diff(clock.tempos, prepend=0.0) != 0) & with_tempo
    changes, starts = clock.ticks[changing], notes["start"]
    # The start and each change of tempo need an event, which is a rest if no note starts there.
    needed = changes if with_tempo else clock.ticks[:1]
    places = np.searchsorted(starts, needed)
    silent = places == np.searchsorted(starts, needed, "right")
    ticks = np.insert(starts, places[silent], needed[silent])
    sounds = np.insert(np.ones(len(notes), bool), places[silent], False)

    events = np.zeros(len(ticks), EVENT)
    for key, column in (("midinote", "key"), ("velocity", "velocity"), ("chan", "channel")):
        events[key][sounds] = notes[column]
    events["sustain"][sounds] = clock.beats(notes["end"]) - clock.beats(starts)
    events["dur"] = np.diff(clock.beats(np.append(ticks, end)))
    events["tempo"][np.searchsorted(ticks, changes)] = clock.tempos[changing]
    return events


def _matches(index: int, track: Track, wanted: int | str | None) -> bool:
    if isinstance(wanted, str):
        return wanted.strip().casefold() in (name.casefold() for name in _spellings(track.name))
    return wanted in (None, index)


def _spellings(name: bytes) -> list[str]:
    """What a track's name may say, likeliest first: MIDI files declare no encoding."""
    marked = name.startswith((b"\xff\xfe", b"\xfe\xff"))
    found = []
    for encoding in ["utf-16"] * marked + ["utf-8-sig", "cp1252", "shift_jis", "mac_roman"]:
        try:
            found.append(name.decode(encoding).strip("\0 "))
        except UnicodeDecodeError:
            continue
    return found


def _contents(song: Song) -> str:
    parts = []
    for index, track in enumerate(song.tracks):
        if channels := channels_of(track):
            name = f" {_spellings(track.name)[0]!r}" if track.name else ""
            parts.append(f"track {index}{name}, channel {', '.join(map(str, channels))}")
    if len(parts) > _MOST_TRACKS_LISTED:
        parts[_MOST_TRACKS_LISTED:] = [f"{len(parts) - _MOST_TRACKS_LISTED:,} more tracks"]
    return f"Its notes are on {'; '.join(parts)}." if parts else "It has no notes at all."
