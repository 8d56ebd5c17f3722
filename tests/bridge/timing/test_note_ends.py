"""A note that spans changes of tempo must sound like one that was given its seconds outright."""

import mido
import numpy as np
import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.sc import osc
from support import trials
from support.servers import wait_until
from support.sound import RATE, always_streamed, note_starts, scripted

CYCLE = np.sin(np.linspace(0, 2 * np.pi, 256, endpoint=False))
# Pairs of beats a second, and for how many beats.
CHANGES = [(2, 1), (0.5, 1), (8, 3), (1, 0.5), (4, 6)]


def timed_level():
    """It has no gate, and lasts for its `sustain`."""
    with SynthDefBuilder(sustain=1, out=0) as builder:
        ugens.Line.kr(duration=builder["sustain"], done_action=2)
        ugens.OffsetOut.ar(bus=builder["out"], source=ugens.DC.ar(source=0.25))
    return builder.build(name="timed")


SOUNDS = {
    "default": lambda: {},
    "wavetable": lambda: {"instrument": "rpm"},
    "two tables": lambda: {"instrument": sb.wavetable(np.array([CYCLE, CYCLE**3])), "morph": 0.5},
    "control stream": lambda: {"instrument": "rpm", "beta": sb.control([0.2, 2.0], 1)},
    "additive": lambda: {"instrument": "saw_approx", "partials": 4},
    "sample": lambda: {"instrument": sb.sample(np.tile(CYCLE, 1000))},
    "short sample": lambda: {"instrument": sb.sample(np.tile(CYCLE, 200))},
    "oscillator": lambda: {"instrument": "rpm_stream"},
    "streamed": lambda: {"instrument": always_streamed(trials.streamed_sine())},
    "gated": lambda: {"instrument": trials.gated_tick()},
    "gateless": lambda: {"instrument": timed_level()},
}


def conductor(changes):
    tempos, beats = zip(*changes, strict=True)
    return Pbind(type="rest", tempo=Pseq(tempos), dur=Pseq(beats))


def seconds_at(beats, changes=CHANGES):
    tempos, lengths = np.array(changes).T
    return np.interp(beats, np.cumsum([0, *lengths]), np.cumsum([0, *lengths / tempos]))


def notes(starts, ends, **keys):
    lengths = np.subtract(ends, starts).tolist()
    return Pbind(sustain=Pseq(lengths), dur=Pseq([*np.diff(starts).tolist(), 0]), rel=0.05, **keys)


def assert_alike(pattern, in_seconds, seconds=6, **options):
    ours, right = (sb.render(p, seconds=seconds, **options).samples for p in (pattern, in_seconds))
    assert np.abs(right).max() > 0.01 and np.abs(ours - right).max() < 1e-5


def sounding_spans(channel):
    starts = note_starts(channel, 1e-3, 0.02)
    return starts, (len(channel) / RATE - note_starts(channel[::-1], 1e-3, 0.02))[::-1]


@pytest.mark.parametrize("name", SOUNDS)
def test_every_kind_of_sound_ends_on_its_beat(name):
    # Slower; slower and faster; faster; from the very beat of a change; up to one; through many.
    starts, ends = [0, 0.5, 1.5, 2, 2.5, 4], [1.3, 3.1, 2.9, 2.3, 5, 9.7]
    keys = SOUNDS[name]()
    assert_alike(
        Ppar([notes(starts, ends, **keys), conductor(CHANGES)]),
        notes(seconds_at(starts), seconds_at(ends), **keys),
    )


def test_a_sample_with_no_sustain_still_plays_to_its_end():
    whole = Pbind(instrument=sb.sample(np.tile(CYCLE, 500)), dur=Pseq([1.5]))
    assert_alike(Ppar([whole, conductor([(1, 0.5), (8, 1)])]), whole)


@pytest.mark.parametrize("name", ["default", "oscillator", "streamed", "gated"])
def test_a_render_lasts_until_the_end_that_bpm_has_moved(name):
    def script(bridge):
        bridge.play(notes([0], [4], **SOUNDS[name]()))
        for bpm in (240, 15, 120):
            bridge.wait(1)
            bridge.bpm = bpm

    ends = sounding_spans(scripted(script, None)[:, 0])[1]
    assert 5.748 < ends[-1] < 5.802


def test_a_thousand_changes_take_a_few_messages():
    changes = [(tempo, 0.002) for tempo in np.linspace(3, 0.7, 1000).tolist()]
    starts, ends = [0, 0.1], [0.3, 1.9]
    piece = Ppar([notes(starts, ends), conductor(changes)])
    assert_alike(piece, notes(seconds_at(starts, changes), seconds_at(ends, changes)), 2)
    with OfflineBridge() as bridge:
        sent = []
        bridge._score.send = lambda time, messages, vital=False: sent.extend(messages)
        bridge.play(piece)
        for _ in range(200):
            bridge.wait(0.01)
        assert 2 <= [*map(osc.address_of, sent)].count("/n_set") <= 8


