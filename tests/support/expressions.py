"""Random pattern expressions, each written in Python and in sclang."""

import itertools
import random
from math import inf
from typing import NamedTuple


class Code(NamedTuple):
    python: str
    sclang: str


def code(value):
    if isinstance(value, Code):
        return value
    if isinstance(value, list):
        python, sclang = zip(*map(code, value), strict=True)
        return Code(f"[{', '.join(python)}]", f"[{', '.join(sclang)}]")
    if isinstance(value, str):
        return Code(repr(value), f"\\{value}")
    return Code(repr(value), repr(value).lower())


def call(name, *arguments, **keys):
    python, sclang = ([part[side] for part in map(code, arguments)] for side in (0, 1))
    for key, value in keys.items():
        python.append(f"{key}={code(value).python}")
        sclang.append(f"\\{key}, {code(value).sclang}")
    return Code(f"{name}({', '.join(python)})", f"{name}({', '.join(sclang)})")


def both(template, *parts, sclang=None):
    python_parts, sclang_parts = zip(*map(code, parts), strict=True) if parts else ((), ())
    return Code(template.format(*python_parts), (sclang or template).format(*sclang_parts))


def function(body):
    return Code(f"lambda x: {body}", f"{{ |x| {body} }}")


def reading(key, then=""):
    """A function of the event."""
    return Code(f"lambda ev: ev[{key!r}]{then}", f"{{ |ev| ev[\\{key}]{then} }}")


def routine(items):
    return both(
        "Prout(lambda: (yield from {}))",
        items,
        sclang="Prout({{ |ev| {}.do {{ |x| ev = x.embedInStream(ev) }}; ev }})",
    )


def echo(key, count):
    """A routine that gives back `key` of the event that each of its values is for."""
    return Code(
        f"Prout(lambda ev: [{', '.join([f'ev := (yield ev[{key!r}])'] * count)}])",
        f"Prout({{ |ev| {count}.do {{ ev = ev[\\{key}].yield }}; ev }})",
    )


def countdown(start):
    """A function with state, which ends its pattern."""
    return Code(
        f"Plazy(lambda: Pfunc(lambda left=iter(range({start}, 0, -1)): next(left, None)))",
        f"Plazy({{ var n = {start + 1}; Pfunc({{ n = n - 1; if(n > 0) {{ n }} }}) }})",
    )


def effect(pattern, mix):
    """sclang's Pfx first gives an event that starts the effect. Ours has no need of it."""
    return both(
        "Pfx({}, 'reverb', mix={})", pattern, mix, sclang=r"Pdrop(1, Pfx({}, \reverb, \mix, {}))"
    )


