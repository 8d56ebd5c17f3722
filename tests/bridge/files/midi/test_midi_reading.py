import struct
import tracemalloc
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scbridge.files.midi.patterns import read_midi
from scbridge.patterns import Pbindf, Pn, notes
from scbridge.patterns.analysis import analyse
from scbridge.patterns.proxies.equality import same

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


def chunk(name, body):
    return name + struct.pack(">I", len(body)) + body


def smf(*tracks, kind=1, division=96):
    """A file from tracks in hexadecimal; 0x60 ticks are a beat."""
    header = chunk(b"MThd", struct.pack(">HHH", kind, len(tracks), division))
    return header + b"".join(chunk(b"MTrk", bytes.fromhex(track)) for track in tracks)


def rmid(data):
    form = b"RMIDdata" + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)
    return b"RIFF" + struct.pack("<I", len(form)) + form


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("midi") / "étude 1.MID"

    def read_bytes(data, **options):
        path.write_bytes(data)
        return read_midi(path, **options)

    return read_bytes


def played(pattern):
    return [(note.beat, note.event["midinote"], note.sustain) for note in notes(pattern)]


END = " 00 ff2f00"
TUNE = "60 903c7f  60 803c40  00 904040  30 804040"
CLEAN = smf(TUNE + END, kind=0)


def test_events_keep_leading_silence_and_the_default_tempo(read):
    assert list(read(CLEAN)) == [
        {"type": "rest", "dur": 1, "tempo": 2},
        {"midinote": 60, "amp": 1, "sustain": 1, "chan": 0, "dur": 1},
        {"midinote": 64, "amp": 64 / 127, "sustain": 0.5, "chan": 0, "dur": 0.5},
    ]


