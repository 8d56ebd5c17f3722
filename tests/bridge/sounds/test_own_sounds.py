"""Oscillators and control streams of the user's own, and redefining sounds as they play."""

import math

import numba
import numpy as np
import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.sound import *


def growl(state, step, drive=1.0):
    state[0] = (state[0] + step) % 1.0
    state[1] = math.sin(math.tau * state[0] + drive * state[1])
    return state[1]


def sine(state, step, ratio=1.0):
    state[0] += step * ratio
    return math.sin(math.tau * state[0])


def test_a_stream_gives_the_samples_of_its_function_over_many_laps_of_the_ring():
    made = always_streamed(sb.oscillator(state=2)(growl))
    samples = one_note(made, freq=233, drive=0.7, amp=1, attk=0, dur=6)
    state = [0.0, 0.0]
    wanted = [growl(state, 233 / RATE, 0.7) for _ in range(6 * RATE)]
    assert np.abs(samples[10 : 6 * RATE, 0] - wanted[10:]).max() < 1e-6


@pytest.mark.parametrize("way", [lambda made: made, always_streamed], ids=["native", "streamed"])
def test_voices_add_up_and_start_on_their_own_frames(way):
    made = way(sb.oscillator(sine))
    parts = [
        Pbind(instrument=made, freq=Pseq([Rest(), freq]), dur=Pseq([start, 0.5]))
        for start, freq in [(0.01003, 300), (0.21777, 450), (0.21779, 700), (7.3001, 200)]
    ]
    together = sb.render(Ppar(parts), seconds=8).samples
    apart = [sb.render(part, seconds=8).samples for part in parts]
    assert np.abs(together - sum(apart)).max() < 1e-6
    assert first_sound(apart[1]) == round(0.21777 * RATE) + 1


def test_a_stream_does_not_grow_with_polyphony():
    made = always_streamed(sb.oscillator(sine))

    def score_bytes(voices):
        with OfflineBridge() as bridge:
            bridge.play(Pbind(instrument=made, degree=list(range(voices)), amp=0.01, legato=1), 0)
            bridge.wait(3)
            return bridge._score._file.tell()

    assert score_bytes(24) == score_bytes(1)


@pytest.mark.parametrize(
    "function",
    [
        lambda state, step: math.nan,
        lambda state, step: 1 / state[0],
        lambda state, step, fuse=0.0: 1e6 * fuse,
    ],
)
def test_nan_and_runaway_output_is_silenced(function, caplog):
    bad = Pbind(instrument=sb.oscillator(function), fuse=Pseq([1]))
    samples = sb.render(Ppar([bad, Pbind(degree=Pseq([0]))])).samples
    assert np.abs(samples).max() == pytest.approx(0.1, abs=1e-3)
    assert "silenced" in caplog.text


def test_a_state_that_is_too_small_is_pointed_out():
    with pytest.raises(ValueError, match="state holds 1"):
        sb.oscillator(growl)


@pytest.mark.parametrize("decorator", ["sb.wavetable", "sb.oscillator"])
def test_a_function_with_no_file_that_cannot_compile_leaves_the_old_sound(decorator):
    scope = {"sb": sb, "math": math}
    good = f"@{decorator}\ndef voice(a, b):\n    return 0.5\n"
    exec(compile(good, "<stdin>", "exec"), scope)
    old = sb.instrument("voice")
    bad = f"@{decorator}\ndef voice(a, b):\n    c = b + 1\n    return math.sine(c)\n"
    with pytest.raises(sb.BridgeError, match=r'(?s)sine.*"<stdin>", line 4') as caught:
        exec(compile(bad, "<stdin>", "exec"), scope)
    assert len(str(caught.value).splitlines()) <= 4
    assert sb.instrument("voice") is old


def test_an_oscillator_must_return_a_number():
    with pytest.raises(sb.BridgeError, match="must return one number"):
        sb.oscillator(lambda state, step: None)


def wavetable_at(harmonic):
    return sb.wavetable(np.sin(harmonic * 2 * np.pi * np.arange(64) / 64), name="swapped")


def oscillator_at(harmonic):
    return sb.oscillator(name="swapped")(lambda state, step: _sine(state, step, harmonic))


