"""The same graphs, compiled by scbridge and by sclang.

Most come out as the same units in the same order, so that even their noise is the same.
"""

import ast
import inspect
import random
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from scbridge import ugens
from scbridge.ugens.operators import BINARY, UNARY
from support.graphs import compiled_by_sclang, compiled_by_us, in_sclang, render_each, units_of
from support.sclang import posted, run_sclang

ROOT = Path(__file__).parents[3]
COUNTS = {"numChannels", "numChans", "numcoeff"}
# Their arguments are more than numbers and signals: see WRITTEN_OUT.
SPECIAL = {
    *("Channels", "Signal", "ugen", "Env", "EnvGen", "IEnvGen", "NamedControl", "InRect"),
    *("Klang", "Klank", "DynKlang", "DynKlank", "Poll", "Dpoll", "SendReply", "SendPeakRMS"),
    *("PackFFT", "UnpackFFT", "PingPong", "BeatTrack", "Dunique"),
}
LISTS = {"array", "inArray", "list", "weights"}
READ_A_CHAIN = ("PV_", "Spec", "IFFT")
FLAGS = {"levelComp", "wrap"}
# sclang drops the first, and gives positions that are signals an equal-power crossfade.
FAULTY_IN_SCLANG = {("DecodeB2", "orientation"), ("SplayAz", "spread"), ("SplayAz", "center")}
# They work, though sclang refuses them.
ALSO_ACCEPTED = ("Peak.kr(2", "RunningMax.kr(2", "RunningMin.kr(2", "VarLag.")
# sclang gives 0 for these, where we give the unit.
NO_RESULT = {"RandID", "RandSeed", "ScopeOut", "ScopeOut2"}


def constructors():
    for name in sorted(set(ugens.__all__) - SPECIAL):
        kind = getattr(ugens, name)
        for selector in ("ar", "kr", "ir", "new"):
            if hasattr(kind, selector):
                yield name, selector, inspect.signature(getattr(kind, selector)).parameters


def calls_of(name, selector, parameters):
    """With its defaults, by position, by keyword, and with lists."""
    own = "ar" if selector == "ar" else "kr"

    def value(key, i, form):
        if key in COUNTS:
            return "3"
        if key in FLAGS or (name, key) in FAULTY_IN_SCLANG:
            return str(parameters[key].default)
        if key == "chain" or (key.startswith("buffer") and name.startswith(READ_A_CHAIN)):
            return f"FFT(LocalBuf(128), Saw.ar({900 + 300 * i}))"
        if key in LISTS:
            return f"[LFSaw.{own}({i + 20}), LFSaw.{own}({i + 30}), LFSaw.{own}({i + 40})]"
        return form.format(i + 2)

    def call(keys, form, by_name=False):
        given = (f"{f'{key}=' * by_name}{value(key, i, form)}" for i, key in enumerate(keys))
        text = f"{name}.{selector}({', '.join(given)})"
        return f"a = {text}; 0" if name in NO_RESULT else text

    needed = [key for key, one in parameters.items() if one.default in (one.empty, None, ())]
    signal = f"LFTri.{own}({{0}})"
    yield call([*needed, *({"in_"} & parameters.keys() - set(needed))], signal, by_name=True)
    yield call(parameters, signal, by_name=True)
    if not name.startswith("Sum"):  # we add plain numbers up at once
        yield call(parameters, "{0}")
    yield call(parameters, "LFTri.kr({0})" if own == "ar" else "LFTri.ar({0})")
    yield call(parameters, f"[{signal}, LFPar.{own}({{0}})]")