UNTIDY = {
    "type 1": smf("00 ff5103 07a120" + END, TUNE + END),
    "velocity 0 and running status": smf("60 903c7f  60 3c00  00 4040  30 4000" + END),
    "running status across others": smf("60 903c7f 00 ff0100 60 3c00 00 f001f7 00 4040 30 4000"),
    "unknown meta event with a delta": smf("60 ff6001aa 00" + TUNE[2:] + END),
    "impossible key signature": smf("00 ff5902 0cff " + TUNE + END),
    "text in no encoding": smf("00 ff0303 81ff8d " + TUNE + END),
    "other messages": smf("00 c005 00 d010 00 e00040 00 f8 00 f702f3ff " + TUNE + END),
    "stray note-off": smf("00 803c00 " + TUNE + END),
    "no end of track": smf(TUNE),
    "padding in the track": smf(TUNE + END + "0000"),
    "unknown chunk": CLEAN[:14] + chunk(b"XFIH", b"abc") + CLEAN[14:],
    "long header": chunk(b"MThd", CLEAN[8:14] + b"\0\0") + CLEAN[14:],
    "too few tracks counted": CLEAN[:10] + b"\0\0" + CLEAN[12:],
    "trailing bytes": CLEAN + b"\x1a" * 50,
    "RMID": rmid(CLEAN),
    "MacBinary": bytes(128) + CLEAN,
    "SMPTE": smf(TUNE + END, division=0xE808),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_an_untidy_file_reads_as_a_clean_one(read, name):
    assert list(read(UNTIDY[name])) == list(read(CLEAN))


@pytest.mark.parametrize(
    ("track", "expected"),
    [
        ("00 903c40 00 4040 60 3c00 60 4000", [(0, 60, 1), (0, 64, 2)]),
        ("00 903c40 30 3c40 30 3c00 60 3c00", [(0, 60, 1), (0.5, 60, 1.5)]),
        ("00 903c40 60 3c40 00 3c00 60 3c00", [(0, 60, 1), (1, 60, 1)]),
        ("00 b0407f 00 903c40 30 3c00 30 4040 60 b04000 60 904000", [(0, 60, 2), (1, 64, 2)]),
        ("00 b0407f 00 903c40 30 3c00 30 3c40 30 3c00 60 b04000", [(0, 60, 1), (1, 60, 1.5)]),
        ("00 b1407f 00 903c40 30 3c00 60 b14000", [(0, 60, 0.5)]),
        ("00 903c40 8140 ff2f00", [(0, 60, 2)]),
        ("00 903c40 60 b07b00 60 ff2f00", [(0, 60, 1)]),
        ("00 993c40 00 3c00", [(0, 60, 1 / 96)]),
    ],
    ids=[
        "chord",
        "overlap",
        "on before off",
        "pedal",
        "struck again under the pedal",
        "another channel's pedal",
        "never ended",
        "all notes off",
        "no length",
    ],
)
def test_where_notes_end(read, track, expected):
    assert played(read(smf(track))) == expected


SLOWING = "00 ff5103 07a120  8110 ff5103 0f4240  30 ff5103 1e8480" + END


def test_tempo_changes_ride_on_notes_or_on_rests(read):
    events = list(read(smf(SLOWING, TUNE + END)))
    assert [(event.get("midinote"), event["dur"], event.get("tempo")) for event in events] == [
        (None, 1, 2),
        (60, 0.5, None),
        (None, 0.5, 1),
        (64, 0.5, 0.5),
    ]


def test_the_tempo_map_can_be_left_out(read):
    pattern = read(smf(SLOWING, TUNE + END), tempo=False)
    assert not any("tempo" in event for event in pattern)
    assert played(pattern) == [(1, 60, 1), (2, 64, 0.5)]


def test_smpte_time_keeps_its_seconds_across_tempo_changes(read):
    events = read(smf(SLOWING, TUNE + END, division=0xE808))
    tempo = seconds = 0
    for event in events:
        tempo = event.get("tempo", tempo)
        seconds += event["dur"] / tempo
    assert seconds == pytest.approx(240 / (24 * 8))


def test_it_loops_with_its_closing_silence_and_takes_more_keys(read):
    looped = notes(Pbindf(Pn(read(smf(TUNE + "8110 ff2f00")), 2), instrument="rpm", ctranspose=12))
    assert [note.beat for note in looped] == [1, 2, 5, 6]
    assert looped[0].event["instrument"] == "rpm"
    assert looped[0].freq == pytest.approx(523.25, abs=0.01)


def band(name):
    return smf(TUNE + END, f"00 ff03 {len(name):02x} {name.hex()} 30 992440 30 2400")


@pytest.mark.parametrize("options", [{"track": 1}, {"track": "drums"}, {"channel": 9}])
def test_a_selection_keeps_the_length_of_the_whole(read, options):
    pattern = read(band(b"Drums"), **options)
    assert played(pattern) == [(0.5, 36, 0.5)]
    assert sum(event["dur"] for event in pattern) == 2.5


@pytest.mark.parametrize(
    ("name", "encoding"),
    [*(("Flûte", each) for each in ("utf-8", "utf-8-sig", "utf-16", "latin-1")), ("太鼓", "sjis")],
)
def test_track_names_in_any_encoding(read, name, encoding):
    assert played(read(band(name.encode(encoding)), track=name)) == [(0.5, 36, 0.5)]


def test_an_empty_selection_lists_what_there_is(read):
    with pytest.raises(ValueError, match="track 0, channel 0; track 1 'Drums', channel 9"):
        read(band(b"Drums"), channel=10)


def test_type_2_needs_a_track(read):
    data = smf(SLOWING, TUNE + END, kind=2)
    assert list(read(data, track=1)) == list(read(CLEAN))
    with pytest.raises(ValueError, match="type 2"):
        read(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<html>", "is not a MIDI file"),
        (CLEAN[:-5], "truncated at byte 37: track 0 has 15 of 20 bytes"),
        (smf(TUNE, TUNE)[:38], "1 of its 2 tracks"),
        (smf("00 3c40"), "byte 22: in track 0, a message has no status"),
        (smf("00 903c40 00 903cff"), "byte 26: in track 0.*255"),
        (smf("00 903c"), "runs past the end"),
        (smf("00 ff5103 000000"), "tempo change"),
        (smf(TUNE, division=0), "time division"),
        (CLEAN + bytes(10_000_000), "limit is 10,000,000"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_explained(read, data, cause):
    with pytest.raises(ValueError, match=rf"étude 1\.MID .*{cause}"):
        read(data)


def test_a_file_cut_anywhere_is_refused(read):
    data = smf(SLOWING, TUNE + END)
    for length in range(len(data)):
        with pytest.raises(ValueError, match="étude"):
            read(data[:length])


@seeded
@given(st.lists(st.tuples(st.integers(0, 70), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_mangled_file_gives_playable_notes_or_a_named_error(read, changes):
    data = bytearray(smf(SLOWING, TUNE + END))
    for offset, byte in changes:
        data[offset] = byte
    try:
        pattern = read(data)
    except ValueError as error:
        assert "étude" in str(error)
    else:
        assert all(note.sustain > 0 and 0 < note.amp <= 1 for note in notes(pattern))


@seeded
@given(st.lists(st.tuples(st.integers(0, 2**22), st.integers(0, 15), st.integers(0, 127))))
def test_notes_saved_by_mido_come_back(tmp_path_factory, strikes):
    mido = pytest.importorskip("mido")
    track, expected, tick = mido.MidiTrack(), [], 0
    for delta, channel, key in strikes:
        track.append(mido.Message("note_on", channel=channel, note=key, time=delta))
        track.append(mido.Message("pitchwheel", channel=channel, time=1))
        track.append(mido.Message("note_on", channel=channel, note=key, velocity=0, time=1))
        expected.append(((tick + delta) / 4, key, 0.5))
        tick += delta + 2
    path = tmp_path_factory.getbasetemp() / "from mido.mid"
    mido.MidiFile(ticks_per_beat=4, tracks=[track]).save(path)
    assert played(read_midi(path)) == expected


def test_memory_follows_the_size_of_the_file(read):
    data = smf("00 903c40" + "0a 3c00 0a 3c40" * 20_000 + END)
    tracemalloc.start()
    try:
        pattern = read(data)
        assert len(analyse(pattern).bindings) == 2  # so playing it starts as soon as a short one
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 30 * len(data)
    assert next(islice(pattern, 19_999, None))["dur"] == pytest.approx(20 / 96)


def test_a_file_read_again_is_the_same_pattern_unless_it_has_changed(read):
    assert same(read(CLEAN), read(CLEAN))
    assert not same(read(CLEAN), read(CLEAN.replace(b"\x90\x3c\x7f", b"\x90\x3c\x7e")))
