"""Expressions that are spelt alike in Python and in sclang. Each is run under a seed in both."""

# ruff: noqa: E501, SIM905 (a case a line)

from support.expressions import Code
from support.translation import ported

UNARY = """neg abs asFloat asInteger ceil floor frac sign squared cubed exp sin cos tan
atan sinh cosh tanh degrad raddeg midicps midiratio dbamp octcps distort softclip ramp scurve
rectWindow hanWindow welWindow triWindow isPositive isNegative isStrictlyPositive rand rand2 linrand
bilinrand sum3rand round roundUp trunc max clip2 fold2 wrap2 excess""".split()
OF_POSITIVES = "reciprocal sqrt log log2 log10 cpsmidi ratiomidi ampdb cpsoct".split()
BINARY = """div mod min max round roundUp trunc atan2 hypot ring1 ring2 ring3 ring4 difsqr sumsqr
sqrsum sqrdif absdif thresh amclip scaleneg clip2 fold2 wrap2 excess rrand exprand pow moddif
blend""".split()
OF_INTEGERS = "lcm gcd bitAnd bitOr bitXor leftShift rightShift".split()
MAPPINGS = "linlin linexp explin expexp lincurve curvelin".split()
NUMBERS = ["Pwhite(-9, 9)", "Pwhite(-3.0, 3.0)", "(Pwhite(-9, 9) / 4)"]
POSITIVES = ["Pwhite(1, 9)", "Pwhite(0.1, 3.0)"]


def methods():
    yield from (f"{x}.{name}()" for name in UNARY for x in NUMBERS)
    yield from (f"{x}.{name}()" for name in OF_POSITIVES for x in POSITIVES)
    for name in BINARY:
        lefts = POSITIVES if name in ("exprand", "pow") else NUMBERS
        yield from (f"{x}.{name}({y})" for x in lefts for y in POSITIVES)
    yield from (f"Pwhite(0, 40).{name}(Pwhite(1, 6))" for name in OF_INTEGERS)
    for name in ("clip", "wrap", "fold"):
        for bounds in ("-2, 3", "-1.5, 2.0", "Pwhite(-3, 0), 2.5"):
            yield from (f"{x}.{name}({bounds})" for x in NUMBERS)
    for name in MAPPINGS:
        yield from (f"{x}.{name}(1, 2.5, Pwhite(100, 200), 900)" for x in POSITIVES)
        yield f"Pwhite(0.9, 2.01).{name}(1, 2, 9.0, 3.0, clip='min')"
        yield f"Pwhite(0.9, 2.01).{name}(1, 2, 3.0, 9.0, clip='none')"
    yield from (f"Pwhite(0.5, 5.0).{name}(2, 1, 4, 5, 3, 20)" for name in ("bilin", "biexp"))


