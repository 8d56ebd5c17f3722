"""`sb.effect`: its mix, its tail, and redefining it while it plays."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Fx, Pbind, Pdef, Pfx, Pseq
from scbridge.ugens import DC, CombN, DelayN, FreeVerb, Line, LocalIn, LocalOut, Ringz, SinOsc
from support.sound import RATE, db, level_at, rms, roughness, scripted, span


def steady(**keys):
    return Pbind(instrument=sb.synth(lambda: DC.ar([1, 2])), dur=Pseq([1]), **keys)


CASES = [
    (lambda source: source * 2, {}, (0.2, 0.4)),
    (lambda source: source * 2, {"mix": 0.5}, (0.15, 0.3)),
    (lambda source, mix=0.25: source * 5, {}, (0.2, 0.4)),
    (lambda source, mix=0.25: source * mix, {"mix": 3}, (0.3, 0.6)),
    (lambda source: source.sum(), {}, (0.3, 0.3)),
    (lambda source, gains=(1, 1): source.reverse() * gains, {"gains": [2, 3]}, (0.4, 0.3)),
    (lambda source, key: source + key, {}, (0.2, 0.4)),
]


def test_an_effect_has_a_mix_and_is_given_by_name_or_as_itself():
    sb.effect(lambda source, gain=1: source * gain, name="louder")
    cases = [(sb.effect(function), *rest) for function, *rest in CASES]
    cases.append(("louder", {"gain": 3}, (0.3, 0.6)))
    played = [Pfx(steady(sustain=0.5), effect, **controls) for effect, controls, _ in cases]
    samples = sb.render(Pseq(played)).samples
    for beat, (*_, levels) in enumerate(cases):
        assert samples[round((beat + 0.4) * RATE)].tolist() == pytest.approx(levels, abs=1e-4)


def feedback(source):
    echoes = DelayN.ar(source + LocalIn.ar(2) * 0.8, 0.3, 0.3)
    LocalOut.ar(echoes)
    return echoes


@pytest.mark.parametrize(
    ("function", "controls", "seconds"),
    [
        (
            lambda source, time=0.1: DelayN.ar(DelayN.ar(source, 9, time * 2), 1, 1),
            {"time": 1},
            3.1,
        ),
        (lambda source, decay=1: CombN.ar(source, 0.2, 0.2, decay), {"decay": 12}, 16),
        (lambda source: FreeVerb.ar(source, 1, 0.9), {}, 20),
        (lambda source: Ringz.ar(source, 440, 2) * 0.001, {}, 2.7),
        (
            lambda source, t=0: Ringz.ar(source, 440, t) * 0.001,
            {"t": sb.control([0, 2], 0.05)},
            2.7,
        ),
        (feedback, {}, 15),
    ],
)
def test_the_tail_is_found_from_the_graph(function, controls, seconds):
    beep = Pbind(instrument=sb.synth(lambda: SinOsc.ar(440)), dur=Pseq([0.1]), rel=0.01, amp=0.5)
    played = Pfx(beep, sb.effect(function), **controls)
    found = sb.render(played, sample_rate=16000).samples
    assert len(found) / 16000 == pytest.approx(seconds, rel=0.25)
    if seconds != 3.1:  # which has no decay
        assert db(np.abs(found[-800:]).max() / np.abs(found).max()) < -60


def test_a_tail_that_is_said_is_kept():
    hum = sb.effect(
        lambda source, hold=1: source + SinOsc.ar(100) * 0.1, tail=lambda hold: hold * 2
    )
    samples = sb.render(Pfx(steady(sustain=1, rel=0), hum, hold=1.5)).samples
    assert len(samples) / RATE == pytest.approx(4.1, abs=0.05)


def define_ring(freq):
    @sb.effect
    def ring(source, depth=1):
        return source * SinOsc.ar(freq) * depth

    return ring


def test_a_new_definition_takes_over_wherever_the_effect_plays():
    def script(bridge):
        ring = define_ring(300)
        drone = sb.synth(lambda: DC.ar(1))
        Pdef("left", Pbind(instrument=drone, dur=9, pan=-1)).play(quant=0)
        Pdef("left").effects = Fx("ring", depth=2)
        Pfx(Pbind(instrument=drone, dur=9, pan=1), ring).play(quant=0)
        bridge.wait(0.51)
        define_ring(300)
        bridge.wait(0.49)
        define_ring(500)

    samples = scripted(script, 2)
    for side, level in zip(samples.T, (0.2, 0.1), strict=True):
        assert level_at(span(side, 0.2, 1), 300) == pytest.approx(level, rel=0.01)
        assert rms(span(side, 0.2, 1)) == pytest.approx(level / np.sqrt(2), rel=0.002)
        assert level_at(span(side, 1.4, 2), 500) == pytest.approx(level, rel=0.01)
        assert level_at(span(side, 1.4, 2), 300) < 1e-4
        assert roughness(span(side, 0.9, 1.4)) < 3e-3


def test_a_control_that_a_new_definition_lacks_is_pointed_out(caplog):
    def script(bridge):
        define_ring(300)
        steady().play().effects = Fx("ring", depth=2)
        sb.effect(lambda source: source * 3, name="ring")

    assert scripted(script, 0.5)[-1].tolist() == pytest.approx([0.3, 0.6], abs=1e-3)
    assert "no longer has a control 'depth'" in caplog.text


@pytest.mark.parametrize(
    ("function", "options", "complaint"),
    [
        (lambda time=1: DC.ar(0), {}, "must take its input first"),
        (lambda source: [source, source, source], {}, "returns 3 channels"),
        (lambda source: source * Line.kr(doneAction=2), {}, "frees itself"),
        (lambda source, out=0: source, {}, "cannot have a control 'out'"),
        (lambda source: None, {}, "returns nothing"),
        (lambda source, time=1: source, {"tail": lambda tme: tme}, "Did you mean 'time'"),
        (lambda source: source, {"tail": -1}, "tail must be at least 0"),
    ],
)
def test_mistakes_are_refused_where_the_effect_is_defined(function, options, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        sb.effect(function, **options)


def test_effects_and_synths_are_not_taken_for_each_other():
    with pytest.raises(ValueError, match="is an effect"):
        sb.render(Pbind(instrument=define_ring(1), dur=Pseq([1])))
    with pytest.raises(ValueError, match="is an instrument"):
        sb.render(Pfx(steady(), sb.synth(lambda: DC.ar(0))))
