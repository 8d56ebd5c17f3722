"""The resonant filter and the decay of tables, oscillators and samples."""

import math

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import *
from support.sound import RATE, db, level_at, one_note, rms, roughness, scripted, span

HARMONICS = (1, 4, 10, 20)
MIDDLE_C = 440 * 2 ** (-9 / 12)


def chord_cycle(points):
    return sum(np.sin(k * math.tau * np.arange(points) / points) for k in HARMONICS) / 4


def four_sines(state, step):
    phase = math.tau * state[0]
    state[0] = (state[0] + step) % 1
    return (math.sin(phase) + math.sin(4 * phase) + math.sin(10 * phase) + math.sin(20 * phase)) / 4


@pytest.fixture(scope="module")
def oscillator():
    return sb.oscillator(four_sines)


@pytest.fixture(params=["table", "morphing", "sample", "oscillator", "streamed"])
def play(request):
    """Renders a note of 100 Hz that has the same four harmonics, whatever plays it."""
    keys = {"freq": 100, "sustain": 1, "amp": 0.1, "rel": 0.5}
    if request.param == "table":
        instrument = sb.wavetable(chord_cycle(256))
    elif request.param == "morphing":
        instrument = sb.wavetable([chord_cycle(256)] * 2)
        keys["morph"] = sb.control([0, 1], seconds=1)
    elif request.param == "sample":
        instrument = sb.sample(np.tile(chord_cycle(480), 200))
        keys["freq"] = MIDDLE_C
    elif request.param == "oscillator":
        instrument = request.getfixturevalue("oscillator")
    else:
        instrument = request.getfixturevalue("allocating_oscillator")
    return lambda **more: one_note(instrument, seconds=1.5, **keys | more)


@pytest.fixture(scope="module")
def allocating_oscillator():
    @sb.oscillator
    def allocating(state, step):
        phases = np.array([1.0, 4.0, 10.0, 20.0]) * math.tau * state[0]
        state[0] = (state[0] + step) % 1
        return np.sin(phases).sum() / 4

    return allocating


def gain_db(samples, freq, at, width=0.1):
    return db(level_at(span(samples, at - width / 2, at + width / 2), freq) / 0.025)


def two_poles_db(freq, cutoff, resonance=0.0):
    ratio = math.tan(math.pi * freq / RATE) / math.tan(math.pi * cutoff / RATE)
    return -db(math.hypot(1 - ratio**2, ratio * math.sqrt(2) * (1 - 0.95 * resonance)))


def test_cutoff_is_a_resonant_two_pole_low_pass(play):
    samples = play(cutoff=400, resonance=0.8)
    for k in HARMONICS:
        expected = two_poles_db(100 * k, 400, 0.8)
        assert gain_db(samples, 100 * k, 0.5) == pytest.approx(expected, abs=0.1)


def test_the_filter_envelope_rises_falls_holds_and_is_released(play):
    times = {"filterAttk": 0.3, "filterDecay": 0.4, "filterSustain": 0.5, "filterRel": 0.05}
    samples = play(cutoff=200, filterEnv=2, **times)
    for at, envelope in [(0.15, 0.5), (0.5, 0.625), (0.85, 0.5), (1.15, 0)]:
        loudness = db(1 - max(at - 1, 0) / 0.5) * 2
        expected = two_poles_db(2000, 200 * 4**envelope) + loudness
        assert gain_db(samples, 2000, at, 0.04) == pytest.approx(expected, abs=0.5)


def test_loudness_decays_to_the_sustain_level(play):
    samples = play(attk=0.1, decay=0.4, sustainLevel=0.2)
    for at, level in [(0.3, 0.4), (0.6, 0.2), (0.9, 0.2)]:
        assert gain_db(samples, 1000, at, 0.04) == pytest.approx(db(level), abs=0.2)


def test_a_decay_alone_falls_to_silence():
    samples = one_note("rpm", decay=0.2)
    assert rms(span(samples, 0, 0.1)) > 0.05
    assert not span(samples, 0.22, 1).any()


@pytest.mark.parametrize("depth", [-10, 10])
@pytest.mark.parametrize("cutoff", [-5, 30, 1e6])
def test_the_fastest_sweep_at_full_resonance_stays_within_the_filters_gain(cutoff, depth):
    keys = {"resonance": 1, "filterEnv": depth, "filterAttk": 0.004, "filterDecay": 0.004}
    samples = one_note("rpm", 0.3, {"limiter": False}, amp=0.05, cutoff=cutoff, **keys)
    assert 0 < np.abs(samples).max() < 0.05 * 15


def test_the_cutoff_of_a_sounding_note_glides():
    def script(bridge):
        sb.Ndef("drone", "rpm", freq=110, beta=0, cutoff=60).play()
        bridge.wait(0.5)
        sb.Ndef("drone").set(cutoff=5000)
        bridge.wait(0.5)

    samples = scripted(script, 1)
    assert rms(span(samples, 0.8, 1)) > 3 * rms(span(samples, 0.1, 0.2))
    assert roughness(span(samples, 0.1, 1)) < 2e-3


def test_an_oscillator_keeps_its_own_cutoff_and_decay():
    @sb.oscillator
    def own(state, step, cutoff=0.5, decay=1.0):
        state[0] = (state[0] + step) % 1
        return cutoff * decay * math.sin(math.tau * state[0])

    assert own.controls["cutoff"] == 0.5
    assert not {"resonance", "sustainLevel"} & own.controls.keys()
    samples = one_note(own, freq=1000, cutoff=0.8, decay=0.5)
    assert level_at(span(samples, 0.6, 0.9), 1000) == pytest.approx(0.2, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"resonance": 0.5}, "no filter without cutoff, so resonance is ignored"),
        ({"cutoff": 500, "filterDecay": 1}, "filterDecay of rpm is ignored without filterEnv"),
    ],
)
def test_a_filter_key_that_can_do_nothing_is_pointed_out(keys, words, caplog):
    one_note("rpm", seconds=0.1, **keys)
    assert words in caplog.text
