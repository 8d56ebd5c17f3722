"""Signals in Python: numpy, supriya, mistakes, and what a graph knows of itself."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import supriya.ugens as supriya

import scbridge as sb
from scbridge import patterns, ugens
from scbridge.synthdefs.scsyndef import Rate, read_synthdefs
from scbridge.ugens import *
from scbridge.ugens.graph import Graph
from scbridge.ugens.units import BufferUse
from support.graphs import render_each, units_of


def compiled(function):
    with Graph() as graph:
        Out.ar(0, function())
    return graph.compile("x")


@pytest.mark.parametrize(
    ("with_numpy", "without"),
    [
        (lambda x: np.float32(0.5) * x - np.int64(2), lambda x: 0.5 * x - 2),
        (lambda x: np.array([2, 3]) / x, lambda x: [2 / x, 3 / x]),
        (lambda x: x.dup() ** np.arange(2, 4), lambda x: [x**2, x**3]),
        (
            lambda x: Mix(LPF.ar(x, np.array([[2, 3], [4, 5]]))),
            lambda x: Mix(LPF.ar(x, [[2, 3], [4, 5]])),
        ),
        (lambda x: LPF.ar(x, np.array(9.0)), lambda x: LPF.ar(x, 9)),
        (lambda x: np.tanh(np.abs(x)), lambda x: abs(x).tanh()),
        (lambda x: np.maximum(0.2, x), lambda x: Channels([0.2]).max(x)),
        (lambda x: np.float64(0.2) < x, lambda x: Channels([0.2]).__lt__(x)),
        (lambda x: np.clip(x, 0, 0.5), lambda x: x.clip(0, 0.5)),
        (lambda x: np.where(x > 0, x, 2), lambda x: (x > 0).if_(x, 2)),
        (lambda x: np.sum(x * [2, 3]), lambda x: sum(x * range(2, 4))),
        (lambda x: np.array([x, x]) * 2, lambda x: [x * 2, x * 2]),
        (lambda x: Mix(x * k for k in (2, 3)), lambda x: Mix([x * 2, x * 3])),
        (lambda x: np.asarray(x.dup()) / (len(x) + 1), lambda x: x.dup() / 2),
    ],
)
def test_numpy_on_either_side_gives_the_same_graph(with_numpy, without):
    assert compiled(lambda: with_numpy(Saw.ar())) == compiled(lambda: without(Saw.ar()))


def test_a_signal_times_zero_still_has_methods():
    assert compiled(lambda: Saw.ar((SinOsc.kr() * 0 + 69).lag().midicps())) == compiled(Saw.ar)


def test_equality_is_a_signal():
    (samples,) = render_each(
        [compiled(lambda: [DC.ar(2) == 2, DC.ar(2) != 2, DC.ar(-2.5).asInteger()])]
    )
    assert samples[-1, :3].tolist() == [1, 0, -2]


def test_supriyas_unit_generators_and_ours_take_each_other():
    def mixed():
        theirs = supriya.SinOsc.ar(frequency=LFNoise0.kr(90).range(300, 900) * [1, 2])
        left, right = supriya.Pan2.ar(source=LPF.ar(theirs * Line.kr(1, 0, 0.1)).sum())
        return [left.max(Saw.ar()), (right * Saw.ar()).distort()]

    def ours():
        sines = SinOsc.ar(LFNoise0.kr(90).range(300, 900) * [1, 2])
        left, right = Pan2.ar(LPF.ar(sines * Line.kr(1, 0, 0.1)).sum())
        return [left.max(Saw.ar()), (right * Saw.ar()).distort()]

    assert compiled(mixed) == compiled(ours)


def test_ours_work_in_supriyas_own_builder():
    def sound(freq):
        return IFFT(PV_BrickWall(FFT(LocalBuf(128), Resonz.ar(Saw.ar(freq), freq * 2)), 0.01))

    with supriya.SynthDefBuilder(freq=900) as builder:
        supriya.Out.ar(bus=0, source=[sound(builder["freq"])])
    ours = compiled(lambda: sound(NamedControl.kr("freq", 900)))
    theirs, expected = render_each([builder.build("x").compile(), ours])
    assert expected.any() and np.array_equal(theirs, expected)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: 1 if Saw.ar() > 0 else 0, "neither true nor false"),
        (lambda: 1 if Saw.ar() == 0 else 0, "neither true nor false"),
        (lambda: max(Saw.ar(), 0), r"x\.max\(y\)"),
        (lambda: math.sin(Saw.ar()), r"x\.sin\(\)"),
        (lambda: range(Saw.kr()), "plain number"),
        (lambda: np.cumsum(Saw.ar()), "np.cumsum"),
        (lambda: LPF.ar(Saw.kr()), r"LPF\.ar needs audio rate for in_, but <Saw\.kr>.*K2A"),
        (lambda: [Saw.ar(), 0.5], r"Out\.ar needs audio rate for channelsArray"),
        (lambda: Dseq([1]), "Read it with Demand.ar"),
        (lambda: SinOsc(440), r"SinOsc\.ar\(...\) or SinOsc\.kr"),
        (lambda: LPF.ar(WhiteNoise.ar), "the function ar .call it"),
        (lambda: Saw.ar(Saw.kr().midicps), "the function midicps .call it"),
        (lambda: Saw.ar() * Env.perc(), r"Env itself \(call its \.kr\(\)\)"),
        (lambda: Saw.ar("c4"), "Saw.ar needs a number or a signal for freq, not 'c4'"),
        (lambda: Saw.ar([]), "empty list"),
        (lambda: Saw.ar(math.nan), "NaN"),
        (lambda: In.ar(0, Saw.kr()), "must be a plain number"),
        (lambda: In.ar(0, 0), "whole number from 1"),
        (lambda: GrainBuf.ar(), "needs a value for sndbuf"),
        (lambda: Env.perc(curve="expo"), "one of step, lin"),
        (lambda: Env([0, 1], [1], releaseNode=2), "releaseNode"),
        (lambda: EnvGen.kr(0.5), "needs an Env"),
        (lambda: IFFT(Saw.ar()), "needs an FFT chain"),
        (lambda: [LocalIn.ar(), LocalIn.ar()], "only one LocalIn.ar"),
        (lambda: [LocalOut.ar([*LocalIn.ar(2), Saw.ar()])], "LocalIn.ar has 2"),
        (lambda: [NamedControl.kr("a", 1), NamedControl.kr("a", 2)], "cannot have two"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compiled(mistake)


def test_a_signal_belongs_to_one_graph():
    with pytest.raises(RuntimeError, match=r"under @sb\.synth"):
        SinOsc.ar()
    with Graph():
        kept = SinOsc.ar()
    with pytest.raises(ValueError, match="from another graph"):
        compiled(lambda: kept * 2)


@pytest.mark.parametrize(
    ("body", "frees"),
    [
        (lambda: Env.perc().kr(2), True),
        (lambda: Env.perc().kr(Done.pauseSelf), False),
        (lambda: Env.adsr().kr(2), False),
        (lambda: Env.adsr().kr(2, NamedControl.kr("gate", 1)), True),
        (lambda: Line.kr(doneAction=NamedControl.ir("action", 2)), True),
        (lambda: PlayBuf.ar(1, 0, loop=1, doneAction=2), False),
        (lambda: FreeSelf.kr(Dust.kr(1)), True),
        (lambda: supriya.Line.kr(done_action=2), True),
        (lambda: ugen("Other", "ar", doneAction=0).ar(2), True),
    ],
)
def test_a_graph_knows_whether_it_frees_its_synth(body, frees):
    with Graph() as graph:
        body()
    assert graph.frees_itself is frees and not graph.writes_out


def test_controls_keep_their_defaults_and_rates():
    def sound():
        given = [NamedControl.kr("a", [1, 2], 0.1), NamedControl.ir("b", 3)]
        given += [NamedControl.tr("c", 4), NamedControl.ar("d", 5), NamedControl.kr("a")[1]]
        return K2A.ar(Channels(given).flat())

    data = compiled(sound)
    assert render_each([data])[0, -1, :6].tolist() == [1, 2, 3, 0, 5, 2]
    rates = read_synthdefs(data)[0].rates
    assert rates == {"a": Rate.LIVE, "b": Rate.FIXED, "c": Rate.TRIGGER, "d": Rate.LIVE}


def test_the_graph_is_asked_for_each_buffer_that_is_no_number():
    asked, cycle, path = [], np.zeros(8), Path("a.wav")
    with Graph(lambda value, use: asked.append((value, use)) or 5):
        Osc.ar(cycle), Shaper.ar(cycle, Saw.ar()), BufWr.ar(Saw.ar(), cycle, Saw.ar())
        PlayBuf.ar(2, [path, 3, np.int64(4), LocalBuf(8, 2)])
    assert [use for _, use in asked] == [
        BufferUse("Osc", "wavetable", channels=1),
        BufferUse("Shaper", "shaper", channels=1),
        BufferUse("BufWr", writes=True),
        BufferUse("PlayBuf", channels=2),
    ]
    assert asked[0][0] is cycle and asked[3][0] is path


def test_a_declared_unit_generator_is_like_a_stock_one():
    Pan = ugen("Pan2", "ar kr", outputs=2, in_=None, pos=0, level=1)
    Series = ugen("Dseries", "dr", length=math.inf, start=1, step=1)

    def declared():
        return Mix(Pan.ar(Duty.ar(0.1, 0, Series(9)), level=[1, 2], mul=0.5))

    def stock():
        return Mix(Pan2.ar(Duty.ar(0.1, 0, Dseries(length=9)), level=[1, 2]) * 0.5)

    assert compiled(declared) == compiled(stock)
    with pytest.raises(TypeError, match=r"Pan2.ar\(in_=None, pos=0.*'pan'"):
        Pan.ar(0, pan=1)


def test_partconv_convolves_with_an_array():
    response = np.random.default_rng(0).uniform(-0.5, 0.5, 700)

    @sb.synth
    def room(out=0):
        Line.kr(doneAction=2)
        Out.ar(out, PartConv.ar(Impulse.ar(0), 256, [response, -response]))

    heard = sb.render(patterns.Pbind(instrument=room), seconds=0.05).samples
    late = 256 // 2 - 64
    assert heard[late : late + 700] == pytest.approx(np.outer(response, [1, -1]), abs=1e-4)


def test_short_delays_start_from_their_input_on_the_embedded_engine():
    @sb.synth
    def delayed(out=0):
        steady = Line.kr(0.5, 0.5, 0.01, doneAction=Done.freeSelf)
        Out.ar(out, K2A.ar([Delay1.kr(steady), Delay2.kr(steady)]))

    note = patterns.Pbind(instrument=delayed, amp=1)
    heard = sb.render(note, seconds=0.02, engine="embedded").samples
    assert heard[63:192:64] == pytest.approx(np.array([[0.5, 0], [0.5, 0.5], [0.5, 0.5]]), abs=0.01)


def test_a_long_chain_compiles():
    def chain():
        sound = unused = Saw.ar()
        for _ in range(1500):
            sound, unused = OnePole.ar(sound), unused.tanh()
        return sound

    assert len(units_of(compiled(chain))) == 1502


def test_no_name_is_also_a_patterns():
    assert not set(ugens.__all__) & set(patterns.__all__)


def test_importing_them_loads_nothing_slow():
    slow = "{'numba', 'numpy', 'supriya'} & set(sys.modules)"
    code = f"import sys; from scbridge.ugens import *; Env.adsr().at(1); assert not {slow}"
    subprocess.run([sys.executable, "-c", code], check=True)