SOURCES = ["SinOsc.ar(700)", "LFPulse.kr(200)", "LFSaw.ar([500, 900])"]
METHODS = """
range(); range(2, 9); range([1, 2], LFTri.kr(90)); exprange(); exprange(2, 9); curverange(2, 9, 3)
unipolar(3); bipolar(3); madd(2, 3); madd(-1, 3); madd(LFTri.ar(90), 1); madd(0, 2); clip(0.1, 0.5)
fold(0.1, 0.5); wrap(0.1, 0.5); lag(); lag(0.01, 0.02); lag2(0.01); lag3(0.01, 0.02); lagud()
lag2ud(); lag3ud(); slew(90, 20); varlag(0.01); varlag(0.01, 0, 'lin'); varlag(0.01, 2, 'sin', 0)
linlin(0, 1, 3, 9); linlin(0, 1, 3, 9, 'min'); linlin(0, 1, 3, 9, 'max'); linlin(0, 1, 3, 9, None)
linexp(0, 1, 3, 9); explin(0.1, 1, 3, 9); expexp(0.1, 1, 3, 9); lincurve(); lincurve(0, 1, 3, 9, 0)
lincurve(0, 1, 3, 9, LFTri.kr(90)); curvelin(0, 1, 3, 9, 2); bilin(0.2, -1, 1, 5, 3, 9)
moddif(0.2, 0.7); degrad(); raddeg(); minNyquist(); sanitize(); dup(); dup(3)
round(); trunc(); clip2(); fold2(); wrap2(); excess(); roundUp()
"""
OF_ONE_CHANNEL = "snap(0.5); softRound(0.5); if_(LFTri.ar(90), 0.3)"
WRITTEN_OUT = """
Env.perc().kr(); Env.perc(0.001, 0.004, [1, 2], 'sin').ar(2); Env.sine(0.01).ar(); Env().ar()
Env.triangle(0.01, 2).kr(); Env.linen(0.001, 0.002, 0.003, 2, [1, 'wel', -2]).ar(Done.freeSelf)
Env.adsr().kr(2, LFPulse.kr(100), 2, 3, 4); Env.adsr(0.001, 0.002, Rand(), 1, [1, 2], 3, 0.5).ar()
Env.dadsr().ar(); Env.asr().ar(); Env.cutoff().ar(); Env.cutoff(0.1, 1, 'exp').ar()
Env.step([1, 2, 3], [0.001, 0.002, 0.003], 1).ar(); Env.newClear(2).ar(); Env.perc().delay(0.1).ar()
Env.new([1, [2, 3], 4], [0.002], ['exp', [1, 'cub']], 1, 0).ar(); Env.asr().delay(0.1).ar()
Env.xyc([[0.3, 1, 'sin'], [0.1, 2, 3], [0.4, 0]]).ar(); Env.pairs([[0, 1], [1, 2]], 'exp').ar()
Env.circle([0, 1, 2], [0.001, 0.002, 0.003]).ar(); Env([0, 1], [0.002]).circle(0.001, 'sin').ar()
Env.perc().range(2, 3).ar(); Env.perc().exprange(2, 3).ar(); Env.perc().curverange(2, 3).ar()
EnvGen.ar(Env.perc(), [1, Impulse.ar(300)], doneAction=0); EnvGen.kr(Env.perc().asArray())
IEnvGen.ar(Env([0, 1, 3], [0.3, 0.7], ['sin', 2]), LFTri.ar(300), 2, 1); IEnvGen.kr(Env(), 0.3)
Klang.ar([[300, 500], None, None]); Klang.ar([[300, 500], [0.1], [1, 2]], [1, 2], 9)
Klank.ar([[300, 500], None, [1, 2]], Impulse.ar(0))
Klank.ar([[300], [2], None], Impulse.ar([0, 90]))
Klank.ar([[[300, 500], [700, 900]], None, [1, 2]], Impulse.ar(0), 2, 3, 4)
DynKlank.ar([[300, LFTri.kr(90) + 500], None, [1, 2]], Impulse.ar(0), 2, 3, 4)
DynKlang.ar([[300, 500], [1, 2], None], [1, 2]); DynKlang.kr([[30, 50], None, None])
Mix([SinOsc.ar([300, 400]), Saw.ar([500, 600]), Saw.ar(700)]); Mix.ar([1, SinOsc.kr(90)])
Mix.fill(23, lambda i: SinOsc.ar(300 * i + 100)); Mix.arFill(12, lambda: PinkNoise.ar())
Mix.fill(6, lambda i: Pan2.ar(Saw.ar(Rand(300, 900)), i / 6)); Splay.arFill(5, lambda: Dust.ar(900))
Splay.ar(SinOsc.ar(300)); Splay.ar(SinOsc.ar([300, 400, 500]), [1, 0.5], levelComp=False)
SplayAz.ar(4, SinOsc.ar([300, 400, 500]))
SelectXFocus.ar(LFTri.ar(90), Saw.ar([300, 400]), 1, True)
SoundIn.ar([0, 1]); SoundIn.ar([1, 0]); RunningSum.rms(SinOsc.ar(300), 20)
Saw.ar([300, 400, 500]).sum(); Saw.ar([300, 400, 500]).mean(); Saw.ar([300, 400]).product()
Saw.ar([300, 400, 500]).reverse(); Saw.ar([300, 400, 500]).rotate(1); Saw.ar([300, 400])[1]
Pan2.ar(Saw.ar([300, 400, 500])).flop(); Saw.ar([300, 400, 500]).clump(2).sum()
Saw.ar([300, 400]).collect(lambda x, i: x * i); Saw.ar(Channels([60, 64]).midicps())
Saw.ar([300, 400]) * [1, 2, [3, 4]]; [1, 2] - Saw.ar(300); 2 ** Saw.ar(300); 3 % Saw.ar(300)
Poll.ar(Impulse.ar(0), SinOsc.ar(), 'a', 3); Poll.kr(9, SinOsc.kr([1, 2]), ['a', 'b'])
SinOsc.ar().poll(5, 'a'); Dseq([1, 2]).dpoll('a'); Dpoll(Dseq([1, 2]), 'a', 0, 4)
SendReply.kr(Impulse.kr(9), '/a', [1, SinOsc.kr()], 3)
SendReply.ar(Impulse.ar(9), '/a', [[1], [2]])
SendPeakRMS.kr(SinOsc.ar([1, 2]), 9, 2, '/a', 3); SendPeakRMS.ar(SinOsc.ar())
Dseq([1, Dseries(2, 1, 3), Dwhite(0, 1, 2)], inf) * 2 + Dgeom(); Dwrand([1, 2, 3], [0.5, 0.5], inf)
Dseries(0, 0.1).linlin(0, 1, 3, 9); Dseries(0, 0.1).clip(0.2, 0.7)
Dseries(0, 0.1).linexp(0, 1, 3, 9)
Duty.ar(Dseq([0.001, 0.002], inf), 0, Drand([1, 2, 3], inf)); TDuty.ar(Dseq([0.001], 5), gapFirst=1)
DemandEnvGen.ar(Dwhite(), 0.002, gate=LFPulse.ar(300))
Dbufrd(LocalBuf.newFrom([1, 5, 2]), Dseries())
PlayBuf.ar(2, LocalBuf.newFrom([[1, 2, 3], [4, 5, 6]]), 0.1, loop=1)
Index.ar(LocalBuf(4).clear().set([1, 2], 1), LFSaw.ar(300) * 4)
PingPong.ar(LocalBuf(512, 2).clear(), Impulse.ar([0, 300]), 0.003)
LFGauss.ar(0.004, 0.4).range(2, 3); LocalIn.ar(3, [1, 2]); Out.ar(1, [0, SinOsc.ar(300), 0])
"""
PROGRAMS = [
    "a = LocalIn.ar(2) + Impulse.ar(0); b = LocalOut.ar(LPF.ar(a.reverse(), 900)); a",
    "a = WhiteNoise.ar(); b = RandSeed.ir(1, 3); c = RandID.ir(0); [a, PinkNoise.ar(), Rand()]",
    "a = SinOsc.ar(300); b = LPF.ar(Saw.ar(a)); c = DetectSilence.ar(a); a",
    "a = Saw.ar(300) + Saw.ar(400); a + a",
    "a = FFT(LocalBuf(128), Saw.ar(900)); IFFT(PV_BrickWall(PV_MagAbove(a, 0.1), 0.2))",
    "a = FFT(LocalBuf([128, 128]), Saw.ar([900, 700])); IFFT(PV_MagMul(a[0], a[1]))",
    "a = FFT(LocalBuf(128), Saw.ar(900)); [IFFT(PV_BrickWall(a, 0.2)), IFFT(PV_Conj(a))]",
    "a = FFT(LocalBuf(128), Saw.ar(900)); IFFT(PV_BrickWall(PV_MagAbove(a, 0.1), [0, 0.2, -1]))",
    "a = FFT(LocalBuf(128), Saw.ar(900)); b = PV_Copy(a, LocalBuf(128)); IFFT([b, PV_Conj(a)])",
    "a = FFT(LocalBuf(128), Saw.ar(900)); [SpecCentroid.kr(a), Onsets.kr(a, 0.2, 'power')]",
    "a = FFT(LocalBuf(128), Saw.ar(900)); IFFT(PackFFT(a, 128, UnpackFFT(a, 128, 1, 5), 1, 5, 1))",
    "a = FFT(LocalBuf(128), Saw.ar(900)); IFFT(a.pvcollect(128, lambda m, p, k: m * k, 1, 9, 1))",
    "a = FFT(LocalBuf(128), Saw.ar(900)); IFFT(a.pvcalc(128, lambda m, p: [m.reverse(), p], 1, 9))",
    "a = FFT(LocalBuf(128), Saw.ar(900)); b = FFT(LocalBuf(128), Saw.ar(700)); "
    "IFFT(a.pvcalc2(b, 128, lambda m, p, n, q: [m * n, q], 0, 9, 1))",
    "a = Dunique(Dwhite()); [Duty.ar(0.001, 0, a), Duty.ar(0.002, 0, a)]",
    "a = Dunique(Dwhite(), 64, False); [Duty.ar(0.001, 0, a), Duty.ar(0.002, 0, a)]",
    "HilbertFIR.ar(Saw.ar(900), LocalBuf(128))",
    "Saw.ar(SinOsc.kr(90).range(0, 7).degreeToKey(LocalBuf.newFrom([0, 2, 5])).midicps() * 90)",
]


