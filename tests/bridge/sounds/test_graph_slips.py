"""What someone who comes from sclang types into a graph: it works, or the error says what to do."""

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Pbind, Pn, dbamp, linexp, midicps
from scbridge.ugens import Env, Index, MouseX, SinOsc, WhiteNoise
from scbridge.ugens.graph import Graph
from support.sound import level_at


@pytest.mark.parametrize(
    "code, hint",
    [
        ("WhiteNoise.ar * 0.1", "brackets"),
        ("SinOsc.ar().tanh * 0.5", "brackets"),
        ("Env.perc.ar(2)", "brackets"),
        ("[SinOsc.ar(), SinOsc.ar()] * 0.1", r"Channels\("),
        ("[SinOsc.ar(), SinOsc.ar()].sum()", r"Channels\("),
        ("SinOsc.ar((60).midicps())", r"midicps\(60\)"),
        ("SinOsc.ar(frequency=3)", "are: freq, phase, mul, add"),
        ("Env.perc(attack=0.1).ar()", "are: attackTime, releaseTime"),
        ("Env(level=[0, 1]).ar()", "are: levels, times"),
        ("SinOsc.ar(440, pi)", "math.pi"),
        ("SinOsc.ar().play()", "bridge.note"),
        ("table.ar(440, 0.5)", "by name"),
        ("table.kr(3)", "A2K.kr"),
        ("table(440)", r"part.ar\(freq\)"),
        ("Saw.ar()", "from scbridge.ugens import"),
        ("Sinosc.ar()", "SinOsc"),
        ("DWGBowed.ar()", r"ugen\(\)"),
    ],
)
def test_pythons_own_errors_say_what_to_write(code, hint):
    names = {"Env": Env, "SinOsc": SinOsc, "WhiteNoise": WhiteNoise}
    names["table"] = sb.wavetable(np.sin(np.arange(64) * np.pi / 32))
    with pytest.raises((TypeError, AttributeError, NameError), match=hint):
        sb.synth(eval(f"lambda: {code}", names))


def test_a_control_without_a_default_is_offered_its_usual_one():
    with pytest.raises(TypeError, match=r"as in out=0\.\n"):
        sb.synth(lambda out, freq: SinOsc.ar(freq))


def test_functions_of_numbers_take_signals_in_lists_and_as_arguments():
    def tones(key=69, low=1000):
        pair = SinOsc.ar(midicps([key, 81]) * 0.5) * dbamp([key - 69, -20])
        return pair.sum() + SinOsc.ar(linexp(0.5, 0, 1, low, 4000))

    left = sb.render(Pbind(instrument=sb.synth(tones), dur=Pn(1, 1))).samples[4800:33600, 0]
    levels = [level_at(left, freq) for freq in (220, 440, 2000)]
    assert levels == pytest.approx([0.1, 0.01, 0.1], rel=0.02)


def test_the_mouse_takes_its_warp_by_name():
    def compiled(warp):
        with Graph() as graph:
            MouseX.kr(1, 2, warp).poll()
        return graph.compile("x")

    assert compiled("exponential") == compiled(1) != compiled("linear") == compiled(0)


def test_an_exponential_envelope_from_zero_is_pointed_out(caplog):
    Env([0.001, 1, 0], [1, 1], ["exp", -4])
    assert not caplog.text
    Env([0, 0.73], [1], "exp")
    assert "cannot go from 0 to 0.73" in caplog.text


def test_a_table_given_as_a_list_of_whole_numbers_is_pointed_out(caplog):
    sb.synth(lambda: SinOsc.ar(Index.kr(np.array([200, 300]), 1)))
    assert not caplog.text
    sb.synth(lambda: SinOsc.ar(Index.kr([200, 300], 1)))
    assert "np.array" in caplog.text
