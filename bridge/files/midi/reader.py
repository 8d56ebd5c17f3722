"""A MIDI file as a list of events."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from scbridge.checks import whole
from scbridge.files.damage import BadContent, reading
from scbridge.files.midi.notes import MidiNote, paired_notes
from scbridge.files.midi.parser import Song, Track, parse_midi
from scbridge.files.midi.values import amp_of, checked_channel
from scbridge.patterns.core.paths import PathLike, existing_file

MAX_BYTES = 10_000_000
_DEFAULT_MICROSECONDS = 500_000  # 120 bpm, by the standard

Keys = dict[str, float | str]


def read_events(
    path: PathLike, track: int | str | None, channel: int | None, with_tempo: bool
) -> list[Keys]:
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
        notes = [
            note
            for note in paired_notes(playing, end)
            if note.track in chosen and channel in (None, note.channel)
        ]
        if not notes and (track, channel) != (None, None):
            raise BadContent(f"has no notes for {track=}, {channel=}. {_contents(song)}")

    changes = dict(change for each in playing.values() for change in each.tempos)
    tempos = {0: 1e6 / _DEFAULT_MICROSECONDS} | {
        tick: 1e6 / changes[tick] for tick in sorted(changes)
    }
    return _events(notes, tempos if with_tempo else {}, end, _clock(song, tempos))


def _events(
    notes: list[MidiNote], tempos: dict[int, float], end: int, beat: Callable[[int], float]
) -> list[Keys]:
    starting: dict[int, list[Keys]] = defaultdict(list)
    for note in notes:
        starting[note.start].append(
            {
                "midinote": note.key,
                "amp": amp_of(note.velocity),
                "sustain": beat(note.end) - beat(note.start),
                "chan": note.channel,
            }
        )
    changes: dict[int, float] = {}
    current = None
    for tick, tempo in tempos.items():
        if tempo != current:
            changes[tick] = current = tempo

    events: list[Keys] = []
    for tick, following in pairwise([*sorted({0, *starting, *changes}), end]):
        together = [{**keys, "dur": 0.0} for keys in starting.get(tick) or [{"type": "rest"}]]
        together[-1]["dur"] = beat(following) - beat(tick)
        if tick in changes:
            together[0]["tempo"] = changes[tick]
        events += together
    return events


def _clock(song: Song, tempos: dict[int, float]) -> Callable[[int], float]:
    """The beat of any tick."""
    if song.ticks_per_beat:
        return lambda tick: tick / song.ticks_per_beat
    # SMPTE ticks are real time, so the tempo says how many beats they make.
    ticks, beats = list(tempos), [0.0]
    for earlier, later in pairwise(ticks):
        beats.append(beats[-1] + (later - earlier) / song.ticks_per_second * tempos[earlier])

    def beat(tick: int) -> float:
        index = bisect_right(ticks, tick) - 1
        return beats[index] + (tick - ticks[index]) / song.ticks_per_second * tempos[ticks[index]]

    return beat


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
        if channels := sorted({note.channel for note in paired_notes({index: track}, 0)}):
            name = f" {_spellings(track.name)[0]!r}" if track.name else ""
            parts.append(f"track {index}{name}, channel {', '.join(map(str, channels))}")
    return f"Its notes are on {'; '.join(parts)}." if parts else "It has no notes at all."