_sine = numba.njit(sine)


@pytest.mark.parametrize("first", [wavetable_at, oscillator_at])
@pytest.mark.parametrize("second", [wavetable_at, oscillator_at])
def test_a_redefinition_swaps_a_sounding_note_with_no_click(first, second):
    def script(bridge):
        bridge.play(Pbind(instrument=first(1), freq=101, dur=2, legato=0.9, amp=0.5))
        bridge.wait(1.0031)
        second(2)

    samples = scripted(script, 3)
    assert pitch(span(samples, 0.5, 1)) == pytest.approx(101, abs=0.1)
    assert pitch(span(samples, 1.1, 1.7)) == pytest.approx(202, abs=0.1)
    assert pitch(span(samples, 2.2, 3)) == pytest.approx(202, abs=0.1)
    assert roughness(span(samples, 0.5, 1.5)) < 1e-3


@pytest.mark.parametrize("name", ["default", "taylor", "saw_approx", "rpm_stream"])
def test_a_control_stream_glides_the_pitch(name):
    samples = one_note(name, freq=sb.control([200, 400], 1), dur=2, detune=0)
    assert pitch(span(samples, 0.45, 0.55), 250, 350) == pytest.approx(300, abs=2)
    assert pitch(span(samples, 1.2, 1.8), 300, 500) == pytest.approx(400, abs=0.1)


@pytest.mark.parametrize("name", ["default", "phase_delay"])
def test_a_control_stream_loops_and_starts_with_each_note(name):
    tremolo = sb.control(np.array([0, 1]), 0.8, loop=True)
    pattern = Pbind(instrument=name, freq=1000, amp=tremolo, dur=Pseq([1.7, 1]), legato=1, rel=0)
    samples = sb.render(pattern).samples
    peaks = [np.abs(span(samples, t, t + 0.002)).max() for t in (0.2, 0.4, 0.6, 1.0, 1.9)]
    assert peaks == pytest.approx([0.5, 1, 0.5, 0.5, 0.5], abs=0.05)


def test_a_sweep_of_taylor_terms_smooths_the_wave():
    samples = one_note("taylor", freq=200, terms1=sb.control([1, 6], 2), dur=2.5)
    second = [db(level_at(span(samples, t, t + 0.05), 400)) for t in (0.02, 0.8, 1.2, 2.2)]
    assert second == sorted(second, reverse=True)
    assert second[0] > -30 and second[-1] < -70


def test_two_controls_move_at_once():
    sweeps = {"terms1": sb.control([1, 9], 0.5), "blend": sb.control([0, 1], 0.5)}
    signal = span(one_note("taylor", freq=200, terms2=9, **sweeps), 0.7, 0.95)
    assert level_at(signal, 400) == pytest.approx(0.5, rel=0.01)
    assert level_at(signal, 200) < 1e-3


def test_a_named_control_is_replaced_as_it_plays():
    def script(bridge):
        bridge.play(Pbind(freq=sb.control([200], 1, name="pitch"), dur=4))
        bridge.wait(1)
        sb.control([300], 1, name="pitch")

    samples = scripted(script, 2)
    assert [round(pitch(span(samples, t, t + 0.5))) for t in (0.4, 1.2)] == [200, 300]


@pytest.mark.parametrize("way", [lambda made: made, always_streamed], ids=["native", "streamed"])
def test_an_oscillator_plays_live_and_is_swapped(bridge, listen, way):
    heard = listen(bridge)
    bridge.play(Pbind(instrument=way(oscillator_at(1)), freq=[300, 470], dur=60, amp=0.2), 0)
    bridge.wait(1)
    oscillator_at(2)
    bridge.wait(1)
    samples = heard()
    start, end = first_sound(samples) / RATE, len(samples) / RATE
    for freq in (300, 470):
        assert level_at(span(samples, start + 0.1, start + 0.8), freq) == pytest.approx(
            0.2, rel=0.02
        )
        assert level_at(span(samples, end - 0.5, end), 2 * freq) == pytest.approx(0.2, rel=0.02)
    assert roughness(span(samples, start + 0.1, end)) < 0.006