VALUES = """
Pwhite(-1.0, 1.0).asin() + Pwhite(-1.0, 1.0).acos()
Ptuple([Pwhite(-9, 9).even(), Pwhite(-9, 9).odd(), Pwhite(0.0, 1.0).coin(), Pwhite(0, 9).bitNot()])
Pif((Pwhite(0, 9) > 3).not_(), 1, 0)
Pseq([Pif(Pwhite(0, 9) > 2, Pseries()), Pif(Pseries() < 2, None, 5, 7)])
Pfunc(lambda: Array.series(6).curdle(0.4))
(Pwhite(0, 9) & Pwhite(0, 9)) | 16
Pwhite(0.0, 1.0).lincurve(curve=3) + Pwhite(0.0, 1.0).lincurve(0, 1, 2, 5, 0)
Pseq([[60, 64], 67]).midicps().round(0.01)
Pwhite(-9, 9).degreeToKey([0, 3, 7]) + Pseq([2.1, 0.9], inf).degreeToKey([0, 3, 7], 19)
Pwhite(-9, 9).degreeToKey(Scale.minor) * 1.0
Pseq([1, 2]).then(Pwhite(0, 9, 2)).repeat(2).stutter(2).drop(1).keep(9)
Pwhite(0, 9, 3).loop().dupEach(Pwhite(1, 2)).clump(3).flatten().fin(7).differentiate()
Pwhite(0, 9).integrate()
Pwhite(0, 9).collect(lambda x: x + rrand(0, 100)).select(lambda x: x > 20).reject(lambda x: x > 90)
Pfunc(lambda: [rrand(1, 6), rrand(0.5, 2), exprand(20, 900), rand2(3), rand2(1.5), coin(0.4)])
Pfunc(lambda: [rand(7), rand(2.5), choose([3, 5, 8]), wchoose([1, 2, 3], [0.2, 0.5, 0.3])])
Ptuple([Pfunc(lambda: scramble([1, 2, 3, 4])), Pwhite(0, 99), Pfunc(lambda: rrand([1, 10], 20))])
Pseq([1, Pwhite(0, 9, 1)], lambda: rrand(2, 5))
Pn(Plazy(lambda: Pseq(Array.rand(3, 0, 9).mirror())))
Pfunc(lambda: [Array.exprand(2, 1, 9), Array([5, 2.0]).rand(), Array.fill(3, lambda i: i + rand(9))])
Pn([midicps(61), cpsmidi(300), midiratio(7), ratiomidi(1.5), dbamp(-6), ampdb([0.5, 2])], 1)
Pn([linlin(3, 0, 10, 1, 2), linexp([-1, 3, 11], 0, 10, 20, 200), normalizeSum([1, 3, 4])], 1)
Pseq(convertRhythm([3, [1, [2, [1, -1, 1], 2], -1, 2, -1], 2]))
Pseq([Array.series(4, 2, 3), Array.geom(3, 2, 1.5), Array.interpolation(4, 1, 2), Array.fill(2, 7)])
Pseq([Array([1, 2, 3]).mirror(), Array([1, 2, 3]).mirror1(), Array([1, 2, 3]).mirror2()])
Pseq([Array([1, 2, 3]).pyramid(), Array([1, 2, 3]).rotate(), Array([1, 2, 3]).rotate(-4).reverse()])
Pseq([Array([1, [2, [3]]]).flat(), Array([[1, 2, 3], 4, [5, 6]]).flop(), Array([1, 2, 3]).clump(2)])
Pseq([Array([1, 2]).dup(2), Array([1, 2]).dupEach(3), Array([1, 2]).wrapExtend(5)])
Pseq([Array([1, 4, 2]).integrate(), Array([1, 4, 2]).differentiate(), Array([1, 4, 2]).normalize()])
Pseq([Array([1, 4]).sum(), Array([1, 4]).mean(), Array([1, 4]).wrapAt(3), Array([2, 4]).reciprocal()])
Pseq((Array([1, 2, 3]) * [2, 10] + 60).midicps().collect(lambda x, i: x * i))
Pseq(Scale.minor.ratios) + Pseq(Tuning.just.ratios) + Scale.minor.degreeToRatio(-9, 1)
Pn(Scale.dorian.degreeToFreq(9, 220, 1), 1)
PdurStutter(Pwhite(0, 3), Pseq([1, 0.5], inf))
Pfinval(3, Pwhite(0, 9))
Pseq([Pfuncn(lambda: rrand(0, 99), 3), -1], 2)
Pwhile(lambda: coin(0.9), Pseq([1, Pwhite(2, 9, 1)]))
Pclutch(Pwhite(0, 99, 6), Prand([True, False, 0, 1], inf))
Prewrite(Pseq([1, 2, 7]), {1: [1, 2], 2: [3, Pwhite(10, 20, 1)], 3: 1}, 4)
Prewrite(Pseq([[1, 2], 1]), {1: [2, 1]}, 0)
Pfsm([[0, 1], 10, [0, 1, 2], Pseq([20, 21]), [0, 2, 9], 30, [0, 3], None, None], 3)
Pfsm([[0], 1, [0, 1], 2, [0]])
Pdfsm([Pwhite(0, 2, 9), {0: [1, 10], 'default': [0, Pseq([1, 2])]}, {1: [0, 20], 2: [2, 0], 0: [1, 30]}], 0, 3)
Punop('midicps', Pwhite(50, 70)) + Pbinop('max', Pwhite(0, 9), 4) + Pbinop('-', 3, Pwhite(0, 9))
Pnaryop('wrap', Pwhite(0, 99), [3, Pwhite(5, 9)])
Pbinop('*', Pseq([1, 10, 100]), Pwhite(1, 9, 2), 'x')
PdegreeToKey(Pwhite(-9, 9), Prand([[0, 4, 7], [0, 2, 3, 8]], inf), 12)
Pavaroh(Pwhite(-3, 9), [0, 2, 3, 5, 7], [0, 1, 4, 6, 8])
Prorate(Prand([0.25, [0.5, 0.3, 0.2]], inf), Pwhite(1, 4))
Pprob([0, 1, 5, 0, 0, 2], 10, Pwhite(20, 30))
Pprob([3, 1, 2], 0.0, 1.0, 9, 8)
Pstep2add(Pseq([0, 10]), Pwhite(0, 5, 3))
Pstep3add(Pseq([0, 100]), Pseq([0, 10]), Pwhite(0, 5, 2))
PstepNadd(Pseq([0, 100]), Pseq([[0, 10]]), Pwhite(0, 5, 2))
PstepNfunc(lambda v: v[0] * v[1], [Pwhite(1, 5, 3), Pseq([1, 10])])
Ppatmod(Pseq([1, 2]), lambda p, i: p * 2 + i, 3)
Pprotect(Pwhite(0, 9, 3), lambda: 0)
Pdict({'a': Pseq([1, 2]), 'b': 3}, Prand(['a', 'b', 'c'], inf), 9, -1)
Pnsym(Prand(['a', 'b', ['a', 'b']], 9), {'a': Pseq([1, 2]), 'b': Pwhite(5, 9, 3)})
Pnsym1(Prand(['a', 'b'], inf), {'a': Pseries(0, 1, 5), 'b': Pseries(100)})
[Pdefn('ported1', Pseq([4, 5])), Pnsym(Pseq(['ported1'], 2))][1]
Plazy(lambda: Pseq(Pwhite(0, 99).asStream().nextN(4), 2))
Ptrace(Pwhite(0, 9, 2)).trace(prefix='seen ')
"""

