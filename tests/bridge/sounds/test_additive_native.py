"""The additive kernel in a server, beside its definition in float64 and beside the tables."""

import re
import sys
import threading
from functools import cache

import numpy as np
import pytest

import scbridge as sb
from scbridge.kernels.spectral.partials import UNIT_CONTROLS
from scbridge.native import background
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.sc import score
from scbridge.sc.plugins.codegen import assembly_of
from scbridge.sc.plugins.target import PI
from scbridge.sounds import additive_native
from scbridge.sounds.additive import Additive
from scbridge.sounds.additive_native import UNIT
from scbridge.ugens import K2A, Line
from support.additive import exact_note
from support.arm64 import arm64_scsynth
from support.servers import wait_until
from support.sound import *

CONSTANT = ("first", "holds")  # inputs of the unit that no message reaches
NOTES = [
    {},
    {"freq": 30},
    {"freq": 299, "detuneFreq": -900},
    {"freq": 5999.9, "partials": 1, "detune": 0, "cutoff": 20_000},  # the recurrence's worst pitch
    {"freq": 700, "partials": 37, "cutoff": 20_000, "stiffness": 0.002},
    {"freq": 55, "partials": 256, "cutoff": 9000},
    {"cutoff": 40, "amp": 8},
    {"attk": 0, "rel": 0},
    {"rel": 0.1},
    {"attk": 0.1, "rel": 0.1, "curve": 3},
    {"rel": 0.2, "curve": 30},
    {"rel": 2, "curve": -30},
    {"attk": 0.02, "rel": 0.2, "curve": 0},
]


@pytest.fixture
def played(monkeypatch):
    """The values of each additive note, by its time, and whether it is native."""
    found, play = {}, Additive.play

    def noting(self, values, patch):
        seconds = play(self, values, patch)
        labels = [definition.label for definition, _ in patch.synths]
        if patch.note.time or not patch.is_live:  # and not a guess at what to load
            found[patch.note.time] = {**values, "native": labels == ["additive"]}
        return seconds

    monkeypatch.setattr(Additive, "play", noting)
    return found


def saw(**keys):
    return Pfin(1, Pbind(**{"instrument": "saw_approx", "freq": 110, "amp": 0.5, **keys}))


def errors(notes, played, seconds=0.25, sample_rate=RATE, **options):
    """Each note's largest error, in dB of its peak. The notes begin in the middle of blocks."""
    starts = [7 * index + round(6 * sample_rate) * index for index in range(len(notes))]
    pattern = Pseq([saw(**keys, dur=6 + 7 / sample_rate) for keys in notes])
    samples = sb.render(pattern, sample_rate=sample_rate, seed=1, **options).samples
    found = []
    for start, time in zip(starts, sorted(played), strict=True):
        assert played[time]["native"]
        frames = min(round(seconds * sample_rate), len(samples) - start)
        wanted = exact_note(played[time], frames, sample_rate)
        found.append(db(np.abs(samples[start:][:frames] - wanted).max() / np.abs(wanted).max()))
    return found


@pytest.mark.parametrize("engine", [None, "embedded"])
def test_every_sample_is_within_85_db_of_the_definition(played, engine):
    assert max(errors(NOTES, played, engine=engine)) < -85


def test_a_whole_note_loses_nothing_above_90_db_by_stopping_its_partials(played):
    samples = sb.render(saw(amp=0.1), seconds=6).samples
    assert db(np.abs(samples - exact_note(played[0], len(samples))).max()) < -90


@pytest.mark.parametrize("sample_rate", [8000, 44_100, 192_000])
def test_at_any_sample_rate(played, sample_rate):
    assert max(errors(NOTES[:5:2], played, 0.1, sample_rate)) < -85


@pytest.mark.parametrize("block", [1, 48, 512])
def test_the_samples_do_not_depend_on_the_block_size(block, monkeypatch):
    def note():
        return sb.render(saw(rel=0.1, partials=40), seconds=0.2, seed=1).samples[:4800]

    usual = note()
    monkeypatch.setattr(score, "BLOCK", block)
    monkeypatch.setitem(score._FLAGS, "-z", block)
    assert np.array_equal(note(), usual)


