from types import SimpleNamespace

import numpy as np
import pytest

from scbridge.files.midi import patterns as midi
from scbridge.files.midi.patterns import read_midi, write_midi
from scbridge.files.midi.values import amp_of, key_of, velocity_of
from scbridge.patterns import *
from scbridge.patterns.players.tracks import Tracks

mido = pytest.importorskip("mido")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tune.mid"


def edges(path):
    """Seconds, key and velocity (0 for a note-off), as mido plays them."""
    seconds, found = 0, []
    for message in mido.MidiFile(path):
        seconds += message.time
        if message.type in ("note_on", "note_off"):
            level = message.velocity if message.type == "note_on" else 0
            found.append((round(seconds, 4), message.note, level))
    return found


def test_events_that_are_no_notes_are_left_out(tmp_path):
    events = [{"type": "midi", "degree": 2}, {"type": "midi", "midicmd": "program"}]
    with pytest.warns(UserWarning, match="only notes"):
        write_midi(Pseq(events), tmp_path / "notes.mid")
    assert [round(note.freq) for note in notes(read_midi(tmp_path / "notes.mid"))] == [330]


def test_every_velocity_and_key_survives_a_round_trip():
    assert [velocity_of(np.float32(amp_of(level))) for level in range(128)] == list(range(128))
    assert [key_of(440 * 2 ** ((key - 69) / 12)) for key in range(128)] == list(range(128))
    assert [velocity_of(amp) for amp in (-1, 0.001, 0.1, 0.5, 3)] == [0, 1, 12, 63, 127]


@pytest.mark.filterwarnings("error")
def test_chords_rests_and_bpm(path):
    write_midi(Pbind(degree=Pseq([0, Rest(), [2, 4], Rest()]), amp=0.5), path, bpm=120)
    assert edges(path) == [
        (0, 60, 63),
        (0.4, 60, 0),
        (1, 64, 63),
        (1, 67, 63),
        (1.4, 64, 0),
        (1.4, 67, 0),
    ]
    assert mido.MidiFile(path).length == pytest.approx(2)


def test_tempo_keys_count_on_rests_too(path):
    write_midi(Pbind(degree=Pseq([0, Rest(), 1]), tempo=Pseq([2, 4, 1]), legato=1), path)
    assert edges(path) == [(0, 60, 12), (0.5, 60, 0), (0.75, 62, 12), (1.75, 62, 0)]


def test_each_channel_has_a_track(path):
    write_midi(Pbind(midinote=[60, 36], chan=[0, 9]), path, beats=1)
    tracks = mido.MidiFile(path).tracks
    assert [(track[0].channel, track[0].note) for track in tracks[1:]] == [(0, 60), (9, 36)]


def test_beats_cuts_an_endless_pattern_and_a_key_never_overlaps_itself(path):
    write_midi(Pbind(degree=[0, 0], legato=3), path, beats=1.5)
    assert edges(path) == [(0, 60, 12), (1, 60, 0), (1, 60, 12), (1.5, 60, 0)]


def test_sevenths_of_a_beat_do_not_drift(path):
    write_midi(Pbind(dur=1 / 7), path, beats=100)
    starts = [seconds for seconds, _, level in edges(path) if level]
    assert starts == pytest.approx(np.arange(700) / 7, abs=0.0006)


def test_pitches_between_semitones_are_rounded_with_one_warning(path):
    with pytest.warns(UserWarning, match="2 of them, by up to 40 cents") as caught:
        write_midi(Pbind(midinote=Pseq([60.4, 60.7, 62])), path)
    assert len(caught) == 1
    assert [key for _, key, level in edges(path) if level] == [60, 61, 62]


def test_a_seed_gives_the_notes_that_an_output_plays(path):
    pattern, heard = Pbind(midinote=Pwhite(40, 90, 20)), []
    output = SimpleNamespace(sound=lambda _, note: heard.append(note.event["midinote"]))
    output.release, output.keys_read = None, lambda event: None
    tracks = Tracks(output, seed=7)
    tracks.start(pattern, 0)
    tracks.advance(20)
    write_midi(pattern, path, seed=7)
    assert [key for _, key, level in edges(path) if level] == heard


def test_reading_and_writing_again_changes_nothing(path):
    parts = [
        Pbind(degree=Pwhite(0, 7), dur=Prand([1 / 3, 0.5], inf), amp=Pwhite(0.1, 1.0)),
        Pbind(degree=-7, chan=3, dur=1.25, tempo=Pwhite(1.0, 3.0)),
    ]
    write_midi(Ppar(parts), path, beats=16, seed=1)
    write_midi(read_midi(path), path.with_name("again.MID"))
    assert path.with_name("again.MID").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("pattern", "options", "cause"),
    [
        (Pbind(degree=0), {}, "never ends.*beats=16"),
        (Pbind(degree=Pfunc(lambda: 0)), {}, "not ended after 100 events"),
        (Pbind(midinote=Pseq([60, 128])), {}, "beat 1: .*MIDI note 128"),
        (Pbind(chan=16), {"beats": 1}, "chan must be a whole number from 0 to 15"),
        (Pbind(tempo=0), {"beats": 1}, "tempo must be"),
        (Pbind(freq=object()), {"beats": 1}, "plain number"),
        (Pbind(dur=Pseq([1e6])), {}, "ends by beat"),
        (Pbind(), {"beats": 1, "bpm": 2}, "3.58"),
        (Pbind(), {"beats": -1}, "beats must be"),
        (Pseq([1, 2]), {}, "where an event was needed"),
    ],
    ids=range(10),
)
def test_a_refusal_keeps_the_old_file(path, monkeypatch, pattern, options, cause):
    monkeypatch.setattr(midi, "MAX_EVENTS", 100)
    path.write_text("old")
    with pytest.raises(ValueError, match=cause):
        write_midi(pattern, path, **options)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