def test_a_lengthened_note_counts_against_the_polyphony():
    starts, ends = [0, 1.2, 1.4, 2.5], [1.9, 1.8, 1.6, 3]
    assert_alike(
        Ppar([notes(starts, ends), conductor(CHANGES)]),
        notes(seconds_at(starts), seconds_at(ends)),
        polyphony=2,
    )


def test_strummed_notes_start_and_end_on_their_beats():
    chord = Pbind(degree=[0, 2, 4], strum=0.75, timingOffset=0.75, sustain=Pseq([0.6]), rel=0.05)
    starts = np.array([0.75, 1.5, 2.25])
    times = seconds_at(starts)
    plain = notes(times, seconds_at(starts + 0.6), degree=Pseq([0, 2, 4]))
    assert_alike(Ppar([chord, conductor(CHANGES)]), Ptpar([float(times[0]), plain]))


def test_a_render_waits_for_a_lagged_note_and_a_hush_forgets_it():
    late = Pbind(lag=Pseq([5]), sustain=0.1)
    assert note_starts(sb.render(late).samples) == pytest.approx([5], abs=0.002)

    def script(bridge):
        bridge.play(late)
        bridge.wait(2)
        bridge.hush()

    assert not scripted(script, 6).any()


@pytest.mark.parametrize("lags", [[0, 0], [0.25, 1.25], [2.5, 0]])
def test_a_pmono_ends_on_its_beat(lags):
    mono = Pmono("default", degree=Pseq([0, 2]), lag=Pseq(lags), dur=0.9, rel=0.001)
    starts, ends = sounding_spans(sb.render(Ppar([mono, conductor(CHANGES)])).samples[:, 0])
    beats = np.add([0, 0.9], lags)
    assert starts == pytest.approx([seconds_at(min(beats))], abs=0.003)
    assert ends == pytest.approx([seconds_at(max(1.8, *beats))], abs=0.004)


def test_midi_files_keep_the_ends_that_mido_finds(tmp_path):
    starts, ends = [0, 1.5, 4], [1.25, 3, 9]
    sb.write_midi(Ppar([notes(starts, ends), conductor(CHANGES)]), path := tmp_path / "rubato.mid")
    messages = list(mido.MidiFile(path))
    times = np.cumsum([one.time for one in messages])
    offs = times[[one.type == "note_off" for one in messages]]
    assert offs == pytest.approx(seconds_at(ends), abs=1e-5)
    heard = sb.render(Pbindf(sb.read_midi(path), rel=0.001)).samples[:, 0]
    assert sounding_spans(heard)[1] == pytest.approx(offs, abs=0.003)


@pytest.mark.realtime
def test_live_notes_end_on_their_beats(bridge, listen):
    kinds = [SOUNDS[name]() for name in ("default", "sample", "streamed", "gated")]
    changes = [(10, 1), (4, 2), (4, 1), (20, 2), (20, 4)] * len(kinds)
    held = Pseq([Pbind(**kind, dur=Pseq([3, 7]), sustain=2.5, rel=0.001) for kind in kinds])
    piece = Ppar([held, conductor(changes)])
    bridge._sequencer.prepare(piece)
    heard = listen(bridge)
    bridge.play(piece, quant=0)
    wait_until(lambda: not bridge.status().players)
    bridge.wait(2)
    starts, ends = sounding_spans(heard()[:, 0])
    assert ends - starts == pytest.approx([0.475, 0.325] * len(kinds), abs=0.008)


@pytest.mark.realtime
def test_live_bpm_moves_an_end_and_a_gateless_synth_hears_of_its_own_beats_tempo(bridge, listen):
    gateless = Ppar([notes([0], [2], instrument=timed_level(), out=1), conductor([(4, 1)])])
    piece = Ppar([gateless, Pbindf(notes([0], [6], pan=-1), rel=0.001)])
    bridge._sequencer.prepare(piece)
    heard = listen(bridge)
    with bridge._sequencer.editing():
        bridge.play(piece, quant=0)
        bridge.wait(3)
        bridge.bpm = 600
    bridge.wait(5)
    (start, end), (own_start, own_end) = map(sounding_spans, heard().T)
    assert end - start == pytest.approx([1.05], abs=0.008)
    assert own_end - own_start == pytest.approx([0.5], abs=0.008)