@pytest.mark.arm64
def test_the_samples_of_a_pi(played):
    assert max(errors(NOTES, played, engine=arm64_scsynth())) < -85


def test_its_code_for_a_pi_is_vectorised():
    assembly = assembly_of(UNIT.ir(PI), PI)
    loops = re.findall(
        r"^(\.LBB\w+):[^\n]*\n((?:\t.*\n)+?)\t(?:b\.\w+|cbn?z\s+\w+,)\s+\1$", assembly, re.M
    )
    fused = [len(re.findall(r"fml[as]\s+v\d+\.4s", body)) for _, body in loops]
    # Four frames, in two registers each: two steps of the parabola and one to add it in.
    assert max(fused) >= 24
    assert not re.search(r"\bf(?:mul|n?madd|n?msub)\s+s\d", loops[np.argmax(fused)][1])


CHANGES = [
    ("freq", 200, 310),
    ("amp", 0.5, 0.1),
    ("pan", 0, -0.7),
    ("cutoff", 3000, 300),
    ("stiffness", 0, 0.004),
    ("detune", 0, 0.002),
    ("detuneFreq", 0, 30),
]


@pytest.mark.parametrize(("key", "start", "end"), CHANGES)
def test_a_control_moves_a_sounding_note_as_on_the_tables(key, start, end):
    def heard(native, end):
        keys = {"freq": 200, "amp": 0.5, "rel": 0.9, "curve": 4, "detune": 0.002, "cutoff": 3000}
        keys.pop(key, None)
        with OfflineBridge(current=True, seed=1, native=native, seconds=3) as bridge:
            Pmono("saw_approx", **keys, **{key: Pseq([start, end])}, dur=0.3).play(quant=0)
            bridge.wait(1)
            saw(**keys, **{key: sb.control([start, start, end, end], 0.45)}).play(quant=0)
            bridge.wait(1)
            held = sb.Ndef("held", "saw_approx", **keys, **{key: start}).play()
            bridge.wait(0.3)
            held.set(**{key: end})
            bridge.wait(0.7)
            samples = bridge.finish(None).samples
        return samples.reshape(3, RATE, 2)[:, round(0.35 * RATE) : round(0.7 * RATE)]

    for ours, tables, unmoved in zip(
        heard(True, end), heard(False, end), heard(True, start), strict=True
    ):
        assert db(rms(ours - tables) / rms(tables)) < -40
        assert db(rms(ours - unmoved) / rms(tables)) > -25


@pytest.mark.parametrize("name", ["saw_approx", "sine_sum", "bell"])
def test_each_partial_is_within_half_a_decibel_of_the_tables(name):
    harmonics = {"saw_approx": range(1, 21), "sine_sum": [1, 3, 5, 6, 7, 8, 9], "bell": [0.5, 2.76]}
    sb.additive("bell", harmonics=harmonics["bell"], amps=[0.3, -0.2], phases=[0.1, 1.7])
    notes = Pbind(attk=Pseq([0.01, 0.2]), rel=Pseq([2, 1]), curve=Pseq([-4, 2.37]), dur=2.5)
    pattern = Pbindf(notes, instrument=name, freq=300, amp=0.5, detune=0.002)

    def levels(native):
        samples = sb.render(pattern, seed=2, native=native).samples
        windows = [span(samples, t, t + 0.04) for t in np.arange(0, 3.6, 0.06)]
        return len(samples), db(
            np.array([[level_at(one, 300 * k) for k in harmonics[name]] for one in windows])
        )

    (length, ours), (their_length, tables) = levels(True), levels(False)
    assert length == their_length
    assert (tables > -80).sum() > 60
    assert np.abs(ours - tables)[tables > -80].max() < 0.5