def pieces(text):
    return [one.strip() for line in text.strip().splitlines() for one in line.split(";")]


def operator_calls():
    for source in SOURCES[:2]:
        yield from (f"{source}.{name}()" for name in UNARY)
        for name in BINARY:
            if name.isidentifier():
                yield f"{source}.{name}(LFTri.kr(90) + 2)"
            elif name != "!=":
                yield f"{source} {name} LFTri.kr(90)"
    # Of plain numbers.
    for name, operator in [*UNARY.items(), *BINARY.items()]:
        if operator.of_numbers and name.isidentifier() and name != "not_":
            whole = name.startswith("bit") or name.endswith("Shift")
            numbers = "7, -7" if whole else "0.7" if name in UNARY else "7.5, -7.5"
            yield f"Saw.ar() * Channels([{numbers}]).{name}({'' if name in UNARY else 3})"
    for source in SOURCES:
        yield from (f"{source}.{call}" for call in pieces(METHODS))
    for source in SOURCES[:2]:
        yield from (f"{source}.{call}" for call in pieces(OF_ONE_CHANNEL))
    yield from ("Rand(0.2, 0.9).linexp(0, 1, 3, 9).lag()", "Saw.ar().blend(LFTri.ar(90), 0.3)")
    for call in pieces(METHODS):
        if call.startswith(("lin", "expl", "expe", "curvel", "bil", "clip", "fold", "wrap")):
            yield f"Saw.ar() * Channels([0.3, 1.5]).{call.replace('LFTri.kr(90)', '3')}"