TUNE = "Pbind(degree=Pwhite(0, 7, 3), dur=Prand([0.25, 0.5], inf))"
LONG = "Pbind(degree=Pwhite(0, 7), dur=Prand([0.25, 0.5], inf))"
NOTES = f"""
Pbind('degree', Pwhite(0, 7), 'dur', 0.5, amp=0.2)
Pbind(('degree', 'dur'), Prand([[0, 1], [[2, 4], 0.5, 9]], inf), 'amp', Pkey('dur') / 4)
Pbind(['midinote', 'amp'], Ptuple([Pwhite(50, 70), Pwhite(0.1, 0.2, 5)]))
Pbind('degree', Pwhite(0, 7), 'amp', Pkey('degree') / 9, 'degree', Pkey('degree') + Pwhite(1, 3))
Pbindf({TUNE}, ('octave', 'legato'), Pseq([[4, 1], [6, 0.5]], inf), 'dur', Pkey('dur') * 2)
Pbindef('ported2', ('degree', 'dur'), Prand([[0, 1], [2, 0.5]], inf))
Pbind(degree=Pseq([0, 'r', 2, '', 'rest', 4]) + 1)
Pbind(freq=Pseq([200, 'r', 300]), amp=Pseq([0.1, 0.2, 0.3]))
Pbind(midinote=Pseq([60, 'r', 62]).round(2), amp=Pseq([0.1, 0.2, 'r']))
Pbind(note=Pavaroh(Pseq([1, 'rest', 2, 2, 'r', 'r', -1, Rest(1), 2]), [0, 2, 3], [0, 1, 4]))
Pbind(degree=Pwhite(0, 7), amp=lambda: 0.3, sustain=lambda: 2)
Pbind(midinote=Env([60, 72, 48], [1.5, 2], [-3, 'sin']), amp=Env.perc(0.5, 2), dur=0.25)
Pbind(note=Pwhite(1, 3) * Env([1, 5], [2], 'exp'), dur=Env([0.25, 1], [3]))
Pbind(note=Pseq([Pstep([1, 2], 0.75), Env([[0, 3], [7, 12]], [2])]), dur=0.5)
[Pdef('ported4', {TUNE}).set(octave=3, legato=2), Pseq([Pdef('ported4'), {TUNE}])][1]
Pdef('ported5', lambda root: Pbind(note=Pseq([root, 1]))) @ Pbind(root=[0, 7])
Pseq([EventPatternProxy({TUNE}), PbindProxy(degree=PatternProxy(Pwhite(0, 7, 2)), dur=0.5)], 2)
Pmul('amp', 0.5, Pbind(degree=Pwhite(0, 7), amp=lambda: 0.3))
Pbind(octave=Pseq([4, 5, 6])) @ {TUNE} @ Pbind(db=-9)
{TUNE}.then({TUNE}).finDur(2.25)
{TUNE}.mtranspose(Pseq([0, 2])).ctranspose(Pseq([0.5])).gtranspose(Pseq([1, 0])).detune(2)
{TUNE}.scaleDur(Pseq([1, 2])).addDur(Pseq([0.25])).stretch(Pseq([2])).legato(0.5).db(-3).lag(0.5)
Psetp('octave', Pwhite(3, 6, 3), {TUNE})
Paddp('degree', [0, 4], Psetp('root', 2, {TUNE}))
Paddp('degree', Pseq([0, [0, 2], 5]), Pmulp('freq', Pseq([1, 1.5]), {TUNE}))
Psetpre('octave', Pwhite(3, 6), Pbind(degree=Pkey('octave') * Pwhite(0, 1), dur=0.5))
Psetpre('dur', 2, {TUNE})
Pmulpre('legato', Pwhite(0.5, 1.0), Paddpre('root', Pseq([1, 2], inf), {TUNE}))
Pstretch(Pwhite(1, 3), Ppar([{TUNE}, {TUNE}]))
Pstretchp(Pseq([1, 0.5]), {TUNE})
Plag(1.5, {TUNE})
PfadeIn({LONG}, 3, 0.5)
PfadeOut({LONG}, 2, 1)
Pfpar([{TUNE}, {LONG}], 2)
Pbind(degree=Pn(Pseq([0, 1, 2]), inf, 'step'), octave=Pgate(Pwhite(3, 6), inf, 'step'))
Pbind(degree=Pn(Pwhite(0, 7, 2), 6, 'step'), root=Pgate(Pseries(0, 1, 2), 2, 'step'))
Pbind(degree=Pclutch(Pwhite(0, 7), Pseq([True, False], inf)))
Pclutch({LONG}, Pseq([1, 0, 0], 3))
Pfsm([[0], {TUNE}, [0, 1], Pbind(note=Pseq([12])), [0]])
Plambda(Ppar([Pbind(degree=Plet('a', Pwhite(0, 7))), Pbind(note=Pget('a', 0, inf), dur=0.5)]))
Plambda(Pbind(root=Plet('a', Pwhite(0, 7), 1), degree=Pget('a', 0, 4) + Pget('b', 0, inf)), {{'b': 2}})
Pchain(Pn(PlazyEnvir(lambda root, legato: Pbind(note=Pseq([root, legato]))), 3), Pbind(root=Pwhite(0, 7)))
Pchain(PlazyEnvirN(lambda own: Pbind(note=Pseq([own, 1]))), Pbind(own=[0, 4, 7]))
Psym(Prand(['a', 'b', ['a', 'b']], inf), {{'a': {TUNE}, 'b': Pbind(note=Pseq([12, 14]))}})
[Pdef('ported3', {TUNE}), Psym(Pseq(['ported3', 'unheard_of', 'ported3']))][1]
Psym1(Prand(['a', 'b'], inf), {{'a': {LONG}, 'b': Pbind(note=Pseries(12))}})
Ptsym(Pseq(['a', 'b'], 2), {{'a': {TUNE}, 'b': {LONG}}}, 1, Pseq([2, 1.25]))
Pspawner(lambda sp: (sp.par({LONG}), sp.wait(1), sp.par({TUNE}, 0.5), sp.seq({TUNE}), sp.suspendAll()))
Pspawner(lambda sp: (sp.suspend([sp.par({LONG}), sp.par({TUNE}), sp.wait(0.75)][0]), sp.seq({TUNE})))
Pspawn(Pbind(method=Prand(['par', 'seq', 'wait'], inf), pattern=Pfunc(lambda: {TUNE}), delta=0.5))
Pspawn(Pbind(method=Pseq(['par', 'par', 'suspendAll', 'seq']), pattern=lambda: {LONG}, dur=0.75))
Pspawn(Pbind(method='seq', pattern=Pseq(['a', 'a']), delta=0, dict=Pfunc(lambda: {{'a': {TUNE}}})))
"""

