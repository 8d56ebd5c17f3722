"""Wavetables, additive instruments, samples, control streams and arrays inside a graph."""

import numpy as np
import pytest
import soundfile
from scipy.signal import stft

import scbridge as sb
from scbridge.bridge import sequencer_of
from scbridge.loading import tables
from scbridge.patterns import Fx, Pbind, Pmono, Pseq
from scbridge.sc.synthdefs.needs import DEFAULT_WIRES, needs_of
from scbridge.sounds.base import open_graph
from scbridge.ugens import (
    DC,
    K2A,
    BufFrames,
    BufRd,
    BufWr,
    DelayN,
    Index,
    LFNoise1,
    Line,
    Osc,
    Phasor,
    PlayBuf,
    Shaper,
    SinOsc,
    VOsc,
    XLine,
)
from support.sound import RATE, db, level_at, non_harmonic_db, one_note, rms, scripted, span

pytestmark = pytest.mark.filterwarnings("ignore:The render clips")

PHASES = np.arange(8192) / 8192
SINE, SAW = np.sin(2 * np.pi * PHASES), 2 * PHASES - 1
RAMP = np.linspace(0, 1, 4801)


def signals(function, seconds=1.0, **keys):
    """The channels that `function` gives, just as they are, and a row each."""
    synth = sb.synth(lambda: [*function(), Line.ar(0, 0, 99, doneAction=2)])
    options = {"channels": 16, **keys.pop("options", {})}
    return one_note(synth, seconds, options, amp=1, **keys).T.astype(float)


def morphing_saw():
    """41 cycles, each with harmonics up to Nyquist."""
    return sb.wavetable([SAW - 0.8 * np.roll(SAW, 100 * row + 50) for row in range(41)])


@pytest.mark.parametrize("rate", [44_100, 48_000])
def test_a_steady_table_is_clean_and_bright_at_every_pitch(rate):
    saw, morphing = sb.wavetable(SAW), morphing_saw()
    pitches = [27.7, 110.3, 997, 2113, 5003, 9011, 15_013]
    waves = signals(
        lambda: [*saw.ar(pitches), *morphing.ar(pitches, morph=DC.kr(0.97))],
        seconds=2,
        options={"sample_rate": rate},
    )
    for wave, freq in zip(waves, pitches * 2, strict=False):
        assert non_harmonic_db(wave[1000:], freq, rate) < -85
    for wave, freq in zip(waves, pitches, strict=False):
        harmonic = max(int(0.45 * rate / 2 / freq), 1)
        level = level_at(wave, harmonic * freq, rate)
        assert level == pytest.approx(2 / np.pi / harmonic, rel=0.02)