def random_graph(seed):
    """Shared, unused, noisy and multichannel signals of every rate, mostly joined by arithmetic."""
    choose = random.Random(seed).choice
    names = ["v0", "v1", "v2"]
    lines = ["v0 = Saw.ar(310)", "v1 = LFNoise1.kr(200)", "v2 = Rand(0.1, 1)"]
    forms = """
    A + B; A + B; A + B + C; A - B; A * B; A * B + C; C + A * B; -A + B; A - -B; A * N; N - A; A + N
    A.madd(B, C); A.madd(N, N); A.tanh(); A.max(B); A.clip(-0.5, 0.5); A.range(N, 3); A.lag(0.001)
    A * [N, 0.3]; Mix([A, B, C]); Mix([A, B, C, v0, v1]); WhiteNoise.ar(A); Dust.ar(3000, A, B)
    SinOsc.ar(A * 90 + 500, 0, B); LFNoise0.kr(300, A); Rand(0, 1) * A; TRand.kr(A, 2, v1)
    RLPF.ar(v0 + A, B.tanh().exprange(300, 3000), 0.5); CombL.ar(A, 0.01, 0.002, 0.1, N)
    Pan2.ar(v0 * A, v1).sum(); Env.perc(0.002, 0.01).ar() * A; Latch.ar(A + v0, Impulse.ar(900))
    """
    for i in range(3, choose(range(8, 20))):
        text = choose(pieces(forms))
        words = {key: choose(names) for key in "ABC"} | {"N": choose(["0.5", "1", "-1", "2"])}
        text = re.sub(r"\b[ABCN]\b", lambda found, words=words: words[found[0]], text)
        lines.append(f"v{i} = {text}")
        names.append(f"v{i}")
    return "; ".join([*lines, f"[{names[-1]}, {names[-2]} + {choose(names)}]"])