def test_a_graph_gets_the_kernel_unless_a_control_moves_at_audio_rate(monkeypatch):
    loaded, load = [], score.Score.load_plugin
    monkeypatch.setattr(score.Score, "load_plugin", lambda *all: loaded.append(load(*all)))
    reed = sb.additive("reed", amps=0.1 / np.arange(1, 41))

    def levels(native, pitch, **keys):
        def voice():
            return reed.ar(pitch(), cutoff=2000, detune=0, **keys)

        loaded.clear()
        samples = one_note(sb.synth(voice), 0.5, {"native": native}, amp=1)
        return bool(loaded), db([level_at(span(samples, 0.3, 0.4), 200 * k) for k in range(1, 41)])

    for keys in ({}, {"rel": 1000}):
        used, ours = levels(True, lambda: Line.kr(100, 200, 0.1), **keys)
        assert used
        assert ours == pytest.approx(levels(False, lambda: 200, **keys)[1], abs=0.1)
    assert levels(True, lambda: 200, rel=0.2)[1].max() < -120
    assert not levels(True, lambda: K2A.ar(200))[0]


def test_a_partial_that_jumps_beyond_nyquist_does_not_alias_as_it_fades():
    high = sb.additive("high", harmonics=[20], amps=[0.5])
    jump = Pmono(high, freq=Pseq([900, 2200]), dur=0.1, detune=0, rel=100, amp=1)
    around = span(sb.render(jump, seconds=0.2).samples, 0.09, 0.11)
    assert level_at(around, 18_000) > 0.1
    assert db(level_at(around, RATE - 44_000)) < -85


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 1e30, -1e30, -1])
def test_no_number_in_a_message_gets_past_its_bounds(value, monkeypatch):
    """Each note has one control spoilt after Python's checks."""
    keys, play = [key for key in (*UNIT_CONTROLS, "spectrum") if key not in CONSTANT], Additive.play

    def spoiling(self, values, patch):
        seconds = play(self, values, patch)
        values[keys[round(patch.note.time * 10)]] = value
        return seconds

    monkeypatch.setattr(Additive, "play", spoiling)
    notes = Pbind(instrument="saw_approx", rel=0.05, dur=Pseq([0.1], len(keys)))
    assert 0.01 < np.abs(sb.render(notes).samples).max() < 0.2


def test_live_the_tables_play_until_it_is_compiled(bridge, played, listen, monkeypatch):
    UNIT.code(bridge._session.server.native_target)  # so that the child has only to find it
    go_on, run = threading.Event(), background.Compilation._run
    monkeypatch.setattr(background.Compilation, "_run", lambda self: go_on.wait() and run(self))
    monkeypatch.setattr(UNIT, "is_compiled", lambda target: False)
    afresh = cache(background.compilation_of.__wrapped__)
    monkeypatch.setattr(additive_native, "compilation_of", afresh)

    heard = listen(bridge)
    held = sb.Ndef("held", "saw_approx", freq=1000, partials=1, rel=1e4, detune=0).play()
    short = Pbind(instrument="saw_approx", freq=150, partials=1, rel=0.05, dur=0.1).play(quant=0)
    wait_until(lambda: len(played) > 5)
    assert not any(one["native"] for one in list(played.values()))
    go_on.set()
    wait_until(lambda: sum(one["native"] for one in list(played.values())) > 3, 60)
    short.stop()
    held.set(freq=2000)
    bridge.wait(0.8)
    assert [one["native"] for one in played.values() if one["freq"] == 2000] == [False]
    assert bridge.status().dropped_notes == 0
    assert level_at(span(heard()[-RATE // 10 :], 0, 0.1), 2000) > 0.01


@pytest.mark.skipif(sys.platform != "linux", reason="moves the cache with XDG_CACHE_HOME")
@pytest.mark.long
def test_a_child_process_fills_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    compilation = background.compilation_of.__wrapped__("scbridge.sounds.additive_native:UNIT", PI)
    assert not compilation.is_usable
    wait_until(lambda: compilation.is_usable, 120)
    assert UNIT.is_compiled(PI)