class Expressions:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.int = self.random.randint
        self.exact_time = True
        self.serials = itertools.count()

    def case(self):
        """The kind and the code of one case."""
        # Pstep and Pseg forgive float dust and sclang does not, so they get binary fractions.
        self.exact_time = self.chance(0.7)
        kind = self.pick(["values", "notes"])
        depth = self.int(1, 3)
        inner = self.pick([self.numbers, self.numbers, self.chords]) if kind == "values" else None
        seeds = call("Pn", self.int(-(10**9), 10**9), 1)
        return kind, call("Pseed", seeds, (inner or self.events)(depth))

    def chance(self, probability):
        return self.random.random() < probability

    def name(self):
        return f"name{next(self.serials)}"

    def some(self, make, least=1, most=4):
        return [make() for _ in range(self.int(least, most))]

    def number(self):
        return self.int(-6, 9) if self.chance(0.6) else self.int(-24, 36) / 4

    def repeats(self):
        return self.pick([0, 1, 1, 2, 2, 3, 4, 7, inf, inf, 2.5, 1.75])

    def among(self, values):
        """A constant, or a simple pattern, of suitable values."""
        if self.chance(0.4):
            return self.pick(values)
        chosen = self.some(lambda: self.pick(values))
        return call(self.pick(["Pseq", "Prand"]), chosen, self.pick([2, 5, inf, inf, inf]))

    def small(self, lo, hi):
        return self.among(range(lo, hi + 1))

    def structures(self, item, pattern):
        """The classes that work alike on values and on events."""

        def items():
            return self.some(item)

        def weighted():
            values = items()
            weights = [[self.int(0, 6) / 10 for _ in values] for _ in range(2)]
            return call("Pwrand", values, self.among(weights), self.repeats())

        def offset(name):
            return lambda: call(name, items(), self.repeats(), self.int(-3, 5))

        def listed(name):
            return lambda: call(name, items(), self.repeats())

        def slide():
            shape = self.small(0, 4), self.small(-2, 3), self.int(-1, 3), self.chance(0.6)
            return call("Pslide", items(), self.repeats(), *shape)

        return [
            *map(offset, ["Pseq", "Pser", "Ppatlace"]),
            *map(listed, ["Prand", "Pxrand", "Pshuf"]),
            weighted,
            slide,
            lambda: call("Place", [items(), item(), items()], self.repeats(), self.int(-1, 2)),
            lambda: call("Pn", item(), self.repeats()),
            lambda: call("Pfin", self.int(0, 6), item()),
            lambda: call("Pdrop", self.int(0, 4), pattern()),
            lambda: call(self.pick(["Pdup", "Pstutter"]), self.small(-1, 3), pattern()),
            lambda: call("Pswitch", items(), self.among([-2, -0.5, 0, 1, 1.5, 2, 5])),
            lambda: call("Pswitch1", items(), self.small(-2, 5)),
            lambda: call("Pindex", items(), self.small(-5, 5), self.repeats()),
            lambda: call("Pif", self.among([True, False]), item(), item()),
            lambda: call("Pwalk", items()),
            lambda: call("Pwalk", [item(), *items()], self.small(-3, 3), self.among([1, -1]), 1),
            lambda: call("Pseed", self.small(0, 99), pattern()),
            lambda: both("Plazy(lambda: {})", pattern(), sclang="Plazy({{ {} }})"),
            lambda: routine(items()),
            lambda: call("Pfsm", [[0, 1], item(), [0, 1, 1], item(), [0, 1]], self.repeats()),
            lambda: both("{}.then({})", pattern(), item(), sclang="({} ++ ({}))"),
        ]

    def numbers(self, depth):
        if depth <= 0:
            return call("Pseq", self.some(self.number), self.pick([1, 2, 3, inf]))

        def pattern():
            return self.numbers(depth - 1)

        def item():
            return pattern() if self.chance(0.4) else self.number()

        def drawn(*names):
            return [lambda name=name: call(name, item(), item(), self.repeats()) for name in names]

        def positive():
            return self.among([0.25, 0.5, 1, 2, 3.5])

        def walk(name):
            bounds = self.among([-3, 0, 1, 1.5]), self.among([2, 7, 9.5])
            return lambda: call(name, *bounds, self.among([0.125, 0.5, 1, 3]), self.repeats())

        def operator():
            left, right = self.pick([(pattern(), item()), (item(), pattern())])
            return both(f"(({{}}) {self.pick('+-*%')} ({{}}))", left, right)

        test = function(self.pick(["x > 1", "x < 4", "x >= 0"]))
        makers = [
            *self.structures(item, pattern),
            *drawn("Pwhite", "Plprand", "Phprand", "Pmeanrand", "Pgauss", "Pcauchy"),
            *map(walk, ["Pbrown", "Pgbrown"]),
            *[operator] * 3,
            lambda: call("Pexprand", positive(), positive(), self.repeats()),
            lambda: call("Ppoisson", positive(), self.repeats()),
            lambda: call("Pbeta", item(), item(), positive(), positive(), self.repeats()),
            lambda: call("Pseries", self.number(), item(), self.repeats()),
            lambda: call("Pgeom", self.number(), self.among([-1, 0.5, 2, 1.25]), self.int(0, 9)),
            lambda: both("({} / {})", pattern(), positive()),
            lambda: both("(abs({}) ** {})", pattern(), self.pick([0.5, 2])),
            lambda: both("(-{})", pattern(), sclang="{}.neg"),
            lambda: call("Psubdivide", self.small(-1, 4), pattern()),
            lambda: call("Pflatten", self.small(2, 3), self.chords(depth - 1)),
            lambda: call("Pconst", self.int(1, 20), pattern(), self.pick([0.001, 0.5])),
            lambda: call("Pdiff", pattern()),
            lambda: both(f"{{}}.{self.pick(['max', 'min', 'rrand'])}({{}})", pattern(), item()),
            lambda: both(f"{{}}.{self.pick(['rand2', 'squared', 'integrate'])}()", pattern()),
            lambda: both("{}.linlin(-2, 6, {}, {})", pattern(), item(), item()),
            lambda: call("Prorate", self.among([0.25, [0.5, 0.125]]), pattern()),
            lambda: call("Pclutch", pattern(), self.among([True, False, 1, 0])),
            lambda: call("PstepNadd", pattern(), pattern()),
            lambda: both(
                "Pfuncn(lambda: rrand(1, 9), {})", 3, sclang="Pfuncn({{ rrand(1, 9) }}, {})"
            ),
            lambda: countdown(self.int(0, 5)),
            lambda: call("Pdefn", self.name(), item()),
            lambda: call("Pseq", [call("Pdefn", self.name(), item()), item()], self.repeats()),
            lambda: call("Pwrap", pattern(), self.among([-2, 0, 0.5]), self.among([3, 4.0, -4])),
            lambda: call("Pcollect", function("x * 2 - 1"), pattern()),
            lambda: call(self.pick(["Pselect", "Preject"]), test, pattern()),
            lambda: call("Pif", both("({} > 1)", pattern()), item(), item(), self.number()),
        ]
        return self.pick(makers)()

    def chords(self, depth):
        def flat():
            return self.numbers(depth - 1)

        def item():
            return self.pick([self.number, flat, lambda: self.some(self.number)])()

        makers = [
            lambda: call("Ptuple", self.some(item), self.repeats()),
            lambda: call("Pclump", self.small(0, 4), flat()),
            lambda: call("Pseq", self.some(item), self.repeats()),
            lambda: both("({} * {})", call("Pseq", self.some(item), 2), item()),
            lambda: call("Pflatten", self.small(0, 1), call("Pn", [1, [2, [3, [4]]]], 3)),
        ]
        return self.pick(makers)()

    def beats(self):
        return self.pick([0.25, 0.5, 0.75, 1, 1.5, 2] if self.exact_time else [0.1, 0.3, 0.7, 1])

    def timed(self):
        levels = self.some(lambda: self.int(1, 9), 2)
        durs = self.pick([self.beats(), self.some(self.beats), self.among([0.5, 1.25])])
        curve = self.among(["lin", "exp", "sin", "wel", "sqr", "cub", "step", "hold", -3, 2.5, 0])
        return self.pick(
            [
                call("Pstep", levels, durs, self.repeats()),
                call("Pn", call("Pstep", levels, durs), 3),
                call("Pseg", levels, durs, curve, self.repeats()),
                call("Pseq", [call("Pseg", levels, durs, curve), call("Pstep", levels, durs)], 2),
                call("Ptime", self.repeats()),
            ]
        )

    def keys(self, most):
        rest = call("Rest", self.beats())
        named = "minor", "melodicMinor", "bayati", "partch_o1", "minor('just')", "chromatic('bp')"
        scales = [both(f"Scale.{name}") for name in named]
        choices = {
            "degree": [0, 1, 4, -3, 9, 2.1, 3.9, 0.5, [0, 2, 4], [5, 1], rest, "rest"],
            "mtranspose": [0, 1, -2, [0, 7]],
            "note": [0, 3.5, -5, [0, 7]],
            "midinote": [60, 47.5, [50, 57, 62]],
            "freq": [200, 333.3, [100, 150], rest],
            "gtranspose": [1, -0.5],
            "ctranspose": [2, -0.25, [0, 12]],
            "root": [0, 3],
            "octave": [3, 4.5, [4, 6]],
            "harmonic": [1, 1.5, [1, 2, 3]],
            "detune": [0, 2.5, [0, 1]],
            "scale": [*scales, [0, 3, 7], [0, 1.5, 5, 8]],
            "stepsPerOctave": [12, 19, 7.5],
            "octaveRatio": [2, 3],
            "amp": [0.2, 0, [0.1, 0.3]],
            "db": [-6, -30.5, [-10, -20, -3]],
            "dur": [self.beats(), self.beats(), self.beats(), rest],
            "stretch": [0.5, 2],
            "legato": [0.1, 1.5, [0.5, 1]],
            "sustain": [0.3, 2],
            "strum": [0, 0.125, -0.25],
            "strumEndsTogether": [False],
            "timingOffset": [0, 0.25],
        }
        names = self.some(lambda: self.pick([*choices, *["degree", "dur"] * 5]), 1, most)
        keys = {name: self.among(choices[name]) for name in names}
        if self.chance(0.3):
            keys["ctranspose"] = self.timed() if self.exact_time else self.numbers(1)
        if self.chance(0.1):
            keys = {"amp": both("({} / 8)", call("Pkey", self.pick(["sustain", "note"]))), **keys}
        if self.chance(0.1):
            keys = {"scale": both("Scale.melodicMinor"), "degree": self.small(-1, 7), **keys}
        if self.chance(0.1):
            keys = {"own": self.small(1, 5), **keys, "root": self.of_the_event("own")}
        if self.chance(0.1):
            keys["detune"] = call("Pkey", self.pick(["octave", "legato", "root"]))
        return keys

    def of_the_event(self, key):
        lazy = Code(
            f"Plazy(lambda ev: Pseries(ev[{key!r}], 1, 2))",
            f"Plazy({{ |ev| Pseries(ev[\\{key}], 1, 2) }})",
        )
        return self.pick([call("Pfunc", reading(key, " * 2")), echo(key, 3), call("Pn", lazy)])

    def events(self, depth):
        if depth <= 0:
            bind = call("Pbind", **self.keys(5))
            return call("Pfin", self.int(1, 6), bind) if self.chance(0.6) else bind

        def pattern():
            return self.events(depth - 1)

        def change():
            key = self.pick(["freq", "amp", "sustain", "midinote", "note", "dur", "octave", "db"])
            name = self.pick(["Pset", "Padd", "Pmul"]) + self.pick(["", "", "p"])
            return call(name, key, self.among([0.5, 1, 1.25]), pattern())

        def staggered():
            pairs = self.some(lambda: [self.pick([0, self.beats()]), pattern()], 1, 3)
            return call("Ptpar", [part for pair in pairs for part in pair], self.repeats())

        def bindef():
            # There, sclang's two-way scales lose their way down.
            keys = {key: value for key, value in self.keys(5).items() if key != "scale"}
            return call("Pbindef", self.name(), **keys or {"degree": 1})

        own = [
            change,
            staggered,
            lambda: call("Ppar", self.some(pattern, 1, 3), self.repeats()),
            lambda: call("Pbindf", pattern(), **self.keys(2)),
            lambda: call("Pchain", call("Pbind", **self.keys(2)), pattern()),
            lambda: call("Pchain", pattern(), call("Pbind", **self.keys(2))),
            lambda: call("Pdef", self.name(), pattern()),
            bindef,
            lambda: call("Pfpar", self.some(pattern, 1, 3), self.repeats()),
            lambda: call(self.pick(["Pstretch", "Pstretchp"]), self.among([0.5, 2]), pattern()),
            # No fades and no Psetpre: in sclang those disturb the pattern that follows them.
            lambda: call("Plag", self.beats(), pattern()),
            lambda: both(
                "Pspawner(lambda sp: (sp.par({}), sp.wait({}), sp.seq({})))",
                *(pattern(), self.beats(), pattern()),
                sclang="Pspawner({{ |sp| sp.par({}); sp.wait({}); sp.seq({}) }})",
            ),
            lambda: effect(pattern(), 0.5),
            lambda: call("Pfindur", self.beats() * 3, pattern()),
            lambda: call("Psync", pattern(), self.beats(), self.pick([2.5, 4, 100])),
        ]
        return self.pick(own if self.chance(0.7) else self.structures(pattern, pattern))()