GROUPS = {
    "unit generators": [call for one in constructors() for call in calls_of(*one)],
    "methods": list(operator_calls()),
    "written out": pieces(WRITTEN_OUT) + PROGRAMS,
    "random": [random_graph(seed) for seed in range(200)],
}


def attempt(code):
    try:
        return compiled_by_us(code)
    except (TypeError, ValueError) as error:
        return error


@pytest.mark.parametrize("group", GROUPS)
def test_the_same_graphs_are_refused_and_the_rest_give_the_same_samples(group):
    theirs = dict(zip(GROUPS[group], compiled_by_sclang([*GROUPS[group]]), strict=True))
    ours = {code: attempt(code) for code in GROUPS[group]}
    refused = {code for code, result in ours.items() if not isinstance(result, bytes)}
    expected = {code for code in ours if theirs[code] is None}
    assert refused == {
        code for code in expected if code in refused or not code.startswith(ALSO_ACCEPTED)
    }
    both = [code for code in ours if code not in expected]
    unlike = [code for code in both if units_of(ours[code]) != units_of(theirs[code])]
    assert len(both) > 0.85 * len(ours) and len(unlike) < 0.1 * len(both)
    # The same units need no render, and with these made-up inputs some would crash the server.
    heard = unlike if group == "unit generators" else both
    samples = render_each([side[code] for code in heard for side in (ours, theirs)])
    pairs = zip(heard, samples[::2], samples[1::2], strict=True)
    assert [code for code, a, b in pairs if not np.allclose(a, b, 1e-6, 1e-7, equal_nan=True)] == []
    assert np.mean(np.nan_to_num(samples).any(axis=(1, 2))) > 0.85
    if group == "unit generators":
        assert_scsynth_has_every_unit([data for data in theirs.values() if data])


def assert_scsynth_has_every_unit(compiled):
    assert len({name for data in compiled for name, *_ in units_of(data)}) > 340
    render_each(compiled, blocks=0, play=False)


@pytest.mark.long
def test_the_generated_files_say_what_sclang_does():
    script = runpy.run_path(str(ROOT / "scripts/ugens/generate.py"))
    for file, text in script["generated"](script["probe"]()).items():
        assert (ROOT / "bridge/ugens" / file).read_text("utf-8") == text


def test_an_env_has_sclangs_levels():
    times = [-1, 0, 0.1, 0.5, 0.7, 1.2, 9]
    curves = ["step", "hold", "lin", "exp", "sin", "wel", "sqr", "cub", -4, 0, 3]
    codes = [f"Env([0.5, 3, 1], [0.5, 1], {curve!r}).at({times})" for curve in curves]
    codes += [f"Env.pairs([[0.2, 1], [0.9, 4]]).at({times})", "Env.perc().discretize(9)"]
    lines = (
        f'("=>" ++ {in_sclang(ast.parse(code).body[0].value)}.as(Array)).postln;' for code in codes
    )
    for code, levels in zip(codes, posted(run_sclang("\n".join(lines))), strict=True):
        assert eval(code, vars(ugens).copy()) == pytest.approx(levels, abs=1e-5), code