# These need sclang's environment, so they are spelt differently.
NOTES_BY_HAND = [
    Code(
        "Pbind(amp=lambda e: 30 / e['freq'], degree=Pwhite(0, 7), harmonic=Pwhite(1, 3))",
        r"Pbind(\amp, { 30 / ~freq.value }, \degree, Pwhite(0, 7), \harmonic, Pwhite(1, 3))",
    ),
    Code(
        f"Pfset(lambda: dict(root=rrand(0, 9)), {TUNE})",
        f"Pfset({{ ~root = rrand(0, 9) }}, {ported(TUNE).sclang})",
    ),
    Code(
        f"Pevent({TUNE}, dict(root=3)) @ Pbind(octave=3)",
        rf"Plazy {{ Pevent({ported(TUNE).sclang}, ~plain.copy.put(\root, 3)) }} <> Pbind(\octave, 3)",
    ),
    Code(
        "Peventmod(lambda e: e.update(degree=e['degree'] + rrand(1, 2)), dict(dur=0.5), 5)",
        r"Plazy { Peventmod({ ~degree = ~degree + rrand(1, 2) }, ~plain.copy.put(\dur, 0.5), 5) }.collect(_.copy)",
    ),
]


def ported_cases():
    """The kind and the code of each."""
    for kind, lines in (
        ("values", [*methods(), *VALUES.split("\n")]),
        ("notes", NOTES.split("\n")),
    ):
        yield from ((kind, ported(line)) for line in lines if line)
    yield from (("notes", code) for code in NOTES_BY_HAND)
