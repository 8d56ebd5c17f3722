"""`sb.synth`: its controls, what is applied for it, and its mistakes."""

import traceback

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Pbind, Pmono, Pseq
from scbridge.ugens import (
    DC,
    K2A,
    Decay,
    Env,
    Line,
    NamedControl,
    OffsetOut,
    Out,
    Pan2,
    PulseCount,
    SinOsc,
    WhiteNoise,
)
from support.sound import RATE, first_sound, level_at, one_note, rms, scripted, span


def at(samples, seconds):
    return samples[round(seconds * RATE)].tolist()


def near(*values):
    return pytest.approx(list(values), abs=2e-3)


def test_a_bare_signal_gets_level_pan_output_and_the_envelope_of_a_wavetable():
    sine = sb.synth(lambda freq=440: SinOsc.ar(freq))
    table = sb.wavetable(np.sin(np.arange(64) / 64 * 2 * np.pi))
    keys = {"freq": 330, "pan": 0.4, "out": 1, "attk": 0.1, "rel": 0.2, "options": {"channels": 3}}
    ours, theirs = one_note(sine, **keys), one_note(table, **keys)
    assert ours.shape == theirs.shape
    assert np.abs(ours - theirs).max() < 5e-3  # Osc rounds its pitch
    assert [*sine.controls] == ["freq", "attk", "rel", "sustain", "amp", "pan", "out"]


def test_one_that_names_amp_and_pan_and_frees_itself_is_exactly_its_graph():
    def graph(freq=440, amp=0.1, pan=0):
        return Pan2.ar(SinOsc.ar(freq) * Env.perc(0.01, 0.2).ar(2), pan, amp)

    by_hand = sb.synth(lambda freq=440, amp=0.1, pan=0: OffsetOut.ar(0, graph(freq, amp, pan)))
    made = sb.synth(graph)
    assert "rel" not in made.controls
    assert np.array_equal(one_note(made, pan=-0.3), one_note(by_hand, pan=-0.3))


CASES = {
    "own amp": (lambda amp=0.3: DC.ar(1) * amp, {}, (0.1, 0.1)),
    "db": (lambda amp=0.3: DC.ar(1) * amp, {"db": -6.02}, (0.5, 0.5)),
    "applied amp": (lambda: DC.ar([1, 2]), {}, (0.1, 0.2)),
    "applied pan": (lambda: DC.ar([1, 2]), {"pan": 1}, (0, 0.2)),
    "own pan": (lambda pan=0: DC.ar([1, 2]) * pan, {"pan": 1}, (0.1, 0.2)),
    "own out": (lambda out=0: [DC.ar(1), 0], {"out": 1}, (0, 0.1)),
    "named in the body": (lambda: DC.ar(1) * NamedControl.kr("amp", 1), {"amp": 0.4}, (0.4, 0.4)),
    "lists in a list": (lambda: [DC.ar([1, 2]), DC.ar([3, 1])], {}, (0.3, 0.4)),
    "its own Out": (lambda: Out.ar(1, DC.ar(0.5)), {}, (0, 0.5)),
    "its own Out, moved": (lambda: Out.ar(0, DC.ar(0.5)), {"out": 1, "amp": 0.5}, (0, 0.25)),
    "an array": (lambda levels=(1, 2): K2A.ar(levels), {"levels": [[3, 4]]}, (0.3, 0.4)),
    "a numpy array": (lambda levels=np.arange(2): K2A.ar(levels), {}, (0, 0.1)),  # noqa: B008
    "sustain": (lambda sustain=9: K2A.ar(sustain), {}, (0.05, 0.05)),
    "gate": (lambda gate=1: K2A.ar(Env.asr(0, 1, 5).kr(0, gate)), {}, (0.1, 0.1)),
    "an event key's name": (lambda harmonic=3: K2A.ar(harmonic), {}, (0.3, 0.3)),
}


