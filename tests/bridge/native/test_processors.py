"""Processors as effects, and both kinds of function as parts of a graph."""

import math

import numpy as np
import pytest
from scipy.signal import lfilter

import scbridge as sb
from scbridge.patterns import *
from scbridge.ugens import *
from support.sound import *

pytestmark = pytest.mark.filterwarnings("ignore:The render clips")
NOISE = np.random.default_rng(1).uniform(-0.5, 0.5, (RATE // 4, 2)).astype(np.float32)


def smooth(state, x, pole=0.9):
    state[0] = pole * state[0] + (1 - pole) * math.tanh(4 * x)
    return state[0]


def echo(state, x, sample_rate, time=0.1, feedback=0.5, mix=0.5):
    at = int(state[0])
    old = state[1 + (at - round(time * sample_rate)) % 48_000]
    state[1 + at] = x + feedback * old
    state[0] = (at + 1) % 48_000
    return old


def sine(state, step, level=1.0):
    state[0] += step
    return level * math.sin(math.tau * state[0])


def through(*effects, source=None, seconds=0.25, **options):
    note = source or {"instrument": sb.sample(NOISE, sample_rate=RATE), "attk": 0}
    pattern = Pfin(1, Pbind(**{"amp": 1, "dur": 1, "legato": 1, **note}))
    for fx in effects:
        pattern = Pfx(pattern, fx.name, **fx.controls)
    return sb.render(pattern, seconds=seconds, limiter=False, **options).samples


def graph_output(function, channels, seconds=0.25):
    pattern = Pbind(instrument=sb.synth(function), dur=Pseq([1]))
    return sb.render(pattern, seconds=seconds, channels=channels, limiter=False).samples


def smoothed(samples, pole):
    return lfilter([1 - pole], [1, -pole], np.tanh(4 * samples.astype(float)), axis=0)


def test_each_channel_goes_through_the_function_with_its_own_state():
    made, dry = sb.processor(smooth), through()
    assert (made.name, made.controls["mix"]) == ("smooth", 1)
    assert np.abs(through(Fx("smooth", pole=0.7)) - smoothed(dry, 0.7)).max() < 1e-6
    half = through(Fx(made, mix=0.25))
    assert np.abs(half - 0.75 * dry - 0.25 * smoothed(dry, 0.9)).max() < 1e-6


def test_a_delay_line_rings_on_after_the_last_note():
    sb.processor(echo, state=48_001)
    click = Pbind(freq=1000, dur=Pseq([0.02]), attk=0.001, rel=0.001, amp=0.8)
    samples = sb.render(Pfx(click, "echo", time=0.3)).samples
    assert note_starts(samples)[:5] == pytest.approx(0.3 * np.arange(5), abs=0.002)
    peaks = [np.abs(span(samples, t, t + 0.1)).max() for t in (0, 0.3, 0.6)]
    assert peaks == pytest.approx([0.4, 0.4, 0.2], abs=0.01)


def test_parts_take_signals_as_controls_and_give_channels():
    tone, filtered = sb.oscillator(sine), sb.processor(smooth)
    sides = sb.processor(lambda state, x, gain=1.0: (x, -x * gain, 7))

    def graph(amp=1, pan=0):
        Line.kr(0, 1, 1, doneAction=2)
        wobble, ramp = SinOsc.ar(700) * 300 + 500, Line.kr(0, 1, 0.25)
        hum = tone.ar(233.1)
        parts = [hum, wobble, tone.ar(wobble), tone.ar(233.1, level=ramp), DC.ar(1) * ramp]
        Out.ar(0, [*parts, *filtered.ar(hum, pole=[0.3, 0.6]), *sides.ar(wobble, gain=2)])

    hum, wobble, bent, faded, ramp, *rest = graph_output(graph, 10).T.astype(float)
    assert np.abs(hum - np.sin(math.tau * 233.1 / RATE * np.arange(1, len(hum) + 1))).max() < 1e-6
    assert np.abs(bent - np.sin(math.tau * np.cumsum(wobble / RATE))).max() < 1e-6
    assert np.abs(faded - hum * ramp).max() < 1e-5
    wanted = [smoothed(hum, 0.3), smoothed(hum, 0.6), wobble, -2 * wobble, 7 + 0 * hum]
    assert np.abs(np.array(rest) - wanted).max() < 1e-6


@pytest.mark.parametrize("fault", [1, 2, 3])
def test_a_processor_that_goes_wrong_is_bypassed(fault, caplog):
    @sb.processor
    def fragile(state, x, fault=0.0):
        state[0] += 1
        while state[0] > 6400 and fault == 3:
            state[0] += 1
        if state[0] > 6400:
            return state[int(state[0])] if fault == 1 else x * state[0]
        return -x

    dry, wet = through(), through(Fx(fragile, fault=fault))
    assert np.array_equal(wet[:6400], -dry[:6400]) and np.array_equal(wet[6400:], dry[6400:])
    (message,) = caplog.messages
    assert message.startswith("scbridge: fragile ") and message.endswith("so it was bypassed.")


def test_a_bypassed_processor_comes_back_when_its_controls_are_changed(caplog):
    def script(bridge):
        bridge.play(Pbind(freq=100, dur=9, amp=0.5))
        for gain in (1000, 0.5):
            bridge.effects = [Fx(made, gain=gain)]
            bridge.wait(0.5)

    made = sb.processor(lambda state, x, gain=1.0: x * gain)
    samples = scripted(script, 1)
    bypassed, working = (level_at(span(samples, t, t + 0.2), 100) for t in (0.3, 0.8))
    assert working / bypassed == pytest.approx(0.5, abs=0.01) and len(caplog.messages) == 1


def test_where_it_cannot_run_it_says_what_would_serve():
    sb.processor(smooth)
    with pytest.raises(sb.BridgeError, match=r"(?s)smooth has to run inside the server.*native="):
        through(Fx("smooth"), native=False)
    for function, reason in [
        (lambda state, x: np.full(3, x).sum(), "allocates memory"),
        (lambda state, x: x * np.random.random(), "random numbers"),
    ]:
        with pytest.raises(sb.BridgeError, match=reason):
            sb.processor(function)


@pytest.mark.parametrize("name", ["sine_fold", "triangle_fold", "lockhart_fold"])
def test_an_oversampled_folder_keeps_its_harmonics_and_loses_its_aliases(name):
    source = {"instrument": sb.wavetable(np.sin(math.tau * np.arange(64) / 64)), "freq": 2150}
    plain, fine = (
        span(through(Fx(name, gain=9, oversample=factor), source=source), 0.05, 0.25)
        for factor in (1, 8)
    )
    for harmonic in (1, 3, 5):
        assert level_at(fine, 2150 * harmonic) == pytest.approx(
            level_at(plain, 2150 * harmonic), abs=0.005
        )
    assert non_harmonic_db(fine, 2150) < non_harmonic_db(plain, 2150) - 20


def test_the_dry_sound_keeps_step_with_an_oversampled_one():
    made = sb.processor(lambda state, x: x, oversample=2)
    source = {"freq": 775, "instrument": "taylor"}  # the filters' delay is half of its cycle
    dry, mixed = through(source=source), through(Fx(made, mix=0.5), source=source)
    assert np.abs(mixed[31:] - dry[:-31])[1000:].max() < 0.02


def test_a_redefinition_reaches_effects_and_graphs_with_no_click():
    def gain(level):
        return sb.processor(lambda state, x: level * x + 0.1 * level, name="gain")

    def script(bridge):
        part = gain(1.0)
        inside = sb.synth(lambda freq=100: part.ar(SinOsc.ar(freq)))
        note = {"freq": 101, "dur": 9, "amp": 0.5}
        bridge.play(Pbind(instrument=inside, pan=-1, **note))
        bridge.play(Pbind(instrument=sb.oscillator(sine), pan=1, **note)).effects = [Fx("gain")]
        bridge.wait(0.5031)
        gain(-0.5)

    for side in scripted(script, 1).T:
        before, after = span(side, 0.2, 0.5), span(side, 0.7, 1)
        assert level_at(after, 101) / level_at(before, 101) == pytest.approx(0.5, abs=0.01)
        assert roughness(span(side, 0.2, 1)) < 1e-3