def between_harmonics(wave, pitch):
    """In each short stretch, the loudest line away from the harmonics of its pitch, in dB."""
    size = 1024
    bins, _, frames = stft(wave, RATE, ("kaiser", 14), size, boundary=None, padded=False)
    worst = []
    for place, frame in enumerate(np.abs(frames.T)):
        here = pitch[place * size // 2 :][:size]
        harmonics = np.arange(200)[:, None]
        reach = 6 * RATE / size
        is_near = (bins > harmonics * here.min() - reach) & (bins < harmonics * here.max() + reach)
        worst.append(db(frame[~is_near.any(axis=0)].max(initial=0) / frame.max()))
    return np.array(worst)


def test_vibrato_and_sweeps_neither_alias_nor_click_between_tables():
    saw, morphing = sb.wavetable(SAW), morphing_saw()

    def graph():
        pitches = [
            SinOsc.kr(6).madd(0.06, 1) * 2900,
            SinOsc.ar(6).madd(0.06, 1) * 2900,
            XLine.kr(1000, 20_000, 2),
            XLine.kr(20_000, 1000, 2),
            XLine.ar(20_000, 1000, 2),
        ]
        waves = [*saw.ar(pitches), *morphing.ar(pitches, morph=Line.kr(0.5, 0.7, 2))]
        return [*waves, *(one if one.rate == "ar" else K2A.ar(one) for one in pitches)]

    rows = signals(graph, seconds=2)[:, 256:]
    for wave, pitch in zip(rows[:10], [*rows[10:15]] * 2, strict=True):
        assert between_harmonics(wave, pitch).max() < -80


def test_a_table_is_silent_beyond_nyquist_and_runs_backwards_below_zero():
    saw = sb.wavetable(SAW)
    high, forwards, backwards, *_ = signals(lambda: saw.ar([25_000, 300, -300]), 0.2)
    assert not high.any()
    assert np.abs(forwards + backwards).max() < 0.04 < 0.5 < rms(forwards)


def test_a_table_in_a_graph_has_the_instruments_spectrum_for_each_setting():
    fold, rpm = sb.instrument("fold"), sb.instrument("rpm")
    settings = [(fold, {"gain": 4, "shape": "sine"}), (rpm, {"beta": 1.2, "morph": 0.5})]
    waves = signals(
        lambda: [
            *(part.ar(220, **controls) for part, controls in settings),
            fold.ar(220, gain=DC.kr(4), shape="sine"),
        ]
    )
    for wave, (part, controls) in zip(waves, [*settings, settings[0]], strict=False):
        played = span(one_note(part, freq=220, amp=1, **controls), 0.1, 0.9)
        for harmonic in range(1, 8):
            wanted = level_at(played, 220 * harmonic)
            assert level_at(wave, 220 * harmonic) == pytest.approx(wanted, abs=2e-3)


def test_an_additive_instrument_holds_its_partials_unless_it_is_given_a_release():
    organ = sb.additive("organ", [1, 3, 5.5], [0.5, 0.2, 0.1])
    held, fewer, struck, high, *_ = signals(
        lambda: [
            organ.ar(200, detune=0),
            organ.ar(200, detune=0, partials=2),
            organ.ar(200, detune=0, rel=0.5),
            organ.ar(9000, detune=0),
        ]
    )
    levels = [level_at(held, freq) for freq in (200, 600, 1100)]
    assert levels == pytest.approx([0.5, 0.2, 0.1], rel=0.01)
    assert level_at(fewer, 1100) < 1e-4 < level_at(fewer, 600)
    assert rms(span(struck, 0.6, 1)) < 1e-6 < 0.1 < rms(span(struck, 0, 0.1))
    assert non_harmonic_db(high[1000:], 9000) < -80


def test_large_parts_fit_the_wires_of_a_stock_server():
    saw, rpm = sb.instrument("saw_approx"), sb.instrument("rpm")
    wide = sb.synth(
        lambda freq=50, beta=1: saw.ar(freq, partials=100) + rpm.ar([freq] * 7, beta=beta).sum()
    )
    assert needs_of(wide._inner._builds.first.source.data).wires < DEFAULT_WIRES


def test_a_sample_plays_as_it_is_and_takes_a_rate_a_start_and_a_loop():
    ramp = sb.sample(RAMP)
    plain, fast, late, backwards, looped, *_ = signals(
        lambda: [
            ramp.ar(),
            ramp.ar(2 * 261.6255653),
            ramp.ar(start=0.5),
            ramp.ar(rate=-1),
            ramp.ar(loop=1),
        ],
        0.3,
    )
    assert np.allclose(plain[:4801], RAMP, atol=1e-6)
    assert not plain[4900:].any()
    assert np.allclose(fast[:2400], RAMP[:4800:2], atol=1e-6)
    assert np.allclose(late[:2000], RAMP[2400:4400], atol=3e-4)
    assert np.allclose(backwards[:4800], RAMP[:0:-1], atol=1e-6)
    assert np.allclose(looped[4801:9602], RAMP, atol=1e-6)


@pytest.mark.parametrize("in_bank", [False, True])
def test_an_index_picks_a_sound_of_a_folder(tmp_path, in_bank):
    folder = tmp_path / "hits" if in_bank else tmp_path
    folder.mkdir(exist_ok=True)
    for place, frame in enumerate([[0.1], [0.2, 0.3], [0.4]]):
        soundfile.write(folder / f"{place}.wav", np.tile(frame, (4410, 1)), 44_100, "FLOAT")
    hits = sb.sample(tmp_path)
    by_control = sb.synth(lambda index=0: hits.ar(index=index))
    by_signal = sb.synth(lambda index=0: hits.ar(index=index.max(0)))
    notes = [
        Pbind(instrument=one, index=Pseq([1, 2, 3]), dur=0.5, amp=1)
        for one in (by_control, by_signal)
    ]
    heard = sb.render(Pseq(notes)).samples[2400::24_000][:6]
    assert np.allclose(heard, [[0.2, 0.3], [0.4, 0.4], [0.1, 0.1]] * 2, atol=1e-3)


def test_a_control_stream_is_on_time_in_each_of_its_channels():
    frames = np.stack([RAMP, 1 - RAMP, RAMP**2], axis=1)
    many, cube = sb.control(frames, 0.5), sb.control(np.ones((2, 50, 2)) * [1, 2], 1)
    looped = sb.control([0, 1], 0.2, loop=True)
    rows = signals(lambda: DC.ar(1) * [*many.kr(), many[0].kr(2), looped.kr(), *cube.kr()[49]])
    time = np.arange(RATE) / RATE
    share = np.minimum(time * 2, 1)
    triangle = 1 - np.abs(time * 10 % 2 - 1)
    wanted = [share, 1 - share, share**2, np.minimum(time * 4, 1), triangle, 1, 2]
    for row, values in zip(rows, wanted, strict=False):
        assert np.median(np.abs(row - values)) < 1e-4
        assert np.abs(row - values).max() < 0.01


def test_the_channels_of_a_control_stream_are_a_chord_in_a_pattern():
    glides = sb.control([[300, 500], [400, 700]], 0.1)
    assert isinstance(glides, list)
    chord = span(one_note(sb.wavetable(SINE), freq=glides), 0.2, 0.9)
    assert [level_at(chord, 400), level_at(chord, 700)] == pytest.approx([0.5, 0.5], rel=0.01)


def test_an_array_is_laid_out_as_each_unit_generator_needs(tmp_path):
    odd_cycle = np.sin(2 * np.pi * np.arange(600) / 600)
    curve, pair = np.tanh(3 * np.linspace(-1, 1, 1000)), np.stack([RAMP, -RAMP], axis=1)
    soundfile.write(file := tmp_path / "ramp.wav", RAMP, RATE, "FLOAT")

    def graph():
        line = Line.ar(-1.2, 1.2, 0.1)
        return [
            line,
            Shaper.ar(curve, line),
            Osc.ar(SINE, 300),
            Osc.ar(odd_cycle, 300),
            *PlayBuf.ar(2, pair),
            BufRd.ar(1, RAMP, Phasor.ar(0, 1, 0, BufFrames.kr(RAMP))),
            PlayBuf.ar(1, file),
            PlayBuf.ar(1, sb.sample(RAMP)),
            Index.ar([0.5, 0.25], DC.ar(1)),
        ]

    line, shaped, *rest = signals(graph, 0.1)
    assert np.abs(shaped - np.tanh(3 * np.clip(line, -1, 1))).max() < 1e-4
    sine, ramp = np.sin(2 * np.pi * 300 * np.arange(4800) / RATE), RAMP[:4800]
    for row, wanted in zip(rest, [sine, sine, ramp, -ramp, ramp, ramp, ramp, 0.25], strict=False):
        assert np.abs(row - wanted).max() < 1e-3


def test_equal_arrays_share_a_buffer_unless_one_is_written_to():
    def writer():
        tape = np.zeros(64)
        BufWr.ar(DC.ar(1), tape, DC.ar(0))
        return [Index.ar(tape, DC.ar(0)), Index.ar(np.zeros(64), DC.ar(0))]

    def script(bridge):
        for function in (lambda: Osc.ar(SINE, 1) * 0, lambda: Osc.ar(SINE.copy(), 2) * 0, writer):
            Pbind(instrument=sb.synth(function), dur=Pseq([1])).play(quant=0)
        bridge.wait(0.2)
        assert len(sequencer_of(bridge).assets) == 3

    assert scripted(script, 0.5)[-1].tolist() == pytest.approx([0.1, 0])


def test_an_uploaded_buffer_stands_in_a_graph():
    def script(bridge):
        buffer = bridge.upload([0.0, 3.0])
        Pbind(instrument=sb.synth(lambda: Index.ar(buffer, DC.ar(1)))).play()

    assert scripted(script, 0.5)[-1].tolist() == pytest.approx([0.3, 0.3])


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda: sb.wavetable(SAW).ar(220, moprh=1), "Did you mean 'morph'"),
        (lambda: sb.wavetable(SAW).ar(220, freq=1), "freq twice"),
        (lambda: sb.instrument("fold").ar(shape="square"), "one of triangle"),
        (lambda: sb.instrument("reverb").ar(DC.ar(0)), "cannot stand in a graph"),
        (lambda: PlayBuf.ar(2, RAMP), "needs an array of 2 channels"),
        (lambda: Osc.ar(np.array([1, np.nan]), 220), "holds nan"),
        (lambda: VOsc.ar(np.zeros((2, 8)), 220), "sb.wavetable"),
        (lambda: sb.wavetable(SAW), "call its .ar"),
        (lambda: Osc.ar(sb.wavetable(SAW), 220), "takes an array here"),
    ],
)
def test_a_part_that_is_misused_says_how_to_use_it(function, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        sb.synth(function)


def test_a_part_outside_a_graph_says_where_it_belongs():
    for use in (sb.wavetable(SAW).ar, sb.control(RAMP, 1).kr):
        with pytest.raises(RuntimeError, match=r"@sb\.synth"):
            use()


def harmonic(number):
    return sb.wavetable(np.sin(2 * np.pi * number * PHASES), name="wave")


@pytest.mark.parametrize("holder", ["Pmono", "Ndef", "effect"])
def test_a_graph_follows_its_parts_when_they_are_redefined(holder):
    def script(bridge):
        wave, level, freq = harmonic(1), sb.control([0.1], 1, name="level"), 200

        def graph():
            return wave.ar(freq) * level.kr()

        if holder == "Ndef":
            sb.Ndef("a", graph).play()
        elif holder == "Pmono":
            Pmono(sb.synth(graph), amp=1, dur=0.3).play()
        else:
            ring = sb.effect(lambda source: source * graph())
            Pmono(sb.synth(lambda: DC.ar(1)), amp=1).play().effects = Fx(ring)
        bridge.wait(1)
        freq = 200 if holder == "effect" else 999  # a graph keeps the variables that it had
        harmonic(2)
        bridge.wait(1)
        sb.control([0.3], 1, name="level")

    samples = scripted(script, 3)
    for second, (freq, level) in enumerate([(200, 0.1), (400, 0.1), (400, 0.3)]):
        heard = span(samples, second + 0.4, second + 1)
        assert level_at(heard, freq) == pytest.approx(level, rel=0.01)
        assert rms(heard) == pytest.approx(level / np.sqrt(2), rel=0.01)


def test_a_graph_that_a_new_part_does_not_suit_goes_on_as_it_was(caplog):
    def script(bridge):
        wave = harmonic(1)
        Pmono(sb.synth(lambda: wave.ar(200, morph=LFNoise1.kr()))).play()
        bridge.wait(0.2)
        sb.additive("wave", [1, 2])

    assert level_at(span(scripted(script, 1), 0.4, 1), 200) == pytest.approx(0.1, rel=0.01)
    assert "goes on with the old wave" in caplog.text


def test_the_tables_of_replaced_graphs_are_freed_and_those_in_use_stay(monkeypatch):
    monkeypatch.setattr(tables, "MAX_TABLES", 4)

    def constant(level, name):
        return sb.synth(lambda: Index.ar(np.array([level]), DC.ar(0)), name=name)

    def script(bridge):
        constant(2.0, "kept")
        for level in range(1, 20):
            bridge.note(constant(level / 100, "changing"), sustain=0.01, rel=0.01)
            bridge.wait(0.5)
        assert len(sequencer_of(bridge).assets) <= 8
        bridge.note("kept", sustain=1)

    assert scripted(script, 10)[-1].tolist() == pytest.approx([0.2, 0.2])


def test_a_graph_is_built_once_for_each_answer_of_a_server():
    asked = []

    @sb.synth
    def rate():
        asked.append(open_graph().ask(lambda server: server.specs.sample_rate, 0))
        return DC.ar(asked[-1] / 100_000)

    for sample_rate in (44_100, 48_000, 44_100):
        heard = one_note(rate, 0.1, {"sample_rate": sample_rate}, amp=1)
        assert heard[-1, 0] == pytest.approx(sample_rate / 100_000)
    assert asked == [0, 44_100, 48_000]


def test_a_stream_keeps_its_place_through_a_redefinition_and_later_changes():
    rise = sb.control([0, 1], 4)

    def script(bridge):
        sb.synth(lambda: DC.ar(1) * rise.kr(), name="rising")
        Pmono("rising", amp=1, dur=0.3).play()
        bridge.wait(1)
        sb.synth(lambda: DC.ar(2) * rise.kr(), name="rising")

    assert scripted(script, 2)[-1].tolist() == pytest.approx([1, 1], abs=0.01)


def test_running_a_file_again_unchanged_disturbs_nothing():
    def run(bridge):
        wave, level = harmonic(1), sb.control([0.1, 0.2], 3, name="level")

        @sb.synth
        def tone(freq=1):
            return wave.ar(freq) * level.kr() + Osc.ar(SINE * 0.1, 333)

        @sb.effect(tail=lambda time: time)
        def late(source, time=0.2):
            return DelayN.ar(source, 1, time)

        sb.Ndef("a", tone, freq=211).play().effects = Fx(late)
        sb.Ndef("b", lambda: wave.ar(123) * level.kr()).play()
        bridge.wait(0.77)

    assert np.array_equal(scripted(run, 2), scripted(lambda bridge: (run(bridge), run(bridge)), 2))