def test_what_a_function_does_not_name_is_applied_and_each_note_ends():
    notes = [
        Pbind(instrument=sb.synth(function), dur=Pseq([1]), sustain=0.5, **keys)
        for function, keys, _ in CASES.values()
    ]
    samples = sb.render(Pseq(notes), seconds=len(notes)).samples
    for beat, (name, (*_, levels)) in enumerate(CASES.items()):
        assert at(samples, beat + 0.4) == near(*levels), name
        assert at(samples, beat + 0.9) == [0, 0], name


def test_onsets_fall_on_their_sample():
    click = sb.synth(lambda: Line.ar(1, 1, 0.01, doneAction=2))
    frames = [0, 1001, 2030, 3063]
    samples = sb.render(Pbind(instrument=click, dur=Pseq(np.diff([*frames, 4800]) / RATE))).samples
    assert [start + first_sound(samples[start:]) for start in (0, 900, 1900, 2900)] == frames


def test_trigger_lagged_and_fixed_controls_in_a_pmono(caplog):
    @sb.synth(rates={"glide": 0.5})
    def mono(t_hit=0, glide=0, i_level=0):
        return K2A.ar([PulseCount.kr(t_hit) / 10, glide, i_level])

    steps = Pmono(
        mono, amp=1, hit=Pseq([1, 0, 1]), glide=Pseq([0, 1, 1]), i_level=Pseq([0.1, 0.2, 0.3])
    )
    samples = sb.render(steps, channels=3).samples
    assert "reads i_level only as its synth starts" in caplog.text
    assert at(samples, 0.9) == near(0.1, 0, 0.1)
    assert at(samples, 1.1) == pytest.approx([0.1, 1 - 0.001**0.2, 0.1], abs=0.01)
    assert at(samples, 2.9) == near(0.2, 1, 0.1)


def test_noise_repeats_with_the_seed_and_differs_from_hit_to_hit():
    hat = sb.synth(lambda: WhiteNoise.ar() * Env.perc(0, 0.05).ar(2))
    hits = Pbind(instrument=hat, dur=Pseq([0.2, 0.2]))
    first, again, other = (sb.render(hits, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first[:500], other[:500])
    assert abs(np.corrcoef(span(first, 0, 0.04), span(first, 0.2, 0.24))[0, 1]) < 0.3


def test_a_long_envelope_is_rendered_to_its_end():
    gong = sb.synth(lambda ring=1: DC.ar(1) * Env([1, 1, 0], [ring, 0.1]).kr(2))
    assert len(one_note(gong, ring=14, options={"sample_rate": 8000})) / 8000 > 14


def define_tone(pitch):
    @sb.synth
    def tone():
        return SinOsc.ar(pitch)

    return tone


@pytest.mark.parametrize("holder", ["Pbind", "Pmono", "Ndef"])
def test_a_new_definition_takes_over_a_sounding_note_and_an_equal_one_changes_nothing(holder):
    def script(bridge):
        tone = define_tone(300)
        if holder == "Ndef":
            sb.Ndef("a", tone).play()
        else:
            (Pmono(tone, dur=0.3) if holder == "Pmono" else Pbind(instrument=tone, dur=9)).play()
        bridge.wait(0.5)
        define_tone(300)
        bridge.wait(0.5)
        with pytest.raises(ZeroDivisionError):
            sb.synth(lambda: 1 / 0, name="tone")
        bridge.wait(0.5)
        define_tone(500)

    samples = scripted(script, 2)
    steady = 0.1 * np.sin(2 * np.pi * 300 * np.arange(len(samples)) / RATE)
    assert np.abs(span(samples, 0.1, 1.5) - span(steady, 0.1, 1.5)).max() < 1e-3
    assert level_at(span(samples, 1.7, 2), 500) == pytest.approx(0.1, rel=0.01)
    assert level_at(span(samples, 1.7, 2), 300) < 1e-4
    assert np.abs(np.diff(span(samples, 1.4, 1.7), 2)).max() < 1e-3


def test_an_ndef_takes_a_plain_function_at_its_own_level():
    def script(bridge):
        sb.Ndef("a", lambda freq=200, levels=(0.3, 0.2): SinOsc.ar(freq) * levels).play()
        bridge.wait(0.5)
        sb.Ndef("a").set(freq=400, amp=0.5, pan=-1)
        bridge.wait(0.5)
        sb.Ndef("a", lambda t_hit=0: Decay.ar(K2A.ar(t_hit), 0.2) * 0.01)
        bridge.wait(0.5)
        sb.Ndef("a").set(t_hit=1)

    samples = scripted(script, 2)
    assert level_at(span(samples, 0.1, 0.5), 200) == pytest.approx(0.3, rel=0.01)
    assert level_at(span(samples, 0.6, 1), 400) == pytest.approx(0.15, rel=0.01)
    assert rms(span(samples[:, 1], 0.6, 1)) < 1e-6
    assert rms(span(samples, 1.1, 1.45)) == 0 < rms(span(samples, 1.5, 1.6))


def returns_nothing(freq=440):
    SinOsc.ar(freq)


def returns_control(freq=440):
    wave = SinOsc.kr(freq)
    return wave * 2


def lacks_default(freq):
    return SinOsc.ar(freq)


def has_a_word(shape="saw"):
    return SinOsc.ar()


def misspells(freq=440):
    return SinOsc.ar(frequency=freq)


@pytest.mark.parametrize(
    ("function", "complaint", "line"),
    [
        (returns_nothing, "returns nothing", "SinOsc.ar(freq)"),
        (returns_control, "not a control-rate signal", "return wave * 2"),
        (lacks_default, "needs a default", "def lacks_default(freq):"),
        (has_a_word, "default of shape must be a number", "def has_a_word("),
        (misspells, "frequency", "return SinOsc.ar(frequency=freq)"),
    ],
)
def test_a_mistake_shows_the_users_line(function, complaint, line):
    with pytest.raises(TypeError, match=complaint) as raised:
        sb.synth(function)
    assert line in "".join(traceback.format_exception(raised.value))
    with pytest.raises(ValueError, match="There is no instrument"):
        sb.instrument(function.__name__)


@pytest.mark.parametrize(
    ("rates", "complaint"),
    [
        ({"frq": 0.1}, "Did you mean 'freq'"),
        ({"freq": "fast"}, "one of 'kr'"),
        ({"freq": -1}, "at least 0"),
        ([0.1, 0.1], "at most an item for each control"),
    ],
)
def test_bad_rates_are_refused(rates, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        sb.synth(lambda freq=440: SinOsc.ar(freq), rates=rates)


@pytest.mark.parametrize(
    ("function", "keys", "warning"),
    [
        (lambda cutoff=1: SinOsc.ar(cutoff), {"cutof": 2}, "Did you mean 'cutoff'"),
        (lambda cutoff=1: SinOsc.ar(), {"cutoff": 2}, "names cutoff but does not use it"),
        (lambda: SinOsc.ar(), {"degree": 2}, "no control 'freq', so degree is ignored"),
        (lambda: SinOsc.ar() * Env.perc(0, 0.1).kr(2), {"rel": 2}, "no control 'rel'"),
        (lambda: SinOsc.ar(), {"pan": 2}, "goes from -1 to 1"),
        (lambda: SinOsc.ar([1, 2, 3]), {}, "has 3 channels"),
    ],
)
def test_a_key_that_makes_no_difference_is_pointed_out(function, keys, warning, caplog):
    sb.render(Pbind(instrument=sb.synth(function), dur=Pseq([0.1]), **keys))
    assert warning in caplog.text


def test_a_sustain_of_its_own_draws_no_warning_in_a_pmono_or_an_ndef(caplog):
    own = sb.synth(lambda sustain=0.1: K2A.ar(sustain))

    def script(bridge):
        Pmono(own, legato=0.5, pan=-1).play()
        sb.Ndef("a", own, sustain=2, pan=1).play()

    assert at(scripted(script, 0.5), 0.4) == near(0.05, 0.2)
    assert own.controls["sustain"] == 0.1
    assert not caplog.text
